//! The proposers. Each only suggests hypotheses; the ranking simulates and scores them all alike.

mod dead_units;
mod naming;
mod one_unit;
mod pairs;
mod readings;
mod several_units;
mod smallest;
mod sparsify;
mod ties;

pub(super) use dead_units::{Effort, dead_rivals, dead_units};
pub(super) use naming::unnamed;
pub(super) use one_unit::one_unit;
pub(super) use pairs::pairs;
pub(super) use readings::Reading;
pub(super) use several_units::several_units;
pub(super) use smallest::Smallest;

use crate::program::Net;

/// The units that may explain a whole residual alone.
pub(super) struct SingleUnits {
    /// By being dead.
    pub(super) dead: Vec<Net>,
    /// By carrying other values.
    pub(super) wrong: Vec<Net>,
}

/// The units whose columns are parallel to a residual, found without scoring them all.
pub(super) struct LookUp {
    pub(super) nets: Vec<Net>,
    /// Otherwise they are only a guess, which stands if one of them is exactly right when dead.
    pub(super) is_sure: bool,
}

/// The units that may be the next dead one.
pub(super) struct DeadCandidates {
    /// Those that may explain all that is left.
    pub(super) last: Vec<Net>,
    /// Those that explain most, each with an estimate of the energy that it leaves.
    pub(super) best: Vec<(Net, f64)>,
}

#[cfg(test)]
mod tests;
