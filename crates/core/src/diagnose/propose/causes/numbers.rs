//! Writes a fitted value as simply as its precision allows: 0.5, or entry 3 of the table.

use std::f64::consts::TAU;

use super::fitter::CauseFitter;
use crate::circuit::Constant;
use crate::diagnose::algebra::{Field, Propagate, shortest_decimal};
use crate::diagnose::solve::Solver;
use crate::number::Number;

/// Modulo M, a table is searched linearly, so the search is limited to this many entries.
const MAX_ENTRIES_SEARCHED: usize = 1 << 18;

impl<V: Solver> CauseFitter<'_, '_, V> {
    /// Tolerances for a factor fitted on values of this energy, with this residual variance. The
    /// first is loose, since the device rounds its own constants too; the last is 0.
    pub(crate) fn parameter_tolerances(&self, energy: f64, variance: f64) -> [f64; 3] {
        let model = &self.observation.error_model;
        let variance = model.variance_given(variance);
        let of_fit = 4.0 * (variance / energy).sqrt();
        let of_device = 2.0 * (variance / model.mean(|t| t.signal.powi(2))).sqrt();
        [of_fit.max(of_device), of_fit, 0.0]
    }

    /// The number with the fewest digits within `tolerance`; modulo M, the residue nearest to 0.
    pub(crate) fn number(&self, value: V, tolerance: f64) -> Number {
        match (self.observation.design.simulator.modulus(), value.to_number()) {
            (Some(m), Number::Integer(r)) if 2 * r > m.into() => Number::Integer(r - i128::from(m)),
            (Some(_), residue) => residue,
            (None, number) => shortest_decimal(number.to_complex(), tolerance).into(),
        }
    }

    pub(crate) fn constant(&self, value: V, tolerance: f64) -> Constant {
        match self.number(value, tolerance) {
            Number::Integer(integer) => Constant::ratio(integer as i64, 1),
            Number::Complex(z) => Constant::Literal(z),
        }
    }

    /// The entry of the twiddle table within `tolerance` of a value, if any.
    pub(crate) fn entry_near(&self, value: V, tolerance: f64) -> Option<u32> {
        let (simulator, field) = (self.observation.design.simulator, self.observation.field());
        let Some(&[z]) = V::as_complex(&[value]) else {
            let root = simulator.evaluate(self.table.value(1))?;
            let powers = std::iter::successors(Some(field.one()), |&x| Some(field.times(x, root)));
            return powers
                .take(MAX_ENTRIES_SEARCHED.min(self.table.len as usize))
                .position(|x| x == value)
                .map(|k| k as u32);
        };
        let entry = (libm::atan2(z.im, z.re) / TAU / self.table.step()).round() as i64;
        let is_near = (self.table.value(entry).to_complex() - z).norm_sqr() <= tolerance.powi(2);
        is_near.then(|| entry.rem_euclid(self.table.len.into()) as u32)
    }
}
