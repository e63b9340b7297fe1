//! The FFT butterfly network as a hardware circuit.

pub mod limits;
pub mod number;
mod random;
mod suggest;

pub mod circuit;

mod program;

pub mod analysis;
pub mod arith;
pub mod build;
pub mod fault;

pub mod sim;

pub mod diagnose;

pub mod campaign;

pub mod convolve;
pub mod draw;
pub mod netlist;
pub mod vectors;
pub mod verify;
pub mod verilog;
pub mod waveform;

pub use build::build;
pub use circuit::Circuit;
pub use diagnose::Diagnoser;
pub use fault::Fault;
pub use num_complex::Complex64;
pub use petgraph;
pub use sim::Simulator;
