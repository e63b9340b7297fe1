//! The tree of the products of x − x_k over all the points, over each half of them, and so on.
//!
//! Going down it with remainders evaluates a polynomial at every point, and going up it with sums
//! interpolates. Each of its lg n levels is as much work as a few products of length n.

use super::formula::{Formula, Term};
use super::product::fast_nodes;
use super::ring::Ring;

pub(in crate::build) struct ProductTree {
    /// It has a coefficient more than there are points, and the last is 1.
    pub(in crate::build) polynomial: Vec<Term>,
    halves: Option<Box<[Self; 2]>>,
}

/// At most about how many nodes a walk takes that has so many products at each branch.
pub(in crate::build) fn tree_nodes(ring: Ring, points: usize, products: f64) -> f64 {
    let sizes = (0..points.next_power_of_two().ilog2()).map(|level| 1 << level);
    let level = |size: usize| points.div_ceil(2 * size) as f64 * products * fast_nodes(ring, size);
    sizes.map(level).sum::<f64>() + 3.0 * points as f64
}

impl ProductTree {
    /// There must be at least one point. They may be signals.
    pub(in crate::build) fn new(formula: &mut Formula, points: &[Term]) -> Self {
        if let [point] = *points {
            return Self {
                polynomial: vec![formula.subtract(Term::ZERO, point), Term::ONE],
                halves: None,
            };
        }
        let (left, right) = points.split_at(points.len() / 2);
        let halves = [left, right].map(|points| Self::new(formula, points));
        // (p + x^m)(q + x^n): the leading ones would double the length of a transform.
        let [p, q] = halves.each_ref().map(|half| &half.polynomial[..half.points()]);
        let product = formula.product(p, q);
        let product = formula.plus(&product, q.len(), p);
        let polynomial = formula.plus(&product, p.len(), &halves[1].polynomial);
        Self { polynomial, halves: Some(Box::new(halves)) }
    }

    fn points(&self) -> usize {
        self.polynomial.len() - 1
    }

    /// A polynomial has the same values at these points as its remainder has. Modulo x − x_k, the
    /// remainder is the value itself.
    pub(in crate::build) fn evaluate(&self, formula: &mut Formula, a: &[Term]) -> Vec<Term> {
        let (_, remainder) = formula.divide(a, &self.polynomial);
        match self.halves.as_deref() {
            Some(halves) => {
                halves.iter().flat_map(|half| half.evaluate(formula, &remainder)).collect()
            }
            None => remainder,
        }
    }

    /// The sum over k of `weights[k]` times the product of x − x_j for all j but k.
    pub(in crate::build) fn combine(&self, formula: &mut Formula, weights: &[Term]) -> Vec<Term> {
        let Some([left, right]) = self.halves.as_deref() else { return weights.to_vec() };
        let (of_left, of_right) = weights.split_at(left.points());
        let [p, q] =
            [(left, of_left, right), (right, of_right, left)].map(|(half, weights, other)| {
                let sum = half.combine(formula, weights);
                formula.product(&sum, &other.polynomial)
            });
        formula.plus(&p, 0, &q)
    }
}
