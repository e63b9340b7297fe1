//! A number whose arithmetic is not known yet.

use std::fmt;
use std::str::FromStr;

use num_complex::Complex64;

use super::parse::{NumberError, parse_complex, parse_integer};
use super::print::exact;

/// A number as it was written: integers keep every digit, for arithmetic modulo M.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Number {
    /// An exact integer.
    Integer(i128),
    /// Anything else.
    Complex(Complex64),
}

impl Number {
    /// The nearest complex double.
    pub fn to_complex(self) -> Complex64 {
        match self {
            Self::Integer(integer) => Complex64::new(integer as f64, 0.0),
            Self::Complex(z) => z,
        }
    }
}

impl From<Complex64> for Number {
    fn from(z: Complex64) -> Self {
        if z.im == 0.0 && z.re.fract() == 0.0 && z.re.abs() < 2f64.powi(53) {
            Self::Integer(z.re as i128)
        } else {
            Self::Complex(z)
        }
    }
}

impl FromStr for Number {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        parse_integer(text).map(Self::Integer).or_else(|_| parse_complex(text).map(Self::Complex))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Complex(z) => f.write_str(&exact(*z)),
        }
    }
}
