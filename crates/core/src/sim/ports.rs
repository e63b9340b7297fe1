//! What the arithmetic makes of a circuit's inputs and outputs.

use num_complex::Complex64;
use rand::RngExt;

use super::run::SimError;
use super::simulator::Simulator;
use crate::arith::{Kind, Sample};
use crate::circuit::{Constant, InputKind};
use crate::memory;
use crate::number::Number;
use crate::random::Random;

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

    /// Whether all the inputs are real, so that a sample with an imaginary part is an error.
    pub fn has_real_inputs(&self) -> bool {
        self.program.has_real_inputs()
    }

    /// Sets to zero each imaginary part that the circuit refuses or ignores, in whole vectors.
    pub(crate) fn drop_unwired_parts(&self, inputs: &mut [V]) {
        for (sample, k) in inputs.iter_mut().zip((0..self.inputs()).cycle()) {
            if self.program.input_kind(k) != InputKind::Complex {
                *sample = sample.real_part();
            }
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
    pub fn quantise(&self, inputs: &[V]) -> Result<Vec<V>, SimError> {
        memory::check(size_of_val(inputs) as u64)?;
        let mut rounded = inputs.to_vec();
        for (vector, (input, nets)) in
            (0..).zip(inputs.chunks(self.inputs()).zip(rounded.chunks_mut(self.inputs())))
        {
            self.engine(&[]).load(vector, input, nets)?;
        }
        Ok(rounded)
    }

    /// A random input sample: any residue, or a random phase whose magnitude is `level` times the
    /// largest that fits. In floating point the largest is 1.
    pub(crate) fn random_sample(&self, level: f64, random: &mut Random) -> V {
        let radius = match self.kind() {
            Kind::Modular(path) => {
                return V::from_number(Number::Integer(
                    random.random_range(0..path.modulus.0).into(),
                ));
            }
            Kind::Fixed(path) => path.format.input().limit() - path.format.input().step(),
            Kind::Double | Kind::Single => 1.0,
        };
        let (sin, cos) = libm::sincos(std::f64::consts::TAU * random.random::<f64>());
        let sample = V::from_number(Number::Complex(Complex64::new(cos, sin) * (level * radius)));
        self.datapath.input(sample).unwrap_or_default()
    }

    /// `count` vectors of such samples. A real input gets the real part of one.
    pub(crate) fn random_vectors(&self, count: usize, level: f64, random: &mut Random) -> Vec<V> {
        let mut inputs: Vec<V> =
            (0..count * self.inputs()).map(|_| self.random_sample(level, random)).collect();
        self.drop_unwired_parts(&mut inputs);
        inputs
    }
}
