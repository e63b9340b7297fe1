//! The product of two polynomials, by whichever method takes the fewest units.

use super::formula::{Formula, Term};
use super::ring::Ring;
use super::toom::EXPONENT;
use crate::circuit::Twiddle;

/// Where there is no transform, Toom's method stops at polynomials this short.
const SHORT: usize = 12;

/// At most about how many nodes the product of two polynomials of n coefficients takes.
pub(in crate::build) fn fast_nodes(ring: Ring, n: usize) -> f64 {
    let (size, n) = ((2 * n).next_power_of_two(), n as f64);
    if ring.has_root(size) {
        size as f64 * (1.5 * f64::from(size.ilog2()) + 3.0)
    } else if ring.inverse(ring.integer(6)).is_some() {
        24.0 * n.powf(EXPONENT)
    } else {
        2.0 * n * n
    }
}

impl Formula {
    /// It has one coefficient fewer than the two have together.
    pub(in crate::build) fn product(&mut self, a: &[Term], b: &[Term]) -> Vec<Term> {
        let size = (a.len() + b.len()).saturating_sub(1).next_power_of_two();
        let known = [a, b].map(|p| p.iter().all(|term| term.known().is_some()));
        // A known polynomial is transformed here and now, and takes no units.
        let transforms = if known.contains(&true) { 2 } else { 3 };
        let by_transforms = transforms * 3 * size / 2 * size.ilog2() as usize + size;
        // Outside a modulus a transform would round constants that could have been exact.
        let keeps_exact = known == [true; 2] && self.ring.modulus().is_none();
        if keeps_exact || 2 * a.len() * b.len() <= by_transforms {
            self.schoolbook(a, b)
        } else if !self.ring.has_root(size) {
            self.toom(a, b, SHORT)
        } else if known[0] {
            self.through_spectra(b, a, size)
        } else {
            self.through_spectra(a, b, size)
        }
    }

    /// The product modulo x^len.
    pub(in crate::build) fn low_product(
        &mut self,
        a: &[Term],
        b: &[Term],
        len: usize,
    ) -> Vec<Term> {
        let mut product = self.product(&a[..len.min(a.len())], &b[..len.min(b.len())]);
        product.resize(len, Term::ZERO);
        product
    }

    pub(super) fn schoolbook(&mut self, a: &[Term], b: &[Term]) -> Vec<Term> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let coefficient = |k: usize| {
            let pairs = (k + 1).saturating_sub(b.len())..a.len().min(k + 1);
            let mut terms: Vec<Term> = pairs.map(|j| self.multiply(a[j], b[k - j])).collect();
            terms.retain(|&term| term != Term::ZERO);
            self.sum(&terms)
        };
        (0..a.len() + b.len() - 1).map(coefficient).collect()
    }

    /// Evaluates both at the roots of unity, multiplies the values, and interpolates.
    fn through_spectra(&mut self, a: &[Term], b: &[Term], size: usize) -> Vec<Term> {
        let one_over_size =
            self.ring.inverse(self.ring.integer(size as i128)).unwrap_or(Ring::ZERO);
        let b = self.scaled(b, one_over_size);
        let [mut values, mut others] =
            [a, &b].map(|p| (0..size).map(|k| Term::at(p, k)).collect::<Vec<Term>>());
        for m in (1..=size.ilog2()).rev().map(|s| 1 << s) {
            for spectrum in [&mut values, &mut others] {
                self.stage(spectrum, m, |ring, j| Twiddle::After(ring.root(m, j)));
            }
        }
        for (value, other) in values.iter_mut().zip(others) {
            *value = self.multiply(*value, other);
        }
        for m in (1..=size.ilog2()).map(|s| 1 << s) {
            self.stage(&mut values, m, |ring, j| Twiddle::Before(ring.root(m, -j)));
        }
        values.truncate(a.len() + b.len() - 1);
        values
    }

    /// Butterflies across the halves of each block of m terms.
    fn stage(&mut self, terms: &mut [Term], m: usize, twiddle: impl Fn(Ring, i64) -> Twiddle) {
        for j in 0..m / 2 {
            let twiddle = twiddle(self.ring, j as i64);
            for top in (j..terms.len()).step_by(m) {
                [terms[top], terms[top + m / 2]] =
                    self.butterfly([terms[top], terms[top + m / 2]], twiddle);
            }
        }
    }
}
