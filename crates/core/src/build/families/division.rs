//! `divide`: the quotient by a given polynomial, and then the remainder.

use super::points::{listed, without_roots};
use crate::build::about::About;
use crate::build::option::{SpecOption, Takes};
use crate::build::polynomial::{Formula, Ring, Term, fast_nodes};
use crate::build::{Spec, SpecError};
use crate::circuit::{Builder, Constant, Wire};
use crate::number::Number;

pub(super) const OPTIONS: &[SpecOption] = &[BY, super::MODULUS];
const BY: SpecOption = SpecOption { key: "by", takes: Takes::List, problem: unfit_divisor };

fn divisor(spec: &Spec) -> &[Number] {
    spec.numbers_of(&BY).unwrap_or_default()
}

fn unfit_divisor(spec: &Spec) -> Option<String> {
    match divisor(spec).len() {
        0 => Some(
            "divide needs its divisor, from the constant term up, as in divide:4,by=2/1/1".into(),
        ),
        len if len > spec.points() => Some(format!(
            "the divisor has {len} coefficients, more than the {} of what it divides",
            spec.points()
        )),
        _ => None,
    }
}

pub(super) fn about(spec: &Spec) -> About {
    let (b, n) = (divisor(spec), spec.points());
    let definition = format!(
        "a = q b + r, where y is q, of degree {}, and then r, and b has the coefficients {}",
        n - b.len(),
        listed(b.len(), |k| b[k])
    );
    About { remarks: without_roots(spec, n), ..About::new(definition) }
}

pub(super) fn nodes(spec: &Spec) -> f64 {
    2.0 * fast_nodes(Ring::of(spec), spec.points())
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (mut formula, a) = Formula::new(spec, spec.points())?;
    let b: Vec<Constant> =
        divisor(spec).iter().map(|&c| formula.ring.number(c)).collect::<Result<_, _>>()?;
    if formula.ring.inverse(b[b.len() - 1]).is_none() {
        return Err(SpecError::invalid(format!(
            "the divisor's last coefficient, that of its highest power, is {}, which has no inverse{}",
            divisor(spec)[b.len() - 1],
            spec.modulus().map_or(String::new(), |modulus| format!(" modulo {modulus}"))
        )));
    }
    let (quotient, remainder) =
        formula.divide(&a, &b.into_iter().map(Term::Known).collect::<Vec<Term>>());
    Ok(formula.place(builder, &[quotient, remainder].concat()))
}
