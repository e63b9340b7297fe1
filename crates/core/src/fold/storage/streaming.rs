//! The registers and memories of a streaming core, step by step.

use std::sync::Arc;

use super::inventory::Inventory;
use super::{Content, Occupancy, StorageKind, Timetable};
use crate::arith::fixed::Word;
use crate::fold::pipelining::{ROM_CYCLES, read_cycles, write_cycles};
use crate::fold::words::lane_word;
use crate::program::binding::{Addressing, LaneFormat, PartKind, Step, Streaming, Work};

pub(super) fn list(inventory: &mut Inventory, core: &Streaming) {
    for (pair, stem) in core.steps.windows(2).zip(core.stems()) {
        let [before, step] = [&pair[0], &pair[1]];
        inventory.stage = Some(step.stage);
        let is_rounded = matches!(before.format, LaneFormat::Output);
        let content = if is_rounded { Content::Output } else { Content::Sample };
        let words = [before, step].map(|own| match is_rounded {
            true => inventory.port_word(),
            false => inventory.word(|path| lane_word(path, own)),
        });
        for lane in (0..core.lanes).filter(|_| step.registers > 0) {
            Lane { inventory, core, before, step, stem: &stem, lane, words, content }.list();
        }
    }
}

/// One lane of one step.
struct Lane<'a, 'b> {
    inventory: &'a mut Inventory<'b>,
    core: &'a Streaming,
    before: &'a Step,
    step: &'a Step,
    stem: &'a str,
    lane: usize,
    /// The lane's word before the step, and after it.
    words: [Word; 2],
    content: Content,
}

impl Lane<'_, '_> {
    /// The tick on which a beat is in the step's first register.
    fn tick(&self, beat: usize) -> u64 {
        self.step.first_tick + 1 - u64::from(self.step.registers) + beat as u64
    }

    /// A beat's sample in the step's first register.
    fn arriving(&self, beat: usize) -> Occupancy {
        Occupancy::on(
            self.tick(beat),
            self.before.leaving[beat * self.core.lanes + self.lane],
            self.words[0],
        )
    }

    /// The same with the net that leaves at that position.
    fn leaving(&self, beat: usize) -> Occupancy {
        Occupancy {
            net: self.step.leaving[beat * self.core.lanes + self.lane],
            ..self.arriving(beat)
        }
    }

    fn timetable(&self, occupancy: impl Fn(usize) -> Option<Occupancy>) -> Arc<Timetable> {
        Timetable::of((0..self.core.beats).filter_map(occupancy))
    }

    fn list(&mut self) {
        let (stem, lane, step) = (self.stem, self.lane, self.step);
        let mut waiting = self.timetable(|beat| Some(self.arriving(beat)));
        self.inventory.add(format!("{stem}_lane{lane}_q1"), self.content, &waiting, 0);
        let mut cycles = step.registers - 1;
        match (&step.work, step.rotator(lane).filter(|rotator| rotator.multiplies)) {
            (Work::Feedback { .. } | Work::Commutators { .. }, _) => self.delay_line(),
            (Work::Banks(addressing), _) => {
                cycles = write_cycles(addressing, self.core);
                self.bank(addressing, cycles);
            }
            (_, Some(rotator)) => {
                let name =
                    step.part(PartKind::Rotator, lane).map(|part| part.stem()).unwrap_or_default();
                let is_used = |beat: usize| rotator.bypass.at(beat) == 0;
                let operands = self.timetable(|beat| is_used(beat).then(|| self.arriving(beat)));
                self.inventory.chain(&format!("{name}_x"), Content::Sample, &operands, ROM_CYCLES);
                let products = self.timetable(|beat| is_used(beat).then(|| self.leaving(beat)));
                self.inventory.rotator(&name, rotator, self.words[0], &products);
                waiting = self.timetable(|beat| (!is_used(beat)).then(|| self.arriving(beat)));
            }
            _ => {}
        }
        if !waiting.occupancies.is_empty() {
            self.inventory.chain(
                &format!("{stem}_late_lane{lane}_q"),
                self.content,
                &waiting,
                cycles,
            );
        }
    }

    /// A word is written as its beat leaves the step's registers. It is needed `delay` ticks later,
    /// and spends the last of those in the registers after the line.
    fn delay_line(&mut self) {
        let (delay, step) = (self.step.work.delay(), self.step);
        let stored = |beat: usize| match step.work {
            Work::Commutators { lane_bit, .. } if self.lane >> lane_bit & 1 == 0 => {
                self.leaving(beat)
            }
            Work::Feedback { .. } if beat & delay != 0 => {
                Occupancy { format: self.words[1], ..self.leaving(beat) }
            }
            _ => self.arriving(beat),
        };
        let (cycles, written) = (read_cycles(delay), |beat: usize| step.first_tick + beat as u64);
        let read = |beat: usize| written(beat) + delay as u64 - u64::from(cycles);
        let from =
            |tick: u64, beat: usize| Occupancy::on(tick, stored(beat).net, stored(beat).format);
        let in_line = self.timetable(|beat| {
            Some(from(written(beat) + 1, beat).in_word(beat % delay, read(beat)))
        });
        let leaving = self.timetable(|beat| Some(from(read(beat), beat)));
        let name =
            step.part(PartKind::Delay, self.lane).map(|part| part.stem()).unwrap_or_default();
        self.inventory.memory(
            name.clone(),
            StorageKind::DelayLine,
            Content::Sample,
            delay,
            &in_line,
        );
        self.inventory.chain(&format!("{name}_read"), Content::Sample, &leaving, cycles);
    }

    /// A beat is written `cycles` after it came. The first is read once the last has come.
    fn bank(&mut self, addressing: &Addressing, cycles: u32) {
        let (lane, beats) = (self.lane, self.core.beats);
        let read = |beat: usize| self.tick(beats + beat) + 1;
        let occupancies = (0..beats).map(|beat| {
            let source = addressing.source(lane, beat);
            let written = self.tick(source) + u64::from(cycles);
            Occupancy::on(written + 1, self.leaving(beat).net, self.words[0])
                .in_word(source, read(beat))
        });
        let words = addressing.pages() * beats;
        let successor = |word: usize| match addressing {
            Addressing::InPlace { .. } => addressing.source(lane, word) as u32,
            Addressing::Tables(_) => (word ^ beats) as u32,
        };
        let in_bank = Timetable::moving(occupancies, (0..words).map(successor).collect());
        let leaving = self.timetable(|beat| {
            Some(Occupancy::on(read(beat), self.leaving(beat).net, self.words[0]))
        });
        let name = format!("{}_bank{lane}", self.stem);
        self.inventory.memory(name.clone(), StorageKind::Reorder, self.content, words, &in_bank);
        self.inventory.add(format!("{name}_word"), self.content, &leaving, 1);
    }
}
