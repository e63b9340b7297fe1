//! An in-place core: a counter, banks of memory, and butterflies between two switches.
//!
//! The core goes through *phases*: loading, each pass, and unloading. A signal whose source differs
//! between phases comes from a multiplexer that the current phase selects. A bidirectional core has
//! the phases of both its circuits.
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
