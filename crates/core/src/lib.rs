//! The library behind `fft-circuit`, which exports all of it and has the tour. Depend on that crate.

// Each group of modules imports only from the groups above it.
pub use fft_circuit_base::{cancel, limits, memory, number, vectors};
use fft_circuit_base::{floats, random, sorting, suggest};

mod json;
mod modulus;
mod plural;
mod primes;

pub mod circuit;

mod program;

pub mod build;

pub mod analysis;
pub mod arith;

pub mod fold;

pub mod fault;

pub mod sim;

pub mod diagnose;

pub mod campaign;
pub mod convolve;
pub mod draw;
pub mod netlist;
pub mod probes;
pub mod verify;
pub mod verilog;
pub mod waveform;

pub mod load;
pub mod trace;
pub mod upset;

pub use build::build;
pub use circuit::Circuit;
pub use diagnose::Diagnoser;
pub use fault::Fault;
pub use num_complex::Complex64;
pub use petgraph;
pub use sim::Simulator;
