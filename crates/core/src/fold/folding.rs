//! How to fold, and why a circuit will not.

/// The kind of folded core, and its size: a streaming core with some lanes, or an in-place core with
/// some butterflies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Folding {
    pub(super) lanes: usize,
    pub(super) prefers_feedback: bool,
    pub(super) butterflies: Option<usize>,
}

impl Folding {
    /// A streaming core. `lanes` must be a power of two, up to the length of a vector.
    pub fn new(lanes: usize) -> Self {
        Self { lanes, prefers_feedback: false, butterflies: None }
    }

    /// An in-place core, which takes one sample on each clock and holds one vector at a time.
    /// `butterflies` must be a power of two, up to those of one stage.
    pub fn in_place(butterflies: usize) -> Self {
        Self { butterflies: Some(butterflies), ..Self::new(1) }
    }

    /// Gives each lane a feedback butterfly, as one lane always has, and not each two lanes a
    /// commutator and one butterfly. That takes the least memory, and up to twice the units.
    #[must_use]
    pub fn feedback(self, on: bool) -> Self {
        Self { prefers_feedback: on, ..self }
    }

    /// Samples on each clock.
    pub fn lanes(self) -> usize {
        self.lanes
    }

    /// The butterflies of an in-place core.
    pub fn butterflies(self) -> Option<usize> {
        self.butterflies
    }
}

/// Why there is no folded core.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FoldError {
    /// The number of lanes does not suit the length of a vector.
    #[error("the lanes must be a power of two from 1 to {inputs}, not {lanes}")]
    #[non_exhaustive]
    Lanes {
        /// What was asked for.
        lanes: usize,
        /// Samples in a vector.
        inputs: usize,
    },
    /// The number of butterflies does not suit the size of a stage.
    #[error("the butterflies must be a power of two from 1 to {most}, not {butterflies}")]
    #[non_exhaustive]
    Butterflies {
        /// What was asked for.
        butterflies: usize,
        /// Butterflies in a stage.
        most: usize,
    },
    /// A streaming core was asked for in block floating point.
    #[error(
        "a streaming core cannot work in block floating point, where a stage waits for the whole stage before it; \
         use an in-place core, or scale=half"
    )]
    BlockFloatingPoint,
    /// The graph does not have the shape that folding needs.
    #[error("{circuit} cannot be folded: {node} {reason}")]
    #[non_exhaustive]
    Node {
        /// The circuit's name.
        circuit: String,
        /// The node in the way.
        node: String,
        /// What is the matter with it.
        reason: String,
    },
    /// The simulator has been folded already.
    #[error("this simulator is folded already; make a new one for another folding")]
    Twice,
}

impl FoldError {
    pub(super) fn at(node: String, reason: impl Into<String>) -> Self {
        Self::Node { circuit: String::new(), node, reason: reason.into() }
    }

    pub(super) fn about(mut self, name: &str) -> Self {
        if let Self::Node { circuit, .. } = &mut self {
            *circuit = name.replace(char::is_control, " ");
        }
        self
    }
}
