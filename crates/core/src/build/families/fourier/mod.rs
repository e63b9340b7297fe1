//! `fft` and `ifft`: the choice of a network, and the wiring of its ports.

mod options;
mod words;

pub(in crate::build) use options::{
    COPRIME, DECIMATION, FACTORS, IN, LEAF, NEGACYCLIC, OPTIONS, OUT, PEASE, PRIME, R22, RADIX,
    SIGN, SPLIT, STOCKHAM,
};
pub(crate) use words::root_power;
pub(super) use words::{about_definition, about_forward, about_inverse, padding};

use crate::build::good_thomas::{Split, coprime_factors};
use crate::build::mixed_radix::{Axis, Primes, prime_factors};
use crate::build::row_order::RowOrder;
use crate::build::rows::{self, rewire, row};
use crate::build::{Spec, SpecError, negacyclic, radix2, radix22, split_radix};
use crate::circuit::{Builder, Wire};

/// About how many nodes the butterflies take.
pub(super) fn network_nodes(spec: &Spec) -> f64 {
    // These two have about as many lone multipliers as butterflies.
    let points = spec.points() as f64 * if spec.has(&R22) || spec.has(&SPLIT) { 2.0 } else { 1.0 };
    points * all_parts(spec, &axes(spec, false)).iter().map(Axis::nodes_per_row).sum::<f64>()
}

pub(super) fn nodes_forward(spec: &Spec) -> f64 {
    network_nodes(spec) + 2.0 * spec.points() as f64
}

pub(super) fn nodes_inverse(spec: &Spec) -> f64 {
    network_nodes(spec) + 3.0 * spec.points() as f64
}

pub(super) fn forward(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    Ok(transform(builder, spec, false))
}

pub(super) fn inverse(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    Ok(transform(builder, spec, true))
}

fn transform(builder: &mut Builder, spec: &Spec, inverse: bool) -> Vec<Wire> {
    let (n, [_, output_reversed]) = (spec.points(), spec.reversed_ports());
    let rows = inputs(builder, spec, &axes(spec, inverse));
    let (mut rows, point_on_row) = stages(builder, spec, rows, inverse);
    if inverse {
        rows::divide(builder, &mut rows, n / spec.leaf());
    }
    in_order((rows, point_on_row), |k| if output_reversed { spec.reverse_each_axis(k) } else { k })
}

/// Adds the inputs, and returns their wires in natural order.
fn inputs(builder: &mut Builder, spec: &Spec, axes: &[Axis]) -> Vec<Wire> {
    let (n, [is_reversed, _]) = (spec.points(), spec.reversed_ports());
    let port_of = |point: usize| if is_reversed { spec.reverse_each_axis(point) } else { point };
    let mut row_of_port = Vec::from_iter(0..n);
    // Pease's inputs stand in digit-reversed order, so that stage 1 is wired as the others are.
    if spec.has(&PEASE) && !axes[0].in_frequency {
        (0..n).for_each(|r| row_of_port[port_of(digit_reversed_point(axes, r))] = r);
    }
    let ports = Vec::from_iter(row_of_port.into_iter().map(|r| builder.input(row(r))));
    if is_reversed { rewire(&ports, port_of) } else { ports }
}

/// The transform of some wires, in natural order on both sides. An inverse does not divide by N.
pub(super) fn network(
    builder: &mut Builder,
    spec: &Spec,
    rows: Vec<Wire>,
    inverse: bool,
) -> Vec<Wire> {
    in_order(stages(builder, spec, rows, inverse), |k| k)
}

/// The results, each point at its `position`.
fn in_order((rows, point_on_row): Results, position: impl Fn(usize) -> usize) -> Vec<Wire> {
    let mut outputs = rows.clone();
    for (wire, k) in rows.into_iter().zip(point_on_row) {
        outputs[position(k)] = wire;
    }
    outputs
}

fn stages(builder: &mut Builder, spec: &Spec, mut rows: Vec<Wire>, inverse: bool) -> Results {
    let axes = axes(spec, inverse);
    let needs_twist = spec.has(&NEGACYCLIC) && !axes[0].negacyclic;
    if needs_twist && !inverse {
        twist(builder, &mut rows, &axes, |r| r);
    }
    let (mut rows, point_on_row) = match &axes[..] {
        _ if spec.has(&R22) => each_axis(builder, rows, &axes, radix22::build),
        _ if spec.has(&SPLIT) => each_axis(builder, rows, &axes, split_radix::build),
        _ if spec.has(&COPRIME) => by_coprime_factors(builder, rows, &axes, spec),
        [axis]
            if axis.factors.iter().all(|&radix| radix == 2)
                && axis.row_order == RowOrder::InPlace
                && !(needs_twist && spec.has(&LEAF)) =>
        {
            radix_2(builder, rows, axis, spec)
        }
        _ => each_axis(builder, rows, &axes, |builder, rows, axis| axis.build(builder, rows)),
    };
    if needs_twist && inverse {
        twist(builder, &mut rows, &axes, |r| point_on_row[r]);
    }
    (rows, point_on_row)
}

/// Multiplies point j of each axis by ψ^j, where ψ² is the axis's root.
fn twist(builder: &mut Builder, rows: &mut [Wire], axes: &[Axis], point: impl Fn(usize) -> usize) {
    for axis in axes {
        let len = axis.len();
        rows::multiply(builder, rows, |r| axis.sign.root(2 * len, axis.coordinate(point(r))));
    }
}

/// The rows after a network, and which point of the result each one carries.
type Results = (Vec<Wire>, Vec<usize>);

fn radix_2(builder: &mut Builder, mut rows: Vec<Wire>, axis: &Axis, spec: &Spec) -> Results {
    let (n, sign) = (rows.len(), axis.sign);
    let reversal_first = axis.in_frequency == axis.negacyclic;
    if reversal_first {
        rows = rewire(&rows, |r| spec.reverse_each_axis(r));
    }
    match (axis.negacyclic, axis.in_frequency) {
        (false, false) => radix2::decimate_in_time(builder, &mut rows, n, sign),
        (false, true) => radix2::decimate_in_frequency(builder, &mut rows, n, sign),
        (true, false) => negacyclic::split(builder, &mut rows, n, spec.leaf(), sign),
        (true, true) => negacyclic::merge(builder, &mut rows, n, spec.leaf(), sign),
    }
    (rows, (0..n).map(|r| if reversal_first { r } else { spec.reverse_each_axis(r) }).collect())
}

fn each_axis(
    builder: &mut Builder,
    mut rows: Vec<Wire>,
    axes: &[Axis],
    network: fn(&mut Builder, &mut [Wire], &Axis),
) -> Results {
    let in_frequency = axes[0].in_frequency;
    let reversed = |r: usize| digit_reversed_point(axes, r);
    if !in_frequency {
        rows = rewire(&rows, reversed);
    }
    axes.iter().for_each(|axis| network(builder, &mut rows, axis));
    let points = (0..rows.len()).map(|r| if in_frequency { reversed(r) } else { r }).collect();
    (rows, points)
}

/// The point that a row carries on the side that is in digit-reversed order.
fn digit_reversed_point(axes: &[Axis], row: usize) -> usize {
    let along = |axis: &Axis| axis.reverse_digits(axis.coordinate(row)) * axis.stride;
    axes.iter().map(along).sum::<usize>() + row % axes[0].stride
}

fn by_coprime_factors(
    builder: &mut Builder,
    rows: Vec<Wire>,
    axes: &[Axis],
    spec: &Spec,
) -> Results {
    let splits: Vec<Split> =
        axes.iter().map(|whole| Split { whole, parts: parts(spec, whole) }).collect();
    let rows = rewire(&rows, |r| splits.iter().fold(r, |r, split| split.input_at(r)));
    let network = |builder: &mut Builder, rows: &mut [Wire], axis: &Axis| axis.build(builder, rows);
    let (rows, positions) = each_axis(builder, rows, &all_parts(spec, axes), network);
    let mut output_at = vec![0; rows.len()];
    for k in 0..rows.len() {
        output_at[splits.iter().fold(k, |k, split| split.position_of(k))] = k;
    }
    (rows, positions.iter().map(|&position| output_at[position]).collect())
}

/// With `pfa`, an axis for each of an axis's coprime factors. Otherwise it has one part, itself.
fn parts(spec: &Spec, whole: &Axis) -> Vec<Axis> {
    if !spec.has(&COPRIME) || whole.len() == 1 {
        return vec![whole.clone()];
    }
    let sizes = if spec.has(&FACTORS) {
        spec.sizes_of(&FACTORS).to_vec()
    } else {
        coprime_factors(whole.len())
    };
    let mut next_stride = whole.stride;
    let part = |n: usize| {
        let factors = if spec.has(&FACTORS) { vec![n] } else { factors(spec, n) };
        next_stride *= n;
        // A lone factor of 2 keeps its ω₂⁰. Modulo M, the circuit's root then has the whole order.
        Axis { factors, stride: next_stride / n, omits_ones: n != 2, ..whole.clone() }
    };
    sizes.into_iter().map(part).collect()
}

fn all_parts(spec: &Spec, axes: &[Axis]) -> Vec<Axis> {
    axes.iter().flat_map(|axis| parts(spec, axis)).collect()
}

/// The axes of a spec, from the last, whose points are adjacent.
fn axes(spec: &Spec, inverse: bool) -> Vec<Axis> {
    let sign = if inverse { spec.sign().opposite() } else { spec.sign() };
    // A twist on the inputs merges into twiddles that come before the adders, and one on the
    // outputs into twiddles that come after. So `fft,negacyclic,dif` needs multipliers for it,
    // and so do the algorithms that have twiddles of their own, or none.
    let has_own_twiddles = spec.has(&R22) || spec.has(&SPLIT);
    let in_frequency =
        spec.has(&DECIMATION) || has_own_twiddles || (inverse && spec.has(&NEGACYCLIC));
    let negacyclic = spec.has(&NEGACYCLIC)
        && in_frequency == inverse
        && !has_own_twiddles
        && !spec.has(&COPRIME);
    let primes = if spec.has(&PRIME) { Primes::Rader } else { Primes::BluesteinIfLarge };
    let row_order = match (spec.has(&PEASE), spec.has(&STOCKHAM)) {
        (true, _) => RowOrder::Pease,
        (_, true) => RowOrder::Stockham,
        _ => RowOrder::InPlace,
    };

    // With leaves of two, the even coefficients and the odd ones each get a transform.
    let mut next_stride = spec.leaf();
    let axes = spec.sizes.iter().rev().map(|&size| {
        let n = size / spec.leaf();
        let stride = next_stride;
        next_stride *= n;
        let chosen = spec.has(&RADIX) || spec.has(&FACTORS);
        Axis {
            factors: factors(spec, n),
            chosen,
            stride,
            sign,
            in_frequency,
            negacyclic,
            primes,
            omits_ones: false,
            row_order,
        }
    });
    axes.collect()
}

/// The factors that were given; or the radix as often as it divides `n`, and then primes.
fn factors(spec: &Spec, mut n: usize) -> Vec<usize> {
    if spec.has(&FACTORS) {
        return spec.sizes_of(&FACTORS).to_vec();
    }
    let mut factors = Vec::new();
    if let [radix] = *spec.sizes_of(&RADIX) {
        while n.is_multiple_of(radix) {
            factors.push(radix);
            n /= radix;
        }
    }
    factors.extend(prime_factors(n));
    factors
}
