//! The solver for residues. They have no magnitude, so only exact fits count.

mod dictionary;
mod fingerprints;
mod parameters;
mod peeling;
mod support;
mod weights;

pub(crate) use dictionary::look_up;
pub(crate) use fingerprints::{dead_candidates, single_units};
pub(crate) use parameters::parameters;
pub(crate) use support::supports;
pub(crate) use weights::{ambiguous_pairs, detectabilities};
