//! Convolution: two forward networks, a row of products, and an inverse network.
//!
//! The products do not care about order, so the forward networks leave their results scrambled
//! and the inverse takes them so. No bit reversal is needed in between.

use super::mixed_radix::Axis;
use super::rows::{self, row};
use super::spec::Method;
use super::{baseline, karatsuba, negacyclic, radix2};
use crate::circuit::{Builder, Sign, Wire};

/// The product of polynomials of `m` and of `n` coefficients.
pub(super) fn linear(builder: &mut Builder, m: usize, n: usize, method: Method) -> Vec<Wire> {
    if method != Method::Fft {
        let (a, b) = (rows::inputs(builder, 0, m), rows::inputs(builder, m, n));
        let convolve =
            if method == Method::Direct { baseline::convolve } else { karatsuba::convolve };
        return convolve(builder, &a, &b);
    }
    let size = (m + n - 1).next_power_of_two();
    let mut stack = rows::inputs(builder, 0, m);
    rows::pad(builder, &mut stack, size);
    stack.extend(rows::inputs(builder, size, n));
    rows::pad(builder, &mut stack, 2 * size);

    let mut y = through_spectra(builder, stack, false);
    y.truncate(m + n - 1);
    rows::divide(builder, &mut y, size);
    y
}

/// The product modulo x^n − 1, or if `negacyclic` modulo x^n + 1.
pub(super) fn cyclic(
    builder: &mut Builder,
    n: usize,
    negacyclic: bool,
    method: Method,
) -> Vec<Wire> {
    if method == Method::Fft {
        let stack = rows::inputs(builder, 0, 2 * n);
        let mut y = through_spectra(builder, stack, negacyclic);
        rows::divide(builder, &mut y, n);
        return y;
    }
    let mut y = linear(builder, n, n, method);
    builder.next_stage();
    let wrap = if negacyclic { Builder::subtract } else { Builder::add };
    for (k, high) in y.split_off(n).into_iter().enumerate() {
        y[k] = wrap(builder, row(k), y[k], high);
    }
    y
}

/// n times the cyclic or negacyclic convolution of the two halves of `stack`.
fn through_spectra(builder: &mut Builder, mut stack: Vec<Wire>, negacyclic: bool) -> Vec<Wire> {
    let n = stack.len() / 2;
    if n.is_power_of_two() {
        type Network = fn(&mut Builder, &mut [Wire], usize, Sign);
        let (forward, inverse): (Network, Network) = match negacyclic {
            true => (negacyclic::split, negacyclic::merge),
            false => (radix2::decimate_in_frequency, radix2::decimate_in_time),
        };
        forward(builder, &mut stack, n, Sign::Plus);
        let mut y = products(builder, &stack);
        inverse(builder, &mut y, n, Sign::Minus);
        return y;
    }
    // The twist merges only into a forward network that decimates in time, which puts the digit
    // reversals at the two ends.
    let forward = Axis { negacyclic, ..Axis::new(n, Sign::Plus, !negacyclic) };
    let mut inverse = Axis { negacyclic, ..Axis::new(n, Sign::Minus, negacyclic) };
    inverse.factors.reverse();
    if negacyclic {
        stack = rows::rewire(&stack, |r| r / n * n + forward.reverse_digits(r % n));
    }
    forward.build(builder, &mut stack);
    let scrambled = &mut products(builder, &stack);
    inverse.build(builder, scrambled);
    let mut y = scrambled.clone();
    if negacyclic {
        (0..n).for_each(|r| y[inverse.reverse_digits(r)] = scrambled[r]);
    }
    y
}

fn products(builder: &mut Builder, stack: &[Wire]) -> Vec<Wire> {
    let (a, b) = stack.split_at(stack.len() / 2);
    builder.next_stage();
    (0..a.len()).map(|k| builder.product(row(k), a[k], b[k])).collect()
}
