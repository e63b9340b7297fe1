//! Evidence in floating and fixed point, where hypotheses are weighed by least squares.

mod dictionary;
mod fitting;
mod least_squares;
mod precision;
mod proportion;
mod readings;
mod scores;
mod size;

pub use dictionary::Dictionary;
pub(super) use proportion::{likeness, proportion};
pub(super) use readings::readings;
pub(super) use scores::strengths;
