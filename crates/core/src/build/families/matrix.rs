//! `dft`: the Fourier transform straight from its definition, as a matrix times a vector.

use crate::build::{Spec, SpecError, baseline, rows};
use crate::circuit::{Builder, Wire};

/// A multiplier and an adder for each entry, and the ports.
pub(super) fn nodes(spec: &Spec) -> f64 {
    baseline::nodes(spec.points(), spec.points())
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (n, sign) = (spec.points(), spec.sign());
    let a = rows::inputs(builder, 0, n);
    Ok(baseline::matrix(builder, &a, (0..n).map(|k| (0..n).map(|j| sign.root(n, j * k)).collect())))
}
