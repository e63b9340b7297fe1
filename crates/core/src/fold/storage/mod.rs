//! Every register and memory of a core that holds data, and what it holds on each tick.
//!
//! The names and the widths are those of the Verilog, and a test compares the two. Left out are the
//! ROMs, which are constants, and the counters, addresses and flags that control the core.

mod checks;
mod in_place;
mod inventory;
mod parallel;
mod streaming;

use std::sync::Arc;

use super::integers::Multiplier;
use crate::arith::Kind;
use crate::arith::fixed::Word;
use crate::circuit::Stage;
use crate::program::binding::Binding;
use crate::program::{Net, Program};
use inventory::Inventory;

/// The bytes that the list takes for each register of a parallel core, or each net of a folded one.
pub(crate) const BYTES_PER_ENTRY: u64 = 300;

/// One register, or one memory.
#[derive(Debug, Clone)]
pub(crate) struct Storage {
    /// Its name in the Verilog, without `_re` and `_im`.
    pub(crate) name: String,
    pub(crate) kind: StorageKind,
    /// `None` if it serves every stage. Storage at the outputs has the last data stage plus one.
    pub(crate) stage: Option<Stage>,
    /// `None` for a register.
    pub(crate) words: Option<u32>,
    pub(crate) parts: Parts,
    /// The bits of each part.
    pub(crate) width: u32,
    pub(crate) content: Content,
    /// The registers of one pipeline share a timetable, and each follows it this many ticks later.
    delay: u32,
    timetable: Arc<Timetable>,
}

/// The kinds of hardware that the results of upsets are grouped by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum StorageKind {
    /// A sample between two units.
    Register,
    DelayLine,
    /// A bank of an in-place core.
    Bank,
    /// The memory that puts a streaming core's outputs in order.
    Reorder,
    /// A twiddle, a partial product or an unrounded result inside a unit.
    Multiplier,
    Adder,
    /// Anything that only a check needs.
    Check,
}

/// The words that a value is stored as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Parts {
    Complex,
    /// Only the real part.
    Real,
    /// A residue, or one word inside a multiplier.
    Plain,
}

/// What a register holds of a net.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Content {
    /// Its value, on the way to its readers.
    Sample,
    /// Its value, before block floating point has used it to choose the next shift.
    Unmeasured,
    /// Its value in the outputs' format.
    Output,
    /// Its adder's sum, before the rounding.
    ExactSum,
    /// Something inside its multiplier.
    Inner(Multiplier, Inner),
    /// A check's accumulator, on one side. The net is the last product that it has added.
    Accumulated { check: usize, side: usize },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inner {
    /// In an in-place core, the ROM's word before its parts are exchanged and negated.
    RomWord,
    Twiddle,
    /// The registers of [`multiplier`](super::multiplier), counted in the order in which it makes them.
    Partial(usize),
    /// In an in-place core, the product after its rounding and before its saturation.
    Rounded,
}

/// One net of the first vector, in one word, for some ticks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Occupancy {
    word: u32,
    first_tick: u32,
    last_tick: u32,
    pub(crate) net: Net,
    /// The bits that are read again. Inside a multiplier, it is the word of the operand.
    pub(crate) format: Word,
    pub(crate) read_by: ReadBy,
}

/// Which of a net's readers get it from this word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ReadBy {
    /// Every reader, except a check that reads an input: it gets that from the port.
    All,
    Checks,
    /// The units from this net on, and perhaps the output port.
    Later {
        first: Net,
        has_port: bool,
    },
    /// The conjugators, or else all the other units. A real transform reads some words twice.
    Conjugators(bool),
}

#[derive(Debug, Default)]
struct Timetable {
    /// Sorted by word, and then by tick.
    occupancies: Vec<Occupancy>,
    /// The first and the last tick of all of them.
    span: [u32; 2],
    /// If one vector stores a net in word w, the next stores it in word `successors[w]`. It is
    /// empty if every vector uses the same words.
    successors: Vec<u32>,
}

impl Storage {
    /// Every register and memory of a core, from its inputs to its outputs.
    pub(crate) fn all(program: &Program, kind: Kind) -> Result<Vec<Self>, String> {
        if program.binding.is_some() {
            check_memory(program.len())?;
        }
        let mut inventory = Inventory::new(program, kind);
        match &program.binding {
            None => parallel::list(&mut inventory)?,
            Some(Binding::Streaming(core)) => streaming::list(&mut inventory, core),
            Some(Binding::InPlace(core)) => in_place::list(&mut inventory, core),
        }
        checks::list(&mut inventory);
        Ok(inventory.finish())
    }

    pub(crate) fn bits(&self) -> u64 {
        let parts = if self.parts == Parts::Complex { 2 } else { 1 };
        u64::from(self.words.unwrap_or(1)) * parts * u64::from(self.width)
    }

    /// The last tick on which it holds something of the first vector.
    pub(crate) fn last_tick(&self) -> u64 {
        u64::from(self.timetable.span[1] + self.delay)
    }

    /// What a word holds on a tick and will give to a reader, each with its vector. Vectors enter
    /// every `period` ticks.
    pub(crate) fn held(
        &self,
        word: u32,
        tick: u64,
        period: u64,
    ) -> impl Iterator<Item = (u64, &Occupancy)> {
        let Timetable { occupancies, span, .. } = &*self.timetable;
        let (tick, [first, last]) = (tick.saturating_sub(self.delay.into()), span.map(u64::from));
        let end = tick.checked_sub(first).map_or(0, |since| since / period + 1);
        (tick.saturating_sub(last).div_ceil(period)..end).flat_map(move |vector| {
            let (word, tick) = (
                self.timetable.word_of_first_vector(word, vector),
                (tick - vector * period) as u32,
            );
            let later = &occupancies[occupancies.partition_point(|occupancy| {
                (occupancy.word, occupancy.last_tick) < (word, tick)
            })..];
            let current = later.iter().take_while(move |occupancy| {
                occupancy.word == word && occupancy.first_tick <= tick
            });
            current.map(move |occupancy| (vector, occupancy))
        })
    }
}

fn check_memory(entries: usize) -> Result<(), String> {
    let listing = crate::memory::check(entries as u64 * BYTES_PER_ENTRY);
    listing.map_err(|why| format!("listing the core's registers: {why}"))
}

impl Timetable {
    fn word_of_first_vector(&self, word: u32, vector: u64) -> u32 {
        if self.successors.is_empty() {
            return word;
        }
        let orbit =
            || std::iter::successors(Some(word), |&own| Some(self.successors[own as usize]));
        let len = 1 + orbit().skip(1).take_while(|&own| own != word).count() as u64;
        orbit().nth(((len - vector % len) % len) as usize).unwrap_or(word)
    }
}

impl StorageKind {
    pub(crate) fn name(self) -> &'static str {
        ["register", "delay", "bank", "reorder", "multiplier", "adder", "check"][self as usize]
    }
}
