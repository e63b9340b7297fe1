//! Comparing simulated outputs with the observed ones, under the error model.

use std::f64::consts::LOG2_E;

use super::error_model::{ErrorKind, chi_squared_bound};
use super::observation::Observation;
use super::rounding;
use super::tolerance::Tolerance;
use crate::diagnose::algebra::{ComplexField, Field, Magnitude, Scalar};
use crate::fault::Injection;

/// If k faults explain a residual, the strongest alone explains 1/k of it when their columns are
/// orthogonal. It is assumed to explain at least this fraction of that when they are not.
const MIN_SHARE_OF_STRONGEST_FAULT: f64 = 0.02;
/// The test of total noise rejects a true hypothesis with probability e^−13.8, or 1 in a million.
const FALSE_REJECTION_NATS: f64 = 13.8;
/// An output with fewer bits of signal, over both its parts, has rounding comparable to a fault.
const MIN_PRECISE_BITS: f64 = 12.0;

/// How well some simulated outputs reproduce the observed ones, from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Agreement {
    /// Bit for bit, or to the precision of the arithmetic and of the digits given.
    Exact,
    /// To within the noise, or what another core's rounding could cause.
    Close,
    /// Outside every tolerance.
    Mismatch,
}

/// What a hypothesis leaves unexplained.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Residual {
    pub(crate) agreement: Agreement,
    /// The sum of its squares; modulo M, how many outputs differ.
    pub(crate) energy: f64,
    /// If it is attributed to rounding, the energy of the device's total rounding error, which
    /// excludes the simulator's.
    pub(crate) rounding: f64,
    /// Its description length: minus log₂ of its likelihood.
    pub(crate) bits: f64,
    /// If it is attributed to rounding, the variance of one value.
    pub(crate) variance: f64,
}

impl Residual {
    pub(crate) fn mismatch(energy: f64) -> Self {
        Self::new(Agreement::Mismatch, energy, f64::INFINITY)
    }

    fn new(agreement: Agreement, energy: f64, bits: f64) -> Self {
        Self { agreement, energy, bits, rounding: 0.0, variance: 0.0 }
    }
}

impl<V: Scalar> Observation<'_, V> {
    /// Simulates a device with these faults, and scores the residual.
    #[inline(never)]
    pub(crate) fn residual_of(&self, faults: &[Injection<V>]) -> Residual {
        let (model, outputs) = (&self.error_model, self.simulate(faults));
        if outputs.len() != self.observed.len() {
            return Residual::mismatch(f64::INFINITY);
        }
        if model.kind == ErrorKind::None {
            return match self.observed.iter().zip(&*outputs).filter(|(a, b)| a != b).count() {
                0 => Residual::new(Agreement::Exact, 0.0, 0.0),
                wrong => Residual::mismatch(wrong as f64),
            };
        }
        let sizes = self.difference_magnitudes(&outputs);
        let energy = self.outputs() as f64 * sizes.iter().map(|size| size.rms.powi(2)).sum::<f64>();
        if let Some(variance) = model.noise() {
            return match energy <= self.allowed_energy() {
                true => Residual::new(Agreement::Close, energy, energy / variance * LOG2_E),
                false => Residual::mismatch(energy),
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
            Residual::mismatch(energy)
        }
    }

    /// The maximum residual energy of the true hypothesis.
    pub(crate) fn allowed_energy(&self) -> f64 {
        let (model, values) = (&self.error_model, self.observed.len() as f64);
        match model.kind {
            ErrorKind::None => 0.0,
            ErrorKind::Rounding => values * model.mean(|tolerance| tolerance.allowance.powi(2)),
            ErrorKind::Noise(variance) => {
                variance * chi_squared_bound(values, FALSE_REJECTION_NATS)
            }
        }
    }

    /// Whether a unit that explains the energy `gain` of a residual is too weak to be the strongest of
    /// `faults` that explain it together.
    pub(crate) fn is_too_weak(&self, gain: f64, residual: f64, faults: usize) -> bool {
        gain * (faults as f64) < MIN_SHARE_OF_STRONGEST_FAULT * (residual - self.allowed_energy())
    }

    /// Whether words are so short that rounding, which a linear fit ignores, is as large as a
    /// fault.
    pub(crate) fn has_short_words(&self) -> bool {
        self.design.has_words() && self.error_model.value_bits < MIN_PRECISE_BITS
    }

    /// Whether other sets of as many nets can explain the same residual. That is possible with
    /// fewer than two outputs for each fault, and then only the fault models distinguish the sets.
    pub(crate) fn has_too_few_outputs_for(&self, faults: usize) -> bool {
        self.outputs() < 2 * faults
    }

    /// Whether a match is only close, and each output has under [`MIN_PRECISE_BITS`] above the noise or
    /// rounding.
    pub(crate) fn is_imprecise(&self, residual: &Residual) -> bool {
        residual.agreement == Agreement::Close && self.error_model.value_bits < MIN_PRECISE_BITS
    }

    /// Whether a device with these faults gives exactly the observed outputs.
    pub(crate) fn is_reproduced_by(&self, faults: &[Injection<V>]) -> bool {
        let outputs = self.simulate(faults);
        let mut sizes =
            self.difference_magnitudes(&outputs).into_iter().zip(&self.error_model.tolerances);
        match self.error_model.kind {
            ErrorKind::None => *outputs == *self.observed,
            _ => sizes.all(|(size, tolerance)| size.peak <= tolerance.bound),
        }
    }

    /// For each probe, how far the observed outputs are from these.
    fn difference_magnitudes(&self, outputs: &[V]) -> Vec<Magnitude> {
        let (len, per_unit) = (self.outputs(), self.error_model.unit.recip());
        let size = |(observed, outputs): (&[V], &[V])| {
            let [a, b] =
                [observed, outputs].map(|values| V::as_complex(values).unwrap_or_default());
            Magnitude::of_weighted_difference(a, b, self.design.weights()).times(per_unit)
        };
        self.observed.chunks(len).zip(outputs.chunks(len)).map(size).collect()
    }
}
