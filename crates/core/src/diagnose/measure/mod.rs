//! Measures a device as a whole, which needs no list of mistakes.
//!
//! 1. `behaviour.rs`: is it repeatable, free of state, and linear? If it is not linear,
//!    `nonlinear.rs` finds out how.
//! 2. `sampling.rs` gets its matrix from chosen vectors, or `regression.rs` from recorded ones.
//! 3. `describe.rs` looks for the place where that matrix differs from the right one in the fewest
//!    terms. `stages.rs` removes the other stages, and `form.rs` classifies what is left.
//!
//! `readings.rs` takes these steps in order, and is the place to start reading.

mod behaviour;
mod comparison;
mod describe;
mod form;
mod matrix;
mod meter;
mod nonlinear;
mod pattern;
mod probes;
mod readings;
mod real;
mod reference;
mod regression;
mod sampling;
mod stages;
mod twiddles;

pub use behaviour::Linearity;
pub(crate) use behaviour::{Behaviour, Difference, State};
pub(crate) use comparison::{Comparison, Conjugation};
pub(crate) use describe::{Description, Inner, Place};
pub(crate) use form::{Equation, Form, Term, WrongTwiddle};
pub(crate) use meter::{Device, Failure, Meter, rms, scaled};
pub(crate) use nonlinear::Nonlinearity;
pub(crate) use pattern::Pattern;
pub(crate) use readings::{Analysis, Caveat, Depth, Readings};
pub(crate) use reference::{Reference, Roots, at_size, smaller_sizes};
pub(crate) use regression::vectors_needed;
