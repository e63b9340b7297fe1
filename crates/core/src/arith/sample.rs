//! The two kinds of value that a wire can carry.

use std::fmt::Debug;

use num_complex::Complex64;

use crate::json;
use crate::number::{self, Number};

/// A value on a wire: `u64` modulo M, and otherwise [`Complex64`], which holds every
/// single-precision number and every fixed-point word exactly.
pub trait Sample: Sealed + Copy + Default + PartialEq + Debug + Send + Sync + 'static {}

impl Sample for Complex64 {}
impl Sample for u64 {}

/// Samples as JSON vectors of `len`: a residue is an integer, and any other sample is `[re, im]`.
pub(crate) fn vectors_to_json<V: Sample>(samples: &[V], len: usize) -> serde_json::Value {
    match V::as_complex(samples) {
        Some(samples) => json::vectors(&mut samples.iter().map(|&z| Number::Complex(z)), len),
        None => json::vectors(&mut samples.iter().map(|residue| residue.to_number()), len),
    }
}

pub trait Sealed: Sized {
    fn to_number(self) -> Number;

    /// The sample as a complex number. It keeps the sign of a zero, which a [`Number`] loses.
    fn to_complex(self) -> Complex64;

    /// The absolute value. Residues have no size, and give 0.
    fn magnitude(self) -> f64;

    /// A residue is its own.
    fn conjugate(self) -> Self;

    /// A residue is its own.
    fn real_part(self) -> Self;

    /// The value for people. A part within the rounding `error` is 0.
    fn tidy(self, error: f64, digits: usize) -> String;

    /// The nearest value to a number. An integer must be a residue already.
    fn from_number(number: Number) -> Self;

    fn as_complex(values: &[Self]) -> Option<&[Complex64]>;

    fn as_complex_mut(values: &mut [Self]) -> Option<&mut [Complex64]>;
}

impl Sealed for Complex64 {
    fn to_number(self) -> Number {
        self.into()
    }

    fn to_complex(self) -> Complex64 {
        self
    }

    fn magnitude(self) -> f64 {
        crate::floats::hypot(self.re, self.im)
    }

    fn conjugate(self) -> Self {
        self.conj()
    }

    fn real_part(self) -> Self {
        self.re.into()
    }

    fn tidy(self, error: f64, digits: usize) -> String {
        number::tidy_within(self, error, digits)
    }

    fn from_number(number: Number) -> Self {
        number.to_complex()
    }

    fn as_complex(values: &[Self]) -> Option<&[Complex64]> {
        Some(values)
    }

    fn as_complex_mut(values: &mut [Self]) -> Option<&mut [Complex64]> {
        Some(values)
    }
}

impl Sealed for u64 {
    fn to_number(self) -> Number {
        Number::Integer(self.into())
    }

    fn to_complex(self) -> Complex64 {
        (self as f64).into()
    }

    fn magnitude(self) -> f64 {
        0.0
    }

    fn conjugate(self) -> Self {
        self
    }

    fn real_part(self) -> Self {
        self
    }

    fn tidy(self, _: f64, _: usize) -> String {
        self.to_string()
    }

    fn from_number(number: Number) -> Self {
        match number {
            Number::Integer(integer) => integer as u64,
            Number::Complex(z) => z.re as u64,
        }
    }

    fn as_complex(_: &[Self]) -> Option<&[Complex64]> {
        None
    }

    fn as_complex_mut(_: &mut [Self]) -> Option<&mut [Complex64]> {
        None
    }
}
