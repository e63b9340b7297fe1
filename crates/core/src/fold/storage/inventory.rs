//! The list of a core's storage while it is being made.

use std::sync::Arc;

use super::{Content, Inner, Occupancy, Parts, ReadBy, Storage, StorageKind, Timetable};
use crate::arith::Kind;
use crate::arith::fixed::{FixedPath, Word};
use crate::circuit::Stage;
use crate::fold::integers::Multiplier;
use crate::fold::pipelining::ROM_CYCLES;
use crate::fold::words::RomFormat;
use crate::program::binding::Rotator;
use crate::program::{Net, Program};
use crate::sorting::sort_by_key;

pub(super) struct Inventory<'a> {
    pub(super) program: &'a Program,
    pub(super) kind: Kind<'a>,
    /// The stage of what is added from now on.
    pub(super) stage: Option<Stage>,
    /// Whether what is added from now on belongs to a check.
    pub(super) is_check: bool,
    all: Vec<Storage>,
}

impl Occupancy {
    /// A net in a register, for one tick.
    pub(super) fn on(tick: u64, net: Net, format: Word) -> Self {
        let tick = tick as u32;
        Self { word: 0, first_tick: tick, last_tick: tick, net, format, read_by: ReadBy::All }
    }

    /// The same in a word of a memory, until a later tick.
    pub(super) fn in_word(self, word: usize, last_tick: u64) -> Self {
        Self { word: word as u32, last_tick: last_tick as u32, ..self }
    }

    pub(super) fn read_by(self, read_by: ReadBy) -> Self {
        Self { read_by, ..self }
    }
}

impl Timetable {
    pub(super) fn of(occupancies: impl IntoIterator<Item = Occupancy>) -> Arc<Self> {
        Self::moving(occupancies, Vec::new())
    }

    pub(super) fn moving(
        occupancies: impl IntoIterator<Item = Occupancy>,
        successors: Vec<u32>,
    ) -> Arc<Self> {
        crate::cancel::checkpoint();
        let mut occupancies = Vec::from_iter(occupancies);
        sort_by_key(&mut occupancies, |occupancy| (occupancy.word, occupancy.last_tick));
        let first = occupancies.iter().map(|occupancy| occupancy.first_tick).min().unwrap_or(1);
        let span =
            [first, occupancies.iter().map(|occupancy| occupancy.last_tick).max().unwrap_or(0)];
        Arc::new(Self { occupancies, span, successors })
    }
}

impl<'a> Inventory<'a> {
    pub(super) fn new(program: &'a Program, kind: Kind<'a>) -> Self {
        Self { program, kind, stage: None, is_check: false, all: Vec::new() }
    }

    pub(super) fn finish(self) -> Vec<Storage> {
        self.all
    }

    /// In fixed point, the word that `fixed` gives. In the other arithmetics all words are alike.
    pub(super) fn word(&self, fixed: impl FnOnce(&FixedPath) -> Word) -> Word {
        match self.kind {
            Kind::Fixed(path) => fixed(path),
            Kind::Modular(path) => Word::plain(path.modulus.width()),
            Kind::Double | Kind::Single => Word::plain(self.kind.float_bits().unwrap_or(0)),
        }
    }

    pub(super) fn word_of(&self, net: Net) -> Word {
        self.word(|path| path.words[net as usize])
    }

    /// The outputs' word, for values that have been scaled as the outputs are.
    pub(super) fn port_word(&self) -> Word {
        self.word(|path| Word {
            lsb: path.output.lsb - i16::from(path.output.halvings),
            ..path.output
        })
    }

    /// Adds a register of samples, as wide as the widest of them. The caller may change the rest.
    pub(super) fn add(
        &mut self,
        name: String,
        content: Content,
        timetable: &Arc<Timetable>,
        delay: u32,
    ) -> &mut Storage {
        let is_residue = matches!(self.kind, Kind::Modular(_));
        self.all.push(Storage {
            name,
            kind: match content {
                _ if self.is_check => StorageKind::Check,
                Content::Inner(..) => StorageKind::Multiplier,
                Content::ExactSum => StorageKind::Adder,
                _ => StorageKind::Register,
            },
            stage: self.stage,
            words: None,
            parts: if is_residue { Parts::Plain } else { Parts::Complex },
            width: timetable
                .occupancies
                .iter()
                .map(|occupancy| occupancy.format.width)
                .max()
                .unwrap_or(0)
                .into(),
            content,
            delay,
            timetable: Arc::clone(timetable),
        });
        let last = self.all.len() - 1;
        &mut self.all[last]
    }

    /// Adds `{stem}1` to `{stem}{count}`. The timetable is that of the signal before them.
    pub(super) fn chain(
        &mut self,
        stem: &str,
        content: Content,
        timetable: &Arc<Timetable>,
        count: u32,
    ) {
        for k in 1..=count {
            self.add(format!("{stem}{k}"), content, timetable, k);
        }
    }

    pub(super) fn memory(
        &mut self,
        name: String,
        kind: StorageKind,
        content: Content,
        words: usize,
        timetable: &Arc<Timetable>,
    ) {
        let memory = self.add(name, content, timetable, 0);
        (memory.kind, memory.words) = (kind, Some(words as u32));
    }

    /// Adds the registers inside a multiplier, which has its operands `delay` ticks after the
    /// timetable. Floating point has no Verilog, and so has none.
    pub(super) fn multiplier(
        &mut self,
        stem: &str,
        multiplier: Multiplier,
        products: &Arc<Timetable>,
        delay: u32,
    ) {
        let Some(first) = products.occupancies.first() else { return };
        let registers = multiplier.registers(self.program, self.kind, first.net, stem);
        for (index, (name, word)) in registers.into_iter().enumerate() {
            let content = Content::Inner(multiplier, Inner::Partial(index));
            let register = self.add(name, content, products, delay + word.cycle);
            (register.parts, register.width) = (Parts::Plain, word.width);
        }
    }

    /// Adds the registers of a rotator in a lane, but for those of its operand. The timetable has
    /// its products, each on the tick on which its weight or twiddle is asked for.
    pub(super) fn rotator(
        &mut self,
        stem: &str,
        rotator: &Rotator,
        operand: Word,
        products: &Arc<Timetable>,
    ) {
        let rom = match self.kind {
            Kind::Fixed(path) => RomFormat::of(path, rotator),
            Kind::Modular(path) => RomFormat { width: path.modulus.width(), lsb: 0 },
            Kind::Double | Kind::Single => return,
        };
        let multiplier = Multiplier {
            operand_bits: operand.width.into(),
            rom: rotator.has_rom().then_some(rom),
        };
        for k in (1..=ROM_CYCLES).filter(|_| rotator.has_rom()) {
            let content = Content::Inner(multiplier, Inner::Twiddle);
            self.add(format!("{stem}_read{k}"), content, products, k).width = rom.width;
        }
        self.multiplier(stem, multiplier, products, ROM_CYCLES);
    }
}
