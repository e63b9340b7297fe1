//! What `diagnose` prints, beside the library's explanation.

use fft_circuit::Fault;
use fft_circuit::diagnose::{Diagnosis, Suspect};
use serde_json::{Value, json};

use crate::shared::output::names;

pub(super) fn injection(faults: &[Fault]) -> String {
    match names(faults).as_str() {
        "" => "\n".into(),
        names => format!("# injected, and hidden from the diagnosis: {names}\n\n"),
    }
}

pub(super) fn json(diagnosis: &Diagnosis, injected: &[Fault]) -> Value {
    json!({
        "verdict": diagnosis.verdict.to_string(),
        "faults": faults(&diagnosis.faults),
        "equivalent": diagnosis.equivalent.iter().map(|set| faults(set)).collect::<Value>(),
        "suspects": diagnosis.suspects.iter().map(suspect).collect::<Value>(),
        "probes": diagnosis.probes,
        "hints": diagnosis.hints,
        "untested": diagnosis.untested,
        "injected": faults(injected),
    })
}

fn faults(faults: &[Fault]) -> Value {
    faults
        .iter()
        .map(|fault| json!({ "unit": fault.unit().to_string(), "model": fault.behaviour() }))
        .collect()
}

fn suspect(suspect: &Suspect) -> Value {
    json!({ "faults": faults(&suspect.faults), "residual": suspect.residual })
}
