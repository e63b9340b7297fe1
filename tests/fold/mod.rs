//! Folded cores in the simulator. Those in Verilog are under `verilog::`.

pub mod cases;
mod cost;
mod faults;
mod in_place;
mod refusals;
mod values;
