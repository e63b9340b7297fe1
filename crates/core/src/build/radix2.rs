//! The radix-2 butterfly networks.
//!
//! Each works in place on `rows`, which hold one transform of `n` points or several in a stack.

use super::rows::butterfly;
use crate::circuit::{Builder, Sign, Twiddle, Wire};

/// The textbook's iterative FFT: bit-reversed order in, natural order out.
pub(super) fn decimate_in_time(builder: &mut Builder, rows: &mut [Wire], n: usize, sign: Sign) {
    for s in 1..=n.ilog2() {
        builder.next_stage();
        let m = 1 << s;
        for k in (0..rows.len()).step_by(m) {
            for j in 0..m / 2 {
                // u + ω·v and u − ω·v, with ω = ω_m^j
                butterfly(builder, rows, k + j, k + j + m / 2, Twiddle::Before(sign.root(m, j)));
            }
        }
    }
}

/// Its mirror image: natural order in, bit-reversed order out.
pub(super) fn decimate_in_frequency(
    builder: &mut Builder,
    rows: &mut [Wire],
    n: usize,
    sign: Sign,
) {
    for s in (1..=n.ilog2()).rev() {
        let m = 1 << s;
        stage(builder, rows, m, |_, j| Twiddle::After(sign.root(m, j)));
    }
}

/// One stage that pairs the halves of each block of `m` rows, with `twiddle(block, j)`.
pub(super) fn stage(
    builder: &mut Builder,
    rows: &mut [Wire],
    m: usize,
    twiddle: impl Fn(usize, usize) -> Twiddle,
) {
    builder.next_stage();
    for top in (0..rows.len()).filter(|top| top % m < m / 2) {
        butterfly(builder, rows, top, top + m / 2, twiddle(top / m, top % m));
    }
}
