//! The points of `eval` and `interp`: by default 0 to N − 1.

use crate::build::option::{SpecOption, Takes};
use crate::build::polynomial::Ring;
use crate::build::{Spec, SpecError};
use crate::circuit::Constant;
use crate::number::Number;

pub(in crate::build) const POINTS: SpecOption = SpecOption::new("points", Takes::List);

/// A description lists so many numbers.
const SHOWN: usize = 6;

pub(super) fn count(spec: &Spec) -> usize {
    spec.numbers_of(&POINTS).map_or(spec.points(), <[Number]>::len)
}

/// Point k, as it was given.
pub(super) fn point(spec: &Spec, k: usize) -> Number {
    spec.numbers_of(&POINTS).map_or(Number::Integer(k as i128), |points| points[k])
}

pub(super) fn constants(spec: &Spec, ring: Ring) -> Result<Vec<Constant>, SpecError> {
    (0..count(spec)).map(|k| ring.number(point(spec, k))).collect()
}

/// `x[k] = 0, 1, 2, ..., 15`.
pub(super) fn in_words(spec: &Spec) -> String {
    format!("x[k] = {}", listed(count(spec), |k| point(spec, k)))
}

/// The first few of some numbers, and the last.
pub(super) fn listed(count: usize, number: impl Fn(usize) -> Number) -> String {
    let mut words: Vec<String> = (0..count.min(SHOWN)).map(|k| number(k).to_string()).collect();
    if count > SHOWN {
        words.splice(SHOWN - 2.., ["...".into(), number(count - 1).to_string()]);
    }
    words.join(", ")
}

/// What to say of a circuit with long products, if its modulus has no roots of unity for them.
pub(super) fn without_roots(spec: &Spec, len: usize) -> Vec<String> {
    /// Shorter products would not use a transform anyway.
    const LONG: usize = 64;
    let size = len.next_power_of_two();
    let remark = format!(
        "the modulus has no root of order {size}, so long products take more work than n lg n"
    );
    if size < LONG || Ring::of(spec).has_root(size) { Vec::new() } else { vec![remark] }
}
