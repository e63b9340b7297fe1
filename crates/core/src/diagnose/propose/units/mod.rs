//! Proposes faults in single units.

mod chains;
mod dead_units;
mod low_bits;
mod models;
mod one_unit;
mod pairs;
mod readings;
mod real_wires;
mod several_units;
mod sparsify;
mod ties;

pub(crate) use chains::along_a_chain;
pub(crate) use dead_units::{BeamEffort, dead_rivals, dead_units};
pub(crate) use low_bits::low_bits;
pub(crate) use models::without_models;
pub(crate) use one_unit::one_unit;
pub(crate) use pairs::pairs;
pub(crate) use real_wires::on_real_wires;
pub(crate) use several_units::several_units;
