//! An in-place core: one memory holds the vector, and B butterflies serve every stage in turn.
//!
//! The core loads a vector, makes a [`Pass`] over the memory for each stage, and unloads it. A
//! word's *position* is the number of the input that was loaded there, and each result replaces one
//! of its operands. [`Layout`] spreads the positions over banks.

mod layout;
mod pass;
mod twiddle;
mod wiring;

pub(crate) use layout::Layout;
pub(crate) use pass::{Pass, Walk};
pub(crate) use twiddle::{Rom, Twiddle};
pub(crate) use wiring::{Source, Wiring};

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::hardware::{Hardware, Use};
use super::part::{Part, PartKind};
use crate::program::{Form, Net};

#[derive(Debug, Clone)]
pub(crate) struct InPlace {
    pub(crate) layout: Layout,
    /// The net at each position after loading.
    pub(crate) loaded: Vec<Net>,
    pub(crate) passes: Vec<Pass>,
    /// From an output's number to its position.
    pub(crate) order: Wiring,
    /// If the outputs are multiplied by a power of two as they leave, one of those products.
    pub(crate) output_shift: Option<Net>,
    /// The table of twiddles. Each butterfly has its own copy.
    pub(crate) rom: Rom,
    pub(crate) widths: Widths,
    /// All that happens to one vector, in the order of the ticks.
    pub(crate) timetable: Vec<Action>,
    /// Where and when each net is computed.
    pub(crate) origins: Vec<Origin>,
    /// The tick on which the first output is on the ports.
    pub(crate) first_output: u32,
    /// The uses of each part. They are listed on first use, because they depend on the twiddles, which
    /// are placed after the timetable is made.
    pub(crate) uses: OnceLock<FxHashMap<Part, Vec<Use>>>,
}

/// The bits in one word of each kind of part. Floating point has none.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Widths {
    pub(crate) memory: u8,
    pub(crate) adder: u8,
    pub(crate) product: u8,
    pub(crate) rom: u8,
    /// The weight of the last bit of a ROM word is 2 to this power.
    pub(crate) rom_lsb: i32,
    /// The low bits that an adder rounds away, in every pass.
    pub(crate) adder_shift: i16,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Action {
    pub(crate) tick: u32,
    pub(crate) net: Net,
    pub(crate) kind: ActionKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ActionKind {
    /// The net is read from this position.
    Read(u32),
    Compute,
    Write(u32),
    /// The net is on the output port.
    Output,
}

/// Where and when a net is computed.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Origin {
    pub(crate) tick: u32,
    /// The kind of part and its butterfly. The logic at the ports belongs to no part.
    pub(crate) unit: Option<(PartKind, u32)>,
    /// What its rotator reads from the ROM.
    pub(crate) twiddle: Twiddle,
    /// The index of the cut that contains the net, as in [`Use::cut`].
    pub(crate) cut: u16,
}

impl InPlace {
    pub(crate) fn has_form(&self, form: Form) -> bool {
        self.passes.iter().any(|pass| pass.form == form)
    }

    /// How many parts of a kind there are.
    pub(crate) fn count(&self, kind: PartKind) -> usize {
        let butterflies = |is_needed: fn(&Pass) -> bool| {
            let needed = self.passes.iter().filter(|pass| is_needed(pass));
            needed.map(|pass| pass.walk.butterflies(self.layout)).max().unwrap_or(0)
        };
        match kind {
            PartKind::Sum | PartKind::Difference => butterflies(Pass::adds),
            PartKind::Rotator => butterflies(Pass::multiplies),
            PartKind::Bank => self.layout.banks() + usize::from(self.layout.is_real),
            PartKind::Delay => 0,
        }
    }

    /// The pass that computes a net, which is not an input or an output.
    pub(crate) fn pass_of(&self, net: Net) -> &Pass {
        let tick = self.origins[net as usize].tick;
        &self.passes[self.passes.partition_point(|pass| pass.first_tick <= tick) - 1]
    }

    fn uses_by_part(&self) -> FxHashMap<Part, Vec<Use>> {
        let mut uses: FxHashMap<Part, Vec<Use>> = FxHashMap::default();
        for &Action { net, kind, .. } in &self.timetable {
            let origin = self.origins[net as usize];
            let (part, word) = match (kind, self.part_of(net)) {
                (ActionKind::Write(position), _) => {
                    let word = self.layout.word_at(position as usize);
                    (word.whole(), word.word.unwrap_or(0))
                }
                (ActionKind::Compute, Some(unit)) => (unit, origin.twiddle.address()),
                _ => continue,
            };
            uses.entry(part).or_default().push(Use { net, word, cut: origin.cut.into() });
        }
        uses
    }

    /// Ticks from the last sample in to the first sample out.
    pub(crate) fn processing_cycles(&self) -> u64 {
        u64::from(self.first_output) - self.layout.inputs() as u64
    }
}

impl Hardware for InPlace {
    fn size_in_words(&self) -> String {
        match self.layout.butterflies {
            1 => "1 butterfly".into(),
            count => format!("{count} butterflies"),
        }
    }

    fn lanes(&self) -> usize {
        1
    }

    fn period(&self) -> u64 {
        self.output_tick(self.layout.outputs() - 1)
    }

    fn first_tick(&self, net: Net) -> u64 {
        self.origins[net as usize].tick.into()
    }

    fn output_tick(&self, output: usize) -> u64 {
        u64::from(self.first_output) + output as u64
    }

    fn parts(&self) -> Vec<Part> {
        let of_kind = |kind| (0..self.count(kind) as u32).map(move |k| Part::shared(kind, k));
        PartKind::ALL.into_iter().flat_map(of_kind).collect()
    }

    fn words(&self, part: Part) -> Option<usize> {
        if part.stage.is_some() || part.number as usize >= self.count(part.kind) {
            return None;
        }
        Some(match part.kind {
            PartKind::Bank => self.layout.words_in(part.number as usize),
            PartKind::Rotator => self.rom.words.len(),
            _ => 0,
        })
    }

    fn part_of(&self, net: Net) -> Option<Part> {
        self.origins[net as usize].unit.map(|(kind, butterfly)| Part::shared(kind, butterfly))
    }

    fn uses(&self, part: Part) -> Cow<'_, [Use]> {
        self.uses.get_or_init(|| self.uses_by_part()).get(&part).map(Cow::from).unwrap_or_default()
    }

    fn cuts(&self) -> Vec<&[Net]> {
        let after_passes = self.passes.iter().map(|pass| &pass.leaving[..]);
        std::iter::once(&self.loaded[..]).chain(after_passes).collect()
    }
}
