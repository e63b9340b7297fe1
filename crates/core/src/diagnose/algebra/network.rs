//! The circuit as layers of small invertible blocks, so that it can be run backwards.
//!
//! A block is one twiddle multiplier, or the adders of one butterfly. A stage has up to three
//! layers: the twiddles before its adders, the adders, and the twiddles after them.

use super::field::Field;
use super::passes::Propagate;
use super::scalar::Scalar;
use super::span::least_squares;
use crate::circuit::Stage;
use crate::program::{Cell, Instruction, Net, Program};
use crate::sim::Simulator;

/// A network of more nets would need hundreds of megabytes.
const MAX_NETS: usize = 1 << 21;

pub struct InvertibleNetwork<V> {
    pub(crate) layers: Vec<Layer>,
    /// Each block's matrix and its inverse, row-major. Consecutive equal blocks share an entry.
    matrices: Vec<[Vec<V>; 2]>,
}

pub(crate) struct Layer {
    pub(crate) stage: Stage,
    pub(crate) is_twiddles: bool,
    pub(crate) blocks: Vec<Block>,
    /// The nets between this layer and the next, including those that it passes through.
    pub(crate) cut: Vec<Net>,
}

/// A square linear map: it has as many inputs as outputs.
pub(crate) struct Block {
    pub(crate) inputs: Vec<Net>,
    pub(crate) outputs: Vec<Net>,
    matrix: usize,
}

impl<V: Scalar> InvertibleNetwork<V> {
    /// `None` unless each net is read exactly once, by an invertible block.
    pub(crate) fn of(simulator: &Simulator<V>) -> Option<Self> {
        let program = Some(&simulator.program).filter(|program| program.len() <= MAX_NETS)?;
        let mut network = Self { layers: Vec::new(), matrices: Vec::new() };
        let mut cut: Vec<Net> = (0..program.inputs() as Net).collect();
        // Each net's position in the cut, until it is read.
        let mut slots: Vec<Option<usize>> = (0..cut.len()).map(Some).collect();
        slots.resize(program.len(), None);
        for stage in (1..=program.stages()).map(Stage) {
            let cells: Vec<[Vec<Vec<Net>>; 3]> =
                program.cells_in(stage).map(|cell| blocks_by_layer(program, &cell)).collect();
            for part in 0..3 {
                let mut blocks = Vec::new();
                for nets in cells.iter().flat_map(|cell| &cell[part]) {
                    let block = network.block(simulator, nets)?;
                    for (&input, &output) in block.inputs.iter().zip(&block.outputs) {
                        let slot = slots[input as usize].take()?;
                        (cut[slot], slots[output as usize]) = (output, Some(slot));
                    }
                    blocks.push(block);
                }
                if !blocks.is_empty() {
                    let (is_twiddles, cut) = (part != 1, cut.clone());
                    network.layers.push(Layer { stage, is_twiddles, blocks, cut });
                }
            }
        }
        let mut outputs = program.outputs().iter();
        let reads_each =
            outputs.len() == cut.len() && outputs.all(|&net| slots[net as usize].take().is_some());
        reads_each.then_some(network)
    }

    fn block(&mut self, simulator: &Simulator<V>, nets: &[Net]) -> Option<Block> {
        crate::cancel::checkpoint();
        let (program, field) = (&simulator.program, V::field(simulator));
        let read: Vec<Net> = nets.iter().flat_map(|&n| program.instruction(n).operands()).collect();
        let mut inputs: Vec<Net> = Vec::new();
        for &net in &read {
            if nets.binary_search(&net).is_err() && !inputs.contains(&net) {
                inputs.push(net);
            }
        }
        let outputs: Vec<Net> = nets.iter().copied().filter(|net| !read.contains(net)).collect();
        let size = Some(inputs.len()).filter(|&size| size == outputs.len())?;

        let column = |one: usize| {
            let mut values = vec![V::default(); nets.len()];
            for (index, &net) in nets.iter().enumerate() {
                let of = |operand: Net| match nets.binary_search(&operand) {
                    Ok(inner) => values[inner],
                    Err(_) if operand == inputs[one] => field.one(),
                    Err(_) => V::default(),
                };
                values[index] = match program.instruction(net) {
                    Instruction::Add(u, v) => field.add(of(u), of(v)),
                    Instruction::Subtract(u, v) => field.minus(of(u), of(v)),
                    Instruction::Multiply(u, by) => {
                        field.times(of(u), simulator.datapath.constants()[by as usize])
                    }
                    _ => return None,
                };
            }
            outputs.iter().map(|net| Some(values[nets.binary_search(net).ok()?])).collect()
        };
        let columns: Vec<Vec<V>> = (0..size).map(column).collect::<Option<_>>()?;
        let row_major = |columns: &[Vec<V>]| -> Vec<V> {
            (0..size * size).map(|at| columns[at % size][at / size]).collect()
        };
        let matrix = row_major(&columns);
        if self.matrices.last().is_none_or(|[last, _]| *last != matrix) {
            let inverse_column = |one: usize| {
                let mut unit = vec![V::default(); size];
                unit[one] = field.one();
                let (weights, residual) = least_squares(field, &columns, &unit);
                (field.total_energy(&residual) < 1e-18).then_some(weights)
            };
            let inverse: Vec<Vec<V>> = (0..size).map(inverse_column).collect::<Option<_>>()?;
            self.matrices.push([matrix, row_major(&inverse)]);
        }
        Some(Block { inputs, outputs, matrix: self.matrices.len() - 1 })
    }

    /// Row-major.
    pub(crate) fn matrix(&self, block: &Block) -> &[V] {
        &self.matrices[block.matrix][0]
    }

    pub(crate) fn inverse(&self, block: &Block) -> &[V] {
        &self.matrices[block.matrix][1]
    }

    /// The values that the nets between blocks must have for a healthy device to give these
    /// outputs. Net n's value for vector v is at index n·vectors + v.
    pub(crate) fn backwards(&self, simulator: &Simulator<V>, outputs: &[V]) -> Vec<V> {
        crate::cancel::checkpoint();
        let (program, vectors) = (&simulator.program, outputs.len() / simulator.outputs());
        let mut values = vec![V::default(); program.len() * vectors];
        for (vector, outputs) in outputs.chunks(simulator.outputs()).enumerate() {
            for (&net, &value) in program.outputs().iter().zip(outputs) {
                values[net as usize * vectors + vector] = value;
            }
        }
        for block in self.layers.iter().rev().flat_map(|layer| &layer.blocks) {
            let ends = [&block.outputs[..], &block.inputs];
            Self::apply(V::field(simulator), self.inverse(block), ends, &mut values, vectors);
        }
        values
    }

    /// Sets the values of the nets `to` from those of the nets `from`.
    pub(crate) fn apply(
        field: V::Field,
        matrix: &[V],
        [from, to]: [&[Net]; 2],
        values: &mut [V],
        vectors: usize,
    ) {
        for (row, &to) in matrix.chunks(from.len()).zip(to) {
            for vector in 0..vectors {
                let terms = row.iter().zip(from);
                values[to as usize * vectors + vector] =
                    terms.fold(V::default(), |sum, (&w, &net)| {
                        field.add(sum, field.times(values[net as usize * vectors + vector], w))
                    });
            }
        }
    }
}

/// The nets of a node's blocks, in each of the three layers.
fn blocks_by_layer(program: &Program, cell: &Cell) -> [Vec<Vec<Net>>; 3] {
    let (mut before, mut adders, mut after) = (Vec::new(), Vec::new(), Vec::new());
    for net in cell.nets.clone() {
        match program.instruction(net) {
            Instruction::Multiply(..) if !program.is_outermost(net) => adders.push(net),
            Instruction::Multiply(wire, _) if wire < cell.nets.start => before.push(vec![net]),
            Instruction::Multiply(..) => after.push(vec![net]),
            _ => adders.push(net),
        }
    }
    [before, if adders.is_empty() { Vec::new() } else { vec![adders] }, after]
}
