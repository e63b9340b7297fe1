//! `interp`: a polynomial's coefficients, from its values at N different points.

use super::points::{self, POINTS};
use crate::build::about::About;
use crate::build::option::{SpecOption, Takes};
use crate::build::polynomial::{Formula, ProductTree, Ring, Term, tree_nodes};
use crate::build::rows::{self, reverse_bits, row};
use crate::build::{Spec, SpecError, baseline};
use crate::circuit::{Builder, Constant, Wire};

pub(super) const OPTIONS: &[SpecOption] =
    &[SpecOption { problem: unfit_points, ..POINTS }, METHOD, super::MODULUS];
const METHOD: SpecOption = SpecOption::new("method", Takes::Word(&["newton", "lagrange", "tree"]));

fn unfit_points(spec: &Spec) -> Option<String> {
    let (n, count) = (spec.points(), points::count(spec));
    (n != count)
        .then(|| format!("interp:{n} needs {n} points, one for each value, but {count} were given"))
}

pub(super) fn about(spec: &Spec) -> About {
    let is_tree = spec.word(&METHOD) == "tree";
    let remarks = points::without_roots(spec, if is_tree { spec.points() } else { 0 });
    let definition = format!("the y[j] with sum y[j] x[k]^j = a[k], {}", points::in_words(spec));
    About { remarks, ..About::new(definition) }
}

pub(super) fn nodes(spec: &Spec) -> f64 {
    match spec.word(&METHOD) {
        "tree" => tree_nodes(Ring::of(spec), spec.points(), 1.5),
        _ => baseline::nodes(spec.points(), spec.points()),
    }
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let ring = Ring::of(spec);
    let points = Points { spec, ring, x: points::constants(spec, ring)? };
    match spec.word(&METHOD) {
        "lagrange" => points.lagrange(builder),
        "tree" => points.tree(builder),
        _ => points.newton(builder),
    }
}

struct Points<'a> {
    spec: &'a Spec,
    ring: Ring,
    x: Vec<Constant>,
}

impl Points<'_> {
    /// Divided differences give the c_k of c_0 + (x − x_0)(c_1 + (x − x_1)(c_2 + …)). That is then
    /// multiplied out, from the inside.
    fn newton(&self, builder: &mut Builder) -> Result<Vec<Wire>, SpecError> {
        let n = self.x.len();
        let mut c = rows::inputs(builder, 0, n);
        for level in 1..n {
            builder.next_stage();
            for k in (level..n).rev() {
                c[k] = builder.subtract(row(k), c[k], c[k - 1]);
            }
            builder.next_stage();
            for (k, wire) in c.iter_mut().enumerate().skip(level) {
                *wire = builder.multiply(row(k), *wire, self.one_over_gap(k, k - level)?);
            }
        }
        for level in (0..n - 1).rev().filter(|&level| !self.x[level].is_zero()) {
            builder.next_stage();
            let times_point = |k: usize| builder.multiply(row(k + 1), c[k + 1], self.x[level]);
            let products: Vec<Wire> = (level..n - 1).map(times_point).collect();
            builder.next_stage();
            for (k, product) in (level..).zip(products) {
                c[k] = builder.subtract(row(k), c[k], product);
            }
        }
        Ok(c)
    }

    /// A matrix whose column k is the polynomial that is 1 at point k, and 0 at the others.
    fn lagrange(&self, builder: &mut Builder) -> Result<Vec<Wire>, SpecError> {
        let (n, weights) = (self.x.len(), self.weights()?);
        // Neighbouring points are kept apart, or the partial products would dwarf the whole.
        let whole = n.next_power_of_two();
        let order: Vec<usize> =
            (0..whole).map(|k| reverse_bits(k, whole)).filter(|&k| k < n).collect();
        let mut columns = vec![Vec::new(); n];
        self.leave_each_out(&order, vec![Ring::ONE], &mut columns);
        let entries = |power: usize| {
            (0..n).map(|k| self.ring.multiply(columns[k][power], weights[k])).collect()
        };
        let values = rows::inputs(builder, 0, n);
        Ok(baseline::matrix(builder, &values, (0..n).map(entries)))
    }

    /// For each of some points, `product` times x − x_j for each other one of them. To divide the
    /// whole product by one factor would be quicker, but that cancels all digits in floating point.
    fn leave_each_out(
        &self,
        points: &[usize],
        product: Vec<Constant>,
        columns: &mut [Vec<Constant>],
    ) {
        if let [k] = *points {
            columns[k] = product;
            return;
        }
        let (ring, (low, high)) = (self.ring, points.split_at(points.len() / 2));
        for (kept, others) in [(low, high), (high, low)] {
            let mut product = product.clone();
            for &j in others {
                product.insert(0, Ring::ZERO);
                for power in 1..product.len() {
                    let term = ring.multiply(product[power], self.x[j]);
                    product[power - 1] = ring.subtract(product[power - 1], term);
                }
            }
            self.leave_each_out(kept, product, columns);
        }
    }

    /// Lagrange's sum again, with the factors that its terms share multiplied in only once.
    fn tree(&self, builder: &mut Builder) -> Result<Vec<Wire>, SpecError> {
        let (mut formula, values) = Formula::new(self.spec, self.x.len())?;
        let weighted: Vec<Term> = values
            .into_iter()
            .zip(self.weights()?)
            .map(|(value, weight)| formula.scale(value, weight))
            .collect();
        let points: Vec<Term> = self.x.iter().map(|&x| Term::Known(x)).collect();
        let coefficients = ProductTree::new(&mut formula, &points).combine(&mut formula, &weighted);
        Ok(formula.place(builder, &coefficients))
    }

    /// For each k, 1 over the product of x_k − x_j for all other j.
    fn weights(&self) -> Result<Vec<Constant>, SpecError> {
        let (ring, mut weights) = (self.ring, Vec::new());
        for (k, &x) in self.x.iter().enumerate() {
            let others = || (0..self.x.len()).filter(move |&j| j != k);
            let product = others()
                .fold(Ring::ONE, |product, j| ring.multiply(product, ring.subtract(x, self.x[j])));
            let Some(weight) = ring.inverse(product).filter(|_| product.is_defined()) else {
                others().try_for_each(|j| self.one_over_gap(k, j).map(drop))?;
                return Err(self.spec.too_large_for_doubles());
            };
            weights.push(weight);
        }
        Ok(weights)
    }

    /// 1/(x_k − x_j).
    fn one_over_gap(&self, k: usize, j: usize) -> Result<Constant, SpecError> {
        let gap = self.ring.subtract(self.x[k], self.x[j]);
        self.ring.inverse(gap).ok_or_else(|| {
            let (first, second) = (k.min(j), k.max(j));
            let [a, b] = [first, second].map(|k| points::point(self.spec, k));
            let which = format!("x{first} and x{second}");
            SpecError::invalid(match self.ring.modulus() {
                Some(m) if a != b && gap.is_zero() => format!("the points {a} and {b} ({which}) are the same modulo {m}; interpolation needs different points"),
                Some(m) if a != b => format!("the difference of the points {a} and {b} ({which}) has no inverse modulo {m}; use a prime"),
                _ => format!("the point {a} is repeated ({which}); interpolation needs different points"),
            })
        })
    }
}
