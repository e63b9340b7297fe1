//! `eval`: a polynomial's values at any points. The FFT is this at the roots of unity.

use super::points::{self, POINTS};
use crate::build::about::About;
use crate::build::option::{SpecOption, Takes};
use crate::build::polynomial::{Formula, ProductTree, Ring, Term, fast_nodes, tree_nodes};
use crate::build::{Spec, SpecError, baseline, rows};
use crate::circuit::{Builder, Wire};

pub(super) const OPTIONS: &[SpecOption] = &[POINTS, METHOD, super::MODULUS];
const METHOD: SpecOption = SpecOption::new("method", Takes::Word(&["horner", "direct", "tree"]));

pub(super) fn about(spec: &Spec) -> About {
    let is_tree = spec.word(&METHOD) == "tree";
    let remarks = points::without_roots(spec, if is_tree { spec.points() } else { 0 });
    About { remarks, ..About::new(format!("y[k] = sum a[j] x[k]^j, {}", points::in_words(spec))) }
}

pub(super) fn nodes(spec: &Spec) -> f64 {
    let (ring, n, count) = (Ring::of(spec), spec.points(), points::count(spec));
    match spec.word(&METHOD) {
        "tree" => tree_nodes(ring, count, 3.0) + 2.0 * fast_nodes(ring, n),
        _ => baseline::nodes(n, count),
    }
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (ring, n) = (Ring::of(spec), spec.points());
    let points = points::constants(spec, ring)?;
    if spec.word(&METHOD) == "tree" {
        let (mut formula, a) = Formula::new(spec, n)?;
        let tree = ProductTree::new(
            &mut formula,
            &points.into_iter().map(Term::Known).collect::<Vec<Term>>(),
        );
        let values = tree.evaluate(&mut formula, &a);
        return Ok(formula.place(builder, &values));
    }
    let a = rows::inputs(builder, 0, n);
    Ok(match spec.word(&METHOD) {
        "direct" => {
            baseline::matrix(builder, &a, points.iter().map(|&x| ring.powers(x).take(n).collect()))
        }
        _ => baseline::horner(builder, &a, &points),
    })
}
