//! Test vectors for a circuit, with counts of what they leave untested.

use serde_json::{Value, json};

use crate::arith::vectors_to_json;
use crate::diagnose::{Diagnosable, DiagnoseError, Diagnoser};
use crate::sim::Simulator;

/// The result of `fftc probe`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Probes<V> {
    /// The input vectors, one after another.
    pub inputs: Vec<V>,
    /// How many adders they leave [untested](Diagnoser::untested).
    pub untested: usize,
    /// How many stuck bits they do not show, if they were made [for bits](Self::for_bits).
    pub untested_bits: Option<usize>,
}

impl<V: Diagnosable> Probes<V> {
    /// Those of [`Diagnoser::probes`].
    pub fn new(diagnoser: &Diagnoser<V>, count: Option<usize>) -> Result<Self, DiagnoseError> {
        let inputs = diagnoser.probes(count)?;
        Ok(Self { untested: diagnoser.untested(&inputs)?.len(), untested_bits: None, inputs })
    }

    /// Those of [`Diagnoser::bit_probes`].
    pub fn for_bits(diagnoser: &Diagnoser<V>) -> Result<Self, DiagnoseError> {
        let inputs = diagnoser.bit_probes()?;
        let untested = diagnoser.untested(&inputs)?.len();
        Ok(Self { untested, untested_bits: Some(diagnoser.untested_bits(&inputs)?), inputs })
    }

    /// The JSON of `fftc probe`, given the simulator that they were made for.
    pub fn to_json(&self, simulator: &Simulator<V>) -> Value {
        let inputs = vectors_to_json(&self.inputs, simulator.inputs());
        let mut object = json!({ "inputs": inputs, "untested": self.untested });
        if let Some(bits) = self.untested_bits {
            object["untested_bits"] = bits.into();
        }
        object
    }
}
