//! Circuits that compute with polynomials. A polynomial is its coefficients, the constant one first.
//!
//! The algorithms here are written as if they worked on numbers. Their numbers are [`Term`]s, each
//! a constant or a signal. What depends on no input is worked out at once, and the rest becomes
//! nodes. So one `product` serves for two signals, for a signal and a filter, and for two constants.

mod division;
mod formula;
mod placing;
mod product;
mod ring;
mod toom;
mod tree;

pub(super) use formula::{Formula, Term};
pub(super) use product::fast_nodes;
pub(super) use ring::Ring;
pub(super) use toom::EXPONENT as TOOM_EXPONENT;
pub(super) use tree::{ProductTree, tree_nodes};
