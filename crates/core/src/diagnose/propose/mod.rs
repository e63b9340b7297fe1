//! The proposers. Each only suggests hypotheses; the ranking simulates and scores them all alike.

mod dead_units;
mod naming;
mod one_unit;
mod pairs;
mod readings;
mod several_units;
mod sparsify;
mod ties;

pub(crate) use dead_units::{Effort, dead_rivals, dead_units};
pub(crate) use naming::unnamed;
pub(crate) use one_unit::one_unit;
pub(crate) use pairs::pairs;
pub(crate) use several_units::several_units;

#[cfg(test)]
mod tests;
