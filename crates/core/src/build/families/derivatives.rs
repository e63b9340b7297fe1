//! `derivs`: a polynomial's value and all its derivatives at one point, by one convolution.
//!
//! The k-th derivative at X is the sum over j ≥ k of (j!·a_j)·X^(j−k)/(j − k)!. With the first
//! factors in reverse order, that is a coefficient of their product with the series of e^(X·t).

use super::points::without_roots;
use crate::build::about::About;
use crate::build::option::{SpecOption, Takes};
use crate::build::polynomial::{Formula, Ring, Term, fast_nodes};
use crate::build::{Spec, SpecError};
use crate::circuit::{Builder, Wire};
use crate::number::Number;

pub(super) const OPTIONS: &[SpecOption] = &[AT, super::MODULUS];
const AT: SpecOption = SpecOption { key: "at", takes: Takes::List, problem: unfit_point };

fn unfit_point(spec: &Spec) -> Option<String> {
    let is_one = spec.numbers_of(&AT).is_some_and(|points| points.len() == 1);
    (!is_one).then(|| "derivs needs one point, as in derivs:8,at=2 or derivs:8,at=0.5".into())
}

fn point(spec: &Spec) -> Number {
    spec.numbers_of(&AT).map_or(Number::Integer(0), |points| points[0])
}

pub(super) fn about(spec: &Spec) -> About {
    let definition = format!("y[k] is derivative k of sum a[j] x^j, at x = {}", point(spec));
    About { remarks: without_roots(spec, 2 * spec.points() - 1), ..About::new(definition) }
}

pub(super) fn nodes(spec: &Spec) -> f64 {
    fast_nodes(Ring::of(spec), spec.points()) + 3.0 * spec.points() as f64
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (mut formula, mut a) = Formula::new(spec, spec.points())?;
    let (ring, mut factorial, mut series) = (formula.ring, Ring::ONE, Vec::new());
    for ((j, coefficient), power) in (0..).zip(&mut a).zip(ring.powers(ring.number(point(spec))?)) {
        factorial = ring.multiply(factorial, ring.integer(j.max(1)));
        let inverse = ring.inverse(factorial).ok_or_else(|| {
            let modulus = spec.modulus().unwrap_or(0);
            SpecError::invalid(format!("{spec} divides by {j}!, which has no inverse modulo {modulus}; use a prime from {} on", spec.points()))
        })?;
        series.push(Term::Known(ring.multiply(power, inverse)));
        *coefficient = formula.scale(*coefficient, factorial);
    }
    a.reverse();
    let mut derivatives = formula.low_product(&a, &series, a.len());
    derivatives.reverse();
    Ok(formula.place(builder, &derivatives))
}
