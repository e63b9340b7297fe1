//! Gives each node a stage and rows.
//!
//! A node is in the stage after the last of its operands. `circuit/placement.rs` chooses its rows.

use super::dataflow::Dataflow;
use super::fuse::{Node, Side};
use crate::circuit::{Ports, choose_rows};
use crate::sorting;

pub(super) struct Layout {
    /// The positions of the nodes in each stage, from stage 0.
    pub(super) stages: Vec<Vec<usize>>,
    /// For each value that leaves a node.
    pub(super) rows: Vec<u32>,
}

pub(super) fn layout(flow: &Dataflow, nodes: &[Node], side: Side) -> Layout {
    let count = flow.operations.len();
    let (mut stages, mut stage_of) = (Vec::new(), vec![0; count]);
    for (position, node) in nodes.iter().enumerate() {
        let stage = node.inputs.iter().map(|&input| stage_of[input] + 1).max().unwrap_or(0);
        node.outputs.iter().for_each(|&output| stage_of[output] = stage);
        stages.resize(stages.len().max(stage + 1), Vec::new());
        stages[stage].push(position);
    }

    // Decimation in time reorders its inputs, and decimation in frequency its outputs.
    let reordered = if side == Side::Before { rows_of_outputs(flow, nodes) } else { None };
    let input_rows = reordered.unwrap_or_else(|| (0..flow.inputs() as u32).collect());
    let given: Vec<Option<u32>> = (0..count).map(|value| input_rows.get(value).copied()).collect();
    let ports = stages.iter().flatten().map(|&position: &usize| {
        let Node { inputs, outputs, .. } = &nodes[position];
        Ports { stage: stage_of[outputs[0]] as u32, inputs, outputs }
    });
    let rows = choose_rows(&Vec::from_iter(ports), &flow.outputs, &given);
    Layout { stages, rows }
}

/// For each input, the output whose row it would end on, if that gives each input a row of its own.
fn rows_of_outputs(flow: &Dataflow, nodes: &[Node]) -> Option<Vec<u32>> {
    let mut ends_on: Vec<Option<u32>> = vec![None; flow.operations.len()];
    (0..).zip(&flow.outputs).for_each(|(k, &output)| ends_on[output] = Some(k));
    for node in nodes.iter().rev() {
        for (&input, &output) in node.inputs.iter().zip(&node.outputs) {
            ends_on[input] = ends_on[output].or(ends_on[input]);
        }
    }
    let rows: Vec<u32> = ends_on[..flow.inputs()].iter().copied().collect::<Option<_>>()?;
    let is_permutation =
        sorting::distinct(rows.iter().copied()).into_iter().eq(0..rows.len() as u32);
    is_permutation.then_some(rows)
}
