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

impl ArithError {
    pub(super) const USE_SPEC_MODULUS: &str =
        "use f64 or fixed point, or if the spec has only whole numbers, put mod=M in it";

    /// Whether a constant has no value modulo M. A front end adds its own advice to that.
    #[doc(hidden)]
    pub fn is_constant_without_residue(&self) -> bool {
        matches!(self, Self::Unfit(why) if why.ends_with(Self::USE_SPEC_MODULUS))
    }
}
