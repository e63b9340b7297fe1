//! How a healthy device's outputs may differ from the simulator's: not at all, by rounding, or by
//! the noise that the user has stated.
//!
//! The model is chosen once for an observation, from the arithmetic and the observed numbers. It
//! gives each residual a cost in bits, and says which errors are too large for a healthy device.

use super::design::Design;
use super::tolerance::{Tolerance, UnscaledOutputs};
use crate::diagnose::algebra::Scalar;

/// With fewer bits over all the probes, one unit's values can match another's by chance.
const MIN_TOTAL_PROBE_BITS: f64 = 20.0;
/// The minimum variance, as a fraction of the signal's, so that division by it is safe.
const MIN_VARIANCE: f64 = 1e-60;

pub struct ErrorModel {
    pub(crate) kind: ErrorKind,
    /// The scale of all residuals, so that data near 1e-150 and near 1e150 behave the same.
    pub(crate) unit: f64,
    /// `unit` in the device's own numbers, before they were divided by any fitted scale.
    pub(crate) device_unit: f64,
    /// For each probe. There are none modulo M.
    pub(crate) tolerances: Vec<Tolerance>,
    /// About how many bits one observed value holds.
    pub(crate) value_bits: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ErrorKind {
    /// Modulo M, outputs must match exactly.
    None,
    /// The rounding of the simulator, or of another correct implementation.
    Rounding,
    /// Complex Gaussian noise of this variance.
    Noise(f64),
}

impl ErrorModel {
    /// `unscaled` has each probe's outputs as the device gave them, if they have been scaled since.
    pub(crate) fn choose<V: Scalar>(
        design: &Design<V>,
        observed: &[V],
        expected: &[V],
        unscaled: &[UnscaledOutputs],
    ) -> Self {
        let Some((observed, expected)) = V::as_complex(observed).zip(V::as_complex(expected))
        else {
            let value_bits = libm::log2(design.simulator.modulus().unwrap_or(2) as f64);
            return Self {
                kind: ErrorKind::None,
                unit: 1.0,
                device_unit: 1.0,
                tolerances: Vec::new(),
                value_bits,
            };
        };
        let len = design.simulator.outputs();
        let probes = observed.chunks(len).zip(expected.chunks(len));
        let of_probe = |(probe, (observed, expected))| {
            Tolerance::of(design, observed, expected, unscaled.get(probe))
        };
        let mut tolerances: Vec<Tolerance> = probes.enumerate().map(of_probe).collect();
        let largest = tolerances.iter().map(|tolerance| tolerance.size).fold(0.0, f64::max);
        let unit = if largest > 0.0 { largest } else { design.noise.unwrap_or(1.0) };
        // Its reciprocal must be finite.
        let unit = unit.max(f64::MIN_POSITIVE);
        tolerances.iter_mut().for_each(|tolerance| *tolerance = tolerance.in_units_of(unit));

        let device_unit = unit * unscaled.first().map_or(1.0, |unscaled| unscaled.scale);
        let mut model =
            Self { kind: ErrorKind::Rounding, unit, device_unit, tolerances, value_bits: 0.0 };
        if let Some(sigma) = design.noise {
            model.kind = ErrorKind::Noise(
                ((sigma / unit).powi(2) + model.exact_variance()).max(MIN_VARIANCE),
            );
        }
        let signal = model.mean(|tolerance| tolerance.signal.powi(2));
        model.value_bits = libm::log2(4.0 + signal / model.resolution()).min(128.0);
        model
    }

    /// Which outputs are not finite, if any.
    pub(crate) fn not_finite(&self) -> Option<&'static str> {
        let bad = self
            .tolerances
            .iter()
            .find(|t| !t.size.is_finite() || !t.max_difference.is_finite())?;
        Some(if bad.is_expected_finite {
            "the observed outputs"
        } else {
            "a healthy circuit's outputs"
        })
    }

    /// The stated noise's variance.
    pub(crate) fn noise(&self) -> Option<f64> {
        if let ErrorKind::Noise(variance) = self.kind { Some(variance) } else { None }
    }

    /// The variance that an exact match may have. It is 0 in fixed point and modulo M.
    pub(crate) fn exact_variance(&self) -> f64 {
        self.mean(|tolerance| tolerance.bound.powi(2))
    }

    /// The square of the smallest difference that the observed outputs could show.
    pub(crate) fn resolution(&self) -> f64 {
        let finest = || self.mean(|tolerance| tolerance.resolution().powi(2)).max(MIN_VARIANCE);
        self.noise().unwrap_or_else(finest)
    }

    /// The variance to assume when a fit's residual has the variance `measured`. Rounding a complex
    /// value to a step has the variance step²/6.
    pub(crate) fn variance_given(&self, measured: f64) -> f64 {
        match self.kind {
            ErrorKind::None => 0.0,
            ErrorKind::Rounding => measured.max(self.exact_variance()).max(self.resolution() / 6.0),
            ErrorKind::Noise(variance) => variance,
        }
    }

    /// Whether every observed output is within a few last digits of a healthy device's.
    pub(crate) fn is_within_last_digits(&self) -> bool {
        self.kind == ErrorKind::Rounding
            && self.tolerances.iter().all(Tolerance::is_within_last_digits)
    }

    /// Whether the probes hold so few bits that one fault could match another by chance.
    pub(crate) fn has_too_few_bits(&self, probes: usize) -> bool {
        self.noise().is_none() && probes as f64 * self.value_bits < MIN_TOTAL_PROBE_BITS
    }

    pub(crate) fn mean(&self, of: impl Fn(&Tolerance) -> f64) -> f64 {
        self.tolerances.iter().map(of).sum::<f64>() / self.tolerances.len().max(1) as f64
    }
}

/// An upper bound on a sum of `count` squared Gaussians, each of mean 1. It is exceeded with a
/// probability of at most e^−`nats`.
pub(crate) fn chi_squared_bound(count: f64, nats: f64) -> f64 {
    count + (2.0 * count * nats).sqrt() + nats
}
