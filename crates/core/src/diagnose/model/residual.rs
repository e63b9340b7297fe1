//! Comparing simulated outputs with the observed ones, under the error model.

use std::f64::consts::LOG2_E;

use super::error_model::{ErrorKind, chi_squared_bound};
use super::observation::Observation;
use super::rounding;
use super::tolerance::Tolerance;
use crate::diagnose::algebra::{ComplexField, Field, Magnitude, Scalar};
use crate::fault::Injection;

/// A true hypothesis fails the test of its total noise once in e to this power, a million.
const FALSE_DISMISSAL_NATS: f64 = 13.8;
/// Words are short if an output, with both its parts, holds fewer bits of signal than this.
const SHORT_BITS: f64 = 12.0;

/// How well some simulated outputs reproduce the observed ones, the best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Agreement {
    /// Bit for bit, or to the precision of the arithmetic and of the digits given.
    Exact,
    /// To within the noise, or what another core's rounding could cause.
    Close,
    /// Not at all.
    Mismatch,
}

/// What a hypothesis leaves unexplained.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Residual {
    pub(crate) agreement: Agreement,
    /// The sum of its squares; modulo M, how many outputs differ.
    pub(crate) energy: f64,
    /// If it is put down to rounding, the energy of all the device's rounding error. Ours is no part
    /// of that.
    pub(crate) rounding: f64,
    /// What it takes to write it down: minus the log of its likelihood.
    pub(crate) bits: f64,
    /// If it is put down to rounding, the variance of one value.
    pub(crate) variance: f64,
}

impl Residual {
    pub(crate) fn off(energy: f64) -> Self {
        Self::new(Agreement::Mismatch, energy, f64::INFINITY)
    }

    fn new(agreement: Agreement, energy: f64, bits: f64) -> Self {
        Self { agreement, energy, bits, rounding: 0.0, variance: 0.0 }
    }
}

impl<V: Scalar> Observation<'_, V> {
    /// Simulates a chip with these faults, and prices what that leaves unexplained.
    #[inline(never)]
    pub(crate) fn residual_of(&self, faults: &[Injection<V>]) -> Residual {
        let (model, outputs) = (&self.error_model, self.simulate(faults));
        if outputs.len() != self.observed.len() {
            return Residual::off(f64::INFINITY);
        }
        if model.kind == ErrorKind::None {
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
        let all = |holds: fn(&Magnitude, &Tolerance) -> bool| {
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
            let rounding = ComplexField.total_energy(unrounded);
            Residual { agreement: Agreement::Close, energy, rounding, bits, variance }
        } else {
            Residual::off(energy)
        }
    }

    /// The most energy that the true hypothesis may leave unexplained.
    pub(crate) fn allowed_energy(&self) -> f64 {
        let (model, values) = (&self.error_model, self.observed.len() as f64);
        match model.kind {
            ErrorKind::None => 0.0,
            ErrorKind::Rounding => values * model.mean(|tolerance| tolerance.allowance.powi(2)),
            ErrorKind::Noise(variance) => {
                variance * chi_squared_bound(values, FALSE_DISMISSAL_NATS)
            }
        }
    }

    /// Whether words are so short that rounding, which a linear fit knows nothing of, rivals a fault.
    pub(crate) fn has_short_words(&self) -> bool {
        self.design.has_words() && self.error_model.value_bits < SHORT_BITS
    }

    /// Whether other sets of as many wires can carry the same errors. They can as soon as there are
    /// under two outputs for each, and then only the models tell the sets apart.
    pub(crate) fn has_too_few_outputs_for(&self, faults: usize) -> bool {
        self.outputs() < 2 * faults
    }

    /// Whether a match is only close, and noise or rounding leaves each output under [`SHORT_BITS`].
    pub(crate) fn is_imprecise(&self, left: &Residual) -> bool {
        left.agreement == Agreement::Close && self.error_model.value_bits < SHORT_BITS
    }

    /// Whether a chip with these faults gives exactly the observed outputs.
    pub(crate) fn is_reproduced_by(&self, faults: &[Injection<V>]) -> bool {
        let outputs = self.simulate(faults);
        let mut sizes =
            self.sizes_of_differences(&outputs).into_iter().zip(&self.error_model.tolerances);
        match self.error_model.kind {
            ErrorKind::None => *outputs == *self.observed,
            _ => sizes.all(|(size, tolerance)| size.peak <= tolerance.bound),
        }
    }

    /// For each probe, how far the observed outputs are from these.
    fn sizes_of_differences(&self, outputs: &[V]) -> Vec<Magnitude> {
        let (len, per_unit) = (self.outputs(), self.error_model.unit.recip());
        let size = |(observed, outputs): (&[V], &[V])| {
            let [a, b] =
                [observed, outputs].map(|values| V::as_complex(values).unwrap_or_default());
            Magnitude::of_weighted_difference(a, b, self.design.weights()).times(per_unit)
        };
        self.observed.chunks(len).zip(outputs.chunks(len)).map(size).collect()
    }
}
