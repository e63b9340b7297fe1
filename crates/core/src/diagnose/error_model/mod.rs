//! What a healthy device may differ by: nothing, rounding, or the noise that the user has stated.
//!
//! It is chosen once for an observation, from the arithmetic and the observed numbers. It then
//! prices every residual in bits, and says which errors are too large to be innocent.

mod outliers;
mod precision;
mod rounding;
mod tolerance;

use std::f64::consts::LOG2_E;

use super::complex::Size;
use super::design::Design;
use super::domain::Domain;
use super::linear::{Complexes, Field};
use super::observation::Observation;
use crate::fault::Injection;
pub(super) use outliers::{
    Limits, Outlier, all_stand_out, bias_limit, outlier_left_by, outlier_left_with,
};
pub(super) use rounding::Spread;
pub(super) use tolerance::{Tolerance, Written};

/// A true hypothesis fails the test of its total noise once in e to this power, a million.
const FALSE_DISMISSAL_NATS: f64 = 13.8;
/// With fewer bits than this in all its probes, one unit's values can match another's by chance.
const COARSE_BITS: f64 = 20.0;
/// No variance is taken to be a smaller share of the signal than this, so that it can be divided by.
const LEAST_VARIANCE: f64 = 1e-60;
/// Words are short if an output, with both its parts, holds fewer bits of signal than this.
const SHORT_BITS: f64 = 12.0;

pub struct ErrorModel {
    pub(super) kind: Errors,
    /// Residuals are measured in this, so that data near 1e-150 and 1e150 work alike.
    pub(super) unit: f64,
    /// The same in the numbers that the device gave, before any scale was undone.
    pub(super) device_unit: f64,
    /// For each probe. There are none modulo M.
    pub(super) tolerances: Vec<Tolerance>,
    /// About how many bits one observed value holds.
    pub(super) value_bits: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Errors {
    /// Modulo M an output is right or it is not.
    None,
    /// Our own rounding, or that of another sound implementation.
    Rounding,
    /// Complex Gaussian noise of this variance.
    Noise(f64),
}

/// How well some simulated outputs reproduce the observed ones, the best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Agreement {
    /// Bit for bit, or to the precision of the arithmetic and of the digits given.
    Exact,
    /// To within the noise, or what another core's rounding could cause.
    Close,
    /// Not at all.
    Off,
}

/// What a hypothesis leaves unexplained.
#[derive(Debug, Clone, Copy)]
pub(super) struct Residual {
    pub(super) agreement: Agreement,
    /// The sum of its squares; modulo M, how many outputs differ.
    pub(super) energy: f64,
    /// If it is put down to rounding, the energy of all the device's rounding error. Ours is no part
    /// of that.
    pub(super) rounding: f64,
    /// What it takes to write it down: minus the log of its likelihood.
    pub(super) bits: f64,
    /// If it is put down to rounding, the variance of one value.
    pub(super) variance: f64,
}

impl Residual {
    pub(super) fn off(energy: f64) -> Self {
        Self::new(Agreement::Off, energy, f64::INFINITY)
    }

    fn new(agreement: Agreement, energy: f64, bits: f64) -> Self {
        Self { agreement, energy, bits, rounding: 0.0, variance: 0.0 }
    }
}

impl ErrorModel {
    /// `written` has each probe's outputs as the device gave them, if they have been scaled since.
    pub(super) fn choose<V: Domain>(
        design: &Design<V>,
        observed: &[V],
        expected: &[V],
        written: &[Written],
    ) -> Self {
        let Some((observed, expected)) = V::as_complex(observed).zip(V::as_complex(expected))
        else {
            let value_bits = libm::log2(design.simulator.modulus().unwrap_or(2) as f64);
            return Self {
                kind: Errors::None,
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
            Self { kind: Errors::Rounding, unit, device_unit, tolerances, value_bits: 0.0 };
        if let Some(sigma) = design.noise {
            model.kind =
                Errors::Noise(((sigma / unit).powi(2) + model.floor()).max(LEAST_VARIANCE));
        }
        let signal = model.mean(|tolerance| tolerance.signal.powi(2));
        model.value_bits = libm::log2(4.0 + signal / model.resolution()).min(128.0);
        model
    }

    /// Which outputs are not finite, if any.
    pub(super) fn not_finite(&self) -> Option<&'static str> {
        let bad = self.tolerances.iter().find(|t| !t.size.is_finite() || !t.off.is_finite())?;
        Some(if bad.is_expected_finite {
            "the observed outputs"
        } else {
            "a healthy circuit's outputs"
        })
    }

    /// The stated noise's variance.
    pub(super) fn noise(&self) -> Option<f64> {
        if let Errors::Noise(variance) = self.kind { Some(variance) } else { None }
    }

    /// The variance that an exact match may have. It is 0 in words of bits.
    pub(super) fn floor(&self) -> f64 {
        self.mean(|tolerance| tolerance.bound.powi(2))
    }

    /// The square of the smallest difference that the observed outputs could show.
    pub(super) fn resolution(&self) -> f64 {
        let finest = || self.mean(|tolerance| tolerance.resolution().powi(2)).max(LEAST_VARIANCE);
        self.noise().unwrap_or_else(finest)
    }

    /// The variance to reckon with, when a fit leaves this much. Rounding a complex value to a step
    /// has a sixth of the step's square.
    pub(super) fn variance_given(&self, left: f64) -> f64 {
        match self.kind {
            Errors::None => 0.0,
            Errors::Rounding => left.max(self.floor()).max(self.resolution() / 6.0),
            Errors::Noise(variance) => variance,
        }
    }

    /// Whether no observed output is more than a few last digits from a healthy chip's.
    pub(super) fn is_slight(&self) -> bool {
        self.kind == Errors::Rounding && self.tolerances.iter().all(Tolerance::is_slight)
    }

    /// Whether the probes hold so few bits that one fault could pass for another by chance.
    pub(super) fn is_coarse(&self, probes: usize) -> bool {
        self.noise().is_none() && probes as f64 * self.value_bits < COARSE_BITS
    }

    pub(super) fn mean(&self, of: impl Fn(&Tolerance) -> f64) -> f64 {
        self.tolerances.iter().map(of).sum::<f64>() / self.tolerances.len().max(1) as f64
    }
}

impl<V: Domain> Observation<'_, V> {
    /// Simulates a chip with these faults, and prices what that leaves unexplained.
    #[inline(never)]
    pub(super) fn residual_of(&self, faults: &[Injection<V>]) -> Residual {
        let (model, outputs) = (&self.error_model, self.simulate(faults));
        if outputs.len() != self.observed.len() {
            return Residual::off(f64::INFINITY);
        }
        if model.kind == Errors::None {
            return match self.observed.iter().zip(&*outputs).filter(|(a, b)| a != b).count() {
                0 => Residual::new(Agreement::Exact, 0.0, 0.0),
                wrong => Residual::off(wrong as f64),
            };
        }
        let sizes = self.sizes_of_differences(&outputs);
        let energy = self.outputs() as f64 * sizes.iter().map(|size| size.rms.powi(2)).sum::<f64>();
        if let Some(variance) = model.noise() {
            return match energy <= self.allowed_energy() {
                true => Residual::new(Agreement::Close, energy, energy / variance * LOG2_E),
                false => Residual::off(energy),
            };
        }
        let all = |holds: fn(&Size, &Tolerance) -> bool| {
            sizes.iter().zip(&model.tolerances).all(|(size, tolerance)| holds(size, tolerance))
        };
        if all(|size, tolerance| size.peak <= tolerance.bound) {
            Residual::new(Agreement::Exact, energy, 0.0)
        } else if all(|size, tolerance| size.rms <= tolerance.allowance) {
            let rounded = self.difference(self.observed, &outputs);
            let unrounded = self.difference(self.observed, &self.simulate_unrounded(faults));
            let [rounded, unrounded] =
                [&rounded, &unrounded].map(|r| V::as_complex(r).unwrap_or_default());
            let (bits, variance) = rounding::price(model, rounded, unrounded);
            let rounding = Complexes.total_energy(unrounded);
            Residual { agreement: Agreement::Close, energy, rounding, bits, variance }
        } else {
            Residual::off(energy)
        }
    }

    /// The most energy that the true hypothesis may leave unexplained.
    pub(super) fn allowed_energy(&self) -> f64 {
        let (model, values) = (&self.error_model, self.observed.len() as f64);
        match model.kind {
            Errors::None => 0.0,
            Errors::Rounding => values * model.mean(|tolerance| tolerance.allowance.powi(2)),
            Errors::Noise(variance) => variance * rarely_exceeded(values, FALSE_DISMISSAL_NATS),
        }
    }

    /// Whether words are so short that rounding, which a linear fit knows nothing of, rivals a fault.
    pub(super) fn has_short_words(&self) -> bool {
        self.design.has_words() && self.error_model.value_bits < SHORT_BITS
    }

    /// Whether other sets of as many wires can carry the same errors. They can as soon as there are
    /// under two outputs for each, and then only the models tell the sets apart.
    pub(super) fn has_too_few_outputs_for(&self, faults: usize) -> bool {
        self.outputs() < 2 * faults
    }

    /// Whether a match is only close, and noise or rounding leaves each output under [`SHORT_BITS`].
    pub(super) fn is_blurred(&self, left: &Residual) -> bool {
        left.agreement == Agreement::Close && self.error_model.value_bits < SHORT_BITS
    }

    /// Whether a chip with these faults gives exactly the observed outputs.
    pub(super) fn is_reproduced_by(&self, faults: &[Injection<V>]) -> bool {
        let outputs = self.simulate(faults);
        let mut sizes =
            self.sizes_of_differences(&outputs).into_iter().zip(&self.error_model.tolerances);
        match self.error_model.kind {
            Errors::None => *outputs == *self.observed,
            _ => sizes.all(|(size, tolerance)| size.peak <= tolerance.bound),
        }
    }

    /// For each probe, how far the observed outputs are from these.
    fn sizes_of_differences(&self, outputs: &[V]) -> Vec<Size> {
        let (len, per_unit) = (self.outputs(), self.error_model.unit.recip());
        let size = |(observed, outputs): (&[V], &[V])| {
            let [a, b] =
                [observed, outputs].map(|values| V::as_complex(values).unwrap_or_default());
            Size::of_weighted_difference(a, b, self.design.weights()).times(per_unit)
        };
        self.observed.chunks(len).zip(outputs.chunks(len)).map(size).collect()
    }
}

/// What a sum of `count` squared Gaussians, each of mean 1, exceeds with a probability of at most
/// e^−`nats`.
pub(super) fn rarely_exceeded(count: f64, nats: f64) -> f64 {
    count + (2.0 * count * nats).sqrt() + nats
}
