//! The solver for floating and fixed point. Values have magnitudes, so fits use least squares.

mod dictionary;
mod look_up;
mod parameters;
mod pursuit;
mod scan;
mod shortlist;

pub(crate) use look_up::look_up;
pub(crate) use parameters::parameters;
pub(crate) use pursuit::supports;
pub(crate) use scan::{column_energies, detectabilities, strongest_unit};
pub(crate) use shortlist::{dead_candidates, single_units};
