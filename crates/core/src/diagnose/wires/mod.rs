//! Finds the first wrong operation of a circuit whose wires can all be seen, such as a netlist or
//! a traced function. This needs no model of the algorithm.
//!
//! Each wire carries a linear form in the inputs (`forms.rs`). In any Cooley–Tukey FFT, that form
//! is a multiple of one row of the transform's matrix, restricted to evenly spaced inputs. Such a
//! wire is *sound* (`rows.rs`). Wires inside a larger butterfly may be unsound, but lead to sound
//! ones. So the first wrong operation is the first unsound wire that leads to no sound wire.
//! `inspection.rs` finds that wire, and `sum.rs` finds what is wrong with the sum that drives it.

mod flaw;
mod forms;
mod inspection;
mod rows;
mod sum;

pub(crate) use flaw::{Blame, Flaw, OutputFlaw};
pub(crate) use inspection::{Inspected, Time, inspect};
