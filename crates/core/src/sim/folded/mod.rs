//! A folded chip, one tick at a time: its registers, counters, delay lines and banks.

mod banks;
mod in_place;
mod line;
mod machine;
mod station;
mod trace;
mod units;

pub use machine::{Beat, Machine};
pub(super) use trace::trace;
