//! Separating faults from rounding: an error on one net that is far above the rest is a fault.

use num_complex::Complex64;

use super::complex::strongest_unit;
use super::fit::{LinearFit, NetErrors};
use super::solver::Solver;
use crate::diagnose::model::{
    ErrorKind, MAX_BIAS_FACTOR, Observation, SplitResidual, max_truncation_bias,
};
use crate::fault::Injection;
use crate::program::Net;

/// Rounding error on one net reaches up to this many times its average energy. Twiddles computed by
/// recurrence come closest.
const MAX_OUTLIER_RATIO: f64 = 64.0;
/// In very short words plain rounding dominates, and it reaches only this many times the average.
const MIN_OUTLIER_RATIO: f64 = 8.0;
/// Between those two limits, an error is an outlier above this fraction of a typical net's energy.
const OUTLIER_SIGNAL_FRACTION: f64 = 1.0 / 8.0;
/// On random inputs the strongest output has up to this many times the average energy. On a tone it
/// has far more, and its rounding error grows with it.
const MAX_RANDOM_CREST: f64 = 16.0;

/// Whether a hypothesis's residual has an outlier on its worst net.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outlier {
    None,
    /// With only one probe: a fault, or else the bias of truncation.
    Possible,
    Certain,
}

/// The energies on one net, for each probe, above which an error is not rounding.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OutlierLimits {
    /// For the part that varies from probe to probe.
    pub(crate) varying: f64,
    /// For the mean over the probes. It is lowered on a net where truncation cannot reach it.
    mean: f64,
}

impl OutlierLimits {
    /// `variance` is that of the rounding seen on one output, and `bias` the energy of its mean.
    pub(crate) fn new<V: Solver>(observation: &Observation<V>, variance: f64, bias: f64) -> Self {
        let model = &observation.error_model;
        let variance = model.variance_given(variance).max(observation.own_rounding());
        // The mean of a few probes varies more than that of many.
        let scatter = 1.0 + 2.0 / (observation.probes() - 1).max(1) as f64;
        let crest = model.tolerances.iter().map(|tolerance| tolerance.crest).fold(0.0, f64::max);
        let typical = variance * scatter * (crest / MAX_RANDOM_CREST).max(1.0);
        let signal = model.mean(|tolerance| tolerance.signal.powi(2));
        let varying = (OUTLIER_SIGNAL_FRACTION * signal)
            .min(MAX_OUTLIER_RATIO * typical)
            .max(MIN_OUTLIER_RATIO * typical);
        Self { varying, mean: bias_limit(observation, variance).min(MAX_BIAS_FACTOR * bias) }
    }

    fn on_mean<V: Solver>(self, observation: &Observation<V>, net: Net) -> f64 {
        let of_truncation =
            max_truncation_bias(observation.design, net) / observation.error_model.unit.powi(2);
        self.mean.min(of_truncation).max(self.varying)
    }

    /// The limits estimated from a fit's residual.
    pub(crate) fn of_fit<V: Solver>(observation: &Observation<V>, fit: &LinearFit<V>) -> Self {
        let split = SplitResidual::of(complex(fit.leftover()), observation.probes());
        let degrees_of_freedom = observation.outputs().saturating_sub(fit.nets().len()).max(1);
        let variance = split.variance() * observation.outputs() as f64 / degrees_of_freedom as f64;
        Self::new(observation, variance, split.mean_energy())
    }

    pub(crate) fn are_exceeded_by<V: Solver>(
        self,
        observation: &Observation<V>,
        fitted: &NetErrors<V>,
    ) -> bool {
        let split = SplitResidual::of(complex(&fitted.errors), fitted.errors.len());
        split.varying_energy() * fitted.norm > self.varying
            || split.mean_energy() * fitted.norm > self.on_mean(observation, fitted.net)
    }
}

/// The maximum energy of truncation bias on one net.
pub(crate) fn bias_limit<V: Solver>(observation: &Observation<V>, variance: f64) -> f64 {
    MAX_BIAS_FACTOR * observation.outputs() as f64 * variance
}

/// Whether the error on each of these nets exceeds rounding. For nets that share a column, as in a
/// chain of adders, only the sum of the errors can be tested.
pub(crate) fn are_all_outliers<V: Solver>(observation: &Observation<V>, nets: &[Net]) -> bool {
    let fit = LinearFit::of(observation, nets);
    let limits = OutlierLimits::of_fit(observation, &fit);
    !observation.error_model.is_within_last_digits()
        && fit.wires().iter().all(|fitted| limits.are_exceeded_by(observation, fitted))
}

/// Whether the residual with these faults, which is attributed to rounding, has an outlier.
pub(crate) fn residual_outlier<V: Solver>(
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
    let split = SplitResidual::of(&observation.difference(observation.observed, outputs), probes);
    let worst_net =
        |vectors: &[Complex64]| strongest_unit(observation, vectors).unwrap_or_default();
    let varying = worst_net(&split.varying).1 / (probes - 1).max(1) as f64;
    // With products the columns differ between probes, so the mean is tested against each set.
    let linearisations = observation.linearisations();
    let (net, total) = worst_net(&split.mean.repeat(linearisations));
    let mean = total / linearisations as f64;

    // The worst net is excluded from the variance that it is compared with.
    let (len, worst) = (observation.outputs() as f64, if probes > 1 { varying } else { mean });
    let variance = (split.variance() * len - worst) / (len - 1.0).max(1.0);
    let limits = OutlierLimits::new(observation, variance, split.mean_energy() - mean);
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
