//! A [multiplier](super::multiplier) evaluated on integers, with access to each of its registers.

use std::fmt::Arguments;

use num_complex::Complex;

use super::multiplier::{
    Addend, ComplexFactor, Logic, Piece, complex_product, constant_factor, montgomery_product,
};
use super::residues::Montgomery;
use super::words::RomFormat;
use crate::arith::Kind;
use crate::arith::fixed::Exact;
use crate::program::{Instruction, Net, Program};

/// A word inside a multiplier. Of one that is wider than 128 bits, the low 128 are kept; no result
/// depends on the others.
#[derive(Clone, Copy)]
pub(crate) struct Integer {
    pub(crate) value: i128,
    pub(crate) width: u32,
    /// The cycles since the multiplier had its operands.
    pub(crate) cycle: u32,
}

impl Integer {
    pub(crate) fn operand(value: i128, width: u32) -> Self {
        Self { value, width, cycle: 0 }
    }

    /// The value of its bits in two's complement.
    pub(crate) fn signed(self) -> i128 {
        let spare = i128::BITS.saturating_sub(self.width);
        self.value << spare >> spare
    }

    /// The value of its bits with no sign. It has at most 64.
    pub(crate) fn unsigned(self) -> u64 {
        self.value as u64 & u64::MAX >> (64 - self.width)
    }

    fn piece(self, Piece { low, width, is_top }: Piece) -> i128 {
        let bits = self.signed() >> low;
        if is_top { bits } else { bits & ((1 << (width - 1)) - 1) }
    }
}

impl Addend<Integer> {
    pub(crate) fn value(&self) -> i128 {
        let size = self.word.signed() << self.shift;
        if self.is_negative { size.wrapping_neg() } else { size }
    }
}

/// Evaluates a multiplier. Its function gets each register's name and value, and may change the value.
pub(crate) struct Integers<'a>(pub(crate) &'a mut dyn FnMut(Arguments, &mut Integer));

impl Integers<'_> {
    fn register(&mut self, name: Arguments, value: i128, width: u32, from: &Integer) -> Integer {
        let mut word = Integer { value, width, cycle: from.cycle + 1 };
        self.0(name, &mut word);
        word
    }
}

impl Logic for Integers<'_> {
    type Word = Integer;

    fn width(word: &Integer) -> u32 {
        word.width
    }

    fn constant(&mut self, _: Arguments, value: u128, width: u32) -> Integer {
        Integer::operand(value as i128, width)
    }

    fn product(
        &mut self,
        name: Arguments,
        width: u32,
        [(a, x), (b, y)]: [(&Integer, Piece); 2],
    ) -> Integer {
        self.register(name, a.piece(x) * b.piece(y), width, a)
    }

    fn gate(
        &mut self,
        name: Arguments,
        (a, bit): (&Integer, u32),
        (b, piece): (&Integer, Piece),
    ) -> Integer {
        let later = if a.cycle > b.cycle { a } else { b };
        self.register(name, (a.value >> bit & 1) * b.piece(piece), piece.width, later)
    }

    fn sum(&mut self, name: Arguments, width: u32, addends: &[Addend<Integer>]) -> Integer {
        let sum = addends.iter().map(Addend::value).fold(0, i128::wrapping_add);
        self.register(name, sum, width, &addends[0].word)
    }

    fn delay(&mut self, name: Arguments, word: &Integer) -> Integer {
        self.register(name, word.value, word.width, word)
    }

    fn signed(&mut self, _: Arguments, word: &Integer) -> Integer {
        Integer { value: word.unsigned().into(), width: word.width + 1, ..*word }
    }

    fn halves(&mut self, _: Arguments, width: u32, product: &Addend<Integer>) -> [Integer; 2] {
        [0, width].map(|low| Integer { value: product.value() >> low, width, ..product.word })
    }
}

/// The shape of one physical multiplier.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Multiplier {
    pub(crate) operand_bits: u32,
    /// `None` if its factor is one constant.
    pub(crate) rom: Option<RomFormat>,
}

impl Multiplier {
    /// A constant as this multiplier gets it.
    pub(crate) fn factor(self, held: Exact) -> Exact {
        let lsb = self.rom.map_or(held.lsb, |rom| rom.lsb);
        Exact { integer: held.integer * (1 << (held.lsb - lsb)), lsb }
    }

    /// The exact product in fixed point.
    pub(crate) fn complex(
        self,
        logic: &mut Integers,
        stem: &str,
        x: Exact,
        factor: Exact,
    ) -> Exact {
        let [a, b] =
            [x.integer.re, x.integer.im].map(|part| Integer::operand(part, self.operand_bits));
        let parts = [factor.integer.re, factor.integer.im];
        let words = match self.rom {
            Some(rom) => {
                let [c, d] = parts.map(|part| Integer::operand(part, rom.width));
                ComplexFactor { c, d: Some(d), are_negated: [false; 2] }
            }
            None => constant_factor(logic, stem, parts),
        };
        let [re, im] = complex_product(logic, stem, [&a, &b], &words).map(|part| part.value());
        Exact { integer: Complex::new(re, im), lsb: x.lsb + factor.lsb }
    }

    /// The product modulo M, given the factor in Montgomery's form.
    pub(crate) fn residue(
        self,
        logic: &mut Integers,
        stem: &str,
        form: Montgomery,
        [x, word]: [u64; 2],
    ) -> u64 {
        let width = self.operand_bits;
        let operands =
            [&Integer::operand(x.into(), width), &Integer::operand(word.into(), width + 1)];
        let [t, qm] = montgomery_product(logic, stem, form, operands).map(Integer::unsigned);
        Integer::operand(form.0.subtract(t, qm).into(), width).unsigned()
    }

    /// Its registers, each with its name. `product` is one of the nets that it computes.
    pub(crate) fn registers(
        self,
        program: &Program,
        kind: Kind,
        product: Net,
        stem: &str,
    ) -> Vec<(String, Integer)> {
        let mut registers = Vec::new();
        let logic = &mut Integers(&mut |name, word| registers.push((name.to_string(), *word)));
        match (kind, program.instruction(product)) {
            (Kind::Fixed(path), Instruction::Multiply(_, by)) => {
                let held = path.coefficients[by as usize];
                self.complex(logic, stem, Exact { integer: Complex::ZERO, lsb: 0 }, held);
            }
            (Kind::Modular(path), _) => {
                _ = self.residue(logic, stem, Montgomery(path.modulus), [0, 0])
            }
            _ => {}
        }
        registers
    }
}
