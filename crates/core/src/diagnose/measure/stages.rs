//! A network as a product of stages that work in place, so that each can be taken off a matrix.

use super::comparison::right_matrix;
use super::matrix::Matrix;
use super::reference::Reference;
use crate::diagnose::algebra::{Field, InvertibleNetwork, Propagate, Scalar, Span};
use crate::program::Net;
use crate::sorting::distinct;

/// A circuit with no stages that can be undone has its whole matrix inverted, up to this size.
const MAX_DENSE_SIZE: usize = 256;

pub(crate) struct Stages<V> {
    /// Each stage's layers: its twiddles and its adders, in their order.
    pub(crate) stages: Vec<Vec<Layer<V>>>,
    /// The input that starts on each row, and the output that ends on it.
    pub(crate) inputs: Vec<usize>,
    pub(crate) outputs: Vec<usize>,
}

pub(crate) struct Layer<V> {
    pub(crate) is_twiddles: bool,
    blocks: Vec<Block<V>>,
}

struct Block<V> {
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    /// Row-major, with a row for each input.
    inverse: Vec<V>,
}

impl<V: Scalar> Stages<V> {
    /// `None` unless the circuit can be run backwards, and each block keeps to its own rows.
    pub(crate) fn of(reference: &Reference<V>) -> Option<Self> {
        let (simulator, program) = (&reference.simulator, &reference.simulator.program);
        let (network, n) = (InvertibleNetwork::of(simulator)?, simulator.inputs());
        let is_input = |net: &Net| (*net as usize) < n;
        let mut rows: Vec<usize> =
            program.nets().map(|net| program.place(net).row.0 as usize).collect();
        let mut stages: Vec<Vec<Layer<V>>> = (0..program.stages()).map(|_| Vec::new()).collect();
        for layer in &network.layers {
            let mut blocks = Vec::new();
            for block in &layer.blocks {
                let outputs: Vec<usize> =
                    block.outputs.iter().map(|&net| rows[net as usize]).collect();
                // An input is wired to the row on which it is first read.
                let inner = block.inputs.iter().filter(|net| !is_input(net));
                let taken: Vec<usize> = inner.map(|&net| rows[net as usize]).collect();
                let free = distinct(outputs.iter().copied().filter(|row| !taken.contains(row)));
                for (net, row) in
                    distinct(block.inputs.iter().copied().filter(is_input)).into_iter().zip(free)
                {
                    rows[net as usize] = row;
                }
                let inputs: Vec<usize> =
                    block.inputs.iter().map(|&net| rows[net as usize]).collect();
                if distinct(inputs.clone()) != distinct(outputs.clone()) {
                    return None;
                }
                blocks.push(Block { inputs, outputs, inverse: network.inverse(block).to_vec() });
            }
            stages[layer.stage.0 as usize - 1]
                .push(Layer { is_twiddles: layer.is_twiddles, blocks });
        }
        let on_each_row = |nets: &mut dyn Iterator<Item = Net>| {
            let mut ports = vec![None; n];
            for (port, net) in nets.enumerate() {
                *ports.get_mut(rows[net as usize])? = Some(port);
            }
            ports.into_iter().collect::<Option<Vec<usize>>>()
        };
        let inputs = on_each_row(&mut (0..n as Net))?;
        Some(Self { stages, inputs, outputs: on_each_row(&mut program.outputs().iter().copied())? })
    }

    /// The whole circuit as one stage, if its matrix has an inverse.
    pub(crate) fn dense(reference: &Reference<V>) -> Option<Self> {
        let (field, n) = (reference.field(), reference.simulator.inputs());
        if n != reference.simulator.outputs()
            || n > MAX_DENSE_SIZE
            || !reference.is_complex_linear()
        {
            return None;
        }
        let rows: Vec<usize> = (0..n).collect();
        let (matrix, mut span) = (right_matrix(reference, &rows, false), Span::default());
        if !rows.iter().all(|&row| span.push(field, matrix.row(row).to_vec())) {
            return None;
        }
        let inverse_row = |&input: &usize| {
            let mut unit = vec![V::default(); n];
            unit[input] = field.one();
            span.coordinates(field, &mut unit)
        };
        let inverse = rows.iter().flat_map(inverse_row).collect();
        let blocks = vec![Block { inputs: rows.clone(), outputs: rows.clone(), inverse }];
        let stages = vec![vec![Layer { is_twiddles: false, blocks }]];
        Some(Self { stages, inputs: rows.clone(), outputs: rows })
    }
}

impl<V: Scalar> Layer<V> {
    pub(crate) fn reads(&self, row: usize) -> bool {
        self.blocks.iter().any(|block| block.inputs.contains(&row))
    }

    /// Turns the matrix X of a map that ends with this layer L into L⁻¹·X.
    pub(crate) fn remove_from_end(&self, field: V::Field, matrix: &mut Matrix<V>) {
        for Block { inputs, outputs, inverse } in &self.blocks {
            let weight = |to: usize, from: usize| inverse[to * inputs.len() + from];
            combine_rows(field, matrix, [outputs, inputs], 0, &weight);
        }
    }

    /// Turns the matrix X of a map that starts with this layer L into X·L⁻¹. Both are transposed.
    /// Any rows from `n` on are those of the conjugates.
    pub(crate) fn remove_from_start(&self, field: V::Field, transposed: &mut Matrix<V>, n: usize) {
        for Block { inputs, outputs, inverse } in &self.blocks {
            let weight = |to: usize, from: usize| inverse[from * inputs.len() + to];
            combine_rows(field, transposed, [inputs, outputs], 0, &weight);
            if transposed.rows() > n {
                let conjugate = |to: usize, from: usize| weight(to, from).conjugate();
                combine_rows(field, transposed, [inputs, outputs], n, &conjugate);
            }
        }
    }
}

/// Replaces the rows `to` by weighted sums of the rows `from`. Both count from the row `first`.
fn combine_rows<V: Scalar>(
    field: V::Field,
    matrix: &mut Matrix<V>,
    [from, to]: [&[usize]; 2],
    first: usize,
    weight: &dyn Fn(usize, usize) -> V,
) {
    let old: Vec<Vec<V>> = from.iter().map(|&row| matrix.row(first + row).to_vec()).collect();
    for (t, &row) in to.iter().enumerate() {
        let new = &mut matrix.entries[(first + row) * matrix.columns..][..matrix.columns];
        new.fill(V::default());
        for (f, old) in old.iter().enumerate() {
            let weight = weight(t, f);
            for (sum, &term) in new.iter_mut().zip(old).filter(|(_, term)| **term != V::default()) {
                *sum = field.add(*sum, field.times(term, weight));
            }
        }
    }
}
