//! Finding faults from a chip's inputs and outputs alone.
//!
//! A [`Diagnoser`] is made from a [`Simulator`](crate::Simulator), which has no way to hold a
//! fault, and is then given only vectors. Whatever it calls [`Verdict::Located`], it has simulated
//! and seen to reproduce those vectors. `docs/diagnosis.md` has the method and its proof.

// From the bottom up: the passes over the program, and what one observation is;
mod case;
mod equivalence;
mod evidence;
mod passes;
mod proposals;
mod verdict;
// how each kind of value weighs a hypothesis;
mod complex;
mod domain;
mod modular;
// the searches, which know neither;
mod coverage;
mod dead;
mod hints;
mod models;
mod probe;
mod witness;
// and the decision.
mod decide;
mod diagnoser;
mod explain;
mod judge;

pub use diagnoser::{DiagnoseError, Diagnoser};
pub use domain::Diagnosable;
pub use verdict::{Diagnosis, Suspect, Verdict};
pub(crate) use witness::Witness;
