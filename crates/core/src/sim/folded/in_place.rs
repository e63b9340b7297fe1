//! An in-place chip with its state: the banks, and its place in the timetable.
//!
//! A butterfly gets its operands only from the banks, so a wrong address would give a wrong result.

use super::units::Units;
use crate::arith::Sample;
use crate::program::Net;
use crate::program::binding::in_place::{Action, ActionKind};
use crate::program::binding::{Hardware, InPlace, Part, PartKind};

pub(super) struct InPlaceState<'a, V> {
    core: &'a InPlace,
    banks: Vec<Vec<V>>,
    /// The registers between the banks and the units, which hold each net for a few ticks.
    registers: Vec<V>,
    vector: u64,
    /// Ticks of this vector so far. A gap between its inputs does not count.
    ticks: u32,
    actions_left: &'a [Action],
}

impl<'a, V: Sample> InPlaceState<'a, V> {
    /// Empty, after `earlier` vectors.
    pub(super) fn new(core: &'a InPlace, earlier: u64) -> Self {
        let bank = |number: usize| vec![V::default(); core.layout.words_in(number)];
        Self {
            core,
            banks: (0..core.count(PartKind::Bank)).map(bank).collect(),
            registers: vec![V::default(); core.origins.len()],
            vector: earlier,
            ticks: 0,
            actions_left: &core.timetable,
        }
    }

    pub(super) fn is_loading(&self) -> bool {
        (self.ticks as usize) < self.core.layout.inputs()
    }

    /// One tick, with an input only while it is loading. Gives the output, if there is one.
    pub(super) fn tick(&mut self, input: Option<V>, units: &mut Units<V>) -> Option<V> {
        if self.is_loading() {
            self.registers[self.ticks as usize] = input?;
        }
        if self.ticks == 0 {
            units.start_vector();
        }
        self.ticks += 1;
        let mut output = None;
        while let Some((&action, later)) = self.actions_left.split_first()
            && action.tick == self.ticks
        {
            self.actions_left = later;
            output = self.act(action, units).or(output);
        }
        if u64::from(self.ticks) == self.core.period() {
            (self.vector, self.ticks, self.actions_left) =
                (self.vector + 1, 0, &self.core.timetable);
        }
        output
    }

    fn act(&mut self, Action { net, kind, .. }: Action, units: &mut Units<V>) -> Option<V> {
        let (layout, vector) = (self.core.layout, self.vector);
        let held = |net: Net| (net, self.registers[net as usize]);
        match kind {
            ActionKind::Read(position) => {
                self.registers[net as usize] = *self.word(layout.word_at(position as usize));
            }
            ActionKind::Compute => {
                let mut operands = units.engine.program.instruction(net).operands();
                let first = operands.next().unwrap_or(net);
                let operands = [first, operands.next().unwrap_or(first)].map(held);
                self.registers[net as usize] =
                    units.fire(self.core.part_of(net), vector, net, operands);
            }
            ActionKind::Write(position) => {
                let (word, value) = (layout.word_at(position as usize), held(net));
                *self.word(word) = units.store(word, vector, value);
            }
            ActionKind::Output => return Some(units.round(vector, held(net))),
        }
        None
    }

    fn word(&mut self, word: Part) -> &mut V {
        &mut self.banks[word.number as usize][word.word.unwrap_or(0) as usize]
    }
}
