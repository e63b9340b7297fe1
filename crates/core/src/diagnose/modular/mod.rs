//! What is special to residues: they have no sizes, so a fit is exact or it is nothing.

mod dictionary;
mod fingerprints;
mod parameters;
mod peeling;
mod support;
mod weights;

pub(super) use dictionary::look_up;
pub(super) use fingerprints::{dead_candidates, single_units};
pub(super) use parameters::{parameters, written_bits};
pub(super) use support::supports;
pub(super) use weights::{confusions, detectabilities};
