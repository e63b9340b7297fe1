//! Replaces constants that were typed with few decimals, such as 0.7071, by their exact values.
//!
//! The searches for a wrong wire and for a convention test for exact equality. With these constants
//! made exact, they find what a tolerance does not allow, and name it exactly.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::compare::{Comparison, find_difference};
use crate::circuit::Constant;
use crate::diagnose::{Diagnosable, can_inspect};
use crate::sim::Simulator;
use crate::sorting;

/// A difference is small if no output is off by more than this share of its size. Twiddles that
/// are typed as 0.7 stay below it.
pub(super) const MAX_SMALL_ERROR: f64 = 0.02;

/// The distances from a typed constant to its exact value that are tried in turn. The first allows
/// for 0.9+0.4i in place of ω₁₆.
const DISTANCES: [f64; 8] = [5e-2, 1.2e-2, 3e-3, 8e-4, 2e-4, 2e-5, 2e-6, 2e-8];

/// The circuit in doubles, with as many constants made exact as changes no output by more than
/// `tolerance`. `None` if there is no such constant. Exact values are those of a transform like `right`.
pub(super) fn with_exact_constants<V: Diagnosable>(
    simulator: &Simulator<V>,
    right: &Simulator<V>,
    seed: u64,
    tolerance: f64,
) -> Option<Simulator<V>> {
    let program = &simulator.program;
    let has_literals = program.constants().iter().any(|it| matches!(it, Constant::Literal(_)));
    if !has_literals || !can_inspect(simulator, right) {
        return None;
    }
    let values = ExactValues::of(right)?;
    let typed = V::bind(program.map_constants(&|constant| constant), "f64")?;
    DISTANCES.into_iter().find_map(|distance| {
        let replace = |constant| match constant {
            Constant::Literal(z) => values.near(z, distance).unwrap_or(constant),
            _ => constant,
        };
        let exact = V::bind(program.map_constants(&replace), "f64")?;
        let comparison = find_difference(&exact, &typed, seed, tolerance).ok()?;
        (comparison == Comparison::Equal).then_some(exact)
    })
}

/// The constants that a circuit is likely to have, if it computes what a reference does.
struct ExactValues {
    /// The order of the reference's roots of unity, with ±i among them.
    order: u32,
    /// 1/N, 1/√N, and the magnitudes of the parts of the reference's constants, in order.
    parts: Vec<f64>,
}

impl ExactValues {
    fn of<V: Diagnosable>(right: &Simulator<V>) -> Option<Self> {
        let points = right.points() as f64;
        let roots = right.program.root_order().filter(|&order| order > 1).unwrap_or(points as u64);
        let order = i32::try_from(roots.checked_mul(4 / num_integer::gcd(roots, 4))?).ok()? as u32;
        let constants = right.program.constants().iter().map(|constant| constant.to_complex());
        let mut parts = Vec::from_iter(constants.flat_map(|z| [z.re.abs(), z.im.abs()]));
        parts.extend([points.recip(), points.sqrt().recip()]);
        sorting::sort_by(&mut parts, f64::total_cmp);
        Some(Self { order, parts })
    }

    /// A root, or else a number whose parts are each exact. It is within `distance` of z, or for a
    /// small z within that share of its magnitude.
    fn near(&self, z: Complex64, distance: f64) -> Option<Constant> {
        let by_parts = Constant::literal(Complex64::new(self.part(z.re), self.part(z.im)));
        let is_near = |it: &Constant| (it.to_complex() - z).norm() <= distance * z.norm().min(1.0);
        [self.root(libm::atan2(z.im, z.re)), by_parts].into_iter().find(is_near)
    }

    fn root(&self, angle: f64) -> Constant {
        Constant::root(self.order, (angle / TAU * f64::from(self.order)).round() as i32)
    }

    /// The nearest to x of `parts` and the parts of the roots, with either sign.
    fn part(&self, x: f64) -> f64 {
        let size = x.abs();
        let cosine = self.root(libm::acos(size.min(1.0))).to_complex().re;
        let below = self.parts.partition_point(|&part| part < size).saturating_sub(1);
        let nearer = |a: f64, &b: &f64| if (b - size).abs() < (a - size).abs() { b } else { a };
        self.parts[below..].iter().take(2).fold(cosine, nearer).copysign(x)
    }
}
