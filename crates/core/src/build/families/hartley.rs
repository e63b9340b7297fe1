//! `dht`: the Hartley transform H[k] = Σ a[j]·(cos + sin)(2πjk/n), folded out of the FFT.
//!
//! With S = Y[k] + Y[−k] and D = Y[k] − Y[−k], H[k] = (S − iD)/2 and H[−k] = (S + iD)/2.

use super::fourier;
use crate::build::about::{About, Purpose};
use crate::build::rows::{butterfly, row};
use crate::build::{Spec, SpecError};
use crate::circuit::{Builder, Constant, Twiddle, Wire};

pub(super) fn about(spec: &Spec) -> About {
    let n = spec.points();
    let definition = format!("y[k] = sum a[j] (cos + sin)(2 pi jk/{n})");
    let formula = Some(format!("y[k] = sum a[j] (cos(2 pi j k/{n}) + sin(2 pi j k/{n}))"));
    let kernel = format!("((1 - w[4]) w[{n}]^(jk) + (1 + w[4]) w[{n}]^(-jk))/2");
    let modular_formula = Some(format!("y[k] = sum a[j] {kernel}"));
    let (purpose, remarks) = (Purpose::Forward, fourier::padding(spec));
    About { formula, modular_formula, purpose, remarks, ..About::new(definition) }
}

pub(super) fn nodes(spec: &Spec) -> f64 {
    fourier::network_nodes(spec) + 4.0 * spec.points() as f64
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let mut rows = fourier::forward(builder, spec)?;
    fold(builder, &mut rows);
    Ok(rows)
}

/// Turns the spectrum Y, of sign +, into H. Y[0] and Y[n/2] are already right.
fn fold(builder: &mut Builder, rows: &mut [Wire]) {
    let n = rows.len();
    for twiddle in [Twiddle::None, Twiddle::Before(Constant::root(4, -1))] {
        builder.next_stage();
        for k in 1..n.div_ceil(2) {
            butterfly(builder, rows, k, n - k, twiddle);
        }
    }
    builder.next_stage();
    for k in (1..n).filter(|k| 2 * k != n) {
        rows[k] = builder.multiply(row(k), rows[k], Constant::ratio(1, 2));
    }
}
