//! Everything that the layout reads.

use super::ruler::Ruler;
use crate::circuit::Stage;
use crate::draw::gates::Gate;
use crate::draw::marks::Marks;
use crate::draw::options::Options;
use crate::draw::values::Values;
use crate::program::Program;

pub struct Subject<'a> {
    pub program: &'a Program,
    pub gates: &'a [Gate],
    pub options: &'a Options,
    pub marks: &'a Marks,
    pub values: Option<&'a Values>,
    /// The order of the root that has all the circuit's roots among its powers.
    pub common_root: Option<u64>,
    pub ruler: &'a Ruler,
    /// Whether a script will fill in the values, for which room is then left.
    pub live: bool,
}

impl Subject<'_> {
    /// Whether the clock has reached a stage.
    pub(super) fn has_fired(&self, stage: Stage) -> bool {
        self.options.step.is_none_or(|step| stage.0 <= step)
    }
}
