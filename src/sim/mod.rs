//! Running a circuit: many vectors at once, or one tick at a time.
//!
//! A [`Simulator`] is the healthy design in one arithmetic. [`Simulator::inject`] makes a [`Chip`]
//! of it, with any faults. A chip runs batches, and [`Chip::clock`] steps it. Both give the same
//! bits, on any processor and any number of threads.

mod chip;
mod clock;
mod engine;
mod fast;
mod ports;
mod run;
mod simulator;
mod trace;

pub use chip::Chip;
pub use clock::Clock;
pub use ports::WordFormat;
pub use run::{Run, SimError};
pub use simulator::Simulator;

pub use crate::program::TooManyRegisters;
