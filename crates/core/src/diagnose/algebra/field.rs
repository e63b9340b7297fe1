//! The arithmetic that linear algebra needs, without any rounding to words.

use num_complex::Complex64;
use rand::RngExt;

use super::passes::Propagate;
use crate::modulus::Modulus;
use crate::random::Random;

/// A test with random weights passes by chance with probability at most 2 to minus this power.
const CERTAINTY_BITS: u32 = 24;

/// The complex numbers, or the residues modulo M. Adding and multiplying come from [`Propagate`].
pub trait Field<V>: Propagate<V, Weight = V> + Copy {
    fn one(self) -> V;

    fn inverse(self, value: V) -> Option<V>;

    /// |value|². For a residue it is 1 unless the value is 0, so a sum counts the non-zero values.
    fn energy(self, value: V) -> f64;

    /// Multiplies by a real factor, to change units. Residues are left unchanged.
    fn scaled(self, value: V, factor: f64) -> V;

    /// Weights p with p·vector = 1. For complex values they give orthogonal projections, and hence
    /// least-squares fits.
    fn dual(self, vector: &[V]) -> Option<Vec<V>>;

    fn random(self, random: &mut Random) -> V;

    /// How many sets of random weights are needed to conclude that a vector is zero.
    fn random_tests(self) -> usize;

    #[inline]
    fn minus(self, a: V, b: V) -> V {
        self.add(a, self.negate(b))
    }

    /// a / b, or `None`.
    fn divide(self, a: V, b: V) -> Option<V> {
        Some(self.times(a, self.inverse(b)?))
    }

    fn total_energy(self, values: &[V]) -> f64
    where
        V: Copy,
    {
        values.iter().map(|&value| self.energy(value)).sum()
    }

    fn dot(self, a: &[V], b: &[V]) -> V
    where
        V: Copy + Default,
    {
        a.iter().zip(b).fold(V::default(), |sum, (&a, &b)| self.add(sum, self.times(a, b)))
    }
}

#[derive(Clone, Copy)]
pub struct ComplexField;

impl Propagate<Complex64> for ComplexField {
    type Weight = Complex64;

    #[inline]
    fn add(&self, a: Complex64, b: Complex64) -> Complex64 {
        a + b
    }

    #[inline]
    fn negate(&self, a: Complex64) -> Complex64 {
        -a
    }

    #[inline]
    fn times(&self, a: Complex64, factor: Complex64) -> Complex64 {
        a * factor
    }

    fn conjugate(&self, a: Complex64) -> Complex64 {
        a.conj()
    }
}

impl Field<Complex64> for ComplexField {
    fn one(self) -> Complex64 {
        Complex64::ONE
    }

    fn inverse(self, value: Complex64) -> Option<Complex64> {
        Some(value.finv()).filter(|inverse| inverse.is_finite())
    }

    #[inline]
    fn energy(self, value: Complex64) -> f64 {
        value.norm_sqr()
    }

    #[inline]
    fn scaled(self, value: Complex64, factor: f64) -> Complex64 {
        value * factor
    }

    fn dual(self, vector: &[Complex64]) -> Option<Vec<Complex64>> {
        let energy = self.total_energy(vector);
        energy.is_normal().then(|| vector.iter().map(|z| z.conj() / energy).collect())
    }

    fn random(self, random: &mut Random) -> Complex64 {
        Complex64::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0))
    }

    fn random_tests(self) -> usize {
        1
    }
}

impl Propagate<u64> for Modulus {
    type Weight = u64;

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        Modulus::add(*self, a, b)
    }

    #[inline]
    fn negate(&self, a: u64) -> u64 {
        self.subtract(0, a)
    }

    #[inline]
    fn times(&self, a: u64, factor: u64) -> u64 {
        self.multiply(a, factor)
    }
}

impl Field<u64> for Modulus {
    fn one(self) -> u64 {
        1
    }

    fn inverse(self, value: u64) -> Option<u64> {
        Modulus::inverse(self, value)
    }

    #[inline]
    fn energy(self, value: u64) -> f64 {
        f64::from(u8::from(value != 0))
    }

    #[inline]
    fn scaled(self, value: u64, _: f64) -> u64 {
        value
    }

    /// Selects one entry, the pivot, as in Gaussian elimination.
    fn dual(self, vector: &[u64]) -> Option<Vec<u64>> {
        let mut entries = vector.iter().enumerate().filter(|(_, value)| **value != 0);
        let (pivot, inverse) = entries.find_map(|(k, &value)| Some((k, self.inverse(value)?)))?;
        let mut dual = vec![0; vector.len()];
        dual[pivot] = inverse;
        Some(dual)
    }

    fn random(self, random: &mut Random) -> u64 {
        random.random_range(0..self.0)
    }

    fn random_tests(self) -> usize {
        CERTAINTY_BITS.div_ceil(self.0.ilog2()) as usize
    }

    fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        // Division is slow, so the sum is reduced only when another product would overflow it.
        let (mut sum, modulus) = (0u128, u128::from(self.0));
        for product in a.iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b)) {
            sum = sum.checked_add(product).unwrap_or_else(|| sum % modulus + product);
        }
        (sum % modulus) as u64
    }
}
