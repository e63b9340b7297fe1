//! Circuit specs such as `fft:8,dif`, and one builder for each family.
//!
//! A family is only a builder. Simulation, pictures, netlists, faults and diagnosis know nothing
//! of it. To see how one is made, read `radix2.rs` beside the textbook's iterative FFT.

mod about;
mod baseline;
mod bluestein;
mod chirp;
mod convolution;
mod family;
mod fourier;
mod hartley;
mod karatsuba;
mod mixed_radix;
mod negacyclic;
mod parse;
mod radix2;
mod rows;
mod spec;

pub(crate) use spec::Family;
pub use spec::{Spec, SpecError};

use crate::circuit::Circuit;

/// Builds the circuit that a spec names.
///
/// ```
/// let circuit = fft_circuit::build("fft:8")?;
/// assert_eq!((circuit.inputs(), circuit.stages()), (8, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn build(spec: &str) -> Result<Circuit, SpecError> {
    spec.parse::<Spec>()?.build()
}
