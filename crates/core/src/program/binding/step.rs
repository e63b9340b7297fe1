//! The kinds of hardware that a folded core is a chain of.

use super::part::{Part, PartKind};
use super::table::Table;
use crate::circuit::Stage;
use crate::program::Net;

/// Some registers, and then some work on the beat that leaves them.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    /// The stage that it works for. Those that put the outputs in order stand one past the last.
    pub(crate) stage: Stage,
    pub(crate) work: Work,
    pub(crate) registers: u32,
    /// When the first beat of a stream leaves those registers. It is on the inputs on tick 1.
    pub(crate) first_tick: u64,
    /// For each kind of part, the number of its first one.
    pub(crate) first_parts: [u32; PartKind::ALL.len()],
    /// The net at each position, after the work.
    pub(crate) leaving: Vec<Net>,
    pub(crate) format: LaneFormat,
}

/// In fixed point, which word all the lanes have after a step.
#[derive(Debug, Clone, Copy)]
pub(crate) enum LaneFormat {
    Input,
    Of(Net),
    Output,
}

#[derive(Debug, Clone)]
pub(crate) enum Work {
    /// The input ports.
    Entry,
    /// One for each lane that needs it.
    Rotators(Vec<Option<Rotator>>),
    /// One across each two lanes that differ in this bit. The sum leaves on the upper.
    Butterflies { lane_bit: u32 },
    /// In each lane, a butterfly with a delay line around it. Of each 2·`delay` beats, the first
    /// half wait in the line for the second. The sums leave at once, and the differences go round
    /// the line once more. On a beat that is `crossed`, the later operand is u and the earlier v.
    Feedback { delay: usize, crossed: Vec<Table> },
    /// Across each two lanes: a delay line on the lower, a switch, and a line on the upper. They
    /// exchange the lane's bit with the beat's bit of weight `delay`.
    Commutators { delay: usize, lane_bit: u32 },
    /// Each pair of lanes changes places on the beats for which its table has a 1.
    Switches { lane_bit: u32, crossed: Vec<Table> },
    /// Each lane takes what was on the lane that is listed for it.
    Wiring(Vec<usize>),
    /// Into the outputs' format.
    Round,
    /// A memory in each lane takes a whole vector, and gives its beats in another order.
    Banks(Addressing),
    /// The output ports.
    Port,
}

#[derive(Debug, Clone)]
pub(crate) struct Rotator {
    /// Among those of its step.
    pub(crate) index: u32,
    /// Positions in the program's constants.
    pub(crate) constants: Table,
    /// 1 on the beats on which the lane goes round it.
    pub(crate) bypass: Table,
    /// Otherwise it only negates, swaps parts or shifts.
    pub(crate) multiplies: bool,
    /// Whether its only constant is 1.
    pub(crate) is_wire: bool,
}

/// How banks find the beat that is due.
#[derive(Debug, Clone)]
pub(crate) enum Addressing {
    /// Beat t out is beat `offset` ⊕ `columns[i]` ⊕ … in, over the set bits i of t. Such maps are
    /// cheap to compose, so each new sample can go where the one that it replaces was just read.
    InPlace {
        columns: Vec<usize>,
        /// For each lane.
        offsets: Vec<usize>,
    },
    /// Any other order: for each lane, the beat to read. A bank then holds two vectors.
    Tables(Vec<Table>),
}

impl Work {
    /// The length of its delay lines, if it has any.
    pub(crate) fn delay(&self) -> usize {
        match *self {
            Self::Feedback { delay, .. } | Self::Commutators { delay, .. } => delay,
            _ => 0,
        }
    }
}

impl Rotator {
    pub(crate) fn has_rom(&self) -> bool {
        self.multiplies && self.constants.len() > 1
    }

    pub(crate) fn rom_words(&self) -> usize {
        if self.has_rom() { self.constants.len() } else { 0 }
    }
}

impl Addressing {
    /// Which beat of a lane leaves as `beat`.
    pub(crate) fn source(&self, lane: usize, beat: usize) -> usize {
        match self {
            Self::InPlace { columns, offsets } => offsets[lane] ^ Self::combine(columns, beat),
            Self::Tables(tables) => tables[lane].at(beat) as usize,
        }
    }

    /// The exclusive or of the columns that the set bits of `selection` pick.
    pub(crate) fn combine(columns: &[usize], selection: usize) -> usize {
        let picked = columns.iter().enumerate().filter(|(bit, _)| selection >> bit & 1 == 1);
        picked.fold(0, |sum, (_, column)| sum ^ column)
    }

    /// How many vectors a bank has room for.
    pub(crate) fn pages(&self) -> usize {
        if matches!(self, Self::Tables(_)) { 2 } else { 1 }
    }
}

impl Step {
    pub(crate) fn rotator(&self, lane: usize) -> Option<&Rotator> {
        if let Work::Rotators(rotators) = &self.work { rotators[lane].as_ref() } else { None }
    }

    /// The part of a kind that it has on a lane. An adder is on the lane that it drives.
    pub(crate) fn part(&self, kind: PartKind, lane: usize) -> Option<Part> {
        let index = match (kind, &self.work) {
            (PartKind::Rotator, _) => self.rotator(lane)?.index as usize,
            (PartKind::Bank, _) => return None,
            (_, Work::Feedback { .. }) | (PartKind::Delay, Work::Commutators { .. }) => lane,
            (PartKind::Sum | PartKind::Difference, &Work::Butterflies { lane_bit })
                if (lane >> lane_bit & 1 == 0) == (kind == PartKind::Sum) =>
            {
                (lane >> (lane_bit + 1) << lane_bit) + lane % (1 << lane_bit)
            }
            _ => return None,
        };
        let number = self.first_parts[kind as usize] + index as u32;
        Some(Part { stage: Some(self.stage), kind, number, word: None })
    }
}

/// Each two lanes that differ in a bit, the upper first.
pub(crate) fn lane_pairs(lanes: usize, lane_bit: u32) -> impl Iterator<Item = [usize; 2]> {
    let uppers = (0..lanes).filter(move |lane| lane >> lane_bit & 1 == 0);
    uppers.map(move |upper| [upper, upper + (1 << lane_bit)])
}
