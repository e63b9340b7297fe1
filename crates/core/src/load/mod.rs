//! Loading the circuit that a user names, with checks that the work on it will fit in memory and
//! will not lose its digits to rounding.
//!
//! ```
//! # use fft_circuit_core as fft_circuit;
//! use fft_circuit::load::{LoadError, MemoryEstimate, Source};
//!
//! let load = |text: &str| text.parse::<Source>()?.load(MemoryEstimate::SIMULATION);
//! assert_eq!(load("fft:8")?.inputs(), 8);
//! assert!(matches!(load("missing.net"), Err(LoadError::Read { .. })));
//! # Ok::<(), LoadError>(())
//! ```

mod digits;
mod estimate;
mod source;

pub use digits::LostDigits;
pub use estimate::MemoryEstimate;
pub use source::{LoadError, Source};
