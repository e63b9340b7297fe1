//! The radix-2 negacyclic transform as lattice cryptography lays it out (FIPS 203 and 204).
//!
//! It evaluates a polynomial at the roots of x^n + 1, the odd powers of a 2n-th root ψ. Each block
//! of rows holds the remainder modulo some x^m − t², and one twiddle t splits it into those modulo
//! x^(m/2) − t and x^(m/2) + t. So the twist by ψ^j needs no multipliers of its own.
//!
//! Where the arithmetic has no 2n-th root, as in ML-KEM, the splitting stops a stage early. That
//! leaves remainders of two coefficients, and needs only an n-th root.

use super::radix2::stage;
use super::rows::{reverse_bits, row};
use crate::circuit::{Builder, Constant, Sign, Twiddle, Wire};

/// Natural order in, bit-reversed order out. Each remainder is left with `leaf` coefficients.
pub(super) fn split(builder: &mut Builder, rows: &mut [Wire], n: usize, leaf: usize, sign: Sign) {
    for m in block_sizes(n, leaf).rev() {
        stage(builder, rows, m, |block, _| Twiddle::Before(twiddle(block, n / m, sign)));
    }
}

/// Undoes [`split`] of the opposite sign, all but a factor n / `leaf`.
pub(super) fn merge(builder: &mut Builder, rows: &mut [Wire], n: usize, leaf: usize, sign: Sign) {
    for m in block_sizes(n, leaf) {
        stage(builder, rows, m, |block, _| Twiddle::After(twiddle(block, n / m, sign)));
    }
}

/// Multiplies the remainders of two coefficients that [`split`] left in each half of `stack`.
///
/// Modulo x² − γ, (a₀ + a₁x)(b₀ + b₁x) is a₀b₀ + γa₁b₁ + (a₀b₁ + a₁b₀)x.
pub(super) fn multiply_pairs(builder: &mut Builder, stack: &[Wire]) -> Vec<Wire> {
    let (n, pairs) = (stack.len() / 2, stack.len() / 4);
    let (a, b) = stack.split_at(n);
    builder.next_stage();
    let mut terms = Vec::new();
    for k in (0..n).step_by(2) {
        for (i, j) in [(0, 0), (1, 1), (0, 1), (1, 0)] {
            terms.push(builder.product(row(terms.len()), a[k + i], b[k + j]));
        }
    }
    builder.next_stage();
    for pair in 0..pairs {
        let gamma = Sign::Plus.root(n, 2 * reverse_bits(pair, pairs) + 1);
        terms[4 * pair + 1] = builder.multiply(row(4 * pair + 1), terms[4 * pair + 1], gamma);
    }
    builder.next_stage();
    (0..n).map(|k| builder.add(row(k), terms[2 * k], terms[2 * k + 1])).collect()
}

fn block_sizes(n: usize, leaf: usize) -> impl DoubleEndedIterator<Item = usize> {
    (leaf.ilog2() + 1..=n.ilog2()).map(|s| 1 << s)
}

fn twiddle(block: usize, blocks: usize, sign: Sign) -> Constant {
    sign.root(4 * blocks, 2 * reverse_bits(block % blocks, blocks) + 1)
}
