//! Checksums, and experiments with upsets. `verilog/upsets.rs` compares the upsets with Icarus.

mod checks;
mod experiments;
