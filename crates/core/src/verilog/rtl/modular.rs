//! The units of a folded core modulo M.
//!
//! A rotator uses Montgomery's method, with R = 2^W. Its ROM holds c·R. Of t = x·(c·R), it takes
//! q = t/M modulo R, so that t − q·M is a multiple of R: the high halves' difference is x·c. The two
//! products by constants are a few shifts and adds, for the moduli that people choose.

use super::builder::{Bits, Rtl, Value};
use super::product::{Addend, constant, partial_products, total};
use super::tables::Counter;
use super::units::{Factor, Outcome, Units, Words};
use crate::arith::Datapath;
use crate::arith::fixed::Word;
use crate::arith::modular::ModularPath;
use crate::circuit::Constant;
use crate::fold::{Montgomery, ROM_CYCLES, RomFormat};
use crate::program::binding::{Rotator, Step};
use crate::verilog::fixed::Signal;
use crate::verilog::logic::Logic;
use crate::verilog::modular::{ADD, ModularLogic, SUBTRACT};

/// Each product by a constant takes this many cycles.
const CONSTANT_CYCLES: u32 = 2;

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

    /// An unsigned word as a signed one.
    fn signed(&self, rtl: &mut Rtl, name: String, word: &str) -> Signal {
        rtl.wire(Bits::Signed, name, self.width + 1, &format!("{{1'b0, {word}}}"))
    }

    /// The low W bits of a product and the next W.
    fn halves(&self, rtl: &mut Rtl, name: String, product: &Addend) -> [String; 2] {
        let (width, bits) =
            (self.width, (2 * self.width + 1).max(product.signal.width + product.shift));
        let name =
            rtl.wire(Bits::Signed, name, bits, &product.signal.widened(product.shift, bits)).name;
        rtl.discard(format!("{name}[{}:{}]", bits - 1, 2 * width));
        [0, width].map(|low| format!("{name}[{}:{low}]", low + width - 1))
    }

    /// The two halves of x times a constant, which comes with its signed digits.
    fn times(
        &self,
        rtl: &mut Rtl,
        stem: &str,
        x: &str,
        (by, digits): (u64, Vec<(u32, bool)>),
    ) -> [String; 2] {
        let x = self.signed(rtl, format!("{stem}_x"), x);
        let addend = |(shift, is_negative)| Addend { signal: x.clone(), shift, is_negative };
        let mut addends: Vec<Addend> = digits.into_iter().map(addend).collect();
        let mut levels = CONSTANT_CYCLES;
        if addends.len() > Montgomery::MOST_DIGITS {
            let by = constant(rtl, format!("{stem}_by"), by.into(), self.width + 1);
            (addends, levels) =
                (partial_products(rtl, &format!("{stem}_part"), &x, &by), levels - 1);
        }
        let product = total(rtl, &format!("{stem}_sum"), addends, levels);
        self.halves(rtl, stem.into(), &product)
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
        unsigned_factor(self.signed(rtl, format!("{stem}_c"), &word.name))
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
            return unsigned_factor(constant(rtl, format!("{stem}_c"), word(number), width + 1));
        }
        let due = counter.rom(rtl, &format!("{stem}_rom"), &rotator.constants, width, &word);
        let read = rtl.later(
            Bits::Unsigned,
            &format!("{stem}_word"),
            &Signal { name: due, width },
            ROM_CYCLES,
        );
        self.factor(rtl, stem, &read, RomFormat { width, lsb: 0 })
    }

    fn product(&mut self, rtl: &mut Rtl, stem: &str, _: Words, x: &Value, by: Factor) -> Outcome {
        let ([inverse, modulus], width) = (Montgomery(self.path.modulus).constants(), self.width);
        let a = self.signed(rtl, format!("{stem}_a"), &x[0].name);
        let partials = partial_products(rtl, &format!("{stem}_ac"), &a, &by.parts[0]);
        let product = total(rtl, &format!("{stem}_t_sum"), partials, 2);
        let [t_low, t_high] = self.halves(rtl, format!("{stem}_t"), &product);

        let [q, above_q] = self.times(rtl, &format!("{stem}_q"), &t_low, inverse);
        let [qm_low, qm_high] = self.times(rtl, &format!("{stem}_qm"), &q, modulus);
        [above_q, qm_low].into_iter().for_each(|bits| rtl.discard(bits));
        let t_high = Signal { name: t_high, width };
        let t_high =
            rtl.later(Bits::Unsigned, &format!("{stem}_t_high"), &t_high, 2 * CONSTANT_CYCLES);
        let difference = self.logic.call(SUBTRACT, &[t_high.name, qm_high]);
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
    Factor { parts: vec![c], are_negated: [false; 2], lsb: 0 }
}
