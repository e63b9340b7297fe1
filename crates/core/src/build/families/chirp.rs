//! `czt`: the chirp transform y[k] = Σ a[j]·z^(jk), for any z.

use num_complex::Complex64;

use crate::build::about::{About, Purpose};
use crate::build::option::{SpecOption, Takes, Value};
use crate::build::polynomial::Ring;
use crate::build::{Spec, SpecError, baseline, bluestein, rows};
use crate::circuit::{Builder, Constant, Wire};
use crate::number;

pub(super) const Z: SpecOption = SpecOption { key: "z", takes: Takes::Number, problem: missing_z };
pub(super) const METHOD: SpecOption = SpecOption::new("method", Takes::Word(&["fft", "direct"]));

/// Off the unit circle the chirp's taps differ in size by a factor |z|^(n²/2), and the
/// convolution's rounding error grows by as much. Past this, half of a double's digits are gone.
const MAX_SPREAD: f64 = 1e8;

fn missing_z(spec: &Spec) -> Option<String> {
    (!spec.has(&Z)).then(|| "czt needs its ratio, as in czt:8,z=0.8+0.6i".into())
}

fn ratio(spec: &Spec) -> Complex64 {
    if let Some(Value::Number(z)) = spec.value(&Z) { *z } else { Complex64::ONE }
}

fn is_direct(spec: &Spec) -> bool {
    spec.word(&METHOD) == "direct"
}

pub(super) fn about(spec: &Spec) -> About {
    let definition = format!("y[k] = sum a[j] z^(jk), z = {}", number::exact(ratio(spec)));
    let padding = if is_direct(spec) { vec![] } else { vec![bluestein::padding(spec.points())] };
    About { purpose: Purpose::Forward, remarks: padding, ..About::new(definition) }
}

pub(super) fn nodes(spec: &Spec) -> f64 {
    let n = spec.points();
    if is_direct(spec) { baseline::nodes(n, n) } else { bluestein::nodes(n) }
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (n, z) = (spec.points(), ratio(spec));
    let mut rows = rows::inputs(builder, 0, n);
    let (last, ring) = (n as i64 - 1, Ring::of(spec));
    // Modulo M the powers are residues. A ratio that has no inverse there is left to be refused.
    let residue = spec.modulus().map(|_| ring.number(z.into())).transpose()?;
    let power = |z: Complex64, exponent: i64| {
        residue.and_then(|z| ring.power(z, exponent)).unwrap_or_else(|| power(z, exponent))
    };
    if is_direct(spec) {
        if !power(z, last * last).to_complex().is_finite() {
            return Err(SpecError::invalid("the powers of z overflow; bring |z| closer to 1"));
        }
        return Ok(baseline::matrix(
            builder,
            &rows,
            (0..n).map(|k| (0..n).map(|j| power(z, (j * k) as i64)).collect()),
        ));
    }
    if residue.is_none()
        && n > 1
        && z.norm().ln().abs() * (n * (n - 1) / 2) as f64 > MAX_SPREAD.ln()
    {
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
