//! `fft` and `ifft`: choosing the network for a spec, and wiring its ports.

use super::mixed_radix::{Axis, prime_factors};
use super::rows::{self, reverse_bits, rewire};
use super::spec::{Family, Spec, Split};
use super::{negacyclic, radix2};
use crate::circuit::{Builder, Wire};

/// The transform of `spec` on fresh inputs.
pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Vec<Wire> {
    let n = spec.points();
    let mut rows = rows::inputs(builder, 0, n);
    if spec.input_reversed {
        rows = rewire(&rows, |r| spec.reverse_each_axis(r));
    }
    let axes = axes(spec);
    if spec.negacyclic && !axes[0].negacyclic {
        for axis in &axes {
            let len = axis.len();
            rows::multiply(builder, &mut rows, |r| axis.sign.root(2 * len, r / axis.stride % len));
        }
    }
    let (mut rows, point_on_row) = match &axes[..] {
        [axis] if axis.factors.iter().all(|&radix| radix == 2) => radix_2(builder, rows, axis),
        _ => any_radix(builder, rows, &axes),
    };
    if spec.family == Family::Ifft {
        rows::divide(builder, &mut rows, n);
    }
    let mut outputs = rows.clone();
    for (wire, k) in rows.into_iter().zip(point_on_row) {
        outputs[if spec.output_reversed { spec.reverse_each_axis(k) } else { k }] = wire;
    }
    outputs
}

/// Returns the rows, and which point of the result each one carries.
fn radix_2(builder: &mut Builder, mut rows: Vec<Wire>, axis: &Axis) -> (Vec<Wire>, Vec<usize>) {
    let n = rows.len();
    let reversal_first = axis.in_frequency == axis.negacyclic;
    if reversal_first {
        rows = rewire(&rows, |r| reverse_bits(r, n));
    }
    let network = match (axis.negacyclic, axis.in_frequency) {
        (false, false) => radix2::decimate_in_time,
        (false, true) => radix2::decimate_in_frequency,
        (true, false) => negacyclic::split,
        (true, true) => negacyclic::merge,
    };
    network(builder, &mut rows, n, axis.sign);
    (rows, (0..n).map(|r| if reversal_first { r } else { reverse_bits(r, n) }).collect())
}

fn any_radix(builder: &mut Builder, mut rows: Vec<Wire>, axes: &[Axis]) -> (Vec<Wire>, Vec<usize>) {
    let in_frequency = axes[0].in_frequency;
    let reversed = |r: usize| -> usize {
        axes.iter()
            .map(|axis| axis.reverse_digits(r / axis.stride % axis.len()) * axis.stride)
            .sum()
    };
    if !in_frequency {
        rows = rewire(&rows, reversed);
    }
    axes.iter().for_each(|axis| axis.build(builder, &mut rows));
    let points = (0..rows.len()).map(|r| if in_frequency { reversed(r) } else { r }).collect();
    (rows, points)
}

/// The axes of a spec, from the last, whose points are adjacent.
pub(super) fn axes(spec: &Spec) -> Vec<Axis> {
    let inverse = spec.family == Family::Ifft;
    let sign = if inverse { spec.sign.opposite() } else { spec.sign };
    // A twist on the inputs merges into twiddles that come before the adders, and one on the
    // outputs into twiddles that come after. So `fft,negacyclic,dif` needs multipliers for it.
    let in_frequency = spec.in_frequency || (inverse && spec.negacyclic);
    let negacyclic = spec.negacyclic && in_frequency == inverse;

    let mut next_stride = 1;
    let axes = spec.sizes.iter().rev().map(|&n| {
        let stride = next_stride;
        next_stride *= n;
        let chosen = spec.split != Split::Primes;
        Axis { factors: factors(&spec.split, n), chosen, stride, sign, in_frequency, negacyclic }
    });
    axes.collect()
}

fn factors(split: &Split, mut n: usize) -> Vec<usize> {
    let mut factors = Vec::new();
    match split {
        Split::Primes => {}
        Split::Factors(given) => return given.clone(),
        Split::Radix(radix) => {
            while n.is_multiple_of(*radix) {
                factors.push(*radix);
                n /= radix;
            }
        }
    }
    factors.extend(prime_factors(n));
    factors
}
