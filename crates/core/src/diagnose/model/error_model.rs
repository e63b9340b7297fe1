//! What a healthy device may differ by: nothing, rounding, or the noise that the user has stated.
//!
//! It is chosen once for an observation, from the arithmetic and the observed numbers. It then
//! prices every residual in bits, and says which errors are too large to be innocent.

use super::design::Design;
use super::tolerance::{Tolerance, UnscaledOutputs};
use crate::diagnose::algebra::Scalar;

/// With fewer bits than this in all its probes, one unit's values can match another's by chance.
const COARSE_BITS: f64 = 20.0;
/// No variance is taken to be a smaller share of the signal than this, so that it can be divided by.
const LEAST_VARIANCE: f64 = 1e-60;

pub struct ErrorModel {
    pub(crate) kind: ErrorKind,
    /// Residuals are measured in this, so that data near 1e-150 and 1e150 work alike.
    pub(crate) unit: f64,
    /// The same in the numbers that the device gave, before any scale was undone.
    pub(crate) device_unit: f64,
    /// For each probe. There are none modulo M.
    pub(crate) tolerances: Vec<Tolerance>,
    /// About how many bits one observed value holds.
    pub(crate) value_bits: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ErrorKind {
    /// Modulo M an output is right or it is not.
    None,
    /// Our own rounding, or that of another sound implementation.
    Rounding,
    /// Complex Gaussian noise of this variance.
    Noise(f64),
}

impl ErrorModel {
    /// `written` has each probe's outputs as the device gave them, if they have been scaled since.
    pub(crate) fn choose<V: Scalar>(
        design: &Design<V>,
        observed: &[V],
        expected: &[V],
        written: &[UnscaledOutputs],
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
            Tolerance::of(design, observed, expected, written.get(probe))
        };
        let mut tolerances: Vec<Tolerance> = probes.enumerate().map(of_probe).collect();
        let largest = tolerances.iter().map(|tolerance| tolerance.size).fold(0.0, f64::max);
        let unit = if largest > 0.0 { largest } else { design.noise.unwrap_or(1.0) };
        // Its reciprocal must be finite.
        let unit = unit.max(f64::MIN_POSITIVE);
        tolerances.iter_mut().for_each(|tolerance| *tolerance = tolerance.in_units_of(unit));

        let device_unit = unit * written.first().map_or(1.0, |written| written.scale);
        let mut model =
            Self { kind: ErrorKind::Rounding, unit, device_unit, tolerances, value_bits: 0.0 };
        if let Some(sigma) = design.noise {
            model.kind =
                ErrorKind::Noise(((sigma / unit).powi(2) + model.floor()).max(LEAST_VARIANCE));
        }
        let signal = model.mean(|tolerance| tolerance.signal.powi(2));
        model.value_bits = libm::log2(4.0 + signal / model.resolution()).min(128.0);
        model
    }

    /// Which outputs are not finite, if any.
    pub(crate) fn not_finite(&self) -> Option<&'static str> {
        let bad = self.tolerances.iter().find(|t| !t.size.is_finite() || !t.off.is_finite())?;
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

    /// The variance that an exact match may have. It is 0 in words of bits.
    pub(crate) fn floor(&self) -> f64 {
        self.mean(|tolerance| tolerance.bound.powi(2))
    }

    /// The square of the smallest difference that the observed outputs could show.
    pub(crate) fn resolution(&self) -> f64 {
        let finest = || self.mean(|tolerance| tolerance.resolution().powi(2)).max(LEAST_VARIANCE);
        self.noise().unwrap_or_else(finest)
    }

    /// The variance to reckon with, when a fit leaves this much. Rounding a complex value to a step
    /// has a sixth of the step's square.
    pub(crate) fn variance_given(&self, left: f64) -> f64 {
        match self.kind {
            ErrorKind::None => 0.0,
            ErrorKind::Rounding => left.max(self.floor()).max(self.resolution() / 6.0),
            ErrorKind::Noise(variance) => variance,
        }
    }

    /// Whether no observed output is more than a few last digits from a healthy chip's.
    pub(crate) fn is_within_last_digits(&self) -> bool {
        self.kind == ErrorKind::Rounding
            && self.tolerances.iter().all(Tolerance::is_within_last_digits)
    }

    /// Whether the probes hold so few bits that one fault could pass for another by chance.
    pub(crate) fn is_coarse(&self, probes: usize) -> bool {
        self.noise().is_none() && probes as f64 * self.value_bits < COARSE_BITS
    }

    pub(crate) fn mean(&self, of: impl Fn(&Tolerance) -> f64) -> f64 {
        self.tolerances.iter().map(of).sum::<f64>() / self.tolerances.len().max(1) as f64
    }
}

/// What a sum of `count` squared Gaussians, each of mean 1, exceeds with a probability of at most
/// e^−`nats`.
pub(crate) fn chi_squared_bound(count: f64, nats: f64) -> f64 {
    count + (2.0 * count * nats).sqrt() + nats
}
