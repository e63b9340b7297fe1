//! The size of a healthy circuit's checksums, and the threshold that follows from it.

use super::run::SimError;
use super::simulator::Simulator;
use crate::arith::{Kind, Sample};
use crate::number::exact_real;

/// The default threshold over the root-mean-square checksum. A complex Gaussian exceeds that with
/// probability exp(−3.5²), which is 5 in a million.
pub(crate) const THRESHOLD_IN_SIGMAS: f64 = 3.5;

/// The largest magnitude of some samples. It is infinite if one is NaN.
pub(crate) fn largest_magnitude<V: Sample>(samples: &[V]) -> f64 {
    let magnitudes = samples.iter().map(|sample| sample.magnitude());
    magnitudes.fold(0.0, |most, own| if own.is_nan() { f64::INFINITY } else { most.max(own) })
}

impl<V: Sample> Simulator<V> {
    /// The default magnitude above which a checksum raises an alarm, in the units of the outputs.
    ///
    /// It is 3.5 times the root-mean-square checksum of a healthy chip, on the loudest random inputs
    /// that overflow no word. In fixed point it is rounded up to a whole number of last bits.
    pub fn default_threshold(&self) -> Result<f64, SimError> {
        let (_, _, run) = self.loudest_random_inputs(0, 0, 0)?;
        let threshold =
            self.in_whole_last_bits(THRESHOLD_IN_SIGMAS * self.checksum_noise(&run.outputs));
        if threshold >= self.largest_output() {
            return Err(SimError::Threshold(
                "a healthy checksum has so much rounding noise that the default threshold is past its range; use more bits, smaller weights or a threshold of your own".into(),
            ));
        }
        Ok(threshold)
    }

    /// Refuses a threshold that is negative, or at which a checksum has already saturated.
    pub(crate) fn check_threshold(&self, threshold: f64) -> Result<f64, SimError> {
        let limit = self.largest_output();
        if !(0.0..limit).contains(&threshold) {
            return Err(SimError::Threshold(format!(
                "the threshold must be at least 0 and below {}, the largest checksum, not {threshold}; for last bits, write lsb after the number",
                exact_real(limit)
            )));
        }
        Ok(threshold)
    }

    /// The largest real part that an output can have. It is infinite unless its format is fixed.
    pub(crate) fn largest_output(&self) -> f64 {
        match self.word_formats().zip(self.last_bit()) {
            Some(([_, output], step)) if !self.has_exponents() => {
                libm::ldexp(step, output.width as i32 - 1) - step
            }
            _ => f64::INFINITY,
        }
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
        let norm = |k: usize| {
            outputs[k..].iter().step_by(len).map(|y| y.magnitude()).fold(0.0, libm::hypot)
        };
        (len - self.checks()..len).map(norm).fold(0.0, f64::max) / (vectors as f64).sqrt()
    }
}
