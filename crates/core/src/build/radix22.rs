//! Radix 2², after He and Torkelson: the butterflies of radix 2, with the multipliers of radix 4.
//!
//! Of two stages in frequency, the first keeps only the quarter turns of its twiddles, which need no
//! multiplier. The rest moves past the second stage, and joins its twiddles in one row.

use super::mixed_radix::Axis;
use super::radix2::stage;
use super::rows;
use crate::circuit::{Builder, Twiddle, Wire};

/// Along one axis: natural order in, bit-reversed order out.
pub(super) fn build(builder: &mut Builder, rows: &mut [Wire], axis: &Axis) {
    let Axis { stride, sign, .. } = *axis;
    let mut m = axis.len();
    while m >= 4 {
        let quarter = m / 4;
        stage(builder, rows, m * stride, |_, j| Twiddle::After(sign.root(4, j / stride / quarter)));
        stage(builder, rows, m / 2 * stride, |_, _| Twiddle::None);
        if quarter > 1 {
            rows::multiply(builder, rows, |row| {
                let point = row / stride % m;
                sign.root(m, [0, 2, 1, 3][point / quarter] * (point % quarter))
            });
        }
        m = quarter;
    }
    if m == 2 {
        stage(builder, rows, 2 * stride, |_, _| Twiddle::None);
    }
}
