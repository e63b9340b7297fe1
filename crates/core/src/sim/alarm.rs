//! The size of a healthy circuit's checksums, and the threshold that follows from it.

use num_complex::Complex64;

use super::run::SimError;
use super::simulator::Simulator;
use crate::arith::{Kind, Sample};
use crate::memory;
use crate::number::Number;
use crate::vectors::{Element, Options, Reader};

/// The default threshold over the root-mean-square checksum. A complex Gaussian exceeds that with
/// probability exp(−3.5²), which is 5 in a million.
pub(crate) const THRESHOLD_IN_SIGMAS: f64 = 3.5;
/// The root mean square is measured on this many vectors, which gives it to about 3%.
const CALIBRATION_VECTORS: usize = 256;
/// A large circuit gets fewer vectors, down to the minimum, so that they have about this many samples.
const MAX_SAMPLES: usize = 1 << 19;
const MIN_VECTORS: usize = 16;
/// Random inputs are made quieter in steps of this many decibels, until no word overflows.
const LEVEL_STEP: u32 = 6;

/// The largest magnitude of some samples. It is infinite if one is NaN.
pub(crate) fn largest_magnitude<V: Sample>(samples: &[V]) -> f64 {
    let magnitudes = samples.iter().map(|sample| sample.magnitude());
    magnitudes.fold(0.0, |most, own| if own.is_nan() { f64::INFINITY } else { most.max(own) })
}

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
    /// The default magnitude above which a checksum raises an alarm, in the units of the outputs.
    ///
    /// It is 3.5 times the root-mean-square checksum of a healthy chip, on the loudest random inputs
    /// that overflow no word. In fixed point it is rounded up to a whole number of last bits.
    pub fn default_threshold(&self) -> Result<f64, SimError> {
        let (_, _, outputs) = self.loudest_random_inputs(0, 0, 0)?;
        Ok(self.in_whole_last_bits(THRESHOLD_IN_SIGMAS * self.checksum_noise(&outputs)))
    }

    /// The weight of the last bit of an output, in fixed point.
    pub fn last_bit(&self) -> Option<f64> {
        let Kind::Fixed(path) = self.kind() else { return None };
        Some(path.output.step() * path.output.scale())
    }

    pub(crate) fn in_whole_last_bits(&self, size: f64) -> f64 {
        self.last_bit().map_or(size, |step| (size / step).ceil().max(1.0) * step)
    }

    /// The root mean square of the noisiest checksum, over some vectors of outputs.
    pub(crate) fn checksum_noise(&self, outputs: &[V]) -> f64 {
        let (len, vectors) = (self.outputs(), outputs.len() / self.outputs());
        let energy =
            |k: usize| outputs[k..].iter().step_by(len).map(|y| y.magnitude().powi(2)).sum();
        let most = (len - self.checks()..len).map(energy).fold(0.0, f64::max);
        (most / vectors as f64).sqrt()
    }

    /// Random inputs at least `attenuation` decibels below full scale, on which a healthy chip
    /// overflows no word. Gives their generator, the inputs and the outputs.
    pub(crate) fn loudest_random_inputs(
        &self,
        seed: u64,
        attenuation: u32,
        fewest_vectors: usize,
    ) -> Result<(RandomInputs, Vec<V>, Vec<V>), SimError> {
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
                return Ok((random, inputs, run.outputs));
            }
            random.attenuation = random.attenuation.map(|decibels| decibels + LEVEL_STEP);
        }
    }
}
