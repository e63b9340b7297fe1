//! Rounding has no outliers: an error that stands far above the rest on one wire is a fault.

use num_complex::Complex64;

use super::complex::strongest_unit;
use super::fit::{LinearFit, NetErrors};
use super::solver::Solver;
use crate::diagnose::model::{ErrorKind, MAX_BIAS_FACTOR, Observation, SplitResidual, most_bias};
use crate::fault::Injection;
use crate::program::Net;

/// On one wire, rounding error reaches up to this many times its average energy. Twiddles that are
/// made by recurrence come closest.
const MOST_UNEVEN: f64 = 64.0;
/// In very short words, plain rounding drowns all else, and it reaches only this many.
const LEAST_UNEVEN: f64 = 8.0;
/// Between the two, an error stands out once it has this share of a typical wire's energy.
const SHARE_OF_SIGNAL: f64 = 1.0 / 8.0;
/// On random inputs the strongest output has up to this many times the average energy. On a tone it
/// has far more, and its rounding error grows with it.
const USUAL_CREST: f64 = 16.0;

/// What a hypothesis leaves on the worst wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outlier {
    None,
    /// With only one probe: a fault, or else the bias of truncation.
    Possible,
    Certain,
}

/// The energies on one wire, for each probe, past which an error is not rounding.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OutlierLimits {
    /// For the part that varies from probe to probe.
    pub(crate) varying: f64,
    /// For the mean over the probes, unless no truncation could put so much on that wire.
    mean: f64,
}

impl OutlierLimits {
    /// `variance` is that of the rounding seen on one output, and `bias` the energy of its mean.
    pub(crate) fn new<V: Solver>(observation: &Observation<V>, variance: f64, bias: f64) -> Self {
        let model = &observation.error_model;
        let variance = model.variance_given(variance).max(observation.own_rounding());
        // The mean of a few probes strays further than that of many.
        let scatter = 1.0 + 2.0 / (observation.probes() - 1).max(1) as f64;
        let crest = model.tolerances.iter().map(|tolerance| tolerance.crest).fold(0.0, f64::max);
        let usual = variance * scatter * (crest / USUAL_CREST).max(1.0);
        let signal = model.mean(|tolerance| tolerance.signal.powi(2));
        let varying = (SHARE_OF_SIGNAL * signal).min(MOST_UNEVEN * usual).max(LEAST_UNEVEN * usual);
        Self { varying, mean: bias_limit(observation, variance).min(MAX_BIAS_FACTOR * bias) }
    }

    fn on_mean<V: Solver>(self, observation: &Observation<V>, net: Net) -> f64 {
        let of_truncation =
            most_bias(observation.design, net) / observation.error_model.unit.powi(2);
        self.mean.min(of_truncation).max(self.varying)
    }

    /// Going by what a fit leaves over.
    pub(crate) fn of_fit<V: Solver>(observation: &Observation<V>, fit: &LinearFit<V>) -> Self {
        let spread = SplitResidual::of(complex(fit.leftover()), observation.probes());
        let free = observation.outputs().saturating_sub(fit.nets().len()).max(1);
        let variance = spread.variance() * observation.outputs() as f64 / free as f64;
        Self::new(observation, variance, spread.mean_energy())
    }

    pub(crate) fn are_exceeded_by<V: Solver>(
        self,
        observation: &Observation<V>,
        wire: &NetErrors<V>,
    ) -> bool {
        let spread = SplitResidual::of(complex(&wire.errors), wire.errors.len());
        spread.varying_energy() * wire.norm > self.varying
            || spread.mean_energy() * wire.norm > self.on_mean(observation, wire.net)
    }
}

/// The most energy that the bias of truncation can put on one wire.
pub(crate) fn bias_limit<V: Solver>(observation: &Observation<V>, variance: f64) -> f64 {
    MAX_BIAS_FACTOR * observation.outputs() as f64 * variance
}

/// Whether the error on each of these nets is more than rounding. Of nets that share a column, as
/// those of a chain do, only the sum of the errors can be judged.
pub(crate) fn all_stand_out<V: Solver>(observation: &Observation<V>, nets: &[Net]) -> bool {
    let fit = LinearFit::of(observation, nets);
    let limits = OutlierLimits::of_fit(observation, &fit);
    !observation.error_model.is_within_last_digits()
        && fit.wires().iter().all(|wire| limits.are_exceeded_by(observation, wire))
}

/// Whether the residual of a chip with these faults, which is put down to rounding, has an outlier.
pub(crate) fn outlier_left_with<V: Solver>(
    observation: &Observation<V>,
    faults: &[Injection<V>],
) -> Outlier {
    let model = &observation.error_model;
    if model.kind != ErrorKind::Rounding || model.is_within_last_digits() {
        return Outlier::None;
    }
    let outputs = observation.simulate_unrounded(faults);
    let outputs = complex(&outputs);
    let Some(observation) = V::as_complex_observation(observation) else { return Outlier::None };
    let probes = observation.probes();
    let spread = SplitResidual::of(&observation.difference(observation.observed, outputs), probes);
    let worst_wire =
        |vectors: &[Complex64]| strongest_unit(observation, vectors).unwrap_or_default();
    let varying = worst_wire(&spread.varying).1 / (probes - 1).max(1) as f64;
    // A circuit with products has other columns on each probe, so the mean is tried on all of them.
    let maps = observation.linearisations();
    let (net, on_all_maps) = worst_wire(&spread.mean.repeat(maps));
    let mean = on_all_maps / maps as f64;

    // The worst wire is left out of the variance that it is compared with.
    let (len, worst) = (observation.outputs() as f64, if probes > 1 { varying } else { mean });
    let variance = (spread.variance() * len - worst) / (len - 1.0).max(1.0);
    let limits = OutlierLimits::new(observation, variance, spread.mean_energy() - mean);
    if varying > limits.varying || mean > limits.on_mean(observation, net) {
        Outlier::Certain
    } else if probes == 1 && mean > limits.varying {
        Outlier::Possible
    } else {
        Outlier::None
    }
}

fn complex<V: Solver>(values: &[V]) -> &[Complex64] {
    V::as_complex(values).unwrap_or_default()
}
