//! The slow ways, for the butterfly network to be measured against.

use super::rows::{self, row};
use crate::circuit::{Builder, Constant, Sign, Wire};

/// A matrix times a vector: n² multipliers at once, then a tree of adders for each output.
pub(super) fn matrix(
    builder: &mut Builder,
    a: &[Wire],
    entry: impl Fn(usize, usize) -> Constant,
) -> Vec<Wire> {
    let n = a.len();
    builder.next_stage();
    let terms = (0..n)
        .map(|k| (0..n).map(|j| builder.multiply(row(k * n + j), a[j], entry(j, k))).collect())
        .collect();
    adder_trees(builder, terms)
}

/// Horner's rule at each ω^k: as much work as the matrix, and a depth that grows like n.
pub(super) fn horner(builder: &mut Builder, a: &[Wire], sign: Sign) -> Vec<Wire> {
    let n = a.len();
    let mut y = vec![a[n - 1]; n];
    for &coefficient in a.iter().rev().skip(1) {
        rows::multiply(builder, &mut y, |k| sign.root(n, k));
        builder.next_stage();
        for (k, wire) in y.iter_mut().enumerate() {
            *wire = builder.add(row(k), *wire, coefficient);
        }
    }
    y
}

/// The schoolbook product of two polynomials.
pub(super) fn convolve(builder: &mut Builder, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
    builder.next_stage();
    let mut next_row = 0;
    let terms = (0..a.len() + b.len() - 1).map(|k| {
        let products = ((k + 1).saturating_sub(b.len())..a.len().min(k + 1)).map(|j| {
            next_row += 1;
            builder.product(row(next_row - 1), a[j], b[k - j])
        });
        products.collect()
    });
    let terms = terms.collect();
    adder_trees(builder, terms)
}

/// Sums each list of terms. The lists lie one below the other, a term on each row.
fn adder_trees(builder: &mut Builder, mut lists: Vec<Vec<Wire>>) -> Vec<Wire> {
    let longest = lists.iter().map(Vec::len).max().unwrap_or(1);
    for gap in (0..longest.next_power_of_two().ilog2()).map(|level| 1 << level) {
        builder.next_stage();
        let mut first_row = 0;
        for terms in &mut lists {
            for j in (0..terms.len().saturating_sub(gap)).step_by(2 * gap) {
                terms[j] = builder.add(row(first_row + j), terms[j], terms[j + gap]);
            }
            first_row += terms.len();
        }
    }
    lists.iter().map(|terms| terms[0]).collect()
}
