//! Integers modulo M, where the same circuit is a number-theoretic transform.

mod datapath;
mod format;

pub(crate) use datapath::ModularPath;
pub use format::Modular;
