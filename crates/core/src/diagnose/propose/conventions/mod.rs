//! Proposes conventions. Most "faults" in somebody's own FFT are the other sign, another order, a
//! scale factor or swapped parts, or several of these at once.
//!
//! `compare.rs` compares the observed outputs with those of each convention, and `scale.rs` fits a
//! factor to the closest.

mod compare;
mod frame;
mod orders;
mod roots;
mod scale;
mod structures;

pub(crate) use compare::{ConventionComparer, Conventions};
pub(crate) use frame::Frame;
pub(crate) use orders::Order;
pub(crate) use scale::{Scale, fit_scale};
pub(crate) use structures::{identity_convention, in_other_structures};

#[cfg(test)]
mod tests;
