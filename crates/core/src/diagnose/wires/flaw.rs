//! What can be wrong with one operation.

use crate::program::Net;

/// A wrong operation.
pub(crate) struct Blame<V> {
    /// The net that it drives.
    pub(crate) net: Net,
    pub(crate) flaw: Flaw<V>,
    /// The other operations that take part, the most suspect first.
    pub(crate) related: Vec<Net>,
}

pub(crate) enum Flaw<V> {
    /// It multiplies by the wrong constant, or by none, on the way into a transform of `points`.
    Factor { actual: Option<V>, right: V, points: usize },
    /// It adds where it should subtract, or the reverse.
    Sign { subtracts: bool },
    /// Its terms depend on these sets of inputs, which are not evenly spaced together. The first set
    /// would be so with the `partner`.
    Pair { terms: Vec<Vec<usize>>, partner: Option<Vec<usize>> },
    /// It is the last sum of this output, and has no terms for these inputs.
    MissingTerms { output: usize, inputs: Vec<usize> },
    /// Two of its terms depend on this input.
    Overlap { terms: [Vec<usize>; 2], input: usize },
    /// Its term on these inputs is a part of another output than the one that the sum is for.
    Operand {
        inputs: Vec<usize>,
        belongs_to: Option<usize>,
        needed_for: usize,
        /// That term's net, if no reader makes a sound wire of it. Then its driver may be at fault.
        unconfirmed: Option<Net>,
    },
    /// Its node reads `actual` where it should read `right`. `position` is 0 or 1 if the node has two operands.
    WrongOperand { position: Option<usize>, actual: Net, right: Net },
    /// Its node would be right with its two operands exchanged.
    ExchangedOperands,
    /// It multiplies two signals.
    Product,
    /// It adds a constant to a signal.
    Offset(V),
    /// It conjugates a signal.
    Conjugate,
    /// Its result does not depend on the inputs.
    Cancels,
    /// Other values on this net would make every output right, but no other constant would.
    Repairable,
    /// Its value is wrong, and no simpler description fits.
    Value,
    /// Every wire that leads to this output is sound.
    Output(usize, OutputFlaw<V>),
}

pub(crate) enum OutputFlaw<V> {
    Constant(V),
    /// It does not depend on these inputs.
    Lacks(Vec<usize>),
    /// It has the value of this other output.
    Misplaced(usize),
    /// It is the right value times this.
    Scaled(V),
}

impl<V> Blame<V> {
    pub(crate) fn new(net: Net, flaw: Flaw<V>) -> Self {
        Self { net, flaw, related: Vec::new() }
    }
}
