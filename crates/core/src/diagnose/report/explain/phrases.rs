//! Phrases that several parts of an explanation use.

use crate::diagnose::model::{ErrorKind, Observation};
use crate::diagnose::report::advice::Advice;
use crate::diagnose::report::diagnosis::{Diagnosis, Suspect};
use crate::diagnose::solve::Solver;
use crate::fault::{Cause, Fault, Model};

/// Lists are cut short after this many items.
pub(crate) const MAX_LIST_ITEMS: usize = 8;

/// How to word an explanation.
pub struct Wording<'w> {
    /// How many faults the search allowed.
    pub(crate) max_faults: usize,
    /// The front end's sentence for a piece of advice.
    pub(crate) advice: &'w dyn Fn(&Advice) -> String,
}

/// How closely the faults reproduce the outputs, unless they do so exactly.
pub(crate) fn within<V: Solver>(observation: &Observation<V>, diagnosis: &Diagnosis) -> String {
    match (observation.error_model.kind, diagnosis.good_bits) {
        (ErrorKind::Noise(_), _) => ", to within the noise".into(),
        (_, Some(bits)) => format!(", to within rounding ({bits:.1} bits)"),
        _ => String::new(),
    }
}

/// The sentence that lists the explanations that no input can distinguish from the one reported.
pub(crate) fn equivalents(others: impl ExactSizeIterator<Item = String>) -> String {
    format!("With {} instead, the outputs would be the same on every input.", list(others, " or "))
}

pub(crate) fn suspect_names(suspect: &Suspect) -> String {
    if suspect.causes.is_empty() {
        names(&suspect.faults)
    } else {
        cause_names(suspect.causes.iter())
    }
}

pub(crate) fn cause_names<'a>(causes: impl Iterator<Item = &'a Cause>) -> String {
    causes.map(Cause::to_string).collect::<Vec<String>>().join(" ")
}

pub(crate) fn names(faults: &[Fault]) -> String {
    let name = |fault: &Fault| match fault.model() {
        Model::Arbitrary(_) => format!("{} (wrong values)", fault.unit()),
        _ => fault.to_string(),
    };
    if faults.is_empty() {
        "healthy".into()
    } else {
        faults.iter().map(name).collect::<Vec<String>>().join(" ")
    }
}

pub(crate) fn list(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = items.len().saturating_sub(MAX_LIST_ITEMS);
    let shown = items.take(MAX_LIST_ITEMS).collect::<Vec<String>>().join(separator);
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}
