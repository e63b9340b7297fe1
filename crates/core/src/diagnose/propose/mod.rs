//! The proposers, and the table that orders them.
//!
//! A proposer is a function that offers hypotheses to the [`Ranking`](super::score::Ranking). It
//! decides nothing: the ranking simulates and prices whatever it is offered. To add one, write the
//! function, give it a row in `passes.rs`, and give it a test in `tests.rs`.

mod bits;
mod causes;
mod conventions;
mod impairments;
mod parts;
mod passes;
mod search;
mod units;

pub(crate) use causes::Impulses;
pub(crate) use conventions::{identity_convention, in_other_structures};
pub(crate) use passes::run_passes;
pub(crate) use search::{ConventionSearch, Scope, Search};
pub(crate) use units::without_models;

#[cfg(test)]
mod tests;
