//! How many registers stand before each step's last logic.
//!
//! One parts it from the step before. The rest are in its memories and its multipliers. The Verilog
//! is written to these numbers, and the simulator's clock counts them.

use super::words::lane_word;
use crate::arith::Kind;
use crate::program::binding::{Step, Work};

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

/// From a delay line's address to its word. Each word must be written before it is next read, so
/// this is less than the line's length.
pub(crate) fn read_cycles(delay: usize) -> u32 {
    match delay {
        1 => 0,
        ..LONG_LINE => 1,
        _ => ROM_CYCLES,
    }
}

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
            let reduction = if let Kind::Modular(_) = kind { REDUCTION_CYCLES } else { 0 };
            1 + ROM_CYCLES + PRODUCT_CYCLES + reduction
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
