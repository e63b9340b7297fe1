//! The price in bits of a residual that is put down to another core's rounding.
//!
//! Truncation errs the same way on every probe, and that bias can pile up on a few wires. So a
//! residual is split into its mean over the probes and the part that varies, which are judged apart.

use num_complex::Complex64;

use super::error_model::ErrorModel;
use crate::diagnose::algebra::{ComplexField, Field};

/// The bias of truncation piles up on one wire to about 1.5·N times the variance, where N is the
/// number of outputs. A constant error is a fault past this many, or past this many times the
/// constant error on all the other wires together.
pub(crate) const MAX_BIAS_FACTOR: f64 = 16.0;

/// The bits that it takes to say that a device rounds in a way of its own.
const OWN_ROUNDING_BITS: f64 = 4.0;

/// A device rounds almost as we do if no more than this share of its outputs differ from ours.
const MOST_LISTED: f64 = 0.75;

/// A complex Gaussian of variance v takes about this many times v/step² different values: πe.
const VALUES_PER_STEP: f64 = 8.5;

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

    /// The variance of one value. With one probe, the bias cannot be left out of it.
    pub(crate) fn variance(&self) -> f64 {
        let energy = if self.probes() > 1 { self.varying_energy() } else { self.mean_energy() };
        energy / self.mean.len() as f64
    }

    /// Whether the mean is clearly more than averaging the rest would leave.
    pub(crate) fn is_biased(&self) -> bool {
        let by_chance = self.varying_energy() / self.probes() as f64;
        self.probes() > 1 && self.mean_energy() > 2.0 * by_chance
    }

    fn probes(&self) -> usize {
        self.varying.len() / self.mean.len()
    }
}

/// The bits and the variance of a residual that is put down to rounding. `rounded` is its difference
/// from our own outputs, and `unrounded` from those of the circuit with no rounding.
pub(crate) fn price(
    model: &ErrorModel,
    rounded: &[Complex64],
    unrounded: &[Complex64],
) -> (f64, f64) {
    let (probes, resolution) = (model.tolerances.len(), model.resolution());
    let spread = SplitResidual::of(unrounded, probes);
    let len = spread.mean.len();
    let bits =
        |variance: f64| len as f64 * libm::log2(1.0 + variance / resolution * VALUES_PER_STEP);
    // Any mean that truncation could cause costs the same, so a constant gains nothing by fitting it.
    let innocent = if probes > 1 { MAX_BIAS_FACTOR * spread.variance() } else { 0.0 };
    let mean = (spread.mean_energy() / len as f64).max(innocent);
    let as_noise = bits(mean * probes as f64) + (probes - 1) as f64 * bits(spread.variance());

    // If the device rounds almost as we do, it is shorter to list the outputs that differ.
    let (mut differing, mut as_list) = (0.0, 0.0);
    for (probe, tolerance) in rounded.chunks(len).zip(&model.tolerances) {
        for r in probe.iter().filter(|r| r.re.abs().max(r.im.abs()) > tolerance.bound) {
            differing += 1.0;
            as_list += libm::log2(1.0 + r.norm_sqr() / resolution * VALUES_PER_STEP);
        }
    }
    as_list += differing
        * libm::log2(std::f64::consts::E * rounded.len() as f64 / f64::max(differing, 1.0));
    let is_listable = differing <= MOST_LISTED * rounded.len() as f64;
    let shortest = if is_listable { as_noise.min(as_list) } else { as_noise };
    (OWN_ROUNDING_BITS + shortest, spread.variance().max(model.floor()))
}
