//! A [`Measurement`], and its sentences.

mod behaviour;
mod description;
mod indices;
mod length;
mod measurement;
mod pattern;
mod picture;
mod sentences;
mod stages;
mod step;
mod weights;

pub(super) use indices::{indices, joined_with_and};
pub use length::LengthHint;
pub use measurement::{Measurement, Remark};
pub use picture::{MatrixCell, MatrixPicture};
pub(crate) use sentences::{MAX_SIZE_OF_MATRIX, measurement, of_failure, of_sizes};
pub(super) use weights::{EXACT, WeightNames};
