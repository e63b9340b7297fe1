//! Greedy list scheduling, in which every node takes one processor for one step.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZeroUsize;

use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use serde_json::{Value, json};

use crate::circuit::{Circuit, Op};

/// Which nodes run in which step. Here work and depth count nodes, so a butterfly is one task.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schedule {
    steps: Vec<Vec<NodeIndex>>,
    processors: usize,
    depth: usize,
}

impl Schedule {
    /// In each step, runs as many ready nodes as there are processors; those with the longest
    /// chain still ahead of them go first.
    pub fn greedy(circuit: &Circuit, processors: NonZeroUsize) -> Self {
        let graph = circuit.graph();
        let is_task = |node: &NodeIndex| {
            !matches!(graph[*node].op(), Op::Input(_) | Op::Output(_) | Op::Constant(_))
        };
        let tasks = || circuit.nodes().map(|(node, _)| node).filter(is_task);

        let mut ahead = vec![0usize; graph.node_count()];
        let mut waiting = ahead.clone();
        for node in tasks().rev() {
            ahead[node.index()] =
                1 + graph.neighbors(node).map(|next| ahead[next.index()]).max().unwrap_or(0);
            waiting[node.index()] =
                graph.neighbors_directed(node, Incoming).filter(is_task).count();
        }

        let entry = |node: NodeIndex| (ahead[node.index()], Reverse(graph[node].place(0)), node);
        let mut ready: BinaryHeap<_> =
            tasks().filter(|node| waiting[node.index()] == 0).map(entry).collect();
        let mut steps = Vec::new();
        while !ready.is_empty() {
            crate::cancel::checkpoint();
            let step: Vec<NodeIndex> = std::iter::from_fn(|| ready.pop())
                .take(processors.get())
                .map(|(.., node)| node)
                .collect();
            for next in step.iter().flat_map(|&node| graph.neighbors(node)).filter(is_task) {
                waiting[next.index()] -= 1;
                if waiting[next.index()] == 0 {
                    ready.push(entry(next));
                }
            }
            steps.push(step);
        }
        Self { steps, processors: processors.get(), depth: ahead.into_iter().max().unwrap_or(0) }
    }

    /// The nodes of [`Circuit::graph`] that run in each step.
    pub fn steps(&self) -> &[Vec<NodeIndex>] {
        &self.steps
    }

    /// W: the steps on one processor.
    pub fn work(&self) -> usize {
        self.steps.iter().map(Vec::len).sum()
    }

    /// D: the steps on as many processors as could be wished for.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// max(W/p, D): no schedule takes fewer steps.
    pub fn lower_bound(&self) -> f64 {
        self.work_each().max(self.depth as f64)
    }

    /// W/p + D: no greedy schedule takes more.
    pub fn upper_bound(&self) -> f64 {
        self.work_each() + self.depth as f64
    }

    /// W over the steps taken.
    pub fn speedup(&self) -> f64 {
        self.work().max(1) as f64 / self.steps.len().max(1) as f64
    }

    /// The speed-up for each processor.
    pub fn efficiency(&self) -> f64 {
        self.speedup() / self.processors as f64
    }

    /// The JSON of `fftc schedule`. `circuit` must be the one that was scheduled.
    pub fn to_json(&self, circuit: &Circuit) -> Value {
        let names = |step: &Vec<NodeIndex>| -> Value {
            step.iter().map(|&node| circuit.graph()[node].name()).collect()
        };
        json!({
            "steps": self.steps.iter().map(names).collect::<Value>(),
            "lower_bound": self.lower_bound(),
            "upper_bound": self.upper_bound(),
            "work": self.work(),
            "depth": self.depth(),
            "speedup": self.speedup(),
            "efficiency": self.efficiency(),
        })
    }

    fn work_each(&self) -> f64 {
        self.work() as f64 / self.processors as f64
    }
}
