//! What a run gives, or why it fails.

use std::borrow::Cow;

use crate::arith::Sample;
use crate::circuit::Unit;
use crate::floats::all_finite;
use crate::memory::NotEnoughMemory;
use crate::number::Number;
use crate::program::TooManyRegisters;

/// The result of running a batch of vectors.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Run<V> {
    /// The output vectors, one after another.
    pub outputs: Vec<V>,
    /// Ticks from the first vector going in to the last coming out. In a parallel core that is
    /// stages + vectors − 1.
    pub cycles: u64,
    /// How many fixed-point results did not fit their words.
    pub overflows: u64,
    /// The first unit to overflow, on the first vector for which any did.
    pub first_overflow: Option<Unit>,
    /// In block floating point, one for each vector: its outputs times 2 to this power are the
    /// circuit's results. Otherwise there are none.
    pub exponents: Vec<i32>,
}

impl<V: Sample> Run<V> {
    /// The outputs with their [exponents](Self::exponents) applied, which rounds nothing.
    pub fn with_exponents(&self) -> Cow<'_, [V]> {
        let Some(len) = self.outputs.len().checked_div(self.exponents.len()) else {
            return Cow::Borrowed(&self.outputs);
        };
        let scaled = |(k, y): (usize, &V)| {
            let factor = libm::ldexp(1.0, self.exponents[k / len]);
            V::from_number(Number::Complex(y.to_number().to_complex() * factor))
        };
        self.outputs.iter().enumerate().map(scaled).collect()
    }

    /// The position of the first output that is infinite or NaN, as when floating point overflows.
    pub fn first_not_finite(&self) -> Option<usize> {
        let outputs = V::as_complex(&self.outputs).filter(|outputs| !all_finite(outputs))?;
        outputs.iter().position(|y| !y.is_finite())
    }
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
    #[error("a beat has {lanes} samples, one for each lane, not {samples}")]
    Beat { samples: usize, lanes: usize },
    #[error("only a folded circuit takes its samples beat by beat")]
    NotFolded,
    #[error("an in-place core takes no input from a vector's last sample until its last output")]
    NotReady,
    #[error(
        "{0} cannot work in block floating point, where each vector has a scale of its own; use scale=half"
    )]
    BlockFloatingPoint(&'static str),
    #[error(
        "{0} of a folded core use only its data, since its checksums have no ports; leave out check="
    )]
    FoldedChecks(&'static str),
    #[error("{0}")]
    Threshold(String),
    #[error("only an in-place core can be clocked in block floating point; give it butterflies")]
    ParallelBlockFloatingPoint,
    #[error("crossed wires of the graph are no fault that a folded core could have")]
    Crossed,
    #[error(transparent)]
    Registers(#[from] TooManyRegisters),
    #[error(transparent)]
    Memory(#[from] NotEnoughMemory),
    #[error(transparent)]
    Write(#[from] std::io::Error),
}
