//! The answer of another method of locating faults, in the form that a trial scores.

use crate::arith::Sample;
use crate::diagnose::{Diagnosis, Finding, Suspect, Verdict};
use crate::fault::{Cause, FaultError};
use crate::sim::Simulator;

/// `None` is inconclusive, no causes are healthy, and any others are located.
pub(super) fn as_diagnosis<V: Sample>(
    simulator: &Simulator<V>,
    answer: Option<Vec<Cause>>,
    probes: usize,
) -> Result<Diagnosis, FaultError> {
    let Some(mut causes) = answer else {
        // No answer leaves every unit a suspect. A trial counts `untested` + 1 suspects.
        let untested = simulator.units().count().saturating_sub(1);
        return Ok(Diagnosis { untested, ..Diagnosis::new(Verdict::Inconclusive, probes) });
    };
    if causes.is_empty() {
        return Ok(Diagnosis::new(Verdict::Healthy, probes));
    }
    let faults = simulator.faults_of(&causes)?;
    simulator.inject(&faults)?; // refuses a unit that the circuit does not have
    if causes.iter().all(|cause| cause.as_fault().is_some()) {
        causes.clear();
    }
    let finding = |cause: &Cause| Finding { cause: cause.clone(), stages: Vec::new() };
    Ok(Diagnosis {
        stand_ins: vec![Vec::new(); faults.len()],
        causes: causes.iter().map(finding).collect(),
        suspects: vec![Suspect { faults: faults.clone(), residual: 0.0, causes }],
        faults,
        ..Diagnosis::new(Verdict::Located, probes)
    })
}
