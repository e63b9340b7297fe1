//! From the ranking to a verdict.
//!
//! `standings.rs` compares the leader with the other hypotheses and lists any doubt about it. The
//! result is plain data, from which `verdict.rs` decides.

mod conclusion;
mod culprits;
mod doubts;
mod more_probes;
mod stand_ins;
mod standings;
mod verdict;

pub(crate) use conclusion::Conclusion;
pub(crate) use culprits::culprits;
pub(crate) use doubts::Doubt;
pub(crate) use more_probes::{next_probe_count, probes_to_give_up};
pub(crate) use stand_ins::port_of;
pub(crate) use standings::{Other, Standings};
pub use verdict::Verdict;
pub(crate) use verdict::verdict;

#[cfg(test)]
mod tests;
