//! Inferring the precision of the observed outputs from the numbers themselves.

use num_complex::Complex64;

use crate::diagnose::algebra::Magnitude;

/// A number with more significant digits than this was not rounded for printing.
const MAX_PRINTED_DIGITS: usize = 12;
/// With fewer significant digits, a number is more likely exact than rounded.
const MIN_PRINTED_DIGITS: usize = 4;
/// A step above this fraction of the signal indicates exact data, such as small integers.
const MAX_RELATIVE_STEP: f64 = 0.1;
/// A binary step below this fraction of the largest value is only the spacing of doubles.
const MIN_RELATIVE_BINARY_STEP: f64 = 1.0 / (1u64 << 40) as f64;

/// A step below this fraction of the signal may be a core's last bit, even if the expected outputs
/// are multiples of it.
const MAX_LONG_WORD_STEP: f64 = 1e-3;

/// The spacing of the numbers that the observed outputs seem to have been rounded to; 0 if none.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Steps {
    /// From the digits printed.
    decimal: f64,
    /// From a fixed-point word, or a single-precision number.
    binary: f64,
}

impl Steps {
    pub(crate) fn of(values: &[Complex64], size: Magnitude) -> Self {
        let parts = || values.iter().flat_map(|z| [z.re, z.im]).filter(|&x| x != 0.0);
        let plausible = |step: Option<f64>| {
            step.filter(|&step| step <= MAX_RELATIVE_STEP * size.rms).unwrap_or(0.0)
        };
        let (places, digits) = decimal_steps(parts(), size.peak).unzip();
        let single = parts()
            .all(|x| f64::from(x as f32) == x)
            .then_some(f64::from(f32::EPSILON) * size.peak);
        let decimal = plausible(places).max(plausible(digits.flatten()));
        Self { decimal, binary: plausible(binary_step(parts(), size.peak)).max(plausible(single)) }
    }

    pub(crate) fn over(self, scale: f64) -> Self {
        Self { decimal: self.decimal / scale, binary: self.binary / scale }
    }

    /// The maximum error from rounding the `expected` outputs to these steps.
    pub(crate) fn printing_error(self, expected: &[Complex64], size: Magnitude) -> f64 {
        if self.is_exact(expected) {
            return 0.0;
        }
        // A number printed in decimal may have been rounded to single precision first.
        let single = if self.decimal > 0.0 { f64::from(f32::EPSILON) * size.peak } else { 0.0 };
        self.coarser() / 2.0 + single
    }

    /// The binary or decimal step to which the device may have rounded at every unit, as a core or
    /// a calculation by hand does. It is 0 if the outputs show none.
    pub(crate) fn grid(self, expected: &[Complex64], size: Magnitude) -> f64 {
        let has_long_words = self.coarser() <= MAX_LONG_WORD_STEP * size.rms;
        if has_long_words || !self.is_exact(expected) { self.coarser() } else { 0.0 }
    }

    /// Integers in and integers out are exact data, not data rounded to integers.
    fn is_exact(self, expected: &[Complex64]) -> bool {
        let step = self.coarser();
        step == 0.0 || is_on_grid(expected, step) || (step >= 1.0 && is_on_grid(expected, 1.0))
    }

    fn coarser(self) -> f64 {
        self.decimal.max(self.binary)
    }
}

/// Whether values lie on the grid of `step`, so that rounding to it would have changed nothing.
pub(crate) fn is_on_grid(values: &[Complex64], step: f64) -> bool {
    let is_whole = |steps: f64| (steps - steps.round()).abs() < 1e-4;
    values.iter().all(|z| is_whole(z.re / step) && is_whole(z.im / step))
}

/// The step if the numbers have a fixed count of decimal places, and the step at `peak` if they
/// have a fixed count of significant digits.
fn decimal_steps(parts: impl Iterator<Item = f64>, peak: f64) -> Option<(f64, Option<f64>)> {
    let (mut last_place, mut max_digits) = (i32::MAX, 0);
    for x in parts {
        let text = format!("{:e}", x.abs());
        let (mantissa, exponent) = text.split_once('e')?;
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).count();
        if digits > MAX_PRINTED_DIGITS {
            return None;
        }
        last_place = last_place.min(exponent.parse::<i32>().ok()? + 1 - digits as i32);
        max_digits = max_digits.max(digits);
    }
    let at_peak = libm::exp10(libm::log10(peak).floor() + 1.0 - max_digits as f64);
    Some((libm::exp10(last_place.into()), (max_digits >= MIN_PRINTED_DIGITS).then_some(at_peak)))
}

/// The largest power of two that divides them all.
fn binary_step(mut parts: impl Iterator<Item = f64>, peak: f64) -> Option<f64> {
    parts.try_fold(f64::INFINITY, |step, x| {
        let (fraction, exponent) = libm::frexp(x.abs());
        let zeros = (libm::ldexp(fraction, 53) as u64).trailing_zeros() as i32;
        Some(step.min(libm::ldexp(1.0, exponent - 53 + zeros)))
            .filter(|&step| step > MIN_RELATIVE_BINARY_STEP * peak)
    })
}
