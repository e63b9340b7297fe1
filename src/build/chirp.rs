//! The chirp transform y[k] = Σ a[j]·z^(jk), for any z.

use num_complex::Complex64;

use super::spec::{Method, SpecError};
use super::{baseline, bluestein, rows};
use crate::circuit::{Builder, Constant, Wire};

/// Off the unit circle the chirp's taps differ in size by a factor |z|^(n²/2), and the
/// convolution's rounding error grows by as much. Past this, half of a double's digits are gone.
const MAX_SPREAD: f64 = 1e8;

pub(super) fn build(
    builder: &mut Builder,
    n: usize,
    z: Complex64,
    method: Method,
) -> Result<Vec<Wire>, SpecError> {
    let mut rows = rows::inputs(builder, 0, n);
    let last = n as i64 - 1;
    if method == Method::Direct {
        if !power(z, last * last).to_complex().is_finite() {
            return Err(SpecError::invalid("the powers of z overflow; bring |z| closer to 1"));
        }
        return Ok(baseline::matrix(builder, &rows, |j, k| power(z, (j * k) as i64)));
    }
    if n > 1 && z.norm().ln().abs() * (n * (n - 1) / 2) as f64 > MAX_SPREAD.ln() {
        return Err(SpecError::invalid(format!(
            "with |z| = {} the chirp of {n} points would lose most of its digits; \
             bring |z| closer to 1, or add method=direct",
            z.norm()
        )));
    }
    let chirp = |_: usize, _: usize, exponent: i64| power(z, exponent);
    let chirps = bluestein::Chirps { before: &chirp, filter: &|e| power(z, e), after: &chirp };
    bluestein::build(builder, &mut rows, &[&(0..n).collect::<Vec<usize>>()], &chirps);
    Ok(rows)
}

/// z^exponent: exact if z is a whole number, so that it also works modulo M.
fn power(z: Complex64, exponent: i64) -> Constant {
    if exponent == 0 {
        return Constant::ratio(1, 1);
    }
    if let Constant::Ratio { numerator, .. } = Constant::literal(z)
        && let Some(whole) =
            u32::try_from(exponent.abs()).ok().and_then(|e| numerator.checked_pow(e))
    {
        return match exponent > 0 {
            true => Constant::ratio(whole, 1),
            false => Constant::ratio(whole.signum(), whole.unsigned_abs()),
        };
    }
    let size = libm::pow(libm::hypot(z.re, z.im), exponent as f64);
    let (sin, cos) = libm::sincos(libm::atan2(z.im, z.re) * exponent as f64);
    Constant::literal(Complex64::new(size * cos, size * sin))
}
