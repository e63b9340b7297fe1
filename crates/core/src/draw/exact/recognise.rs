//! The exact number that a double or a constant stands for.
//!
//! A double means its shortest decimal, if that is short. Otherwise it must be within rounding error of a
//! short decimal or a small fraction, or of a small multiple of a root of unity or of its real part.

use num_complex::Complex64;
use num_integer::lcm;

use super::field::{Checked, Element, Field, Gaussian};
use crate::circuit::Constant;
use crate::{limits, number};

/// Significant digits of a short decimal. A rounded irrational is within [`RELATIVE_TOLERANCE`] of one in
/// about 1 case out of 100,000.
const MAX_DECIMAL_DIGITS: i32 = 9;
/// Digits in the multiple of a root. They are fewer because every root is tried.
const MAX_MULTIPLE_DIGITS: i32 = 4;
/// The largest denominator that is tried, beside the powers of ten.
const MAX_DENOMINATOR: i128 = 1000;
/// The rounding error of a computed constant, such as a power in `czt`, relative to its magnitude.
const RELATIVE_TOLERANCE: f64 = 16.0 * f64::EPSILON;
/// Keeps a large real part from hiding the digits of a small imaginary part, and the reverse.
const MAX_TOLERANCE: f64 = 1e-11;

pub fn constant(field: &Field, constant: Constant) -> Checked<Element> {
    match constant {
        Constant::Root { order, power } => field.root(order, power),
        Constant::Ratio { numerator, denominator } => {
            field.ratio(i128::from(numerator), denominator.max(1).into())
        }
        Constant::Literal(z) => complex(field, z),
    }
}

pub fn complex(field: &Field, z: Complex64) -> Checked<Element> {
    if let Some(rational) = gaussian_rational(field, z, MAX_DECIMAL_DIGITS) {
        return Ok(rational);
    }
    let order = lcm(field.order, 4);
    for power in 1..order as i32 / 4 {
        let root = Constant::root(order, power).to_complex();
        if let Some(multiple) = gaussian_rational(field, z / root, MAX_MULTIPLE_DIGITS) {
            return field.multiply(&multiple, &field.root(order, power)?);
        }
        if let Some(multiple) = gaussian_rational(field, z / (2.0 * root.re), MAX_MULTIPLE_DIGITS) {
            return field.multiply(&multiple, &field.twice_cosine(order, power)?);
        }
    }
    Err(format!(
        "{} has too many digits; exact values need integers (up to {} digits) or short decimals (up \
         to {MAX_DECIMAL_DIGITS})",
        number::exact(z),
        limits::EXACT_DIGITS
    ))
}

fn gaussian_rational(field: &Field, z: Complex64, digits: i32) -> Option<Element> {
    let tolerance = (RELATIVE_TOLERANCE * z.l1_norm()).min(MAX_TOLERANCE);
    let part = |x: f64, unit: Gaussian| {
        let (numerator, denominator) =
            fraction(x, digits, 0.0).or_else(|| fraction(x, digits, tolerance))?;
        field.ratio(unit * numerator, denominator).ok()
    };
    field.add(&part(z.re, Gaussian::ONE)?, &part(z.im, Gaussian::I)?).ok()
}

/// A numerator of at most `digits` digits, and a denominator. Where a decimal is allowed, so is any integer.
fn fraction(x: f64, digits: i32, tolerance: f64) -> Option<(i128, i128)> {
    if x.fract() == 0.0 && digits == MAX_DECIMAL_DIGITS {
        return Some((x as i64 as i128, 1));
    }
    let bound = 10f64.powi(digits);
    let powers_of_ten = (0..limits::EXACT_DIGITS).map(|k| 10i128.pow(k));
    for denominator in powers_of_ten.chain(3..MAX_DENOMINATOR) {
        let numerator = (x * denominator as f64).round();
        if numerator.abs() < bound && (numerator / denominator as f64 - x).abs() <= tolerance {
            return Some((numerator as i128, denominator));
        }
    }
    None
}
