//! The proposers, and the table that orders them.
//!
//! A proposer is a function that offers hypotheses to the [`Ranking`](super::score::Ranking). It
//! decides nothing: the ranking simulates and prices whatever it is offered.
//!
//! To add one:
//!
//! 1. Write a function that takes `&mut Ranking` and calls `offer`.
//! 2. Give it a row in `passes.rs`. If it is cheap, put it in the first group, with the condition
//!    `is_faulty`. If it is slow, put it at the end of the slow searches, with `nothing_fits`.
//! 3. Test it in `tests.rs`: alone with `Case::leader`, and with its row through `run_passes`.

mod bits;
mod causes;
mod conventions;
mod impairments;
mod parts;
mod passes;
mod search;
mod units;
mod wiring;

pub(crate) use causes::Impulses;
pub(crate) use conventions::{Order, Scale, fit_scale, identity_convention, in_other_structures};
pub(crate) use passes::run_passes;
pub(crate) use search::{ConventionSearch, Scope, Search};
pub(crate) use units::without_models;

#[cfg(test)]
mod tests;
