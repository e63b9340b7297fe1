//! The slow ways, for the butterfly network to be measured against.

use super::rows::{self, row};
use crate::circuit::{Builder, Constant, Wire};

/// About how many nodes it takes to multiply each of `m` things by each of `n`, and add up.
pub(super) fn nodes(m: usize, n: usize) -> f64 {
    2.0 * m as f64 * n as f64 + 2.0 * m.max(n) as f64
}

/// A matrix times a vector: all the multipliers at once, then a tree of adders for each output.
/// `weights` gives the matrix row by row.
pub(super) fn matrix(
    builder: &mut Builder,
    a: &[Wire],
    weights: impl Iterator<Item = Vec<Constant>>,
) -> Vec<Wire> {
    builder.next_stage();
    let mut terms = Vec::new();
    for (k, weights) in weights.enumerate() {
        let term = |(j, weight)| builder.multiply(row(k * a.len() + j), a[j], weight);
        terms.push(weights.into_iter().enumerate().map(term).collect());
    }
    adder_trees(builder, terms)
}

/// Horner's rule at each point: as much work as the matrix, and a depth that grows like n.
pub(super) fn horner(builder: &mut Builder, a: &[Wire], points: &[Constant]) -> Vec<Wire> {
    let mut y = vec![a[a.len() - 1]; points.len()];
    for &coefficient in a.iter().rev().skip(1) {
        rows::multiply(builder, &mut y, |k| points[k]);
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
