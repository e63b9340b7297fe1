//! Waveforms: a clocked simulation as a value change dump (VCD), for GTKWave and its kind.

mod dump;
mod folded;
mod parallel;
mod signal;

pub use dump::Waveform;
