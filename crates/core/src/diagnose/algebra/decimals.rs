//! Writing a complex number with few decimal digits.

use num_complex::Complex64;

/// A number is *round* if it has at most this many significant digits.
const MAX_ROUND_DIGITS: i32 = 3;
/// The relative error that a round number may have, which allows for single precision.
const ROUND_TOLERANCE: f64 = 1e-5;
/// The description length of a round number: bits for each non-zero part, and for each digit.
const BITS_PER_PART: f64 = 2.0;
const BITS_PER_DIGIT: f64 = 3.0;

/// The description length in bits of a round number, such as 0.5, −1 or 2i; otherwise infinity.
pub(crate) fn decimal_bits(z: Complex64) -> f64 {
    let is_near = |&digits: &i32| {
        rounded(z, digits).is_some_and(|r| (r - z).l1_norm() <= ROUND_TOLERANCE * z.l1_norm())
    };
    let Some(digits) = (1..=MAX_ROUND_DIGITS).find(is_near) else { return f64::INFINITY };
    let parts =
        [z.re, z.im].iter().filter(|part| part.abs() > ROUND_TOLERANCE * z.l1_norm()).count();
    parts as f64 * (BITS_PER_PART + BITS_PER_DIGIT * f64::from(digits))
}

/// The number with the fewest digits within `tolerance` of `z`, or `z` if that needs more than 8.
pub(crate) fn shortest_decimal(z: Complex64, tolerance: f64) -> Complex64 {
    let candidates = (1..=8).filter_map(|digits| rounded(z, digits));
    let mut candidates = [Complex64::ZERO].into_iter().chain(candidates);
    candidates.find(|round| libm::hypot(round.re - z.re, round.im - z.im) <= tolerance).unwrap_or(z)
}

/// `z` with `digits` significant digits in its larger part, and the other rounded at the same
/// place.
pub(crate) fn rounded(z: Complex64, digits: i32) -> Option<Complex64> {
    let leading = libm::log10(z.re.abs().max(z.im.abs())).floor().clamp(-300.0, 300.0) as i32;
    let place = leading + 1 - digits;
    let power = (0..place.abs().min(22)).fold(1.0, |power, _| power * 10.0);
    let round = |x: f64| match place {
        // These powers of ten are exact, so the result is the double nearest to the decimal.
        -22..0 => Some((x * power).round() / power + 0.0),
        0..=22 => Some((x / power).round() * power + 0.0),
        _ => format!("{}e{place}", (x / libm::exp10(place.into())).round() + 0.0).parse().ok(),
    };
    Some(Complex64::new(round(z.re)?, round(z.im)?)).filter(|z| z.is_finite())
}
