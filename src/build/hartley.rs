//! The Hartley transform H[k] = Σ a[j]·(cos + sin)(2πjk/n), folded out of the Fourier transform.
//!
//! With S = Y[k] + Y[−k] and D = Y[k] − Y[−k], H[k] = (S − iD)/2 and H[−k] = (S + iD)/2.

use super::rows::{butterfly, row};
use crate::circuit::{Builder, Constant, Twiddle, Wire};

/// Turns the spectrum Y, of sign +, into H. Y[0] and Y[n/2] are already right.
pub(super) fn fold(builder: &mut Builder, rows: &mut [Wire]) {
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
