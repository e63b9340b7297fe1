//! Why a circuit cannot be exported.

use crate::arith::fixed::EXPONENT_BITS;
use crate::fold::FoldError;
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
        "only a folded core has an AXI4-Stream form; give it butterflies, or lanes, as many as its inputs if need be"
    )]
    NotFolded,
    /// A parallel core was asked for in block floating point.
    #[error(
        "only an in-place core works in block floating point; use scale=half, or give it butterflies"
    )]
    BlockFloatingPoint,
    /// Two directions were asked of a core that does not work in place.
    #[error("only an in-place core can be bidirectional; give it butterflies")]
    NotInPlace,
    /// The two circuits of a bidirectional core need different hardware.
    #[error("a bidirectional core needs the same size, butterflies and words in both directions")]
    UnlikeInverse,
    /// The exponent, which can be as far from zero as this, does not fit its port.
    #[error("this core's exponent can reach {0}, which does not fit {EXPONENT_BITS} bits")]
    Exponent(i32),
    /// Two directions were asked of a circuit that has checks.
    #[error("a bidirectional core has no checks; leave out check=")]
    BidirectionalCheck,
    /// A threshold was given for a circuit that has no check.
    #[error("a threshold needs a circuit with a check, such as fft:8,check=1")]
    NoCheck,
    /// The threshold is negative, no checksum could exceed it, or the default could not be measured.
    #[error("{0}")]
    Threshold(String),
    /// The twiddles of the two circuits of a bidirectional core do not fit one ROM.
    #[error(transparent)]
    Fold(#[from] FoldError),
}
