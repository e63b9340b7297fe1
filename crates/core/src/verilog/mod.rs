//! Any circuit as a synthesisable Verilog-2005 module, with a self-checking testbench.
//!
//! A [`Core`] is its [`Simulator`](crate::Simulator) in hardware: the same units under the same
//! names, the same words, and the same registers, so the two agree bit for bit and tick for tick.
//! If the simulator is [folded](crate::fold), so is the core.

mod alarm;
mod checker;
mod error;
mod export;
mod fixed;
mod folded;
mod folded_testbench;
mod header;
mod in_place;
mod interface;
mod logic;
mod modular;
mod name;
mod pipeline;
mod rtl;
mod stimulus;
mod testbench;
mod text;
mod workarounds;

pub use error::VerilogError;
pub use export::{Core, check_outline};
pub use interface::Framing;
pub use name::module_name;
