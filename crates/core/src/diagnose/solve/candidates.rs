//! The types that a solver takes and returns.

use crate::program::Net;

/// The units that may explain a whole residual alone.
pub(crate) struct SingleUnits {
    /// By being dead.
    pub(crate) dead: Vec<Net>,
    /// By carrying other values.
    pub(crate) wrong: Vec<Net>,
}

/// The units whose columns are parallel to a residual, found without scoring them all.
pub(crate) struct LookUp {
    pub(crate) nets: Vec<Net>,
    /// Otherwise they are only a guess, which stands if one of them is exactly right when dead.
    pub(crate) is_sure: bool,
}

/// The units that may be the next dead one.
pub(crate) struct DeadCandidates {
    /// Those that may explain all that is left.
    pub(crate) last: Vec<Net>,
    /// Those that explain most, each with an estimate of the energy that it leaves.
    pub(crate) best: Vec<(Net, f64)>,
}

/// One unit on one probe.
#[derive(Debug, Clone, Copy)]
pub(crate) struct UnitValues<V> {
    /// Its first operand.
    pub(crate) operand: V,
    /// What it should have made of its operands, which earlier faults may have spoilt.
    pub(crate) right: V,
    pub(crate) wrong: V,
}
