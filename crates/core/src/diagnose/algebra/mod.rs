//! The circuit as a linear map. Everything here applies both to complex values and modulo M.
//!
//! An error e on a net moves the outputs by e times that net's *column*. So finding faults is
//! finding a few columns whose span contains the residual.

mod column;
mod decimals;
mod field;
mod lowest_scores;
mod magnitude;
mod matching;
mod network;
mod passes;
mod paths;
mod scalar;
mod span;

pub(crate) use column::{Column, Factor, i};
pub(crate) use decimals::{rounded, shortest_decimal};
pub(crate) use field::{ComplexField, Field};
pub(crate) use lowest_scores::LowestScores;
pub(crate) use magnitude::{Magnitude, projection};
pub(crate) use matching::matching;
pub(crate) use network::{Block, InvertibleNetwork, Layer};
pub(crate) use passes::{Linearised, Propagate};
pub(crate) use paths::paths_may_meet;
pub(crate) use scalar::Scalar;
pub(crate) use span::{DEPENDENCE_TOLERANCE, Span, least_squares};
