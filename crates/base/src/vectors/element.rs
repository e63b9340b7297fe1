//! The two kinds of sample: complex doubles, and exact integers for modular arithmetic.

use num_complex::Complex64;

use crate::number::{Number, NumberError, exact, parse_complex, parse_integer};

/// A sample that can be read and written: [`Complex64`], or `i128` for exact integers.
pub trait Element: Sample + Copy + Default + Send + Sync + 'static {}

impl Element for Complex64 {}
impl Element for i128 {}

/// What the formats need of a sample. It cannot be named outside, which seals [`Element`].
pub trait Sample: bytemuck::Pod {
    /// Whether samples are exact integers.
    const INTEGER: bool;

    fn parse(text: &str) -> Result<Self, NumberError>;
    fn from_complex(value: Complex64) -> Result<Self, NumberError>;
    fn from_integer(value: i128) -> Self;
    fn to_complex(self) -> Complex64;
    /// Every digit, if samples are integers.
    fn to_integer(self) -> Option<i128>;

    fn is_real(self) -> bool {
        self.to_complex().im == 0.0
    }

    fn from_number(number: Number) -> Result<Self, NumberError> {
        match number {
            Number::Integer(integer) => Ok(Self::from_integer(integer)),
            Number::Complex(z) => Self::from_complex(z),
        }
    }
}

impl Sample for Complex64 {
    const INTEGER: bool = false;

    fn parse(text: &str) -> Result<Self, NumberError> {
        parse_complex(text)
    }

    fn from_complex(value: Complex64) -> Result<Self, NumberError> {
        if value.is_finite() { Ok(value) } else { Err(NumberError::NotFinite(exact(value))) }
    }

    fn from_integer(value: i128) -> Self {
        Self::from(value as f64)
    }

    fn to_complex(self) -> Complex64 {
        self
    }

    fn to_integer(self) -> Option<i128> {
        None
    }
}

impl Sample for i128 {
    const INTEGER: bool = true;

    fn parse(text: &str) -> Result<Self, NumberError> {
        parse_integer(text)
    }

    fn from_complex(value: Complex64) -> Result<Self, NumberError> {
        // From 2^53 on, a double may have lost digits of the integer it was made from.
        if value.im == 0.0 && value.re.fract() == 0.0 && value.re.abs() < 2f64.powi(53) {
            Ok(value.re as i128)
        } else {
            Err(NumberError::NotInteger(exact(value)))
        }
    }

    fn from_integer(value: i128) -> Self {
        value
    }

    fn to_complex(self) -> Complex64 {
        Complex64::from(self as f64)
    }

    fn to_integer(self) -> Option<i128> {
        Some(self)
    }
}

/// Whether no part of any sample is NaN or infinite.
pub(super) fn all_finite<T: Element>(samples: &[T]) -> bool {
    T::INTEGER || crate::floats::all_finite(bytemuck::cast_slice(samples))
}

/// The number, if a sample of this kind can hold it.
pub(super) fn checked(number: Number, integers: bool) -> Result<Number, NumberError> {
    match number {
        Number::Complex(z) if !z.is_finite() => Err(NumberError::NotFinite(exact(z))),
        Number::Complex(z) if integers => i128::from_complex(z).map(Number::Integer),
        _ => Ok(number),
    }
}

/// The number that a sample of this kind makes of a text.
pub(super) fn parse(text: &str, integers: bool) -> Result<Number, NumberError> {
    if integers {
        i128::parse(text).map(Number::Integer)
    } else {
        Complex64::parse(text).map(Number::Complex)
    }
}
