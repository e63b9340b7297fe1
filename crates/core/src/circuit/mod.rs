//! The graph: nodes, wires, symbolic constants and their names.
//!
//! A [`Circuit`] is data, and everything else in the crate reads it. Get one from
//! [`build`](crate::build()), from a [netlist](crate::netlist), or node by node from a [`Builder`].

mod builder;
mod constant;
mod graph;
mod listing;
mod name;
mod node;
mod placement;
mod size;

pub use builder::{Builder, CircuitError};
pub use constant::{Constant, ConstantError};
pub use graph::{Circuit, Wire};
pub(crate) use listing::Listing;
pub use name::{Place, Row, Stage, Unit, UnitError, UnitKind};
pub use node::{Butterfly, Edge, InputKind, Node, Op, Sign, Twiddle};
pub(crate) use placement::{Ports, choose_rows};
pub use size::Size;
