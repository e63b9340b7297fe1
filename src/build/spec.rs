//! The recipe for a circuit: plain data, with one canonical spelling.

use std::fmt;

use num_complex::Complex64;

use super::rows::reverse_bits;
use crate::circuit::{CircuitError, Sign};
use crate::suggest::name_of;
use crate::{limits, number};

/// A circuit by name, such as `fft:8,dif`. Parse one from text, then [`build`](Self::build) it.
#[derive(Debug, Clone, PartialEq)]
pub struct Spec {
    pub(crate) family: Family,
    pub(crate) sizes: Vec<usize>,
    pub(crate) sign: Sign,
    pub(crate) input_reversed: bool,
    pub(crate) output_reversed: bool,
    pub(crate) in_frequency: bool,
    pub(crate) split: Split,
    pub(crate) negacyclic: bool,
    pub(crate) z: Complex64,
    pub(crate) method: Method,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Fft,
    Ifft,
    Wht,
    Dht,
    Czt,
    Conv,
    Cconv,
    Dft,
    Horner,
}

pub(super) const FAMILIES: [(&str, Family); 9] = [
    ("fft", Family::Fft),
    ("ifft", Family::Ifft),
    ("wht", Family::Wht),
    ("dht", Family::Dht),
    ("czt", Family::Czt),
    ("conv", Family::Conv),
    ("cconv", Family::Cconv),
    ("dft", Family::Dft),
    ("horner", Family::Horner),
];

/// How a size is factorised.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Split {
    Primes,
    /// This radix as often as it divides the size, then primes.
    Radix(usize),
    Factors(Vec<usize>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    Fft,
    Direct,
    Karatsuba,
}

/// Why a spec gives no circuit.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SpecError {
    /// The spec is misspelt, or its parts do not go together.
    #[error("{0}")]
    Invalid(String),
    /// The circuit would be past [`limits::NODES`].
    #[error("{spec} would have about {nodes:.1e} nodes, past the limit of {limit}; choose a smaller size", limit = limits::NODES)]
    #[non_exhaustive]
    TooLarge {
        /// The spec.
        spec: String,
        /// An estimate of its nodes.
        nodes: f64,
    },
    /// Building it ran into a limit.
    #[error(transparent)]
    Circuit(#[from] CircuitError),
}

impl SpecError {
    pub(super) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }
}

impl Spec {
    /// The size of each axis; for `conv`, of each operand.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// Points in all axes together.
    pub(crate) fn points(&self) -> usize {
        self.sizes.iter().product()
    }

    /// A row-major index, with the bits of each coordinate reversed.
    pub(crate) fn reverse_each_axis(&self, index: usize) -> usize {
        let mut stride = 1;
        self.sizes.iter().rev().fold(0, |reversed, &n| {
            let term = reverse_bits(index / stride % n, n) * stride;
            stride *= n;
            reversed + term
        })
    }
}

/// `4x8`.
pub(super) fn joined(sizes: &[usize]) -> String {
    sizes.iter().map(usize::to_string).collect::<Vec<String>>().join("x")
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(name_of(*self, &FAMILIES))
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.family, joined(&self.sizes))?;
        if self.family == Family::Czt {
            write!(f, ",z={}", number::exact(self.z))?;
        }
        match &self.split {
            Split::Primes => {}
            Split::Radix(radix) => write!(f, ",radix={radix}")?,
            Split::Factors(factors) => write!(f, ",factors={}", joined(factors))?,
        }
        let options = [
            (self.sign == Sign::Minus, "sign=-"),
            (self.in_frequency, "dif"),
            (self.negacyclic, "negacyclic"),
            (self.input_reversed, "in=bitrev"),
            (self.output_reversed, "out=bitrev"),
            (self.method == Method::Direct, "method=direct"),
            (self.method == Method::Karatsuba, "method=karatsuba"),
        ];
        options.iter().filter(|(set, _)| *set).try_for_each(|(_, option)| write!(f, ",{option}"))
    }
}
