//! How many registers a folded core has between its parts. The Verilog is written to these numbers,
//! and the simulator's clock counts them.

use super::words::lane_word;
use crate::arith::Kind;
use crate::program::Form;
use crate::program::binding::in_place::Walk;
use crate::program::binding::{Addressing, Step, Streaming, Work};

/// A block RAM is slow to give its word, so a register follows its own.
pub(crate) const ROM_CYCLES: u32 = 2;
/// A line of this many words or more is likely to go in a block RAM.
const LONG_LINE: usize = 64;
/// Partial products, and two levels of adders.
const PRODUCT_CYCLES: u32 = 3;
/// Montgomery's two further products, which are by constants.
const REDUCTION_CYCLES: u32 = 4;
/// An address, and the word that is read there.
const BANK_CYCLES: u32 = 2;

/// From a sample on a port to a check's accumulator holding its product: a weight is read, the
/// product is made and has a register, and then it is added.
pub(crate) const ACCUMULATOR_CYCLES: u32 = ROM_CYCLES + PRODUCT_CYCLES + 2;
/// From a vector's last output to its result on `alarm`.
pub(crate) const CHECK_CYCLES: u32 = ACCUMULATOR_CYCLES + 3;

/// From a delay line's address to its word. Each word must be written before it is next read, so
/// this is less than the line's length.
pub(crate) fn read_cycles(delay: usize) -> u32 {
    match delay {
        1 => 0,
        ..LONG_LINE => 1,
        _ => ROM_CYCLES,
    }
}

/// From a beat reaching the banks that order the outputs to its write. A word is written a cycle after
/// it is read, so that the two never meet. That is too late only if the first beat out needs the last
/// beat in.
pub(crate) fn write_cycles(addressing: &Addressing, core: &Streaming) -> u32 {
    let is_tight = (0..core.lanes).any(|lane| addressing.source(lane, 0) == core.beats - 1);
    BANK_CYCLES - u32::from(is_tight)
}

/// From a multiplier's operands to its result.
fn product_cycles(kind: Kind) -> u32 {
    PRODUCT_CYCLES + if let Kind::Modular(_) = kind { REDUCTION_CYCLES } else { 0 }
}

/// The registers before the last logic of a streaming core's step. One parts it from the step
/// before, and the rest are in its memories and its multipliers.
///
/// Floating point, which has no Verilog, goes as fixed point does when that needs no last rounding.
pub(super) fn registers(work: &Work, kind: Kind, before: &Step) -> u32 {
    match (work, kind) {
        (Work::Entry | Work::Wiring(_), _) => 0,
        (Work::Butterflies { .. } | Work::Switches { .. } | Work::Port, _) => 1,
        (Work::Feedback { delay, .. } | Work::Commutators { delay, .. }, _) => {
            1 + read_cycles(*delay)
        }
        (Work::Banks(_), _) => 1 + BANK_CYCLES,
        (Work::Rotators(rotators), _) if rotators.iter().flatten().any(|r| r.multiplies) => {
            1 + ROM_CYCLES + product_cycles(kind)
        }
        (Work::Rotators(rotators), _) => rotators.iter().flatten().any(|r| !r.is_wire).into(),
        (Work::Round, Kind::Fixed(path)) => {
            let word = lane_word(path, before);
            (word.lsb < path.output.lsb || (word.saturates && word.width > path.output.width))
                .into()
        }
        (Work::Round, Kind::Modular(_)) => 1,
        (Work::Round, Kind::Double | Kind::Single) => 0,
    }
}

/// The pipeline of an in-place core. Its times are in cycles after the counter has a position.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pipeline {
    /// From a rotator's operands to its result in a register.
    pub(crate) multiply: u32,
}

impl Pipeline {
    /// When an input is in its register.
    pub(crate) const LOAD: u32 = 1;
    /// When the operands are in their registers: after the position, the bank and the switch.
    pub(crate) const READ: u32 = 3;
    /// When an output is on the port: after its last shift, and its rounding.
    pub(crate) const UNLOAD: u32 = Self::READ + 2;
    /// From an adder's operands to its result in a register: the exact sum, and then its rounding.
    pub(crate) const ADD: u32 = 2;

    pub(crate) fn of(kind: Kind) -> Self {
        // In fixed point a product is rounded in one cycle, and saturated in the next.
        let saturation = u32::from(!matches!(kind, Kind::Modular(_)));
        Self { multiply: product_cycles(kind) + saturation + 1 }
    }

    /// When the adders and the rotator have their results, just before their registers.
    pub(crate) fn unit_ticks(self, form: Form) -> [u32; 2] {
        let adding = Self::ADD + if form == Form::Before { self.multiply } else { 0 };
        let multiplying = self.multiply + if form == Form::After { Self::ADD } else { 0 };
        [adding, multiplying].map(|cycles| Self::READ + cycles - 1)
    }

    /// When the result that replaces a word is in its register. A mirrored pass reads its two
    /// operands one after the other, which takes a cycle more.
    pub(crate) fn results(self, walk: Walk, form: Form) -> u32 {
        let [adding, multiplying] = self.unit_ticks(form);
        let last = if matches!(form, Form::Before | Form::Plain) { adding } else { multiplying };
        last + 1 + u32::from(walk.is_mirrored())
    }
}
