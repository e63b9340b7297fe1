//! Getting an exact sum into a word: rounding away low bits, then saturating or wrapping high ones.

use std::collections::BTreeSet;

use super::sum::Sum;
use crate::arith::fixed::{Rounding, Word};
use crate::verilog::text::fill;

/// Writes the narrowings. Verilog-2005 has no generic functions, so each pair of widths that
/// occurs gets its own, such as `round_34_to_18`.
pub(in crate::verilog) struct Narrower {
    rounding: Rounding,
    called: BTreeSet<(Step, u32, u32)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Round,
    Saturate,
    Wrap,
}

impl Step {
    fn function(self, from: u32, to: u32) -> (String, &'static str) {
        let (verb, template) = match self {
            Self::Round => ("round", include_str!("../templates/round.v")),
            Self::Saturate => ("saturate", include_str!("../templates/saturate.v")),
            Self::Wrap => ("wrap", include_str!("../templates/wrap.v")),
        };
        (format!("{verb}_{from}_to_{to}"), template)
    }
}

impl Narrower {
    pub(in crate::verilog) fn new(rounding: Rounding) -> Self {
        Self { rounding, called: BTreeSet::new() }
    }

    /// The expression for what `word` holds of `sum`.
    pub(in crate::verilog) fn narrow(&mut self, sum: &Sum, word: Word) -> String {
        let (width, places) = (u32::from(word.width), i32::from(word.lsb) - sum.lsb);
        // Once every bit has been shifted out, at either end, shifting further changes nothing.
        let dropped = places.max(0).unsigned_abs().min(sum.bits(0) + 1);
        let shift = places.min(0).unsigned_abs().min(width);

        // Only saturation looks at the bits above the word.
        let needed = if word.saturates { self.biased_bits(sum, dropped) } else { 0 };
        let exact = (needed.max(sum.operand_bits()) + shift).max(dropped + width);

        let rounded = self.call(Step::Round, exact, exact - dropped, sum.verilog(shift, exact));
        let confine = if word.saturates { Step::Saturate } else { Step::Wrap };
        self.call(confine, exact - dropped, width, rounded)
    }

    /// The bits of a word with that last bit which holds any value of `sum`, once it is rounded.
    pub(in crate::verilog) fn rounded_bits(&self, sum: &Sum, lsb: i32) -> u32 {
        let dropped = (lsb - sum.lsb).max(0).unsigned_abs().min(sum.bits(0) + 1);
        self.biased_bits(sum, dropped).saturating_sub(dropped)
            + (sum.lsb - lsb).max(0).unsigned_abs()
    }

    fn biased_bits(&self, sum: &Sum, dropped: u32) -> u32 {
        sum.bits(if self.rounding == Rounding::Truncate { 0 } else { (1 << dropped) / 2 })
    }

    fn call(&mut self, step: Step, from: u32, to: u32, argument: String) -> String {
        if from == to {
            return argument;
        }
        self.called.insert((step, from, to));
        format!("{}({argument})", step.function(from, to).0)
    }

    pub(in crate::verilog) fn functions(&self) -> String {
        let define = |&(step, from, to): &(Step, u32, u32)| {
            let (name, template) = step.function(from, to);
            let (how, bias) = match step {
                Step::Round => self.bias(from, from - to),
                Step::Saturate | Step::Wrap => Default::default(),
            };
            let sizes = fill(template, &[("FROM", &from), ("TO", &to), ("LOST", &(from - to))]);
            fill(&sizes, &[("NAME", &name), ("HOW", &how), ("BIAS", &bias)])
        };
        self.called.iter().map(define).collect()
    }

    /// The rounding in words, and what it adds before the low bits go.
    fn bias(&self, width: u32, dropped: u32) -> (&'static str, String) {
        let half = 1u128 << (dropped - 1);
        match self.rounding {
            Rounding::Even => (
                "Rounds to the nearest, and ties to the even neighbour.",
                format!(" + (exact[{dropped}] ? {width}'h{half:x} : {width}'h{:x})", half - 1),
            ),
            Rounding::Up => {
                ("Rounds to the nearest, and ties upwards.", format!(" + {width}'h{half:x}"))
            }
            Rounding::Truncate => ("Rounds downwards.", String::new()),
        }
    }
}
