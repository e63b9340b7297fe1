//! What the arithmetic makes of a circuit's inputs and outputs.

use super::simulator::Simulator;
use crate::arith::{Kind, Sample};
use crate::circuit::Constant;

/// The bits of one part of a sample: two's complement in fixed point, unsigned modulo M.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordFormat {
    /// All its bits.
    pub width: u32,
    /// Those below the point.
    pub fraction_bits: u32,
}

impl<V: Sample> Simulator<V> {
    /// The formats of an input and of an output, unless the arithmetic is floating point.
    pub fn word_formats(&self) -> Option<[WordFormat; 2]> {
        match self.kind() {
            Kind::Double | Kind::Single => None,
            Kind::Modular(path) => {
                Some([WordFormat { width: path.modulus.width(), fraction_bits: 0 }; 2])
            }
            Kind::Fixed(path) => Some([path.format.input(), path.output].map(|word| WordFormat {
                width: word.width.into(),
                fraction_bits: word.fraction_bits(),
            })),
        }
    }

    /// M, if the arithmetic is modular.
    pub fn modulus(&self) -> Option<u64> {
        match self.kind() {
            Kind::Modular(path) => Some(path.modulus.0),
            _ => None,
        }
    }

    /// The value that the arithmetic gives a constant, if it gives it one.
    pub fn evaluate(&self, constant: Constant) -> Option<V> {
        self.datapath.evaluate(constant).ok()
    }

    /// Input samples as the circuit sees them, rounded or reduced to the input format.
    pub fn quantise(&self, inputs: &[V]) -> Result<Vec<V>, super::run::SimError> {
        let mut rounded = inputs.to_vec();
        for (vector, (input, nets)) in
            (0..).zip(inputs.chunks(self.inputs()).zip(rounded.chunks_mut(self.inputs())))
        {
            self.engine(&[]).load(vector, input, nets)?;
        }
        Ok(rounded)
    }
}
