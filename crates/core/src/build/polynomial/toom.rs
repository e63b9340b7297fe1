//! Toom's product: five products of a third of the length, in place of nine.
//!
//! Cut into three, a polynomial is a quadratic in X = x^k whose coefficients are polynomials. The
//! product of two has degree four in X, so its values at 0, 1, −1, −2 and ∞ give it.

use super::formula::{Formula, Term};

/// The work grows as n to this power, log₃ 5.
pub(in crate::build) const EXPONENT: f64 = 1.465;

impl Formula {
    /// Down to polynomials of `short` coefficients. Without an inverse of 6 it cannot interpolate,
    /// and multiplies every pair.
    pub(in crate::build) fn toom(&mut self, a: &[Term], b: &[Term], short: usize) -> Vec<Term> {
        let (ring, len) = (self.ring, (a.len() + b.len()).saturating_sub(1));
        if a.len() < b.len() {
            return self.toom(b, a, short);
        }
        let inverses = ring.inverse(ring.integer(2)).zip(ring.inverse(ring.integer(3)));
        let Some((half, third)) = inverses.filter(|_| b.len() > short) else {
            return self.schoolbook(a, b);
        };
        let k = a.len().div_ceil(3);
        if b.len() <= k {
            let (low, high) = a.split_at(a.len() / 2);
            let products = [low, high].map(|piece| self.toom(piece, b, short));
            return self.plus(&products[0], low.len(), &products[1]);
        }

        let (of_a, of_b) = (self.at_five_points(a, k), self.at_five_points(b, k));
        let [r0, r1, r_minus_1, r_minus_2, c4] =
            [0, 1, 2, 3, 4].map(|point| self.toom(&of_a[point], &of_b[point], short));

        // Elimination, in the order that Bodrato found to take the fewest steps.
        let mut difference = |p: &[Term], q: &[Term], by| {
            let difference = self.minus(p, q);
            self.scaled(&difference, by)
        };
        let (t3, t1) = (difference(&r_minus_2, &r1, third), difference(&r1, &r_minus_1, half));
        let t2 = difference(&r_minus_1, &r0, ring.integer(1));
        let t3 = difference(&t2, &t3, half);
        let twice_c4 = self.scaled(&c4, ring.integer(2));
        // The last pieces may be short. Then high terms cancel to 0, and need no adders.
        let trimmed = |mut c: Vec<Term>, power: usize| {
            let pieces = a.chunks(k).zip(0..=power);
            let lens =
                pieces.filter_map(|(p, i)| Some(p.len() + b.chunks(k).nth(power - i)?.len() - 1));
            c.truncate(lens.max().unwrap_or(0));
            c
        };
        let c3 = trimmed(self.plus(&t3, 0, &twice_c4), 3);
        let t2 = self.plus(&t2, 0, &t1);
        let (c2, c1) = (trimmed(self.minus(&t2, &c4), 2), trimmed(self.minus(&t1, &c3), 1));

        let mut product = r0;
        for (power, coefficient) in (1..).zip([c1, c2, c3, c4]) {
            product = self.plus(&product, power * k, &coefficient);
        }
        product.resize(len, Term::ZERO);
        product
    }

    /// p0 + p1·X + p2·X² at the five points, where each piece has k coefficients.
    fn at_five_points(&mut self, p: &[Term], k: usize) -> [Vec<Term>; 5] {
        let [p0, p1, p2] =
            [0, 1, 2].map(|piece| &p[(piece * k).min(p.len())..((piece + 1) * k).min(p.len())]);
        let even = self.plus(p0, 0, p2);
        let (at_1, at_minus_1) = (self.plus(&even, 0, p1), self.minus(&even, p1));
        let sum = self.plus(&at_minus_1, 0, p2);
        let twice = self.scaled(&sum, self.ring.integer(2));
        [p0.to_vec(), at_1, at_minus_1, self.minus(&twice, p0), p2.to_vec()]
    }
}
