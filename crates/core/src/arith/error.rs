//! What can be wrong with an arithmetic.

/// Why an arithmetic cannot be had, or cannot run a circuit.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ArithError {
    /// The text names no arithmetic.
    #[error("{0}")]
    Invalid(String),
    /// The circuit needs a root of unity, an inverse or a range that the arithmetic lacks.
    #[error("{0}")]
    Unfit(String),
}
