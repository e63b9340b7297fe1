//! What a run gives, or why it fails.

use crate::circuit::Unit;
use crate::program::TooManyRegisters;

/// The result of running a batch of vectors.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Run<V> {
    /// The output vectors, one after another.
    pub outputs: Vec<V>,
    /// Ticks from the first vector going in to the last coming out: stages + vectors − 1.
    pub cycles: u64,
    /// How many fixed-point results did not fit their words.
    pub overflows: u64,
    /// The first unit to overflow, on the first vector for which any did.
    pub first_overflow: Option<Unit>,
}

/// Why vectors cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum SimError {
    #[error("{samples} samples are not a whole number of vectors of {len}")]
    Length { samples: usize, len: usize },
    #[error("input a{index} of vector {vector}: {reason}")]
    Input { vector: u64, index: usize, reason: String },
    #[error(transparent)]
    Registers(#[from] TooManyRegisters),
    #[error(transparent)]
    Write(#[from] std::io::Error),
}
