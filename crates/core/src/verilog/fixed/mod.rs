//! Fixed-point units. As in the simulator, each forms its exact result, which is a short sum of
//! terms, and narrows that into its word.

mod narrow;
mod sum;
mod units;

pub(super) use narrow::Narrower;
pub(super) use sum::{Signal, Sum, Term};
pub(super) use units::FixedLogic;
