//! `check=K`: checksums Σ w[k]·y[k] − Σ (Fᵀw)[j]·a[j], where F is the circuit's matrix.
//!
//! Each is zero in a healthy circuit (Jou and Abraham, 1988). An error e on a wire whose column of
//! outputs is c moves it by e·(w·c). So the weights see that wire unless w·c is zero.

use rand::RngExt;

use super::option::{SpecOption, Takes};
use super::rows::row;
use super::spec::{Spec, SpecError};
use crate::circuit::{Builder, Constant, Stage, Wire};
use crate::number::Number;
use crate::program::{Net, Program, Sensitivities};
use crate::{limits, random};

pub(super) const CHECK: SpecOption =
    SpecOption { key: "check", takes: Takes::Size, problem: unfit_check };
pub(super) const WEIGHTS: SpecOption =
    SpecOption { key: "weights", takes: Takes::List, problem: unfit_weights };

/// The default weights are the powers of a root of unity of one of these orders. A root whose order
/// divides N is a row of the inverse transform, and misses most wires.
const ORDERS: [u32; 10] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31];
/// The order of the roots in weights that are drawn at random. It is a large prime, so that few sums of them cancel.
const RANDOM_ORDER: u32 = 65_537;

/// One check's weights, and Fᵀ times those.
struct Weights {
    outputs: Vec<Constant>,
    inputs: Vec<Constant>,
}

fn unfit_check(spec: &Spec) -> Option<String> {
    match spec.checks() {
        0 => None,
        _ if spec.modulus().is_some() => Some(
            "a check is for complex values, and there is none modulo M; leave out check or mod"
                .into(),
        ),
        count if count > limits::CHECKS => {
            Some(format!("{count} checks are past the limit of {}", limits::CHECKS))
        }
        _ if spec.sizes.iter().all(|&n| n == 1) => Some("a check needs at least 2 points".into()),
        _ => None,
    }
}

fn unfit_weights(spec: &Spec) -> Option<String> {
    let (given, count) = (spec.numbers_of(&WEIGHTS)?.len(), spec.checks());
    let points = super::spec::product(&spec.sizes)?;
    if count == 0 {
        return Some("weights are those of a check; add check=1".into());
    }
    (Some(given) != count.checked_mul(points)).then(|| {
        format!(
            "check={count} needs {count} times {points} weights, one for each output, not {given}"
        )
    })
}

impl Spec {
    pub(crate) fn has_weights(&self) -> bool {
        self.has(&WEIGHTS)
    }

    /// The number of checksums that follow the outputs.
    pub(super) fn checks(&self) -> usize {
        self.sizes_of(&CHECK).first().copied().unwrap_or(0)
    }
}

/// The remark that a description has about the checksums, if there are any.
pub(super) fn remark(spec: &Spec) -> Option<String> {
    match (spec.checks(), spec.points()) {
        (0, _) => None,
        (1, n) => Some(format!("y[{n}] is a checksum, which is 0 if no unit is broken")),
        (count, n) => Some(format!(
            "y[{n}] to y[{}] are checksums, which are 0 if no unit is broken",
            n + count - 1
        )),
    }
}

/// Adds the spec's checks below the rows of a transform whose outputs have been placed.
pub(super) fn place(builder: &mut Builder, spec: &Spec, outputs: &[Wire]) -> Result<(), SpecError> {
    let (n, inputs) = (outputs.len(), builder.input_wires());
    let (mut first_row, last_stage) = builder.rows_and_stages();
    // The tree of the inputs may share rows with the products of the outputs, if it is finished first.
    let offset = if n.next_power_of_two().ilog2() <= last_stage { 1 } else { n };
    let ones = || Weights {
        outputs: vec![Constant::ratio(1, 1); n],
        inputs: vec![Constant::ratio(1, 1); n],
    };
    let all = match builder.is_counting() {
        true => (0..spec.checks()).map(|_| ones()).collect(),
        false => weights(spec)?,
    };
    for weights in all {
        let input_rows = Vec::from_iter((first_row + offset..).take(n));
        let output_rows = Vec::from_iter((first_row..).take(n));
        let v = weighted_sum(builder, 1, &inputs, &weights.inputs, &input_rows, usize::max);
        let u = weighted_sum(
            builder,
            last_stage + 1,
            outputs,
            &weights.outputs,
            &output_rows,
            usize::min,
        );
        builder.next_stage();
        let checksum = builder.subtract(row(first_row), u, v);
        builder.checksum(checksum);
        first_row += offset + n;
    }
    Ok(())
}

/// A stage of multipliers and a balanced tree of adders. Each sum is on the row that `choose` picks
/// from those of its operands.
fn weighted_sum(
    builder: &mut Builder,
    stage: u32,
    wires: &[Wire],
    weights: &[Constant],
    rows: &[usize],
    choose: fn(usize, usize) -> usize,
) -> Wire {
    builder.set_stage(Stage(stage));
    let product = |k: usize| (rows[k], builder.multiply(row(rows[k]), wires[k], weights[k]));
    let mut terms: Vec<(usize, Wire)> = (0..wires.len()).map(product).collect();
    while terms.len() > 1 {
        builder.next_stage();
        let sum = |pair: &[(usize, Wire)]| match *pair {
            [(upper, u), (lower, v)] => {
                (choose(upper, lower), builder.add(row(choose(upper, lower)), u, v))
            }
            _ => pair[0],
        };
        terms = terms.chunks(2).map(sum).collect();
    }
    terms[0].1
}

/// The weights that were given, or else the first candidates that see every wire.
fn weights(spec: &Spec) -> Result<Vec<Weights>, SpecError> {
    let program = Program::lower(&spec.without(&[CHECK, WEIGHTS]).build()?);
    let backwards = |outputs: &[Constant]| {
        let weights = outputs.iter().map(|weight| weight.to_complex());
        Sensitivities::of(&program, program.outputs().iter().copied().zip(weights))
    };
    let with_inputs = |outputs: Vec<Constant>, pass: &Sensitivities| {
        let inputs = (0..program.inputs() as Net).map(|j| Constant::literal(pass.factor(j)));
        Weights { outputs, inputs: inputs.collect() }
    };
    if let Some(numbers) = spec.numbers_of(&WEIGHTS) {
        let given = |numbers: &[Number]| {
            let outputs = Vec::from_iter(numbers.iter().map(|w| Constant::literal(w.to_complex())));
            let pass = backwards(&outputs);
            with_inputs(outputs, &pass)
        };
        return Ok(numbers.chunks(spec.points()).map(given).collect());
    }

    let (observable, mut found) = (program.observable_nets(), Vec::new());
    let is_reversed = spec.reversed_ports()[1];
    for roots in candidates(spec.points()) {
        let weight =
            |port: usize| roots[if is_reversed { spec.reverse_each_axis(port) } else { port }];
        let outputs: Vec<Constant> = (0..spec.points()).map(weight).collect();
        let pass = backwards(&outputs);
        if observable.iter().all(|&net| pass.sees(net)) {
            found.push(with_inputs(outputs, &pass));
        }
        if found.len() == spec.checks() {
            return Ok(found);
        }
    }
    Err(SpecError::invalid(format!(
        "{spec} has no default weights that see every wire; give your own with weights="
    )))
}

/// The powers of each root in turn. A transform's symmetry can hide a wire from all of those, as the
/// Hartley transform's does, so roots in a random order come last.
fn candidates(points: usize) -> impl Iterator<Item = Vec<Constant>> {
    let powers = move |order: u32, step: usize| {
        (0..points).map(|k| Constant::root(order, (k * step % order as usize) as i32)).collect()
    };
    let shuffled = move |number: usize| {
        let mut random = random::stream(0, number as u64);
        let root = |_| Constant::root(RANDOM_ORDER, random.random_range(0..RANDOM_ORDER as i32));
        (0..points).map(root).collect()
    };
    let of_order = move |order: u32| (1..order as usize).map(move |step| powers(order, step));
    ORDERS.into_iter().flat_map(of_order).chain((0..2 * limits::CHECKS).map(shuffled))
}
