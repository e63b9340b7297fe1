//! The radix-2 negacyclic transform as lattice cryptography lays it out (FIPS 203 and 204).
//!
//! It evaluates a polynomial at the roots of x^n + 1, the odd powers of a 2n-th root ψ. Each block
//! of rows holds the remainder modulo some x^m − t², and one twiddle t splits it into those modulo
//! x^(m/2) − t and x^(m/2) + t. So the twist by ψ^j needs no multipliers of its own.

use super::radix2::stage;
use super::rows::reverse_bits;
use crate::circuit::{Builder, Constant, Sign, Twiddle, Wire};

/// Natural order in, bit-reversed order out.
pub(super) fn split(builder: &mut Builder, rows: &mut [Wire], n: usize, sign: Sign) {
    for m in (1..=n.ilog2()).rev().map(|s| 1 << s) {
        stage(builder, rows, m, |block, _| Twiddle::Before(twiddle(block, n / m, sign)));
    }
}

/// Undoes [`split`] of the opposite sign, all but a factor n.
pub(super) fn merge(builder: &mut Builder, rows: &mut [Wire], n: usize, sign: Sign) {
    for m in (1..=n.ilog2()).map(|s| 1 << s) {
        stage(builder, rows, m, |block, _| Twiddle::After(twiddle(block, n / m, sign)));
    }
}

fn twiddle(block: usize, blocks: usize, sign: Sign) -> Constant {
    sign.root(4 * blocks, 2 * reverse_bits(block % blocks, blocks) + 1)
}
