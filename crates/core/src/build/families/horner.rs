//! `horner`: the Fourier transform by Horner's rule at each ω^k.

use crate::build::{Spec, SpecError, baseline, rows};
use crate::circuit::{Builder, Constant, Wire};

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (n, sign) = (spec.points(), spec.sign());
    let points: Vec<Constant> = (0..n).map(|k| sign.root(n, k)).collect();
    let a = rows::inputs(builder, 0, n);
    Ok(baseline::horner(builder, &a, &points))
}
