//! Integers modulo M, where the same circuit is a number-theoretic transform.

mod datapath;
mod format;
mod modulus;
mod roots;

pub(crate) use datapath::ModularPath;
pub use format::Modular;
pub(crate) use modulus::Modulus;
