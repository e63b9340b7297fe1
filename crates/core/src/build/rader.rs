//! Rader's algorithm: a transform of a prime number p of points, as a cyclic convolution of p − 1.
//!
//! The powers of a generator g are all the indices but 0. With j = g^q and k = g^−r, the entry ω^(jk)
//! depends only on r − q. So y[g^−r] is a[0] plus the convolution of the a[g^q] with the filter
//! ω^(g^−q). The filter is transformed by the circuit too, which keeps every constant symbolic.

use super::mixed_radix::{Axis, Primes};
use super::rows::row;
use crate::circuit::{Builder, Constant, Sign, Wire};
use crate::modulus::{Modulus, roots};

/// The transform that the convolution goes through, or its inverse.
pub(super) fn inner_axis(p: usize, is_forward: bool) -> Axis {
    let sign = if is_forward { Sign::Plus } else { Sign::Minus };
    let mut axis = Axis { primes: Primes::RaderIfLarge, ..Axis::new(p - 1, sign, is_forward) };
    if !is_forward {
        axis.factors.reverse();
    }
    axis
}

/// Transforms each group of rows in place. All groups are of one size, and share one filter.
pub(super) fn build(builder: &mut Builder, rows: &mut [Wire], groups: &[&[usize]], sign: Sign) {
    let p = groups[0].len();
    let (len, modulus) = (p - 1, Modulus(p as u64));
    let generator = roots::find(modulus, len as u64).unwrap_or(1);
    let index = |exponent: usize| modulus.pow(generator, (exponent % len) as u64) as usize;

    let mut stack: Vec<Wire> =
        groups.iter().flat_map(|group| (0..len).map(|q| rows[group[index(q)]])).collect();
    // The filter's constants stand beside the last stage, on rows below all of its own.
    let below = stack.len().max(builder.rows_in_stage());
    stack.extend((0..len).map(|q| builder.constant(row(below + q), sign.root(p, index(len - q)))));
    inner_axis(p, true).build(builder, &mut stack);
    let mut filter = stack.split_off(groups.len() * len);

    // The first point of a spectrum is a sum: with a[0], it is y[0].
    builder.next_stage();
    let firsts: Vec<Wire> = groups.iter().map(|group| rows[group[0]]).collect();
    for (g, group) in groups.iter().enumerate() {
        rows[group[0]] = builder.add(row(g * len), firsts[g], stack[g * len]);
    }
    for (q, tap) in filter.iter_mut().enumerate() {
        *tap = builder.multiply(row(stack.len() + q), *tap, Constant::ratio(1, len as u64));
    }
    builder.next_stage();
    for (at, wire) in stack.iter_mut().enumerate() {
        *wire = builder.product(row(at), *wire, filter[at % len]);
    }
    // What is added to that first point is added to every result.
    builder.next_stage();
    for (g, &first) in firsts.iter().enumerate() {
        stack[g * len] = builder.add(row(g * len), stack[g * len], first);
    }
    inner_axis(p, false).build(builder, &mut stack);

    for (group, results) in groups.iter().zip(stack.chunks(len)) {
        for (r, &result) in results.iter().enumerate() {
            rows[group[index(len - r)]] = result;
        }
    }
}
