//! How large a circuit is. The builder counts this as it goes, and can count it without building.

use std::ops::RangeInclusive;

use super::name::Stage;
use super::node::{Edge, Node, Op};

/// The size of a circuit: enough to refuse work on it before any memory is spent.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Size {
    pub(crate) nodes: usize,
    pub(crate) edges: usize,
    nets: usize,
    stages: Vec<StageSize>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct StageSize {
    /// The rows that the stage drives.
    rows: usize,
    /// One past the lowest of them.
    end: usize,
}

impl Size {
    /// Nodes of the graph, inputs and outputs included.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// Edges of the graph.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// At most how many values a simulation holds: one for each input, constant and unit.
    pub fn nets(&self) -> usize {
        self.nets
    }

    /// The memory that the graph takes.
    pub fn graph_bytes(&self) -> u64 {
        let node = size_of::<petgraph::graph::Node<Node>>() + size_of::<u32>();
        (self.nodes * node + self.edges * size_of::<petgraph::graph::Edge<Edge>>()) as u64
    }

    /// For each stage from 0, at least how many of these rows it drives.
    pub(crate) fn rows_within(
        &self,
        rows: RangeInclusive<u32>,
    ) -> impl Iterator<Item = (Stage, usize)> {
        let (first, end) = (*rows.start() as usize, (*rows.end() as usize).saturating_add(1));
        (0..).map(Stage).zip(&self.stages).map(move |(number, stage)| {
            let outside = first + stage.end.saturating_sub(end);
            (number, stage.rows.saturating_sub(outside))
        })
    }

    /// One more than the largest row number in any stage.
    pub(crate) fn rows(&self) -> usize {
        self.stages.iter().map(|stage| stage.end).max().unwrap_or(0)
    }

    /// The last stage that has a node.
    pub(super) fn stages(&self) -> u32 {
        self.stages.len().saturating_sub(1) as u32
    }

    /// One more than the largest row number that a stage drives so far.
    pub(super) fn end_of(&self, stage: Stage) -> usize {
        self.stages.get(stage.0 as usize).map_or(0, |stage| stage.end)
    }

    pub(super) fn count(&mut self, node: &Node) {
        self.nodes += 1;
        self.edges += node.op.inputs();
        let Some(last_port) = node.op.outputs().checked_sub(1) else { return };
        self.nets += match node.op {
            Op::Butterfly(butterfly) => {
                let twiddles = if butterfly.twiddle.constant().is_some() { last_port } else { 0 };
                twiddles + units_in_transform(butterfly.radix.into())
            }
            _ => 1,
        };
        let number = node.stage.0 as usize;
        if number >= self.stages.len() {
            self.stages.resize(number + 1, StageSize::default());
        }
        let stage = &mut self.stages[number];
        stage.rows += last_port + 1;
        stage.end = stage.end.max(node.row(last_port).0 as usize + 1);
    }
}

/// At most how many units the small transform inside a butterfly takes. It is halved while its
/// size is even, and then done by its definition.
fn units_in_transform(n: usize) -> usize {
    if n % 2 == 1 {
        (n - 1) * (n - 1) + n * (n - 1)
    } else {
        2 * units_in_transform(n / 2) + n + (n / 2 - 1)
    }
}
