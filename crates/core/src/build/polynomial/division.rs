//! Division by a known polynomial, in two products.
//!
//! Write a = q·b + r with every polynomial's coefficients in reverse. The remainder then moves to the
//! high powers, so that the quotient is the first terms of the power series a/b. The series 1/b is
//! known, since b is.

use super::formula::{Formula, Term};
use super::ring::Ring;
use crate::circuit::Constant;

impl Formula {
    /// The quotient and the remainder. The divisor's last coefficient must have an inverse.
    pub(in crate::build) fn divide(&mut self, a: &[Term], b: &[Term]) -> (Vec<Term>, Vec<Term>) {
        let degree = b.len() - 1;
        if a.len() <= degree {
            return (Vec::new(), a.to_vec());
        }
        let len = a.len() - degree;
        let reversed: Vec<Term> = a.iter().rev().copied().collect();
        let series = reciprocal(
            self.ring,
            &b.iter().rev().filter_map(|term| term.known()).collect::<Vec<Constant>>(),
            len,
        );
        let mut quotient = self.low_product(&reversed, &series, len);
        quotient.reverse();
        let multiple = self.low_product(&quotient, b, degree);
        let remainder = self.minus(&a[..degree], &multiple);
        (quotient, remainder)
    }
}

/// The first `len` terms of 1/b. Each is chosen to cancel one more term of its product with b.
fn reciprocal(ring: Ring, b: &[Constant], len: usize) -> Vec<Term> {
    let first = ring.inverse(b[0]).unwrap_or(Ring::ZERO);
    let mut series = vec![first];
    while series.len() < len {
        let terms = b[1..].iter().zip(series.iter().rev());
        let rest =
            terms.fold(Ring::ZERO, |rest, (&b, &s)| ring.subtract(rest, ring.multiply(b, s)));
        series.push(ring.multiply(rest, first));
    }
    series.into_iter().map(Term::Known).collect()
}
