//! Random inputs that a healthy circuit takes without overflow.

use num_complex::Complex64;

use super::run::{Run, SimError};
use super::simulator::Simulator;
use crate::arith::{Kind, Sample};
use crate::memory;
use crate::number::Number;
use crate::vectors::{Element, Options, Reader};

/// This many vectors give a root mean square to about 3%.
const CALIBRATION_VECTORS: usize = 256;
/// A large circuit gets fewer vectors, down to the minimum, so that they have about this many samples.
const MAX_SAMPLES: usize = 1 << 19;
const MIN_VECTORS: usize = 16;
/// Random inputs are made quieter in steps of this many decibels, until no word overflows.
const LEVEL_STEP: u32 = 6;

/// Vectors from the generator `random`, which any front end can make again.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RandomInputs {
    pub(crate) vectors: usize,
    pub(crate) seed: u64,
    /// Decibels below full scale. Residues have no level.
    pub(crate) attenuation: Option<u32>,
}

impl RandomInputs {
    /// The generator's text, such as `random:8,-6dB`.
    pub(crate) fn source(self) -> String {
        let level = self.attenuation.map(|decibels| format!(",{}dB", -i64::from(decibels)));
        format!("random:{}{}", self.vectors, level.unwrap_or_default())
    }

    pub(crate) fn generate<V: Sample>(self, simulator: &Simulator<V>) -> Result<Vec<V>, SimError> {
        memory::check((2 * self.vectors * simulator.inputs() * size_of::<Complex64>()) as u64)?;
        let options =
            Options::new(simulator.inputs()).seed(self.seed).real(simulator.has_real_inputs());
        let mut inputs = match simulator.kind() {
            Kind::Modular(path) => self.read(&options.modulus(path.modulus.0), Number::Integer),
            Kind::Fixed(path) => {
                let word = path.format.input();
                self.read(&options.range(word.limit() - word.step()), Number::Complex)
            }
            Kind::Double | Kind::Single => self.read(&options, Number::Complex),
        }?;
        simulator.drop_unwired_parts(&mut inputs);
        Ok(inputs)
    }

    fn read<T: Element, V: Sample>(
        self,
        options: &Options,
        number: fn(T) -> Number,
    ) -> Result<Vec<V>, SimError> {
        let samples =
            Reader::open(&self.source(), options).and_then(|mut reader| reader.read_all());
        Ok(samples
            .map_err(std::io::Error::other)?
            .into_iter()
            .map(number)
            .map(V::from_number)
            .collect())
    }
}

impl<V: Sample> Simulator<V> {
    /// Random inputs at least `attenuation` decibels below full scale, on which a healthy chip
    /// overflows no word. Gives their generator, the inputs and the run.
    pub(crate) fn loudest_random_inputs(
        &self,
        seed: u64,
        attenuation: u32,
        fewest_vectors: usize,
    ) -> Result<(RandomInputs, Vec<V>, Run<V>), SimError> {
        let vectors = (MAX_SAMPLES / self.inputs())
            .clamp(MIN_VECTORS, CALIBRATION_VECTORS)
            .max(fewest_vectors);
        let attenuation = self.modulus().is_none().then_some(attenuation);
        let mut random = RandomInputs { vectors, seed, attenuation };
        loop {
            let inputs = random.generate(self)?;
            let run = self.run(&inputs)?;
            // A constant of the circuit can overflow on any input, so this stops once they all round to 0.
            if run.overflows == 0 || self.quantise(&inputs)?.iter().all(|&a| a == V::default()) {
                return Ok((random, inputs, run));
            }
            random.attenuation = random.attenuation.map(|decibels| decibels + LEVEL_STEP);
        }
    }
}
