//! Bluestein's chirp: y[k] = Σ a[j]·z^(jk) as a convolution, in O(n log n) work for any n.
//!
//! With T(d) = d(d − 1)/2, jk = T(k) + T(−j) − T(k − j). So multiply a[j] by z^T(−j), convolve
//! with the filter z^−T(d), and multiply by z^T(k). Unlike the usual j²/2, T needs no square root
//! of z. The filter is transformed by the circuit too, which keeps every constant symbolic.

use super::radix2::{decimate_in_frequency, decimate_in_time};
use super::rows::{self, row};
use crate::circuit::{Builder, Constant, Sign, Wire};

/// The constants z^exponent. Those before and after are also told the group and the point.
pub(super) struct Chirps<'a> {
    pub(super) before: &'a dyn Fn(usize, usize, i64) -> Constant,
    pub(super) filter: &'a dyn Fn(i64) -> Constant,
    pub(super) after: &'a dyn Fn(usize, usize, i64) -> Constant,
}

/// The size of the convolution for n points.
fn padded(n: usize) -> usize {
    (2 * n - 1).next_power_of_two()
}

/// That size, in words.
pub(super) fn padding(n: usize) -> String {
    format!("Bluestein's chirp pads {n} points to {} inside", padded(n))
}

/// At most how many nodes n points take.
pub(super) fn nodes(n: usize) -> f64 {
    padded(n) as f64 * (1.5 * f64::from(padded(n).ilog2()) + 4.0)
}

/// Transforms each group of rows in place. All groups are of one size, and share one filter.
pub(super) fn build(
    builder: &mut Builder,
    rows: &mut [Wire],
    groups: &[&[usize]],
    chirps: &Chirps,
) {
    let n = groups[0].len();
    let size = padded(n);
    let triangle = |d: i64| d * (d - 1) / 2;

    builder.next_stage();
    let mut stack: Vec<Wire> = Vec::new();
    for (g, group) in groups.iter().enumerate() {
        for (j, &index) in group.iter().enumerate() {
            let chirp = (chirps.before)(g, j, triangle(-(j as i64)));
            stack.push(builder.multiply(row(stack.len()), rows[index], chirp));
        }
        rows::pad(builder, &mut stack, (g + 1) * size);
    }
    for position in 0..size {
        let d = if position < n { position as i64 } else { position as i64 - size as i64 };
        let tap =
            if d > -(n as i64) { (chirps.filter)(-triangle(d)) } else { Constant::ratio(0, 1) };
        stack.push(builder.constant(row(stack.len()), tap));
    }

    decimate_in_frequency(builder, &mut stack, size, Sign::Plus);
    let filter = stack.split_off(groups.len() * size);
    builder.next_stage();
    for (index, wire) in stack.iter_mut().enumerate() {
        *wire = builder.product(row(index), *wire, filter[index % size]);
    }
    decimate_in_time(builder, &mut stack, size, Sign::Minus);

    let mut results: Vec<Wire> =
        stack.chunks(size).flat_map(|padded| &padded[..n]).copied().collect();
    rows::divide(builder, &mut results, size);
    builder.next_stage();
    for (g, group) in groups.iter().enumerate() {
        for (k, &index) in group.iter().enumerate() {
            let chirp = (chirps.after)(g, k, triangle(k as i64));
            rows[index] = builder.multiply(row(index), results[g * n + k], chirp);
        }
    }
}
