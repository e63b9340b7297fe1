//! The circuit as a linear map.
//!
//! An error e on a net moves the outputs by e times that net's *column*. So finding faults is
//! finding a few columns whose span holds the residual. Everything here works alike on complex
//! values and modulo M.

mod field;
mod fit;
mod least_squares;
mod matching;
mod network;
mod passes;
mod paths;
mod span;

pub use field::{Complexes, Field};
pub(super) use fit::{Fit, Substitute, Wire, nets_within, span_with_residual};
pub(super) use least_squares::least_squares;
pub(super) use matching::matching;
pub use network::Network;
pub(super) use network::{Block, Layer};
pub use passes::Carried;
pub(super) use passes::Linear;
pub(super) use paths::paths_may_meet;
pub(super) use span::Span;
