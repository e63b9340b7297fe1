//! An arithmetic chosen at run time.

use std::str::FromStr;

use num_complex::Complex64;

use super::datapath::{Arithmetic, Datapath};
use super::error::ArithError;
use super::fixed::Fixed;
use super::float::{F32, F64};
use super::modular::Modular;
use crate::circuit::Circuit;
use crate::program::Program;
use crate::suggest::did_you_mean;

/// Whatever `--arith` can name: `f64`, `f32`, `q1.15,scale=half`, `mod:17,root=2`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum AnyArithmetic {
    /// [`F64`].
    #[default]
    F64,
    /// [`F32`].
    F32,
    /// Fixed point.
    Fixed(Fixed),
    /// Integers modulo M.
    Modular(Modular),
}

/// An [`AnyArithmetic`], sorted by what its wires carry. A later arithmetic will be one of these
/// two as well, so a match on it needs no other arm, and cannot take the wrong one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByValue {
    /// Floating or fixed point.
    Complex(AnyComplex),
    /// Integers modulo M.
    Modular(Modular),
}

/// Any [`Arithmetic`] on complex values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyComplex {
    /// [`F64`].
    F64,
    /// [`F32`].
    F32,
    /// Fixed point.
    Fixed(Fixed),
}

impl AnyArithmetic {
    /// The only arithmetic that a circuit has a meaning in, if it has a [modulus](Circuit::modulus).
    pub fn of_circuit(circuit: &Circuit) -> Option<Self> {
        circuit.modulus().map(|modulus| Self::Modular(Modular::given(modulus)))
    }

    /// What was `asked` for, or the circuit's own, or `f64`.
    pub fn for_simulation(asked: Option<Self>, circuit: &Circuit) -> Self {
        asked.or(Self::of_circuit(circuit)).unwrap_or_default()
    }

    /// The arithmetic of a core: what was `asked` for, or the circuit's own, or `q1.15`.
    pub fn for_hardware(asked: Option<Self>, circuit: &Circuit) -> Result<Self, ArithError> {
        asked.or(Self::of_circuit(circuit)).map_or_else(|| "q1.15".parse(), Ok)
    }

    /// The same, as something that implements [`Arithmetic`].
    pub fn by_value(self) -> ByValue {
        match self {
            Self::F64 => ByValue::Complex(AnyComplex::F64),
            Self::F32 => ByValue::Complex(AnyComplex::F32),
            Self::Fixed(fixed) => ByValue::Complex(AnyComplex::Fixed(fixed)),
            Self::Modular(modular) => ByValue::Modular(modular),
        }
    }
}

impl Arithmetic for AnyComplex {
    type Value = Complex64;

    fn bind(&self, program: &Program) -> Result<Box<dyn Datapath<Complex64>>, ArithError> {
        match self {
            Self::F64 => F64.bind(program),
            Self::F32 => F32.bind(program),
            Self::Fixed(fixed) => fixed.bind(program),
        }
    }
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
