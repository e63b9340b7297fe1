//! Exported cores: their text, and what Icarus Verilog, Verilator and Yosys make of them.

#[cfg(feature = "cli")]
mod alarms;
mod arbitrary;
#[cfg(feature = "cli")]
mod axis;
mod bench;
#[cfg(feature = "cli")]
mod cells;
mod circuits;
#[cfg(feature = "cli")]
mod command;
mod folded;
mod forcing;
mod icarus;
mod lint;
mod synthesis;
mod text;
mod upsets;
