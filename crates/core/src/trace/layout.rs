//! Gives each node a stage and rows.
//!
//! A node is in the stage after the last of its operands. It takes the rows of operands that no later
//! stage reads, as a program that works in place would, and otherwise the first rows that are free.

use std::collections::BTreeSet;

use super::dataflow::{Dataflow, Value};
use super::fuse::{Node, Side};
use crate::sorting;

pub(super) struct Layout {
    /// The positions of the nodes in each stage, from stage 0.
    pub(super) stages: Vec<Vec<usize>>,
    /// For each value that leaves a node.
    pub(super) rows: Vec<u32>,
}

pub(super) fn layout(flow: &Dataflow, nodes: &[Node], side: Side) -> Layout {
    let count = flow.operations.len();
    let (mut stages, mut stage_of, mut last_read) = (Vec::new(), vec![0; count], vec![0; count]);
    for (position, node) in nodes.iter().enumerate() {
        let stage = node.inputs.iter().map(|&input| stage_of[input] + 1).max().unwrap_or(0);
        node.outputs.iter().for_each(|&output| stage_of[output] = stage);
        node.inputs.iter().for_each(|&input| last_read[input] = stage.max(last_read[input]));
        stages.resize(stages.len().max(stage + 1), Vec::new());
        stages[stage].push(position);
    }
    flow.outputs.iter().for_each(|&output| last_read[output] = usize::MAX);

    // Decimation in time reorders its inputs, and decimation in frequency its outputs.
    let reordered = if side == Side::Before { rows_of_outputs(flow, nodes) } else { None };
    let mut rows = reordered.unwrap_or_else(|| (0..flow.inputs() as u32).collect());
    let (mut free, mut fresh) = (BTreeSet::new(), rows.len() as u32..);
    rows.resize(count, 0);
    for (stage, positions) in stages.iter().enumerate() {
        let nodes = || positions.iter().map(|&position| &nodes[position]);
        let operands = nodes().flat_map(|node| &node.inputs);
        free.extend(operands.filter(|&&it| last_read[it] == stage).map(|&it| rows[it]));
        let mut unplaced: Vec<Value> = Vec::new();
        for node in nodes().filter(|node| node.outputs[0] >= flow.inputs()) {
            let inputs = node.inputs.iter().map(|&input| rows[input]);
            let own: Vec<u32> =
                inputs.filter(|row| free.remove(row)).take(node.outputs.len()).collect();
            node.outputs.iter().zip(&own).for_each(|(&output, &row)| rows[output] = row);
            unplaced.extend(&node.outputs[own.len()..]);
        }
        for output in unplaced {
            rows[output] = free.pop_first().or_else(|| fresh.next()).unwrap_or(u32::MAX);
        }
        // The rows of a butterfly must rise.
        for node in nodes() {
            if let [sum, difference] = node.outputs[..]
                && rows[sum] > rows[difference]
            {
                rows.swap(sum, difference);
            }
        }
    }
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
