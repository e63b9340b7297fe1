//! Exported cores: their text, and what Icarus Verilog, Verilator and Yosys make of them.

#[path = "../common/mod.rs"]
mod common;

mod arbitrary;
mod bench;
mod circuits;
#[cfg(feature = "cli")]
mod command;
mod forcing;
mod icarus;
mod lint;
mod synthesis;
mod text;
