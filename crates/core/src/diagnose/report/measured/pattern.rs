//! Sentences on which rows and columns of a matrix are right, and which weights are missing.

use super::indices::{agreeing, indices};
use super::measurement::Remark;
use super::weights::{EXACT, WeightNames};
use crate::diagnose::algebra::Scalar;
use crate::diagnose::measure::Pattern;

/// `is_whole` says that every input was measured. Otherwise nothing is known of a whole output.
pub(crate) fn of_missing_weights<V: Scalar>(pattern: &Pattern<V>, is_whole: bool) -> Vec<Remark> {
    let Pattern { constant_outputs, ignored_inputs, missing, .. } = pattern;
    let mut sentences = Vec::new();
    if let Some((_, inputs)) = missing.first() {
        let same: Vec<usize> =
            missing.iter().filter(|(_, lacks)| lacks == inputs).map(|(k, _)| *k).collect();
        let others = match missing.len() - same.len() {
            0 => String::new(),
            1 => " One other output lacks some inputs too.".into(),
            count => format!(" {count} other outputs lack some inputs too."),
        };
        let verb = agreeing(same.len(), "does", "do");
        sentences.push(format!(
            "{} {verb} not depend on {}.{others}",
            indices("y", &same),
            indices("a", inputs)
        ));
    }
    if !ignored_inputs.is_empty() {
        sentences.push(format!("No output depends on {}.", indices("a", ignored_inputs)));
    }
    if is_whole && !constant_outputs.is_empty() {
        let verb = agreeing(constant_outputs.len(), "depends", "depend");
        sentences.push(format!("{} {verb} on no input.", indices("y", constant_outputs)));
    }
    sentences.into_iter().map(|text| Remark::new("dependence", text)).collect()
}

pub(crate) fn of_right_ports<V: Scalar>(pattern: &Pattern<V>, is_whole: bool) -> Vec<Remark> {
    let Pattern { right_outputs, right_inputs, .. } = pattern;
    let mut sentences = Vec::new();
    if is_whole && !right_outputs.is_empty() {
        let verb = agreeing(right_outputs.len(), "has", "have");
        sentences.push(format!(
            "{} {verb} the right weight for every input.",
            indices("y", right_outputs)
        ));
    }
    if !right_inputs.is_empty() {
        let verb = agreeing(right_inputs.len(), "has", "have");
        sentences.push(format!(
            "{} {verb} the right weight in every output.",
            indices("a", right_inputs)
        ));
    }
    sentences.into_iter().map(|text| Remark::new("right", text)).collect()
}

pub(crate) fn of_first_wrong_terms<V: Scalar>(
    pattern: &Pattern<V>,
    tolerance: f64,
    context: &str,
    names: &WeightNames<V>,
) -> Remark {
    let ((k, [right, device]), name) = (&pattern.first_wrong, |j: usize| format!("a{j}"));
    let inputs: Vec<usize> = right.iter().map(|term| term.0).collect();
    let text = format!(
        "{context}in y{k}, the terms in {} should be {}, but are {}.",
        indices("a", &inputs),
        names.sum(right, &name, EXACT),
        names.sum(device, &name, tolerance)
    );
    Remark::new("weights", text)
}
