//! The description length, in bits, of a residual that is attributed to the device's own rounding.
//!
//! Truncation has the same bias on every probe, and that bias can accumulate on a few nets. So a
//! residual is split into its mean over the probes and the part that varies, which are tested
//! separately.

use num_complex::Complex64;

use super::error_model::ErrorModel;
use crate::diagnose::algebra::{ComplexField, Field};

/// The bias of truncation on one net reaches about 1.5·N times the variance, for N outputs. A
/// constant error is a fault if its energy exceeds this factor times N times the variance, or this
/// factor times the constant error on all the other nets together.
pub(crate) const MAX_BIAS_FACTOR: f64 = 16.0;

/// The cost in bits of stating that the device rounds differently from the simulator.
const OWN_ROUNDING_BITS: f64 = 4.0;

/// The differing outputs may be listed one by one if they are at most this fraction of all.
const MAX_LISTED_FRACTION: f64 = 0.75;

/// A complex Gaussian of variance v has about πe·v/step² distinguishable values. This is πe.
const PI_TIMES_E: f64 = 8.5;

/// A residual as its mean over the probes, and the rest.
pub(crate) struct SplitResidual {
    /// For each output.
    pub(crate) mean: Vec<Complex64>,
    /// For each probe and output. It is all zeros if there is only one probe.
    pub(crate) varying: Vec<Complex64>,
}

impl SplitResidual {
    pub(crate) fn of(residual: &[Complex64], probes: usize) -> Self {
        let mut mean = vec![Complex64::ZERO; residual.len() / probes];
        for probe in residual.chunks(mean.len()) {
            mean.iter_mut().zip(probe).for_each(|(mean, r)| *mean += r / probes as f64);
        }
        let varying = residual.iter().zip(mean.iter().cycle()).map(|(r, mean)| r - mean).collect();
        Self { mean, varying }
    }

    pub(crate) fn mean_energy(&self) -> f64 {
        ComplexField.total_energy(&self.mean)
    }

    /// The energy that varies, for each probe after the first.
    pub(crate) fn varying_energy(&self) -> f64 {
        ComplexField.total_energy(&self.varying) / (self.probes() - 1).max(1) as f64
    }

    /// The variance of one value. With one probe, it includes the bias.
    pub(crate) fn variance(&self) -> f64 {
        let energy = if self.probes() > 1 { self.varying_energy() } else { self.mean_energy() };
        energy / self.mean.len() as f64
    }

    /// Whether the mean is clearly larger than averaging the varying part would give by chance.
    pub(crate) fn is_biased(&self) -> bool {
        let by_chance = self.varying_energy() / self.probes() as f64;
        self.probes() > 1 && self.mean_energy() > 2.0 * by_chance
    }

    fn probes(&self) -> usize {
        self.varying.len() / self.mean.len()
    }
}

/// The bits and the variance of a residual that is attributed to rounding. `rounded` is the
/// residual against the simulator's outputs, and `unrounded` against those of the circuit with no
/// rounding.
pub(crate) fn price(
    model: &ErrorModel,
    rounded: &[Complex64],
    unrounded: &[Complex64],
) -> (f64, f64) {
    let (probes, resolution) = (model.tolerances.len(), model.resolution());
    let split = SplitResidual::of(unrounded, probes);
    let len = split.mean.len();
    let bits = |variance: f64| len as f64 * libm::log2(1.0 + variance / resolution * PI_TIMES_E);
    // Every mean that truncation could cause costs the same, so fitting a constant saves no bits.
    let max_bias = if probes > 1 { MAX_BIAS_FACTOR * split.variance() } else { 0.0 };
    let mean = (split.mean_energy() / len as f64).max(max_bias);
    let as_noise = bits(mean * probes as f64) + (probes - 1) as f64 * bits(split.variance());

    // If the device rounds almost as the simulator does, listing the differing outputs is shorter.
    let (mut differing, mut as_list) = (0.0, 0.0);
    for (probe, tolerance) in rounded.chunks(len).zip(&model.tolerances) {
        for r in probe.iter().filter(|r| r.re.abs().max(r.im.abs()) > tolerance.bound) {
            differing += 1.0;
            as_list += libm::log2(1.0 + r.norm_sqr() / resolution * PI_TIMES_E);
        }
    }
    as_list += differing
        * libm::log2(std::f64::consts::E * rounded.len() as f64 / f64::max(differing, 1.0));
    let is_listable = differing <= MAX_LISTED_FRACTION * rounded.len() as f64;
    let shortest = if is_listable { as_noise.min(as_list) } else { as_noise };
    (OWN_ROUNDING_BITS + shortest, split.variance().max(model.exact_variance()))
}
