//! What is special to floating and fixed point: values have sizes, so fits are by least squares.

mod dictionary;
mod look_up;
mod parameters;
mod pursuit;
mod scan;
mod shortlist;
mod size;

pub(super) use look_up::look_up;
pub(super) use parameters::{parameters, roundest, written_bits};
pub(super) use pursuit::pursue;
pub use scan::Norms;
pub(super) use scan::{column_energies, detectabilities, strongest_unit};
pub(super) use shortlist::{dead_candidates, single_units};
pub(super) use size::Size;
