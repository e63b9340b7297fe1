//! The fixed-point units of a folded core.

use super::builder::{Bits, Rtl, Value, any, unpacked};
use super::tables::Counter;
use super::units::{Factor, Outcome, Units, Words};
use crate::arith::fixed::{FixedPath, Word};
use crate::circuit::Constant;
use crate::fold::multiplier::{ComplexFactor, complex_product, constant_factor};
use crate::fold::{ROM_CYCLES, RomFormat, lane_word};
use crate::program::binding::{Rotator, Step};
use crate::verilog::fixed::{Narrower, Signal, Sum, Term};

pub(super) struct FixedUnits<'a> {
    path: &'a FixedPath,
    narrower: Narrower,
}

impl<'a> FixedUnits<'a> {
    pub(super) fn new(path: &'a FixedPath) -> Self {
        Self { path, narrower: Narrower::new(path.format.rounding) }
    }

    /// Narrows exact sums into a word. Where that can overflow, the rounded sums get wires
    /// of their own, so that their high bits can be watched.
    fn settle(&mut self, rtl: &mut Rtl, stem: &str, mut sums: [Sum; 2], word: Word) -> Outcome {
        let (width, mut overflows) = (u32::from(word.width), Vec::new());
        for (sum, part) in sums.iter_mut().zip(rtl.parts) {
            let bits = self.narrower.rounded_bits(sum, word.lsb.into());
            if self.path.format.may_overflow() && bits > width {
                let rounded =
                    self.narrower.narrow(sum, Word { width: bits as u8, saturates: false, ..word });
                let rounded =
                    rtl.wire(Bits::Signed, format!("{stem}_wide{}", part.suffix), bits, &rounded);
                let top = format!("{}[{}:{}]", rounded.name, bits - 1, width - 1);
                overflows.push(format!("(|{top} && ~&{top})"));
                *sum = Sum::new([Term::scaled(rounded, 1)], word.lsb.into());
            }
        }
        let words = sums.map(|sum| self.narrower.narrow(&sum, word));
        let overflow = any(overflows).map(|any| rtl.flag(format!("{stem}_overflows"), &any));
        Outcome { value: rtl.value(stem, width, &|p| words[p].clone()), overflow }
    }
}

impl Units for FixedUnits<'_> {
    fn lane_word(&self, step: &Step) -> Word {
        lane_word(self.path, step)
    }

    fn input(&mut self, slice: String) -> String {
        slice
    }

    fn add(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        [from, to]: Words,
        [u, v]: [&Value; 2],
        sign: i128,
    ) -> Outcome {
        let terms = |p: usize| [Term::scaled(u[p].clone(), 1), Term::scaled(v[p].clone(), sign)];
        let sums = [0, 1].map(|p| Sum::new(terms(p), i32::from(from.lsb)));
        self.settle(rtl, stem, sums, to)
    }

    fn shift(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        [from, to]: Words,
        x: &Value,
        by: Option<u32>,
    ) -> Outcome {
        let by = by.map(|number| self.path.coefficients[number as usize]);
        let (c, d, lsb) = by.map_or((1, 0, 0), |by| (by.integer.re, by.integer.im, by.lsb));
        if (c, d) == (0, 0) {
            x.iter().for_each(|word| rtl.discard(word.name.clone()));
        }
        let lsb = if (c, d) == (0, 0) { to.lsb.into() } else { i32::from(from.lsb) + lsb };
        let sums =
            Term::rotated(&[x[0].clone(), x[1].clone()], c, d).map(|terms| Sum::new(terms, lsb));
        self.settle(rtl, stem, sums, to)
    }

    fn rom_word(&self, constant: Constant, format: RomFormat) -> u128 {
        format.packed(self.path.format.hold(constant))
    }

    fn factor(&self, rtl: &mut Rtl, stem: &str, word: &Signal, format: RomFormat) -> Factor {
        let RomFormat { width, lsb } = format;
        let part = |part: usize| {
            let name = format!("{stem}_{}", ["c", "d"][part]);
            rtl.wire(Bits::Signed, name, width, &unpacked(word, 2, part, width))
        };
        let [c, d] = [0, 1].map(part);
        Factor { words: ComplexFactor { c, d: Some(d), are_negated: [false; 2] }, lsb }
    }

    fn rotator_factor(
        &self,
        rtl: &mut Rtl,
        stem: &str,
        rotator: &Rotator,
        counter: &Counter,
    ) -> Factor {
        if let Some(number) = rotator.constants.constant() {
            let held = self.path.coefficients[number as usize];
            let words = constant_factor(rtl, stem, [held.integer.re, held.integer.im]);
            return Factor { words, lsb: held.lsb };
        }
        let format = RomFormat::of(self.path, rotator);
        let (width, word) =
            (format.width, |number: u32| format.packed(self.path.coefficients[number as usize]));
        let name_of_rom = format!("{stem}_rom");
        let due = counter.rom(rtl, &name_of_rom, &rotator.constants, 2 * width, &word);
        let read = rtl.later(
            Bits::Unsigned,
            &format!("{stem}_read"),
            &Signal { name: due, width: 2 * width },
            ROM_CYCLES,
        );
        self.factor(rtl, stem, &read, format)
    }

    fn product(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        [from, to]: Words,
        x: &Value,
        by: Factor,
    ) -> Outcome {
        let sums = complex_product(rtl, stem, [&x[0], &x[1]], &by.words).map(|exact| {
            let lsb = i32::from(from.lsb) + by.lsb + exact.shift as i32;
            Sum::new([Term::scaled(exact.word, 1)], lsb)
        });
        self.settle(rtl, stem, sums, to)
    }

    fn round(&mut self, rtl: &mut Rtl, stem: &str, words: Words, x: &Value) -> Outcome {
        self.shift(rtl, stem, words, x, None)
    }

    fn functions(&self) -> String {
        self.narrower.functions()
    }
}
