//! Running a circuit: many vectors at once, or one tick at a time.
//!
//! A [`Simulator`] is the healthy design in one arithmetic. [`Simulator::inject`] makes a [`Chip`]
//! of it, with any faults. A chip runs batches, and [`Chip::clock`] steps it. Both give the same
//! bits, on any processor and any number of threads. A [folded](crate::fold) chip is stepped by
//! [`Chip::machine`].

mod alarm;
mod any;
mod chip;
mod clock;
mod engine;
mod folded;
mod heading;
mod json;
mod nets;
mod ports;
mod random_inputs;
mod rounding;
mod run;
mod simd;
mod simulator;
mod sqnr;
mod trace;
mod trace_table;
mod upsets;

pub use any::AnySimulator;
pub use chip::Chip;
pub use clock::Clock;
pub use folded::{Beat, Machine};
pub use heading::heading;
pub use nets::NamedNet;
pub use ports::WordFormat;
pub use run::{Run, SimError};
pub use simulator::Simulator;
pub use sqnr::Sqnr;
pub use trace_table::TraceTable;

pub use crate::program::TooManyRegisters;
pub(crate) use alarm::{THRESHOLD_IN_SIGMAS, largest_magnitude};
pub(crate) use engine::Engine;
pub(crate) use random_inputs::RandomInputs;
