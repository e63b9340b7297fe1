//! Why a picture cannot be drawn.

use crate::arith::ArithError;
use crate::fault::FaultError;
use crate::fold::FoldError;
use crate::limits;
use crate::sim::SimError;

/// Why a [`Drawing`](super::Drawing) cannot be rendered.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The picture would be past one of the [`limits`](crate::limits).
    #[error("the picture would be too large to read, with more than {limit} {what}")]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// The circuit has no unit of that name.
    #[error(transparent)]
    Unit(#[from] FaultError),
    /// The input does not suit the circuit or its arithmetic.
    #[error(transparent)]
    Input(#[from] SimError),
    /// The arithmetic of a folded core does not suit the circuit.
    #[error(transparent)]
    Arithmetic(#[from] ArithError),
    /// The circuit cannot be folded.
    #[error(transparent)]
    Fold(#[from] FoldError),
    /// An option does not suit the circuit, the format or another option.
    #[error("{0}")]
    Unfit(String),
    /// Graphviz is missing, or has failed.
    #[error("{0}")]
    Graphviz(String),
}

/// Refuses a figure with too many points. Unlike a circuit, it cannot be drawn in part.
pub(super) fn at_most_points(figure: &str, what: &str, count: u64) -> Result<(), DrawError> {
    let limit = limits::FIGURE_POINTS;
    if count > limit as u64 {
        let message =
            format!("{figure} can show {limit} {what}, not {count}; draw a smaller circuit");
        return Err(DrawError::Unfit(message));
    }
    Ok(())
}

/// Refuses a picture that has more of something than its limit.
pub(super) fn at_most(limit: usize, what: &'static str, count: usize) -> Result<(), DrawError> {
    if count > limit { Err(DrawError::TooLarge { what, limit }) } else { Ok(()) }
}
