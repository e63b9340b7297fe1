//! A gate: one symbol of the picture, and the wires into it.

use crate::circuit::{Row, Sign, Stage};
use crate::program::Net;

/// What a gate stands for. Constants are positions in the program's list of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// An input, or a wire from before the stages that are drawn.
    Source,
    Output(u32),
    /// A wire that goes on past the stages that are drawn.
    Sink,
    Constant(u32),
    /// Where a wire enters a butterfly with no multiplier.
    Tap,
    /// Where a wire is labelled with its row in binary.
    Index,
    Multiplier(u32),
    /// The branch of gain −1 into a lone subtractor, in a signal-flow graph.
    Negation,
    Product,
    Conjugator,
    Adder,
    /// The lower adder of a butterfly: the upper operand less the lower.
    Difference,
    /// A subtractor on its own, whose second operand may come from anywhere.
    Subtractor,
    /// All that a butterfly of radix 3 or more does on one row, but for the twiddle.
    Sum,
    /// A whole butterfly, with its twiddle.
    Butterfly(Option<u32>),
    /// A smaller network, which ends with this stage, and the Fourier transform that it is, if any.
    Block(Stage, Option<Transform>),
}

/// A discrete Fourier transform with no scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Transform {
    pub sign: Sign,
    /// Whether that is the opposite of the sign of the circuit's forward transforms.
    pub is_inverse: bool,
    /// Whether its inputs, and whether its outputs, are in bit-reversed order.
    pub reversed: [bool; 2],
}

impl Transform {
    pub fn name(self) -> &'static str {
        if self.is_inverse { "inverse transform" } else { "transform" }
    }

    /// A line for each side that is not in natural order.
    pub fn order_in_words(self) -> impl Iterator<Item = &'static str> {
        let lines = ["bit-reversed in", "bit-reversed out"].into_iter().zip(self.reversed);
        lines.filter(|&(_, is_reversed)| is_reversed).map(|(line, _)| line)
    }
}

/// The columns within a stage, from the left.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Index,
    Before,
    Main,
    After,
}

/// One result of one gate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pin {
    pub gate: usize,
    pub port: usize,
}

/// A wire into a gate.
#[derive(Debug, Clone, Copy)]
pub struct Operand {
    pub net: Net,
    /// Its driver, unless that is outside the picture.
    pub from: Option<Pin>,
    /// The row that it comes from.
    pub row: Row,
}

#[derive(Debug, Clone)]
pub struct Gate {
    pub kind: Kind,
    /// Unique within the picture.
    pub name: String,
    pub stage: Stage,
    pub phase: Phase,
    /// Its top row.
    pub row: Row,
    pub operands: Vec<Operand>,
    pub results: Vec<Net>,
    /// The nets of the adders and multipliers in it.
    pub units: Vec<Net>,
}

impl Gate {
    /// The stage of the terminals at the right edge. Those at the left are at stage 0.
    pub const END: Stage = Stage(u32::MAX);

    /// A gate on its own in the main column of its stage, with no wires yet.
    pub(super) fn new(kind: Kind, name: String, stage: Stage, row: Row) -> Self {
        let (operands, results, units) = Default::default();
        Self { kind, name, stage, phase: Phase::Main, row, operands, results, units }
    }

    /// How many rows it covers.
    pub fn height(&self) -> usize {
        self.results.len().max(1)
    }

    /// Whether it is a box, with each port on a row of its own.
    pub fn is_box(&self) -> bool {
        matches!(self.kind, Kind::Butterfly(_) | Kind::Block(..))
    }

    /// Whether several wires meet in it on one row.
    pub fn is_junction(&self) -> bool {
        self.operands.len() > 1 && !self.is_box()
    }

    /// Whether it is inside a stage, rather than at an edge of the picture.
    pub fn is_staged(&self) -> bool {
        Stage(0) < self.stage && self.stage < Self::END && self.kind != Kind::Index
    }

    pub fn last_stage(&self) -> Stage {
        if let Kind::Block(last, _) = self.kind { last } else { self.stage }
    }
}
