//! Diagnoses a function as a device, and then traces it at the smallest size that fails.

use super::function::{Function, Refusal, TraceError};
use super::locate::{Located, locate, of_failure, of_length, wrong_length};
use super::record::{Failure, FailureKind};
use crate::build::Spec;

use crate::diagnose::{
    Access, Diagnosable, Diagnoser, Diagnosis, Examination, SourceFinding, Verdict, at_size,
    smaller_sizes,
};
use crate::draw::Drawing;
use crate::sim::Simulator;

/// Outputs that are missing at each size up to this one are reported as such.
const MAX_SIZE_IF_INCOMPLETE: usize = 16;

impl<V> Examination<V> {
    /// The function's own circuit, with the first wrong operation marked.
    pub fn drawing(&self) -> Option<Drawing<'_>> {
        let (circuit, source) = self.circuit.as_ref().zip(self.diagnosis.source.as_ref())?;
        Some(Drawing::new(circuit).mark(self.unit, &source.text))
    }
}

impl Function<'_> {
    /// As [`Diagnoser::examine`], and if the function is wrong, the diagnosis gets its `source`. An exception
    /// or a hang in the function is such a finding, and not an error.
    pub fn examine<V: Diagnosable>(
        &mut self,
        diagnoser: &Diagnoser<V>,
        inputs: Vec<V>,
        access: Access,
    ) -> Result<Examination<V>, TraceError> {
        let (design, may_shrink) = (diagnoser.simulator(), access == Access::Shrunk);
        let chip = |sized: &Simulator<V>, inputs: &[V], _| {
            self.outputs(sized, inputs, sized.points() < design.points())
        };
        let mut examination = match diagnoser.examine(inputs.clone(), access, chip) {
            Ok(examination) => examination,
            Err(refusal) => {
                let source = Some(self.failure(design, refusal, may_shrink)?);
                let diagnosis = Diagnosis { source, ..Diagnosis::new(Verdict::Unexplained, 0) };
                return Ok(Examination {
                    diagnosis,
                    inputs,
                    observed: Vec::new(),
                    circuit: None,
                    unit: None,
                });
            }
        };
        let Examination { diagnosis, circuit, unit, .. } = &mut examination;
        if !diagnosis.may_be_healthy() {
            match self.first_wrong(design, diagnosis, may_shrink) {
                Ok(Some(found)) => {
                    (diagnosis.source, *circuit, *unit) =
                        (Some(found.source), Some(found.circuit), found.unit)
                }
                Ok(None) => {}
                Err(error) => diagnosis.not_traced = Some(error.to_string()),
            }
        }
        Ok(examination)
    }

    fn outputs<V: Diagnosable>(
        &mut self,
        design: &Simulator<V>,
        inputs: &[V],
        is_shrunk: bool,
    ) -> Result<Vec<V>, Refusal> {
        let vectors = self.run(design, inputs, is_shrunk)?;
        match vectors.iter().find_map(|vector| wrong_length(vector.len(), design)) {
            Some(predicate) => {
                Err(TraceError::Function(format!("the function {predicate}")).into())
            }
            None => Ok(vectors.concat()),
        }
    }

    /// Where the function fails. An exception is reported at the smallest size that raises it there.
    fn failure<V: Diagnosable>(
        &mut self,
        design: &Simulator<V>,
        refusal: Refusal,
        may_shrink: bool,
    ) -> Result<SourceFinding, TraceError> {
        let found = match &refusal {
            Refusal::Failure(failure) => of_failure(failure, design.points()),
            Refusal::Error(TraceError::Function(_)) => {
                let record = self.record_in_detail(design).ok();
                record.and_then(|(record, _)| of_length(&record, design))
            }
            Refusal::Error(_) => None,
        };
        let found = found.ok_or_else(|| refusal.into_error())?;

        let mut smaller =
            smaller_designs(design).filter(|_| may_shrink && found.kind == "exception");
        let same = smaller.find_map(|small| {
            let inputs = Diagnoser::new(&small).probes(Some(1)).ok()?;
            let Err(Refusal::Failure(failure)) = self.run(&small, &inputs, true) else {
                return None;
            };
            of_failure(&failure, small.points())
                .filter(|it| (it.kind, it.lines.first()) == (found.kind, found.lines.first()))
        });

        Ok(same.unwrap_or(found))
    }

    fn first_wrong<V: Diagnosable>(
        &mut self,
        design: &Simulator<V>,
        diagnosis: &Diagnosis,
        may_shrink: bool,
    ) -> Result<Option<Located>, TraceError> {
        let other = under_convention(design, diagnosis);
        let design = other.as_ref().unwrap_or(design);
        let smallest =
            diagnosis.measured.as_ref().and_then(|it| it.size).filter(|_| other.is_none());
        let is_tried = |small: &Simulator<V>| may_shrink && Some(small.points()) >= smallest;
        let smaller: Vec<Simulator<V>> = smaller_designs(design).filter(is_tried).collect();
        let mut incomplete = None;
        for right in smaller.iter().chain([design]) {
            let found = match self.record_in_detail(right) {
                Ok((record, flow)) if flow.outputs.len() == right.outputs() => {
                    locate(&record, flow, right)
                }
                Err(Refusal::Failure(Failure {
                    kind: FailureKind::Exception | FailureKind::Result,
                    ..
                }))
                | Ok(_) => continue,
                Err(refusal) => Err(refusal.into_error()),
            };
            match found {
                // A function of radix 4 may do nothing at 2 points, so a larger size may say more.
                Ok(Some(found)) if matches!(found.source.kind, "unwritten" | "unfinished") => {
                    if incomplete.is_some() && right.points() >= MAX_SIZE_IF_INCOMPLETE {
                        break;
                    }
                    incomplete = incomplete.or(Some(found));
                }
                Ok(None) => {}
                Err(_) if incomplete.is_some() => break,
                found => return found,
            }
        }
        Ok(incomplete)
    }
}

fn smaller_designs<V: Diagnosable>(design: &Simulator<V>) -> impl Iterator<Item = Simulator<V>> {
    let spec: Option<Spec> = design.program.spec().and_then(|spec| spec.parse().ok());
    spec.as_ref()
        .map(smaller_sizes)
        .unwrap_or_default()
        .into_iter()
        .filter_map(|spec| at_size(design, &spec))
}

/// The design that a function was meant to compute, if it follows another convention and is wrong too.
fn under_convention<V: Diagnosable>(
    design: &Simulator<V>,
    diagnosis: &Diagnosis,
) -> Option<Simulator<V>> {
    let found = diagnosis.under_convention.as_deref().unwrap_or(diagnosis);
    let convention =
        diagnosis.convention.as_ref().filter(|it| it.is_a_circuit() && !found.may_be_healthy())?;
    let spec = convention.spec.as_ref().map_or(design.program.spec()?.into(), Spec::to_string);
    V::simulator(&crate::build(&spec).ok()?, &convention.arithmetic)
}
