//! What a fault is, its text form, and the faults that a circuit can have.

mod class;
mod injection;
mod model;

pub use class::Class;
pub(crate) use injection::{Injection, no_such_unit, twiddle_of, words_of};
pub use model::{Bit, BitWord, Fault, FaultError, Model};
