//! An upset as a fault on one net of one vector.

use super::StorageBit;
use crate::arith::fixed::Word;
use crate::arith::{Kind, Sample};
use crate::fault::BitWord;
use crate::fold::storage::{Content, Occupancy, ReadBy, Storage};
use crate::number::Number;
use crate::program::{Instruction, Net, Program};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Strike {
    pub(crate) vector: u64,
    pub(crate) net: Net,
    pub(crate) content: Content,
    /// For an accumulator, the number of products that it has added.
    pub(crate) terms: usize,
    pub(super) format: Word,
    pub(super) bit: StorageBit,
    read_by: ReadBy,
}

impl Strike {
    /// What a change of a bit does on a tick. It does nothing if that bit is not read again.
    pub(crate) fn all<'a>(
        program: &'a Program,
        storage: &'a Storage,
        word: u32,
        bit: StorageBit,
        tick: u64,
    ) -> impl Iterator<Item = Self> + 'a {
        let content = storage.content;
        let is_read = move |(_, occupancy): &(u64, &Occupancy)| {
            matches!(content, Content::Inner(..)) || bit.index < occupancy.format.width.into()
        };
        let strike = move |(vector, &Occupancy { net, format, read_by, .. }): (u64, &Occupancy)| {
            let strike = Self { vector, net, content, terms: 0, format, bit, read_by };
            let Content::Accumulated { check, side } = content else { return strike };
            let sum = &program.checkers[check].sums[side];
            let terms = sum.products.iter().take_while(|&&product| product != net).count() + 1;
            Self { net: sum.total, terms, ..strike }
        };
        storage.held(word, tick, program.timing().period()).filter(is_read).map(strike)
    }

    /// Whether it changes what the net's readers get, and not what its own unit puts out.
    pub(crate) fn is_after_unit(&self) -> bool {
        matches!(self.content, Content::Sample | Content::Output)
    }

    /// Whether a unit that reads the net, or with none the output port, gets it from the struck word.
    pub(crate) fn reaches(&self, program: &Program, reader: Option<Net>) -> bool {
        let is_check = reader.is_some_and(|reader| program.is_check(reader));
        match (self.read_by, reader) {
            (ReadBy::All, _) => !is_check || self.net as usize >= program.inputs(),
            (ReadBy::Checks, _) => is_check,
            (ReadBy::Later { has_port, .. }, None) => has_port,
            (ReadBy::Later { first, .. }, Some(reader)) => reader >= first,
            (ReadBy::Conjugators(wanted), _) => reader.is_some_and(|reader| {
                matches!(program.instruction(reader), Instruction::Conjugate(_)) == wanted
            }),
        }
    }

    /// What the word holds after the upset, if it held `value`.
    pub(crate) fn apply<V: Sample>(&self, value: V, kind: Kind) -> V {
        let StorageBit { part, index, change } = self.bit;
        let (is_imaginary, edit) =
            (part == BitWord::Imaginary, |bits: u64| change.edit(index, bits));
        V::from_number(match (kind, value.to_number()) {
            (Kind::Modular(_), Number::Integer(word)) => Number::Integer(edit(word as u64).into()),
            (Kind::Fixed(_), _) => {
                Number::Complex(self.format.edit_bits(value.to_complex(), is_imaginary, &edit))
            }
            _ => Number::Complex(kind.edit_float(value.to_complex(), is_imaginary, &edit)),
        })
    }
}
