//! Why a circuit cannot be exported.

use crate::limits;

/// Why there is no [`Core`](super::Core).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerilogError {
    /// The arithmetic, which is named, is floating point.
    #[error(
        "a Verilog core computes in fixed point or modulo M, not in {0}; \
         use an arithmetic such as q1.15 or mod:auto"
    )]
    FloatingPoint(String),
    /// The module cannot have this name.
    #[error("'{}' cannot name a Verilog module: {reason}", name.escape_debug())]
    #[non_exhaustive]
    Name {
        /// The name that was asked for.
        name: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The core would be past [`limits::CORE_SIGNALS`].
    #[error(
        "this core would be past the limit of {} wires and registers; choose a smaller circuit",
        limits::CORE_SIGNALS
    )]
    TooLarge,
    /// Back-pressure was asked of a core that is not folded.
    #[error(
        "only a folded core has an AXI4-Stream form; give it lanes, as many as its inputs if need be"
    )]
    NotFolded,
}
