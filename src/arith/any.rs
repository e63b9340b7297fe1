//! An arithmetic chosen at run time.

use std::any::Any;
use std::str::FromStr;

use super::datapath::Datapath;
use super::error::ArithError;
use super::fixed::{Fixed, FixedPath};
use super::float::{F32, FloatPath};
use super::modular::{Modular, ModularPath};
use super::sample::Sample;
use crate::suggest::did_you_mean;

/// Whatever `--arith` can name: `f64`, `f32`, `q1.15,scale=half`, `mod:17,root=2`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum AnyArithmetic {
    /// [`F64`](super::F64).
    #[default]
    F64,
    /// [`F32`].
    F32,
    /// Fixed point.
    Fixed(Fixed),
    /// Integers modulo M.
    Modular(Modular),
}

impl FromStr for AnyArithmetic {
    type Err = ArithError;

    fn from_str(text: &str) -> Result<Self, ArithError> {
        match text.trim().to_lowercase().as_str() {
            "f64" => Ok(Self::F64),
            "f32" => Ok(Self::F32),
            lower if lower.starts_with('q') => text.parse().map(Self::Fixed),
            lower if lower.starts_with("mod") => text.parse().map(Self::Modular),
            _ => Err(ArithError::Invalid(format!(
                "'{text}' is not an arithmetic such as f64, f32, q1.15 or mod:17{}",
                did_you_mean(text, ["f64", "f32", "q1.15", "mod:auto"])
            ))),
        }
    }
}

/// Which datapath it is, for the few callers that need more than the trait gives.
#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Double,
    Single,
    Fixed(&'a FixedPath),
    Modular(&'a ModularPath),
}

impl<'a> Kind<'a> {
    pub(crate) fn of<V: Sample>(datapath: &'a dyn Datapath<V>) -> Self {
        let any: &dyn Any = datapath;
        let float = if any.is::<FloatPath<F32>>() { Self::Single } else { Self::Double };
        let fixed = any.downcast_ref().map(Self::Fixed);
        fixed.or(any.downcast_ref().map(Self::Modular)).unwrap_or(float)
    }
}
