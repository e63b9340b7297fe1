//! The units of a folded core modulo M. A rotator uses Montgomery's method, so its ROM holds c·R.

use super::builder::{Bits, Rtl, Value};
use super::tables::Counter;
use super::units::{Factor, Outcome, Units, Words};
use crate::arith::Datapath;
use crate::arith::fixed::Word;
use crate::arith::modular::ModularPath;
use crate::circuit::Constant;
use crate::fold::multiplier::{ComplexFactor, Logic as _, montgomery_product};
use crate::fold::{Montgomery, ROM_CYCLES, RomFormat};
use crate::program::binding::{Rotator, Step};
use crate::verilog::fixed::Signal;
use crate::verilog::logic::Logic;
use crate::verilog::modular::{ADD, ModularLogic, SUBTRACT};

pub(super) struct ModularUnits<'a> {
    path: &'a ModularPath,
    width: u32,
    logic: ModularLogic<'a>,
}

impl<'a> ModularUnits<'a> {
    pub(super) fn new(path: &'a ModularPath) -> Self {
        Self { path, width: path.modulus.width(), logic: ModularLogic::new(path) }
    }

    fn result(&self, rtl: &mut Rtl, stem: &str, expression: &str) -> Outcome {
        Outcome { value: rtl.value(stem, self.width, &|_| expression.into()), overflow: None }
    }
}

impl Units for ModularUnits<'_> {
    fn lane_word(&self, _: &Step) -> Word {
        Word::plain(self.width)
    }

    fn input(&mut self, slice: String) -> String {
        self.logic.input(slice)
    }

    fn add(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        _: Words,
        operands: [&Value; 2],
        sign: i128,
    ) -> Outcome {
        let function = if sign < 0 { SUBTRACT } else { ADD };
        let call = self.logic.call(function, &operands.map(|value| value[0].name.clone()));
        self.result(rtl, stem, &call)
    }

    /// Modulo M, only 1 needs no multiplier.
    fn shift(&mut self, rtl: &mut Rtl, stem: &str, _: Words, x: &Value, _: Option<u32>) -> Outcome {
        self.result(rtl, stem, &x[0].name)
    }

    fn rom_word(&self, constant: Constant, _: RomFormat) -> u128 {
        Montgomery(self.path.modulus).word_of(self.path.evaluate(constant).unwrap_or(0)).into()
    }

    fn factor(&self, rtl: &mut Rtl, stem: &str, word: &Signal, _: RomFormat) -> Factor {
        unsigned_factor(rtl.signed(format_args!("{stem}_c"), word))
    }

    fn rotator_factor(
        &self,
        rtl: &mut Rtl,
        stem: &str,
        rotator: &Rotator,
        counter: &Counter,
    ) -> Factor {
        let (form, width) = (Montgomery(self.path.modulus), self.width);
        let word = |number: u32| u128::from(form.word_of(self.path.constants()[number as usize]));
        if let Some(number) = rotator.constants.constant() {
            return unsigned_factor(rtl.constant(
                format_args!("{stem}_c"),
                word(number),
                width + 1,
            ));
        }
        let due = counter.rom(rtl, &format!("{stem}_rom"), &rotator.constants, width, &word);
        let read = rtl.later(
            Bits::Unsigned,
            &format!("{stem}_read"),
            &Signal { name: due, width },
            ROM_CYCLES,
        );
        self.factor(rtl, stem, &read, RomFormat { width, lsb: 0 })
    }

    fn product(&mut self, rtl: &mut Rtl, stem: &str, _: Words, x: &Value, by: Factor) -> Outcome {
        let halves =
            montgomery_product(rtl, stem, Montgomery(self.path.modulus), [&x[0], &by.words.c]);
        let difference = self.logic.call(SUBTRACT, &halves.map(|half| half.name));
        self.result(rtl, stem, &difference)
    }

    fn round(&mut self, rtl: &mut Rtl, stem: &str, _: Words, x: &Value) -> Outcome {
        let reduced = self.logic.input(x[0].name.clone());
        self.result(rtl, stem, &reduced)
    }

    fn functions(&self) -> String {
        self.logic.functions()
    }
}

fn unsigned_factor(c: Signal) -> Factor {
    Factor { words: ComplexFactor { c, d: None, are_negated: [false; 2] }, lsb: 0 }
}
