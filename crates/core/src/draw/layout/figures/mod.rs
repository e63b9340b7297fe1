//! The other figures of a chapter on the FFT, each from what the circuit holds.

mod card;
mod outline;
mod roots;
mod tree;

pub use outline::outline;
pub use roots::roots;
pub use tree::tree;
