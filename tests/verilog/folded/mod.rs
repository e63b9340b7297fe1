//! Folded cores in Icarus Verilog, Verilator, Yosys and cocotb.

mod forcing;
mod rig;
mod text;
mod ticks;
mod tools;
