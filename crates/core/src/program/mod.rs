//! The circuit lowered to a flat list of named adders and multipliers, stage by stage.
//!
//! Walking the graph for every value would be far too slow, so the simulator, the diagnosis and
//! the Verilog writer all read this instead.

pub(crate) mod binding;
mod cell;
mod checks;
mod flat;
mod lower;
mod readers;
mod registers;
mod timing;

pub(crate) use cell::{Cell, Form};
pub(crate) use checks::Sensitivities;
pub(crate) use flat::{Instruction, Net, Program};
pub(crate) use readers::Readers;
pub use registers::TooManyRegisters;
