//! The search for one node that reads a wrong wire, or that has its two operands exchanged.
//!
//! An output is a linear function of the value at any one port. So two runs give the value that a
//! port should have, and it remains to find the wire that carries it.

use super::algebra::{Field, Propagate};
use super::diagnosable::Diagnosable;
use super::wires::{Blame, Flaw};
use crate::program::{Cell, Form, Instruction, Net};
use crate::sim::Simulator;
use crate::{cancel, random};

/// The time grows as the square of the nets. `fft:256` has 3,328.
const MAX_NETS: usize = 4096;
/// Complex values are equal if they differ by at most this share of the outputs' RMS size.
const TOLERANCE: f64 = 1e-8;

/// The first node that makes every output right if it reads another wire, or has its operands
/// exchanged. Both circuits must run without rounding.
pub(super) fn rewire<V: Diagnosable>(
    ours: &Simulator<V>,
    right: &Simulator<V>,
) -> Option<Blame<V>> {
    let program = &ours.program;
    if program.len() > MAX_NETS {
        return None;
    }
    let search = Search::new(ours, right)?;
    if search.runs.iter().all(|run| search.is_right(run, &run.values)) {
        return None;
    }
    program.cells().find_map(|node| {
        cancel::checkpoint();
        Some(Blame::new(node.nets.start, search.flaw_of(&node)?))
    })
}

/// One random input: the values of our nets, and the right outputs.
struct Run<V> {
    values: Vec<V>,
    expected: Vec<V>,
}

struct Search<'a, V: Diagnosable> {
    ours: &'a Simulator<V>,
    field: V::Field,
    runs: Vec<Run<V>>,
    max_error_energy: f64,
}

impl<'a, V: Diagnosable> Search<'a, V> {
    fn new(ours: &'a Simulator<V>, right: &Simulator<V>) -> Option<Self> {
        let field = V::field(ours);
        let mut inputs =
            ours.random_vectors(4 * field.random_tests(), 1.0, &mut random::stream(0, 0));
        right.drop_unwired_parts(&mut inputs);
        let mut runs = Vec::new();
        for input in inputs.chunks(ours.inputs()) {
            let mut values = Vec::new();
            ours.healthy().engine().evaluate(0, input, &mut values).ok()?;
            runs.push(Run { values, expected: right.run(input).ok()?.outputs });
        }
        let mean_energy = field.total_energy(&runs[0].expected) / ours.outputs() as f64;
        Some(Self { ours, field, runs, max_error_energy: TOLERANCE.powi(2) * mean_energy })
    }

    /// `None` for a node with more than two operands.
    fn flaw_of(&self, node: &Cell) -> Option<Flaw<V>> {
        let operands = self.operands(node)?;
        if let [first, second] = operands[..]
            && self.repairs(node, &[second, first])
        {
            return Some(Flaw::ExchangedOperands);
        }
        (0..operands.len()).find_map(|port| {
            let needed = self.needed_value(node, &operands, port)?;
            let program = &self.ours.program;
            let has_value = |&net: &Net| self.are_equal(self.runs[0].values[net as usize], needed);
            let right = program.nets().filter(has_value).find(|&net| {
                let mut others = operands.clone();
                others[port] = net;
                program.is_wire(net) && self.repairs(node, &others)
            })?;
            let position = (operands.len() > 1).then_some(port);
            Some(Flaw::WrongOperand { position, actual: operands[port], right })
        })
    }

    /// The nets that a node reads, or `None` if there are more than two.
    fn operands(&self, node: &Cell) -> Option<Vec<Net>> {
        let program = &self.ours.program;
        match node.nets.len() {
            1 => Some(program.instruction(node.nets.start).operands().collect()),
            _ => Some(program.pins(node)?.inputs.into()),
        }
    }

    /// The value at one port that makes every output of the first run right.
    fn needed_value(&self, node: &Cell, operands: &[Net], port: usize) -> Option<V> {
        let (field, run) = (self.field, &self.runs[0]);
        let mut ports = Vec::from_iter(operands.iter().map(|&net| run.values[net as usize]));
        let actual = ports[port];
        ports[port] = field.add(actual, field.one());
        let moved = self.values_with(run, node, &ports);
        let outputs = self.ours.program.outputs().iter().zip(&run.expected);
        let gains_and_errors = outputs.map(|(&net, &expected)| {
            let value = run.values[net as usize];
            (field.minus(moved[net as usize], value), field.minus(expected, value))
        });
        let (gain, error) =
            gains_and_errors.max_by(|a, b| field.energy(a.0).total_cmp(&field.energy(b.0)))?;
        ports[port] = field.add(actual, field.divide(error, gain)?);
        self.is_right(run, &self.values_with(run, node, &ports)).then_some(ports[port])
    }

    /// Whether every output is right if a node reads these nets, none of which may depend on it.
    fn repairs(&self, node: &Cell, operands: &[Net]) -> bool {
        self.runs.iter().all(|run| {
            let ports = Vec::from_iter(operands.iter().map(|&net| run.values[net as usize]));
            let values = self.values_with(run, node, &ports);
            self.is_right(run, &values)
                && operands
                    .iter()
                    .zip(ports)
                    .all(|(&net, port)| self.are_equal(values[net as usize], port))
        })
    }

    /// The value of every net, if a node has these values at its ports.
    fn values_with(&self, run: &Run<V>, node: &Cell, ports: &[V]) -> Vec<V> {
        let (field, program, mut values) = (self.field, &self.ours.program, run.values.clone());
        for net in node.nets.start..program.nets().end {
            let read = |slot: usize, operand: Net| {
                if !node.nets.contains(&net) || node.nets.contains(&operand) {
                    values[operand as usize]
                } else if node.form == Some(Form::Before) && net == node.nets.start {
                    ports[1] // the twiddle multiplies the butterfly's second operand
                } else {
                    ports[slot]
                }
            };
            values[net as usize] = match program.instruction(net) {
                Instruction::Input | Instruction::Constant(_) => continue,
                Instruction::Add(u, v) => field.add(read(0, u), read(1, v)),
                Instruction::Subtract(u, v) => field.minus(read(0, u), read(1, v)),
                Instruction::Product(u, v) => field.times(read(0, u), read(1, v)),
                Instruction::Conjugate(u) => field.conjugate(read(0, u)),
                Instruction::Multiply(u, by) => {
                    field.times(read(0, u), self.ours.datapath.constants()[by as usize])
                }
            };
        }
        values
    }

    fn is_right(&self, run: &Run<V>, values: &[V]) -> bool {
        let mut outputs = self.ours.program.outputs().iter().zip(&run.expected);
        outputs.all(|(&net, &expected)| self.are_equal(values[net as usize], expected))
    }

    fn are_equal(&self, a: V, b: V) -> bool {
        self.field.energy(self.field.minus(a, b)) <= self.max_error_energy
    }
}
