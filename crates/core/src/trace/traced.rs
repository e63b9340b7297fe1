//! The circuit of a function, with the moments at which the function did each unit's work.

use rustc_hash::FxHashMap;

use super::constants::Constants;
use super::dataflow::{Dataflow, Value};
use super::fuse::{Butterfly, Node, Side, fuse};
use super::layout::layout;
use super::record::{Check, Record, Sample, Step};
use crate::arith::Sample as WireValue;
use crate::circuit::{
    Builder, Circuit, CircuitError, Op, Row, Stage, Twiddle, Unit, UnitKind, Wire,
};
use crate::sim::Simulator;
use crate::sorting;

/// The maximum difference between circuit and function, relative to the largest output. It allows for
/// single precision.
const CHECK_TOLERANCE: f64 = 1e-4;

pub(super) struct Traced {
    pub(super) circuit: Circuit,
    /// For each unit, the position of its operation among all, and its moments.
    pub(super) units: FxHashMap<Unit, (Value, Vec<usize>)>,
}

impl Traced {
    /// `flow` must have no real or imaginary parts.
    pub(super) fn of(record: &Record, flow: &Dataflow, about: &str) -> Result<Self, CircuitError> {
        let constants = Constants { modulus: record.modulus, size: flow.inputs() };
        let (nodes, side) = fuse(flow, constants);
        let (layout, points) = (layout(flow, &nodes, side), points(flow, &nodes, side));
        let mut builder = Builder::new(&record.name);
        builder.describe(about);
        builder.set_modulus(record.modulus);
        let (mut wires, mut moments) = (FxHashMap::<Value, Wire>::default(), FxHashMap::default());
        for (stage, positions) in (0..).map(Stage).zip(&layout.stages) {
            builder.set_stage(stage);
            for &position in positions {
                let node = &nodes[position];
                let rows: Vec<Row> = node.outputs.iter().map(|&it| Row(layout.rows[it])).collect();
                let inputs: Vec<Wire> = node.inputs.iter().map(|input| wires[input]).collect();
                let outputs = match node.butterfly {
                    Some(Butterfly { multiplier, .. }) => {
                        let twiddle = multiplier.map_or(Twiddle::None, |(side, value)| {
                            let t = constants
                                .twiddle(flow.operations[value].constant, points[position]);
                            if side == Side::Before {
                                Twiddle::Before(t)
                            } else {
                                Twiddle::After(t)
                            }
                        });
                        builder
                            .butterfly([rows[0], rows[1]], [inputs[0], inputs[1]], twiddle)
                            .to_vec()
                    }
                    None => vec![match op(flow, node.outputs[0], constants) {
                        Op::Input(k) => builder.input(Row(k)),
                        op => builder.plain(op, rows[0], &inputs),
                    }],
                };
                wires.extend(
                    node.outputs.iter().copied().zip(&outputs).map(|(value, &wire)| (value, wire)),
                );
                let mut sources = Vec::new();
                for (kind, port, value) in units(flow, node) {
                    let own = &flow.operations[value].moments;
                    sources.extend(own.iter().filter_map(|&moment| record.statement_at(moment)));
                    moments.insert(
                        Unit { stage, kind, row: rows[port], part: 0 },
                        (value, own.clone()),
                    );
                }
                let places = sorting::distinct(
                    sources
                        .iter()
                        .map(|it| (it.file.rsplit(['/', '\\']).next().unwrap_or(""), it.line)),
                );
                let places = places.iter().map(|(file, line)| format!("{file}:{line}"));
                builder.set_source(outputs[0], places.collect::<Vec<_>>().join(", "));
            }
        }
        flow.outputs.iter().for_each(|output| builder.output(wires[output]));
        Ok(Self { circuit: builder.finish()?, units: moments })
    }
}

/// Whether a circuit gives what the function gave on plain numbers. It does not if the function keeps
/// state, or treats the recorder's objects differently.
pub(super) fn agrees<V: WireValue>(simulator: &Simulator<V>, checks: &[Check]) -> bool {
    let values = |samples: &[Sample]| -> Vec<V> {
        samples.iter().map(|sample| V::from_number(sample.to_number())).collect()
    };
    checks.iter().all(|check| {
        let Ok(run) = simulator.run(&values(&check.input)) else { return false };
        let expected = values(&check.output);
        match V::as_complex(&run.outputs).zip(V::as_complex(&expected)) {
            Some((ours, theirs)) if ours.len() == theirs.len() => {
                let limit = CHECK_TOLERANCE * theirs.iter().map(|z| z.norm()).fold(1e-6, f64::max);
                ours.iter().zip(theirs).all(|(a, b)| (a - b).norm() <= limit)
            }
            _ => run.outputs == expected,
        }
    })
}

fn op(flow: &Dataflow, value: Value, constants: Constants) -> Op {
    let operation = &flow.operations[value];
    match operation.step {
        Step::Input => Op::Input(value as u32),
        Step::Constant => Op::Constant(constants.name(operation.constant)),
        Step::Multiply => Op::Multiply(constants.name(operation.constant)),
        Step::Add => Op::Add,
        Step::Subtract => Op::Subtract,
        Step::Product => Op::Product,
        Step::Conjugate => Op::Conjugate,
        Step::Real | Step::Imag => unreachable!("parts are joined before a circuit is built"),
    }
}

/// The kind, the port and the operation of each unit of a node.
fn units(flow: &Dataflow, node: &Node) -> Vec<(UnitKind, usize, Value)> {
    if let Some(Butterfly { adders: [sum, difference], multiplier }) = node.butterfly {
        let multiplier = multiplier.map(|(_, value)| (UnitKind::Multiplier, 1, value));
        let adders = [(UnitKind::Adder, 0, sum), (UnitKind::Adder, 1, difference)];
        return adders.into_iter().chain(multiplier).collect();
    }
    let kind = match flow.operations[node.outputs[0]].step {
        Step::Add | Step::Subtract => UnitKind::Adder,
        Step::Multiply | Step::Product => UnitKind::Multiplier,
        Step::Conjugate => UnitKind::Conjugator,
        _ => return Vec::new(),
    };
    vec![(kind, 0, node.outputs[0])]
}

/// For each node, the size of the transform that it is a part of. That is the number of its paths from
/// the inputs in decimation in time, and to the outputs in decimation in frequency.
fn points(flow: &Dataflow, nodes: &[Node], side: Side) -> Vec<usize> {
    let (mut paths, mut points) = (vec![0usize; flow.operations.len()], vec![0; nodes.len()]);
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    if side == Side::Before {
        paths[..flow.inputs()].fill(1);
    } else {
        flow.outputs.iter().for_each(|&output| paths[output] = 1);
        order.reverse();
    }
    for position in order {
        let Node { inputs, outputs, .. } = &nodes[position];
        let (from, to) = if side == Side::Before { (inputs, outputs) } else { (outputs, inputs) };
        points[position] = from.iter().fold(0, |sum: usize, &it| sum.saturating_add(paths[it]));
        to.iter().for_each(|&it| paths[it] = paths[it].saturating_add(points[position]));
    }
    points
}
