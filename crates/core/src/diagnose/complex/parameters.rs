//! Fitting a model's parameter to a unit's wrong values, by least squares, and spelling it roundly.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::arith::Kind;
use crate::diagnose::propose::Reading;
use crate::fault::{Model, twiddle_of};
use crate::number::Number;
use crate::program::Net;
use crate::sim::Simulator;

/// A parameter is tried with this many digits in turn, so that 0.1 is not called 0.0999999997.
const DIGITS: [i32; 7] = [1, 2, 3, 4, 6, 8, 12];
/// A number with up to this many digits is round.
const ROUND_DIGITS: i32 = 3;
/// It may be off by this share, as it is after working in single precision.
const ROUND_WITHIN: f64 = 1e-5;
/// What a round number costs: for each part that is not zero, and for each of that part's digits.
const BITS_PER_PART: f64 = 2.0;
const BITS_PER_DIGIT: f64 = 3.0;

/// Stuck, offset, gain and twiddle, each in the spellings that may fit the readings.
pub(in crate::diagnose) fn parameters(
    simulator: &Simulator<Complex64>,
    net: Net,
    readings: &[Reading<Complex64>],
) -> Vec<Model> {
    let mean = |of: &dyn Fn(&Reading<Complex64>) -> Complex64| {
        readings.iter().map(of).sum::<Complex64>() / readings.len() as f64
    };
    let shown = |z: Complex64| simulator.datapath.shown((net, z));
    let mut models = spellings(shown(mean(&|r| r.wrong)), Model::Stuck);
    models.extend(spellings(shown(mean(&|r| r.wrong - r.right)), Model::Offset));
    if let Kind::Fixed(_) = simulator.kind() {
        // Saturation cuts an offset short on some probes, so the largest may be the true one.
        let offsets = readings.iter().map(|r| r.wrong - r.right);
        let largest = offsets.max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
        models.extend(spellings(shown(largest.unwrap_or_default()), Model::Offset));
    }

    let size = readings.iter().map(|r| r.right.l1_norm()).fold(0.0, f64::max);
    let gain = mean(&|r| (r.right / size).conj() * (r.wrong / size))
        / mean(&|r| (r.right / size).norm_sqr().into());
    if gain.is_finite() {
        models.extend(spellings(gain, Model::Gain));
        if let Some((_, order, power)) = twiddle_of(&simulator.program, net) {
            let turned = (libm::atan2(gain.im, gain.re) / TAU * f64::from(order)).round() as i64;
            models
                .push(Model::Twiddle((i64::from(power) + turned).rem_euclid(order.into()) as i32));
        }
    }
    models
}

/// The bits that it takes to write a number down, if it is round, such as 0.5, −1 or 2i.
pub(in crate::diagnose) fn written_bits(z: Complex64) -> f64 {
    let is_near = |&digits: &i32| {
        rounded(z, digits).is_some_and(|r| (r - z).l1_norm() <= ROUND_WITHIN * z.l1_norm())
    };
    let Some(digits) = (1..=ROUND_DIGITS).find(is_near) else { return f64::INFINITY };
    let parts = [z.re, z.im].iter().filter(|part| part.abs() > ROUND_WITHIN * z.l1_norm()).count();
    parts as f64 * (BITS_PER_PART + BITS_PER_DIGIT * f64::from(digits))
}

/// The number with the fewest digits that is within `doubt` of `z`, or `z` if that takes over eight.
pub(in crate::diagnose) fn roundest(z: Complex64, doubt: f64) -> Complex64 {
    let spellings = (1..=8).filter_map(|digits| rounded(z, digits));
    let mut spellings = [Complex64::ZERO].into_iter().chain(spellings);
    spellings.find(|round| (round - z).norm_sqr() <= doubt.powi(2)).unwrap_or(z)
}

fn spellings(z: Complex64, model: fn(Number) -> Model) -> Vec<Model> {
    let spellings = DIGITS.into_iter().filter_map(|digits| rounded(z, digits)).chain([z]);
    let mut models: Vec<Model> = spellings.map(|z| model(z.into())).collect();
    models.dedup();
    models
}

/// With this many significant digits in its larger part, and the other cut off at the same place.
fn rounded(z: Complex64, digits: i32) -> Option<Complex64> {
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
