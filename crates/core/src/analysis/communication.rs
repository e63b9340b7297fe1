//! The words that processors send each other when each computes the values on its own rows.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::choice::ChoiceError;
use super::out_of_place::out_of_place_stages;
use crate::circuit::{Circuit, Op, Place, Row, Stage};
use crate::sorting::sort_by_key;
use crate::suggest::choose;

/// How R rows are given to p processors. If p is above R, the processors from R on get none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Layout {
    /// Row r goes to processor ⌊r·p/R⌋, or to processor r if p is above R.
    #[default]
    Block,
    /// Row r goes to processor r mod p.
    Cyclic,
    /// Blocks until the first stage in which blocks would send a word, and cyclic from that stage on.
    Transpose,
}

impl FromStr for Layout {
    type Err = ChoiceError;

    fn from_str(text: &str) -> Result<Self, ChoiceError> {
        let all = [Self::Block, Self::Cyclic, Self::Transpose].map(|one| (one.name(), one));
        choose("layout", &text.to_lowercase(), &all).map_err(ChoiceError)
    }
}

impl Layout {
    fn name(self) -> &'static str {
        match self {
            Self::Block => "block",
            Self::Cyclic => "cyclic",
            Self::Transpose => "transpose",
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Which processor has each row in each stage, and what the processors must send each other.
///
/// A processor needs all the operands of each node that has a result on one of its rows. A value is
/// sent once to each other processor that needs it, in the first stage that does. Every processor
/// has the constants, each input starts on the row at which it is first read, and outputs stay
/// where they are computed.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::analysis::{Communication, Layout};
///
/// let circuit = fft_circuit::build("fft:16")?;
/// let block = Communication::of(&circuit, Layout::Block, 4.try_into()?);
/// assert_eq!(block.words_by_stage(), [0, 0, 16, 16]);
/// assert_eq!(Communication::of(&circuit, Layout::Transpose, 4.try_into()?).words_sent(), 12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Communication {
    layout: Layout,
    processors: usize,
    rows: u64,
    first_cyclic_stage: Option<Stage>,
    /// The row on which each input starts.
    input_rows: Vec<Row>,
    words_by_stage: Vec<usize>,
    messages: usize,
}

impl Communication {
    /// Counts it from the graph.
    pub fn of(circuit: &Circuit, layout: Layout, processors: NonZeroUsize) -> Self {
        let mut communication = Self {
            layout,
            processors: processors.get(),
            rows: circuit.size().rows() as u64,
            first_cyclic_stage: (layout == Layout::Cyclic).then_some(Stage(0)),
            input_rows: input_rows(circuit),
            words_by_stage: Vec::new(),
            messages: 0,
        };
        communication.count(circuit);
        if layout == Layout::Transpose {
            let mut stages = (1..).map(Stage).zip(&communication.words_by_stage);
            communication.first_cyclic_stage =
                stages.find(|(_, words)| **words > 0).map(|(stage, _)| stage);
            communication.count(circuit);
        }
        communication
    }

    /// The layout that was counted.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// p.
    pub fn processors(&self) -> usize {
        self.processors
    }

    /// The processor, from 0, that has a row in a stage.
    pub fn processor_at(&self, Place { stage, row }: Place) -> usize {
        match self.first_cyclic_stage {
            Some(first) if stage >= first => row.0 as usize % self.processors,
            _ => (u64::from(row.0) * self.rows.min(self.processors as u64) / self.rows) as usize,
        }
    }

    /// The processor on which the input `a<k>` starts.
    pub(crate) fn processor_of_input(&self, k: u32) -> usize {
        self.processor_at(Place { stage: Stage(0), row: self.input_rows[k as usize] })
    }

    /// The stage at which [`Layout::Transpose`] changes to cyclic, unless blocks send nothing.
    pub fn transpose_stage(&self) -> Option<Stage> {
        self.first_cyclic_stage.filter(|_| self.layout == Layout::Transpose)
    }

    /// The words that are sent for each stage, from stage 1.
    pub fn words_by_stage(&self) -> &[usize] {
        &self.words_by_stage
    }

    /// Their sum.
    pub fn words_sent(&self) -> usize {
        self.words_by_stage.iter().sum()
    }

    /// The messages, if one holds all that a processor sends another for a stage.
    pub fn messages(&self) -> usize {
        self.messages
    }

    /// The keys that a layout adds to the JSON of `fftc schedule`.
    pub(super) fn to_json(&self) -> Value {
        json!({
            "layout": self.layout.name(),
            "words_sent": self.words_sent(),
            "words_by_stage": self.words_by_stage,
            "messages": self.messages,
            "transpose_stage": self.transpose_stage().map(|stage| stage.0),
        })
    }

    fn count(&mut self, circuit: &Circuit) {
        let mut words = vec![0; circuit.stages() as usize];
        let mut messages = FxHashSet::default();
        for (index, node) in circuit.nodes() {
            crate::cancel::checkpoint();
            for (port, receiver, stage) in self.first_needs(circuit, index) {
                let sender = match node.op() {
                    Op::Constant(_) => break,
                    Op::Input(k) => self.processor_of_input(k),
                    _ => self.processor_at(node.place(port.into())),
                };
                if sender != receiver {
                    words[stage.0 as usize - 1] += 1;
                    messages.insert((stage, sender, receiver));
                }
            }
        }
        (self.words_by_stage, self.messages) = (words, messages.len());
    }

    /// Each result of a node by its port, with each processor that needs it and the first stage in
    /// which it does.
    fn first_needs(&self, circuit: &Circuit, node: NodeIndex) -> Vec<(u8, usize, Stage)> {
        let mut needs = Vec::new();
        for edge in circuit.graph().edges(node) {
            let reader = &circuit.graph()[edge.target()];
            let results = (0..reader.op().outputs()).map(|port| reader.place(port));
            needs.extend(results.map(|at| (edge.weight().from, self.processor_at(at), at.stage)));
        }
        sort_by_key(&mut needs, |&need| need);
        needs.dedup_by_key(|&mut (port, receiver, _)| (port, receiver));
        needs
    }
}

/// The row at which each input is first read.
fn input_rows(circuit: &Circuit) -> Vec<Row> {
    let (graph, out_of_place) = (circuit.graph(), out_of_place_stages(circuit));
    let inputs = circuit.nodes().take(circuit.inputs());
    let rows = inputs.map(|(index, input)| {
        let readers = graph.edges(index).map(|edge| (&graph[edge.target()], edge.weight().to));
        let first = readers.map(|(reader, port)| reader.place(port.into())).min();
        let first =
            first.filter(|at| at.stage.0 <= circuit.stages() && !out_of_place.contains(&at.stage));
        first.map_or(input.row(0), |at| at.row)
    });
    rows.collect()
}
