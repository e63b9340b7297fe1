//! The bits and the ticks that upsets are drawn from.

use std::fmt;
use std::ops::RangeInclusive;

use rand::RngExt;

use crate::fault::{Bit, BitWord, StorageBit, Strike};
use crate::fold::storage::{Parts, Storage, StorageKind};
use crate::program::Program;
use crate::random::Random;

/// Where in a core a bit is, for counting outcomes by stage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Location {
    /// In a stage's hardware. In an in-place core: in a value of that stage, or for 0 in an input.
    Stage(u32),
    /// In a folded core, after the last stage.
    Outputs,
    /// In the hardware of a check.
    Check,
    /// In an in-place core, in a word that holds nothing on that tick.
    Idle,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stage(stage) => stage.fmt(f),
            Self::Outputs => f.write_str("outputs"),
            Self::Check => f.write_str("check"),
            Self::Idle => f.write_str("idle"),
        }
    }
}

/// One bit that flips.
#[derive(Debug, Clone, Copy)]
pub(super) struct Flip<'a> {
    pub(super) storage: &'a Storage,
    pub(super) word: u32,
    pub(super) bit: StorageBit,
    pub(super) location: Location,
}

#[derive(Debug)]
pub(super) struct Population {
    pub(super) storage: Vec<Storage>,
    /// For each of those, its bits and the bits of all before it.
    ends: Vec<u64>,
}

impl Population {
    pub(super) fn new(storage: Vec<Storage>) -> Self {
        let running_total = |total: &mut u64, own: &Storage| {
            *total += own.bits();
            Some(*total)
        };
        Self { ends: storage.iter().scan(0, running_total).collect(), storage }
    }

    pub(super) fn bits(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The last tick on which the core holds something of the first vector.
    fn last_tick(&self) -> u64 {
        self.storage.iter().map(Storage::last_tick).max().unwrap_or(1)
    }

    /// The most vectors that the core holds at once.
    pub(super) fn vectors_in_flight(&self, period: u64) -> u64 {
        self.last_tick().div_ceil(period)
    }

    /// The ticks of a stream on which the core is as full as it gets, in whole periods. If the stream
    /// is too short to have any, all its ticks; the flag says which.
    pub(super) fn ticks(&self, vectors: u64, period: u64) -> (RangeInclusive<u64>, bool) {
        match vectors.checked_sub(self.vectors_in_flight(period)) {
            Some(more) => ((vectors - more - 1) * period + 1..=vectors * period, true),
            None => (1..=self.last_tick() + (vectors - 1) * period, false),
        }
    }

    /// Draws `count` different bits, and adds what they do on a tick to `strikes`.
    pub(super) fn draw(
        &self,
        program: &Program,
        (count, tick): (usize, u64),
        random: &mut Random,
        strikes: &mut Vec<Strike>,
    ) -> Vec<Flip<'_>> {
        // Floyd's algorithm.
        let mut chosen = Vec::with_capacity(count);
        for last in self.bits() - count as u64..self.bits() {
            let number = random.random_range(0..=last);
            chosen.push(if chosen.contains(&number) { last } else { number });
        }
        let flip = |number: u64| {
            let index = self.ends.partition_point(|&end| end <= number);
            let (storage, earlier) = (&self.storage[index], strikes.len());
            let (word, bit) = bit_of(storage, number + storage.bits() - self.ends[index]);
            strikes.extend(Strike::all(program, storage, word, bit, tick));
            let location = match (storage.stage, strikes.get(earlier)) {
                _ if storage.kind == StorageKind::Check => Location::Check,
                (Some(stage), _) if stage.0 > program.data_stages() => Location::Outputs,
                (Some(stage), _) => Location::Stage(stage.0),
                (None, Some(strike)) => Location::Stage(program.place(strike.net).stage.0),
                (None, None) => Location::Idle,
            };
            Flip { storage, word, bit, location }
        };
        chosen.into_iter().map(flip).collect()
    }
}

/// The word and the bit that a number stands for. Bits are numbered by word, then by part, then
/// from the least significant.
fn bit_of(storage: &Storage, number: u64) -> (u32, StorageBit) {
    let (rest, index) =
        (number / u64::from(storage.width), (number % u64::from(storage.width)) as u32);
    let (word, part) = match storage.parts {
        Parts::Complex => (rest / 2, [BitWord::Real, BitWord::Imaginary][rest as usize % 2]),
        Parts::Real => (rest, BitWord::Real),
        Parts::Plain => (rest, BitWord::Residue),
    };
    (word as u32, StorageBit { part, index, change: Bit::Flip })
}
