//! The arithmetics that a circuit can run in: floating point, fixed point and modular.
//!
//! An [`Arithmetic`] gives a circuit's symbolic constants their values and says what its adders
//! and multipliers do. Each parses from the text that `--arith` takes.

mod any;
mod datapath;
mod error;
mod float;
mod options;
mod sample;

pub(crate) mod fixed;
pub(crate) mod modular;

pub use any::{AnyArithmetic, AnyComplex, ByValue};
pub use datapath::Arithmetic;
pub(crate) use datapath::{Datapath, Kind, Operand, Overflows};
pub use error::ArithError;
pub use fixed::Fixed;
pub use float::{F32, F64};
pub use modular::Modular;
pub use sample::Sample;
pub(crate) use sample::vectors_to_json;
