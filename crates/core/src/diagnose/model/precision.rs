//! How finely observed outputs were written down, judged from the numbers themselves.

use num_complex::Complex64;

use crate::diagnose::algebra::Magnitude;

/// A number with more significant digits than this was not rounded for printing.
const MOST_DIGITS: usize = 12;
/// Fewer than this, and a round number is more likely exact than rounded.
const FEWEST_DIGITS: usize = 4;
/// Steps coarser than this share of the signal are taken for exact data, such as small integers.
const COARSEST: f64 = 0.1;
/// A binary grid finer than this share of the largest value is just the grid of doubles.
const FINEST: f64 = 1.0 / (1u64 << 40) as f64;

/// A grid finer than this share of the signal may be a core's, even if the right outputs lie on it.
const LONG_WORDS: f64 = 1e-3;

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
        let plausible =
            |step: Option<f64>| step.filter(|&step| step <= COARSEST * size.rms).unwrap_or(0.0);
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

    /// How far writing the `expected` outputs down in this way could move them.
    pub(crate) fn printing_error(self, expected: &[Complex64], size: Magnitude) -> f64 {
        if self.is_exact(expected) {
            return 0.0;
        }
        // What was printed in decimals may have been a single-precision number.
        let single = if self.decimal > 0.0 { f64::from(f32::EPSILON) * size.peak } else { 0.0 };
        self.coarser() / 2.0 + single
    }

    /// The step that a core may have rounded to at every unit, in bits or in decimals, as in a
    /// transform worked by hand. It is 0 if there is no sign of one.
    pub(crate) fn grid(self, expected: &[Complex64], size: Magnitude) -> f64 {
        let is_long = self.coarser() <= LONG_WORDS * size.rms;
        if is_long || !self.is_exact(expected) { self.coarser() } else { 0.0 }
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

/// The step if all have so many decimal places, and that at `peak` if all have so many digits.
fn decimal_steps(parts: impl Iterator<Item = f64>, peak: f64) -> Option<(f64, Option<f64>)> {
    let (mut last_place, mut most_digits) = (i32::MAX, 0);
    for x in parts {
        let text = format!("{:e}", x.abs());
        let (mantissa, exponent) = text.split_once('e')?;
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).count();
        if digits > MOST_DIGITS {
            return None;
        }
        last_place = last_place.min(exponent.parse::<i32>().ok()? + 1 - digits as i32);
        most_digits = most_digits.max(digits);
    }
    let at_peak = libm::exp10(libm::log10(peak).floor() + 1.0 - most_digits as f64);
    Some((libm::exp10(last_place.into()), (most_digits >= FEWEST_DIGITS).then_some(at_peak)))
}

/// The largest power of two that divides them all.
fn binary_step(mut parts: impl Iterator<Item = f64>, peak: f64) -> Option<f64> {
    parts.try_fold(f64::INFINITY, |step, x| {
        let (fraction, exponent) = libm::frexp(x.abs());
        let zeros = (libm::ldexp(fraction, 53) as u64).trailing_zeros() as i32;
        Some(step.min(libm::ldexp(1.0, exponent - 53 + zeros))).filter(|&step| step > FINEST * peak)
    })
}
