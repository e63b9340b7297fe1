//! An in-place core: a counter, banks of memory, and butterflies between two switches.
//!
//! The core goes through *phases*: loading, each pass, and unloading. Whatever differs between
//! them is a multiplexer on the phase. A bidirectional core has the phases of two circuits.
//! `fold/pipelining.rs` has the number of cycles between the parts.

mod butterfly;
mod control;
mod design;
mod exponent;
mod memory;
mod module;
mod ports;
mod twiddle;
mod writer;

pub(super) use design::Design;
pub(super) use module::{module, rows};
