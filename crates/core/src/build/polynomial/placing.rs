//! Giving a formula's nodes their stages and rows.
//!
//! A node that no output needs is left out. Each of the others goes into the earliest stage that it
//! can, and as near as it can to the rows of its operands, so that a picture has short wires.

use super::formula::{Formula, Signal, Term};
use crate::build::rows::row;
use crate::circuit::{Builder, Op, Stage, Wire};
use crate::sorting::sort_by_key;

impl Formula {
    /// Builds the inputs and all that these terms need. Returns their wires.
    pub(in crate::build) fn place(mut self, builder: &mut Builder, outputs: &[Term]) -> Vec<Wire> {
        let outputs: Vec<Signal> = outputs.iter().map(|&term| self.signal(term)).collect();
        // For each node that has been placed, its top row and its wires.
        let mut placed: Vec<(usize, Vec<Wire>)> = vec![(0, Vec::new()); self.nodes.len()];
        for (stage, mut nodes) in self.stages(&outputs).into_iter().enumerate() {
            builder.set_stage(Stage(stage as u32));
            let wanted_row = |placed: &[(usize, Vec<Wire>)], node: usize| {
                let rows = self
                    .operands(node)
                    .iter()
                    .map(|from| placed[from.node as usize].0 + usize::from(from.port));
                rows.min().unwrap_or(0)
            };
            sort_by_key(&mut nodes, |&node| wanted_row(&placed, node));
            let mut free_row = 0;
            for node in nodes {
                let top = wanted_row(&placed, node).max(free_row);
                let operands: Vec<Wire> =
                    self.operands(node).iter().map(|&from| wire(&placed, from)).collect();
                let wires = match self.nodes[node].0 {
                    Op::Input(_) => vec![builder.input(row(top))],
                    Op::Constant(value) => vec![builder.constant(row(top), value)],
                    Op::Multiply(by) => vec![builder.multiply(row(top), operands[0], by)],
                    Op::Butterfly(butterfly) => builder
                        .butterfly(
                            [top, top + 1].map(row),
                            [operands[0], operands[1]],
                            butterfly.twiddle,
                        )
                        .into(),
                    op => vec![builder.plain(op, row(top), &operands)],
                };
                free_row = top + wires.len();
                placed[node] = (top, wires);
            }
        }
        outputs.iter().map(|&signal| wire(&placed, signal)).collect()
    }

    fn operands(&self, node: usize) -> &[Signal] {
        let (op, operands) = &self.nodes[node];
        &operands[..op.inputs()]
    }

    /// The nodes of each stage, from stage 0.
    fn stages(&self, outputs: &[Signal]) -> Vec<Vec<usize>> {
        let mut is_needed: Vec<bool> =
            self.nodes.iter().map(|(op, _)| matches!(op, Op::Input(_))).collect();
        outputs.iter().for_each(|signal| is_needed[signal.node as usize] = true);
        for node in (0..self.nodes.len()).rev() {
            if is_needed[node] {
                self.operands(node).iter().for_each(|from| is_needed[from.node as usize] = true);
            }
        }
        let (mut stage_of, mut stages) = (vec![0; self.nodes.len()], Vec::new());
        for node in (0..self.nodes.len()).filter(|&node| is_needed[node]) {
            let stage = self
                .operands(node)
                .iter()
                .map(|from| stage_of[from.node as usize] + 1)
                .max()
                .unwrap_or(0);
            stage_of[node] = stage;
            stages.resize(stages.len().max(stage + 1), Vec::new());
            stages[stage].push(node);
        }
        stages
    }
}

fn wire(placed: &[(usize, Vec<Wire>)], signal: Signal) -> Wire {
    placed[signal.node as usize].1[usize::from(signal.port)]
}
