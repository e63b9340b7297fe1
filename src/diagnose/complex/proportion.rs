//! Whether the observed outputs are some others times a constant.

use num_complex::Complex64;

use super::size::Size;
use crate::diagnose::case::Case;
use crate::number::tidy;

/// A match may leave this share of the observed energy unexplained: 30 dB, as short words do.
const ROUGHEST: f64 = 1e-3;

/// The complex correlation: of magnitude 1 if one is a multiple of the other.
pub(in crate::diagnose) fn likeness(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    let (size_a, size_b) = (Size::of(a).rms, Size::of(b).rms);
    a.iter().zip(b).map(|(a, b)| (a / size_a) * (b / size_b).conj()).sum::<Complex64>()
        / a.len() as f64
}

/// The share left unexplained, and the factor in words unless it is 1.
pub(in crate::diagnose) fn proportion(
    case: &Case<Complex64>,
    outputs: &[Complex64],
    noise: Option<f64>,
) -> Option<(f64, Option<String>)> {
    let (observed, others) = (Size::of(case.observed).rms, Size::of(outputs).rms);
    let likeness = likeness(case.observed, outputs);
    let left = (1.0 - likeness.norm_sqr()).max(0.0);

    let values = outputs.len() as f64;
    let noise = noise.map_or(0.0, |sigma| (sigma / observed).powi(2) * (1.0 + 5.0 / values.sqrt()));
    let healthy = (Size::of_difference(case.observed, &case.expected).rms / observed).powi(2);
    let is_match = likeness.is_finite()
        && left <= (ROUGHEST + noise).min(0.8)
        && left - noise <= 0.01 * healthy
        && left < healthy;
    let doubt = 4.0 * (left / values).sqrt() + 1e-6;
    (is_match && values > 1.0)
        .then(|| (left, in_words(likeness * (observed / others), doubt, case.len())))
}

/// `doubt` is how far off, as a share of itself, the factor may be.
fn in_words(factor: Complex64, doubt: f64, n: usize) -> Option<String> {
    let is = |value: f64| (factor / value - 1.0).norm() <= doubt;
    let (root, whole) = ((n as f64).sqrt(), factor.re.recip().round());
    Some(match () {
        () if is(1.0) => return None,
        () if is(whole.recip())
            && (2.0..1e9).contains(&whole)
            && (whole * doubt < 0.1 || whole == n as f64) =>
        {
            format!("1/{whole}")
        }
        () if is(root.recip()) => format!("1/sqrt({n})"),
        () if is(root) && root.fract() != 0.0 => format!("sqrt({n})"),
        () => {
            let clean = |x: f64| if x.abs() <= doubt * factor.norm() { 0.0 } else { x };
            tidy(
                Complex64::new(clean(factor.re), clean(factor.im)),
                0.0,
                (-libm::log10(doubt)).clamp(2.0, 6.0) as usize,
            )
        }
    })
}
