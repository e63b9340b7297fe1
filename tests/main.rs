//! The tests from outside the library. They are one binary, because each further one would compile
//! the library's generic code again. `cargo test --test main diagnosis::` runs one folder.

mod common;

mod circuits;
#[cfg(all(feature = "cli", unix))]
mod cli;
mod diagnosis;
#[cfg(feature = "cli")]
mod draw;
mod fixed;
mod fold;
mod layers;
#[cfg(feature = "cli")]
mod quoting;
mod upsets;
mod vectors;
mod verilog;
mod waveform;
