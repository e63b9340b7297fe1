//! Signed fixed point, bit for bit as the exported Verilog computes it.
//!
//! Every net has a [`Word`]: a width, and a weight for its last bit. Every unit does the same
//! thing: it computes its result exactly, rounds that to its word's last bit, and saturates or
//! wraps it into the word's width. The scaling modes differ only in the words that they hand out.

mod block;
mod datapath;
mod format;
mod sizing;
mod unrounded;
mod word;

pub(crate) use block::{EXPONENT_BITS, Levels, MAX_SHIFT, Shifts};
pub(crate) use datapath::FixedPath;
pub use format::Fixed;
pub(crate) use format::Scaling;
pub(crate) use unrounded::{Unrounded, overflow};
pub(crate) use word::{Exact, Rounding, Word, integers};
