//! Folded cores in Icarus Verilog, Verilator, Yosys and cocotb.

mod forcing;
#[cfg(feature = "cli")]
mod in_place;
pub mod rig;
mod text;
mod ticks;
mod tools;
