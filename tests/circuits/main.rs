//! Every circuit computes what its definition says, and survives being written down.

#[path = "../common/mod.rs"]
mod common;

mod analysis;
mod builder;
mod clock;
mod convolve;
mod definition;
mod families;
mod faults;
mod fourier;
mod known_answers;
mod modular;
mod netlist;
mod parsers;
