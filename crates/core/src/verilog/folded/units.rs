//! What the steps ask of an arithmetic: its adders and its rotators.

use super::rtl::{Rtl, Value};
use super::tables::Counter;
use crate::program::binding::{Rotator, Step};

/// A unit's result, and the condition on which it overflowed, if it can.
pub(super) struct Outcome {
    pub(super) value: Value,
    pub(super) overflow: Option<String>,
}

/// The step before, whose lanes a unit reads, and its own.
pub(super) type Steps<'a> = [&'a Step; 2];

/// Each method declares its result on wires whose names start with `stem`.
pub(super) trait Units {
    /// The bits in each word of the lanes after a step.
    fn width(&self, step: &Step) -> u32;

    /// One word of an input, from its slice of a port.
    fn input(&mut self, slice: String) -> String;

    /// u + sign·v.
    fn add(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        steps: Steps,
        operands: [&Value; 2],
        sign: i128,
    ) -> Outcome;

    /// x times one of the program's constants that needs no multiplier, or with none, times 1.
    fn shift(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        steps: Steps,
        x: &Value,
        by: Option<u32>,
    ) -> Outcome;

    /// x times a rotator's constant for this beat, after all but the first of the step's registers.
    fn multiply(
        &mut self,
        rtl: &mut Rtl,
        stem: &str,
        steps: Steps,
        x: &Value,
        by: (&Rotator, &Counter),
    ) -> Outcome;

    /// x in the outputs' format.
    fn round(&mut self, rtl: &mut Rtl, stem: &str, steps: Steps, x: &Value) -> Outcome;

    /// The functions that the expressions so far have called.
    fn functions(&self) -> String;
}
