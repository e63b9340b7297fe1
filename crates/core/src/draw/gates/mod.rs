//! What a picture shows, before anything has a position: the chosen part of the circuit, as the
//! gates of the chosen style.

mod blocks;
mod gate;
mod open;
mod part;
mod transform;
mod wiring;

pub(super) use gate::{Gate, Kind, Pin, Transform};
pub(super) use open::gates;
pub use part::check_outline;

pub(super) use part::{Part, check_size, downstream, net_of};
