//! Circuit specs such as `fft:8,dif`, and one builder for each family.
//!
//! A family is only a builder and a description. Simulation, netlists, faults and diagnosis know
//! nothing of it, and pictures only label what they draw with its `Statement`.
//! `families/` has their table and a file for each; the networks that they share are here.
//! To see how one is made, read `radix2.rs` beside the textbook's iterative FFT.

mod about;
mod baseline;
mod bluestein;
mod checks;
mod families;
mod good_thomas;
mod karatsuba;
mod list;
mod mixed_radix;
mod negacyclic;
mod option;
mod parse;
mod polynomial;
mod rader;
mod radix2;
mod radix22;
mod row_order;
mod rows;
mod spec;
mod split_radix;
mod statement;
mod structures;

pub(crate) use about::Purpose;
pub(crate) use families::root_power;
pub(crate) use rows::reverse_bits;
pub use spec::{Spec, SpecError};
pub(crate) use statement::Statement;

use crate::circuit::Circuit;

/// Builds the circuit that a spec names.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// let circuit = fft_circuit::build("fft:8")?;
/// assert_eq!((circuit.inputs(), circuit.stages()), (8, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn build(spec: &str) -> Result<Circuit, SpecError> {
    spec.parse::<Spec>()?.build()
}
