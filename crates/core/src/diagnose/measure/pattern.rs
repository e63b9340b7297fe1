//! Which rows and columns of a device's matrix are right, and which weights are missing.

use super::comparison::Comparison;
use super::form::Term;
use crate::diagnose::algebra::Scalar;

/// This many wrong weights of one output are kept.
const MAX_WEIGHTS: usize = 4;

/// All lists hold indices of ports.
#[derive(Debug, Clone)]
pub(crate) struct Pattern<V> {
    pub(crate) right_outputs: Vec<usize>,
    pub(crate) right_inputs: Vec<usize>,
    /// Outputs that depend on no input, and inputs that reach no output, though they should.
    pub(crate) constant_outputs: Vec<usize>,
    pub(crate) ignored_inputs: Vec<usize>,
    /// Other outputs that do not depend on some other inputs, each with those inputs.
    pub(crate) missing: Vec<(usize, Vec<usize>)>,
    /// The length of blocks of inputs that each reach only their own block of outputs, if a right
    /// device has none.
    pub(crate) block: Option<usize>,
    /// The first wrong output, and its first wrong terms: the right ones, and the device's.
    pub(crate) first_wrong: (usize, [Vec<Term<V>>; 2]),
}

impl<V: Scalar> Pattern<V> {
    /// `None` if every weight is right.
    pub(crate) fn of(comparison: &Comparison<V>) -> Option<Self> {
        let Comparison { inputs, device, right, .. } = comparison;
        let (equality, n, rows) = (comparison.equality(), inputs.len(), 0..device.rows());
        let weights = |is_right: bool, k: usize, position: usize| {
            let row = if is_right { right.row(k) } else { device.row(k) };
            [position, n + position].map(|column| row.get(column).copied().unwrap_or_default())
        };
        let reads = |is_right: bool, k: usize, position: usize| {
            let equality = if is_right { equality.of_right() } else { equality };
            !weights(is_right, k, position).iter().all(|&weight| equality.is_zero(weight))
        };
        let is_wrong = |k: usize, position: usize| {
            !equality.all(&weights(true, k, position), &weights(false, k, position))
        };
        let inputs_with = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
            (0..n).filter(|&position| test(position)).map(|position| inputs[position]).collect()
        };

        let wrong_rows = comparison.wrong_rows(equality);
        let first = *wrong_rows.first()?;
        let first_terms = [true, false].map(|is_right| {
            let wrong = (0..n).filter(|&position| is_wrong(first, position)).take(MAX_WEIGHTS);
            wrong.map(|position| (inputs[position], weights(is_right, first, position))).collect()
        });
        let is_used =
            |is_right: bool, position: usize| rows.clone().any(|k| reads(is_right, k, position));
        let ignored_inputs =
            inputs_with(&|position| !is_used(false, position) && is_used(true, position));
        let (mut constant_outputs, mut missing) = (Vec::new(), Vec::new());
        for &k in &wrong_rows {
            let mut lacks =
                inputs_with(&|position| reads(true, k, position) && !reads(false, k, position));
            lacks.retain(|input| ignored_inputs.binary_search(input).is_err());
            if !(0..n).any(|position| reads(false, k, position)) {
                constant_outputs.push(k);
            } else if !lacks.is_empty() {
                missing.push((k, lacks));
            }
        }
        let has_blocks = |is_right: bool, len: usize| {
            rows.clone().all(|k| (0..n).all(|j| reads(is_right, k, j) == (k / len == j / len)))
        };
        let block = (2..n).find(|&len| n == rows.len() && n % len == 0 && has_blocks(false, len));
        Some(Self {
            right_outputs: rows.clone().filter(|k| wrong_rows.binary_search(k).is_err()).collect(),
            right_inputs: inputs_with(&|position| {
                wrong_rows.iter().all(|&k| !is_wrong(k, position))
            }),
            constant_outputs,
            ignored_inputs,
            missing,
            block: block.filter(|&len| !has_blocks(true, len)),
            first_wrong: (first, first_terms),
        })
    }
}
