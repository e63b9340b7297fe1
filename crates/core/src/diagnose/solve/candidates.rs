//! The argument and result types of a solver.

use crate::program::Net;

/// The units that may explain a whole residual alone.
pub(crate) struct SingleUnits {
    /// Candidates for being dead.
    pub(crate) dead: Vec<Net>,
    /// Candidates for an unmodelled fault.
    pub(crate) wrong: Vec<Net>,
}

/// The units whose columns are parallel to a residual, found without scoring them all.
pub(crate) struct LookUp {
    pub(crate) nets: Vec<Net>,
    /// If false, the nets are accepted only if one of them, when dead, matches the outputs exactly.
    pub(crate) is_conclusive: bool,
}

/// The units that may be the next dead one.
pub(crate) struct DeadCandidates {
    /// Those that may explain the whole remaining residual.
    pub(crate) completing: Vec<Net>,
    /// Those that explain the most, each with an estimate of the remaining energy.
    pub(crate) best: Vec<(Net, f64)>,
}

/// One unit on one probe.
#[derive(Debug, Clone, Copy)]
pub(crate) struct UnitValues<V> {
    /// Its first operand.
    pub(crate) operand: V,
    /// The correct result for its operands, which earlier faults may have changed.
    pub(crate) right: V,
    pub(crate) wrong: V,
}
