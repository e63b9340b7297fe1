//! One pass of an in-place core over its memory.

use super::layout::Layout;
use crate::circuit::Constant;
use crate::program::{Form, Net};

#[derive(Debug, Clone)]
pub(crate) struct Pass {
    pub(crate) walk: Walk,
    pub(crate) form: Form,
    /// The tick on which its counter starts.
    pub(crate) first_tick: u32,
    /// Its products, each with its constant and the value of the counter from which the ROM's
    /// address is made. For pairs, that value is the position of the butterfly's first operand.
    pub(crate) products: Vec<(Net, Constant, u32)>,
    /// The graph multiplies by this power of i just before each product. The rotator does both at once.
    pub(crate) quarter_turns: u32,
    /// The net at each position after this pass.
    pub(crate) leaving: Vec<Net>,
}

/// The order in which a pass visits the memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Walk {
    /// On each tick, each butterfly takes two positions that differ in this bit.
    Pairs(u32),
    /// On each tick, the first rotator takes one word.
    Words,
    /// For real inputs: the first butterfly takes bin k on one tick and the conjugate of bin M − k
    /// on the next, since the two may be in one bank. It writes their sum and difference.
    Separate,
    /// Reads in the same order as `Separate`, and makes the outputs from the results of that pass.
    Combine,
}

impl Pass {
    pub(crate) fn adds(&self) -> bool {
        self.form != Form::Scale
    }

    pub(crate) fn multiplies(&self) -> bool {
        self.form != Form::Plain
    }
}

impl Walk {
    pub(crate) fn is_mirrored(self) -> bool {
        matches!(self, Self::Separate | Self::Combine)
    }

    /// How many butterflies work.
    pub(crate) fn butterflies(self, layout: Layout) -> usize {
        if let Self::Pairs(_) = self { layout.butterflies } else { 1 }
    }

    /// The number of ticks on which a pass reads from the memory.
    pub(crate) fn ticks(self, layout: Layout) -> usize {
        match self {
            Self::Pairs(_) => layout.rows / layout.banks(),
            Self::Words => layout.rows,
            Self::Separate | Self::Combine => 2 * (layout.rows / 2 + 1),
        }
    }
}
