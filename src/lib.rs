//! The FFT butterfly network as a hardware circuit.

pub mod limits;
pub mod number;
pub mod vectors;

pub use num_complex::Complex64;
