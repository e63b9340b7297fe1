//! `fromroots`: the polynomial that has the inputs as its roots, by a product tree.

use super::points::without_roots;
use crate::build::about::About;
use crate::build::polynomial::{Formula, ProductTree, Ring, tree_nodes};
use crate::build::{Spec, SpecError};
use crate::circuit::{Builder, Wire};

pub(super) fn about(spec: &Spec) -> About {
    let definition = "sum y[k] x^k is the product of all x - a[j]";
    About { remarks: without_roots(spec, spec.points()), ..About::new(definition) }
}

pub(super) fn nodes(spec: &Spec) -> f64 {
    tree_nodes(Ring::of(spec), spec.points(), 1.0)
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (mut formula, roots) = Formula::new(spec, spec.points())?;
    let tree = ProductTree::new(&mut formula, &roots);
    Ok(formula.place(builder, &tree.polynomial))
}
