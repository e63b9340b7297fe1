//! The effect of an error on one net: on a vector of outputs, or on another net.
//!
//! An error e moves the outputs by c·e. If a conjugator lies between, it moves them by
//! c·e + c′·conj(e), which is linear only over the reals. The errors 1 and i then have separate
//! effects, and a fit gives each a real weight.

use num_complex::Complex64;

use super::field::Field;
use crate::arith::Sample;
use crate::number::Number;

/// A factor has no inverse if its determinant is below this fraction of its energy.
const MIN_RELATIVE_DETERMINANT: f64 = 1e-9;

#[derive(Clone)]
pub(crate) struct Column<V> {
    /// The effect of the error 1.
    pub(crate) of_one: Vec<V>,
    /// The effect of the error i, in a circuit with conjugators.
    pub(crate) of_i: Option<Vec<V>>,
}

impl<V: Sample> Column<V> {
    /// `effect` gives the vector for an error.
    pub(crate) fn of(
        field: impl Field<V>,
        has_conjugators: bool,
        effect: impl Fn(V) -> Vec<V>,
    ) -> Self {
        Self { of_one: effect(field.one()), of_i: has_conjugators.then(|| effect(i())) }
    }

    /// The mean energy of the effect of an error of size 1.
    pub(crate) fn energy(&self, field: impl Field<V>) -> f64 {
        let of_one = field.total_energy(&self.of_one);
        self.of_i.as_ref().map_or(of_one, |of_i| (of_one + field.total_energy(of_i)) / 2.0)
    }

    /// For each entry, whether some error changes it.
    pub(crate) fn support(&self) -> impl Iterator<Item = bool> {
        let vectors = || [&self.of_one].into_iter().chain(&self.of_i);
        (0..self.of_one.len()).map(move |k| vectors().any(|vector| vector[k] != V::default()))
    }
}

impl<V> From<Vec<V>> for Column<V> {
    fn from(of_one: Vec<V>) -> Self {
        Self { of_one, of_i: None }
    }
}

/// The map from e to `direct`·e + `conjugate`·conj(e).
#[derive(Clone, Copy, Default)]
pub(crate) struct Factor<V> {
    pub(crate) direct: V,
    pub(crate) conjugate: V,
}

impl<V: Sample> Factor<V> {
    /// Multiplication by a value.
    pub(crate) fn plain(direct: V) -> Self {
        Self { direct, conjugate: V::default() }
    }

    /// The map that takes 1 to `of_one`, and i to `of_i`.
    pub(crate) fn of_effects(field: impl Field<V>, of_one: V, of_i: V) -> Self {
        let turned = field.times(of_i, i());
        Self {
            direct: field.scaled(field.minus(of_one, turned), 0.5),
            conjugate: field.scaled(field.add(of_one, turned), 0.5),
        }
    }

    /// The entries of a column, each as a map of the error.
    pub(crate) fn entries(field: impl Field<V>, column: &Column<V>) -> Vec<Self> {
        let Some(of_i) = &column.of_i else {
            return column.of_one.iter().copied().map(Self::plain).collect();
        };
        let entry = |(&of_one, &of_i): (&V, &V)| Self::of_effects(field, of_one, of_i);
        column.of_one.iter().zip(of_i).map(entry).collect()
    }

    pub(crate) fn apply(self, field: impl Field<V>, error: V) -> V {
        let direct = field.times(error, self.direct);
        if self.conjugate == V::default() {
            return direct;
        }
        field.add(direct, field.times(error.conjugate(), self.conjugate))
    }

    /// The mean energy of the image of an error of size 1.
    pub(crate) fn energy(self, field: impl Field<V>) -> f64 {
        field.energy(self.direct) + field.energy(self.conjugate)
    }

    pub(crate) fn inverse(self, field: impl Field<V>) -> Option<Self> {
        if self.conjugate == V::default() {
            return field.inverse(self.direct).map(Self::plain);
        }
        let determinant = field.energy(self.direct) - field.energy(self.conjugate);
        (determinant.abs() > MIN_RELATIVE_DETERMINANT * self.energy(field)).then(|| Self {
            direct: field.scaled(self.direct.conjugate(), determinant.recip()),
            conjugate: field.scaled(self.conjugate, -determinant.recip()),
        })
    }
}

/// The imaginary unit. No circuit modulo M has a conjugator, so residues never need it.
pub(crate) fn i<V: Sample>() -> V {
    V::from_number(Number::Complex(Complex64::I))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnose::algebra::{ComplexField, Span};

    const ERROR: Complex64 = Complex64::new(0.5, -2.0);

    fn effect(e: Complex64) -> Vec<Complex64> {
        vec![Complex64::new(1.0, 2.0) * e + 3.0 * e.conj(), e.conj(), e + e.conj()]
    }

    #[test]
    fn factors_reproduce_the_effect_and_undo_it_unless_a_part_is_lost() {
        let factors = Factor::entries(ComplexField, &Column::of(ComplexField, true, effect));
        let images = Vec::from_iter(factors.iter().map(|f| f.apply(ComplexField, ERROR)));
        assert_eq!(images, effect(ERROR));
        let undone =
            |k: usize| Some(factors[k].inverse(ComplexField)?.apply(ComplexField, images[k]));
        assert_eq!([0, 1, 2].map(undone), [Some(ERROR), Some(ERROR), None]);
    }

    #[test]
    fn a_span_recovers_an_error_that_passed_through_a_conjugator() {
        let (mut span, mut residual) = (Span::default(), effect(ERROR));
        assert!(span.push(ComplexField, Column::of(ComplexField, true, effect)));
        let errors = span.coordinates(ComplexField, &mut residual);
        assert!(errors.len() == 1 && (errors[0] - ERROR).norm() < 1e-14);
        assert!(ComplexField.total_energy(&residual) < 1e-28);
    }
}
