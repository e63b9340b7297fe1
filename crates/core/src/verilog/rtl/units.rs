//! What a folded core asks of an arithmetic: its adders and its rotators.

use super::builder::{Rtl, Value};
use super::tables::Counter;
use crate::arith::fixed::Word;
use crate::circuit::Constant;
use crate::fold::RomFormat;
use crate::fold::multiplier::ComplexFactor;
use crate::program::binding::{Rotator, Step};
use crate::verilog::fixed::Signal;

/// A unit's result, and the condition on which it overflowed, if it can.
pub(in crate::verilog) struct Outcome {
    pub(in crate::verilog) value: Value,
    pub(in crate::verilog) overflow: Option<String>,
}

/// The formats of a unit's operands and of its result. Modular units ignore them.
pub(in crate::verilog) type Words = [Word; 2];

/// A multiplier's second operand: c + di, or a residue in Montgomery's form.
pub(in crate::verilog) struct Factor {
    /// A residue is `c` alone.
    pub(super) words: ComplexFactor<Signal>,
    pub(super) lsb: i32,
}

/// Each method declares its result on wires whose names start with `stem`.
pub(in crate::verilog) trait Units {
    /// The word of the lanes after a step.
    fn lane_word(&self, step: &Step) -> Word;

    /// One word of an input, from its slice of a port.
    fn input(&mut self, slice: String) -> String;

    /// u + sign·v.
    fn add(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        words: Words,
        operands: [&Value; 2],
        sign: i128,
    ) -> Outcome;

    /// x times one of the program's constants that needs no multiplier, or with none, times 1.
    fn shift(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        words: Words,
        x: &Value,
        by: Option<u32>,
    ) -> Outcome;

    /// A constant as a word of a ROM.
    fn rom_word(&self, constant: Constant, format: RomFormat) -> u128;

    /// The factor that such a word stands for.
    fn factor(&self, rtl: &mut Rtl, stem: &str, word: &Signal, format: RomFormat) -> Factor;

    /// A streaming rotator's constant for this beat, after the cycles that its ROM takes.
    fn rotator_factor(
        &self,
        rtl: &mut Rtl,
        stem: &str,
        rotator: &Rotator,
        counter: &Counter,
    ) -> Factor;

    /// x times a factor, after the cycles that `fold/pipelining.rs` gives a product.
    fn product(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        words: Words,
        x: &Value,
        by: Factor,
    ) -> Outcome;

    /// x in the outputs' format.
    fn round(&mut self, rtl: &mut Rtl, stem: &str, words: Words, x: &Value) -> Outcome;

    /// The functions that the expressions so far have called.
    fn functions(&self) -> String;
}
