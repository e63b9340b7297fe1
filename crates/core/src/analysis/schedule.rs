//! Greedy list scheduling, in which every task takes one processor for one step.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

use petgraph::graph::NodeIndex;
use serde_json::{Value, json};

use super::choice::ChoiceError;
use super::communication::Communication;
use crate::circuit::{Circuit, Op, Unit};
use crate::json::joined;
use crate::program::{Program, Readers};
use crate::suggest::choose;

/// What one processor does in one step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Tasks {
    /// A node of the graph, so that a butterfly of any radix is one task.
    #[default]
    Nodes,
    /// An adder or a multiplier. Work and depth are then those of [`Stats`](super::Stats).
    Units,
}

impl Tasks {
    fn name(self) -> &'static str {
        match self {
            Self::Nodes => "nodes",
            Self::Units => "units",
        }
    }
}

impl FromStr for Tasks {
    type Err = ChoiceError;

    fn from_str(text: &str) -> Result<Self, ChoiceError> {
        let all = [Self::Nodes, Self::Units].map(|one| (one.name(), one));
        choose("tasks", &text.to_lowercase(), &all).map_err(ChoiceError)
    }
}

impl fmt::Display for Tasks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Which tasks run in which step. Work and depth count those tasks.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::analysis::{Schedule, Tasks};
///
/// let schedule = Schedule::of(&fft_circuit::build("fft:8")?, Tasks::Units, 4.try_into()?);
/// assert_eq!((schedule.work(), schedule.depth(), schedule.steps().len()), (36, 6, 9));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schedule {
    steps: Vec<Vec<NodeIndex>>,
    /// The tasks of each step, if they are units.
    units: Option<Vec<Vec<Unit>>>,
    processors: usize,
    depth: usize,
}

impl Schedule {
    /// The schedule [`of`](Self::of) the circuit's nodes.
    pub fn greedy(circuit: &Circuit, processors: NonZeroUsize) -> Self {
        Self::of(circuit, Tasks::Nodes, processors)
    }

    /// In each step, runs as many ready tasks as there are processors; those with the longest
    /// chain still ahead of them go first. Any processor can run any task.
    pub fn of(circuit: &Circuit, tasks: Tasks, processors: NonZeroUsize) -> Self {
        match tasks {
            Tasks::Nodes => Self::of_nodes(circuit, processors.get()),
            Tasks::Units => Self::of_units(circuit, processors.get()),
        }
    }

    fn of_nodes(circuit: &Circuit, processors: usize) -> Self {
        let graph = circuit.graph();
        let is_task = |node: &NodeIndex| {
            !matches!(graph[*node].op(), Op::Input(_) | Op::Output(_) | Op::Constant(_))
        };
        let id = |node: NodeIndex| node.index() as u32;
        let tasks = Vec::from_iter(circuit.nodes().map(|(node, _)| node).filter(is_task).map(id));
        let readers = |task: u32| graph.neighbors(task.into()).filter(is_task).map(id);
        let (steps, depth) = list_schedule(&tasks, readers, processors);
        Self { steps: map_steps(&steps, NodeIndex::from), units: None, processors, depth }
    }

    fn of_units(circuit: &Circuit, processors: usize) -> Self {
        let program = Program::lower(circuit);
        let (tasks, readers) = (Vec::from_iter(program.units()), Readers::of(&program));
        let (steps, depth) = list_schedule(&tasks, |net| readers.of_net(net), processors);
        let cells = circuit.nodes().zip(program.cells());
        let node_of_net =
            Vec::from_iter(cells.flat_map(|((node, _), cell)| cell.nets.map(move |_| node)));
        let units =
            steps.iter().map(|step| step.iter().filter_map(|&net| program.unit(net)).collect());
        let units = Some(units.collect());
        Self { steps: map_steps(&steps, |net| node_of_net[net as usize]), units, processors, depth }
    }

    /// The nodes of [`Circuit::graph`] that run in each step. A task that is a unit is listed as
    /// the node that it is part of.
    pub fn steps(&self) -> &[Vec<NodeIndex>] {
        &self.steps
    }

    /// The names of the tasks in each step. `circuit` must be the one that was scheduled.
    pub fn names(&self, circuit: &Circuit) -> Vec<Vec<String>> {
        match &self.units {
            Some(units) => map_steps(units, |unit| unit.to_string()),
            None => map_steps(&self.steps, |node| circuit.graph()[node].name()),
        }
    }

    /// What its tasks are.
    pub fn tasks(&self) -> Tasks {
        if self.units.is_some() { Tasks::Units } else { Tasks::Nodes }
    }

    /// p.
    pub fn processors(&self) -> usize {
        self.processors
    }

    /// W: the steps on one processor.
    pub fn work(&self) -> usize {
        self.steps.iter().map(Vec::len).sum()
    }

    /// D: the steps on as many processors as could be wished for.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Brent's lower bound, max(W/p, D): no schedule takes fewer steps.
    pub fn lower_bound(&self) -> f64 {
        self.work_each().max(self.depth as f64)
    }

    /// Brent's upper bound, W/p + D: no greedy schedule takes more.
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
        json!({
            "steps": self.names(circuit),
            "lower_bound": self.lower_bound(),
            "upper_bound": self.upper_bound(),
            "work": self.work(),
            "depth": self.depth(),
            "speedup": self.speedup(),
            "efficiency": self.efficiency(),
            "processors": self.processors,
            "tasks": self.tasks().name(),
        })
    }

    /// The same, with the words that a layout sends.
    pub fn to_json_with(&self, circuit: &Circuit, communication: &Communication) -> Value {
        joined(self.to_json(circuit), communication.to_json())
    }

    fn work_each(&self) -> f64 {
        self.work() as f64 / self.processors as f64
    }
}

/// The tasks of each step, and the longest chain of tasks. `tasks` lists each before its readers;
/// of two with equal chains ahead, the earlier goes first.
fn list_schedule<I: Iterator<Item = u32>>(
    tasks: &[u32],
    readers: impl Fn(u32) -> I,
    processors: usize,
) -> (Vec<Vec<u32>>, usize) {
    #[derive(Clone, Copy, Default)]
    struct State {
        position: u32,
        chain_ahead: u32,
        missing_operands: u32,
    }
    let mut states =
        vec![State::default(); tasks.iter().max().map_or(0, |&last| last as usize + 1)];
    for (position, &task) in tasks.iter().enumerate().rev() {
        let mut longest = 0;
        for reader in readers(task) {
            states[reader as usize].missing_operands += 1;
            longest = longest.max(states[reader as usize].chain_ahead);
        }
        let state = &mut states[task as usize];
        (state.position, state.chain_ahead) = (position as u32, longest + 1);
    }

    let priority = |state: &State| (state.chain_ahead, Reverse(state.position));
    let first = tasks.iter().map(|&task| &states[task as usize]);
    let mut ready: BinaryHeap<_> =
        first.filter(|state| state.missing_operands == 0).map(priority).collect();
    let depth = ready.peek().map_or(0, |&(chain, _)| chain as usize);
    let mut steps = Vec::new();
    while !ready.is_empty() {
        crate::cancel::checkpoint();
        let chosen = std::iter::from_fn(|| ready.pop()).take(processors);
        let step = Vec::from_iter(chosen.map(|(_, Reverse(position))| tasks[position as usize]));
        for reader in step.iter().flat_map(|&task| readers(task)) {
            let state = &mut states[reader as usize];
            state.missing_operands -= 1;
            if state.missing_operands == 0 {
                ready.push(priority(state));
            }
        }
        steps.push(step);
    }
    (steps, depth)
}

fn map_steps<T: Copy, U>(steps: &[Vec<T>], map: impl Fn(T) -> U) -> Vec<Vec<U>> {
    steps.iter().map(|step| step.iter().copied().map(&map).collect()).collect()
}
