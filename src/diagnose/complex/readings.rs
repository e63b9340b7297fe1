//! Setting the tolerances for one observation. All of them scale with the data.

use num_complex::Complex64;

use super::dictionary::Dictionary;
use super::least_squares::{LeastSquares, ROUGHEST, Tolerance, output_step};
use super::precision::{Steps, is_on_grid};
use super::size::Size;
use crate::arith::Kind;
use crate::diagnose::case::Case;
use crate::diagnose::evidence::{Evidence, Lenient, Readings};

/// One probe's outputs, sized up.
#[derive(Clone, Copy)]
struct Probe {
    tolerance: Tolerance,
    /// The larger of the observed and the expected outputs.
    size: Size,
    /// The grid that the observed outputs lie on.
    step: f64,
}

pub(in crate::diagnose) fn readings<'a>(
    case: &'a Case<'a, Complex64>,
    noise: Option<f64>,
    dictionary: Option<&'a Dictionary>,
) -> Readings<'a> {
    let probes: Vec<Probe> = (0..case.probes()).map(|probe| size_up(case, probe)).collect();
    let tolerances = probes.iter().map(|probe| probe.tolerance);
    let not_finite = probes
        .iter()
        .find(|probe| !probe.size.peak.is_finite() || !probe.tolerance.off.peak.is_finite());
    let not_finite = not_finite.map(|probe| {
        if probe.tolerance.signal.is_finite() {
            "the observed outputs"
        } else {
            "a healthy circuit's outputs"
        }
    });
    if let Some(sigma) = noise {
        return Readings {
            strict: under_noise(case, tolerances, sigma),
            lenient: None,
            not_finite,
        };
    }
    Readings {
        strict: Box::new(LeastSquares {
            case,
            tolerances: tolerances.collect(),
            noisy: false,
            dictionary,
        }),
        lenient: Some(Box::new(move || lenient(case, &probes))),
        not_finite,
    }
}

fn under_noise<'a>(
    case: &'a Case<'a, Complex64>,
    tolerances: impl Iterator<Item = Tolerance>,
    sigma: f64,
) -> Box<dyn Evidence + 'a> {
    let tolerances =
        tolerances.map(|t| Tolerance { unit: libm::hypot(sigma, t.bound), ..t }).collect();
    Box::new(LeastSquares { case, tolerances, noisy: true, dictionary: None })
}

/// The strict bound allows for the same circuit built another way in the same arithmetic, and for
/// the observed outputs having been rounded once at the end.
fn size_up(case: &Case<Complex64>, probe: usize) -> Probe {
    let (observed, expected) =
        (case.of_probe(case.observed, probe), case.of_probe(&case.expected, probe));
    let (seen, healthy) = (Size::of(observed), Size::of(expected));
    let (size, word_step) = (seen.max(healthy), output_step(case.design.simulator));
    let arithmetic = match case.design.simulator.kind() {
        Kind::Single => f64::from(f32::EPSILON) * (32.0 * size.rms + 4.0 * size.peak),
        _ => 1e-11 * size.rms,
    };
    let is_in_words = word_step > 0.0 && is_on_grid(observed, word_step);
    let steps = if is_in_words { Steps::default() } else { Steps::of(observed, seen) };
    let step = steps.coarser();
    // Integers in and integers out are exact data, not data rounded to integers.
    let is_exact =
        |step: f64| is_on_grid(expected, step) || (step >= 1.0 && is_on_grid(expected, 1.0));
    let step = if step > 0.0 && is_exact(step) { 0.0 } else { step };
    // What was printed in decimals may have been a single-precision number.
    let single =
        if step > 0.0 && steps.decimal > 0.0 { f64::from(f32::EPSILON) * size.peak } else { 0.0 };
    let unit = if size.rms > 0.0 { size.rms } else { 1.0 };
    let tolerance = Tolerance {
        signal: healthy.rms,
        unit,
        bound: arithmetic + step / 2.0 + single,
        off: Size::of_difference(observed, expected),
    };
    // Even so, a core may have rounded them, if its words are long.
    let grid = if steps.coarser() <= 1e-3 * size.rms { steps.coarser() } else { step };
    Probe { tolerance, size, step: grid.max(word_step) }
}

fn lenient<'a>(case: &'a Case<'a, Complex64>, probes: &[Probe]) -> Lenient<'a> {
    // A core that truncates and does not scale piles up to half a step from each row on one output.
    let within = |probe: &Probe, steps: f64| {
        let single = 16.0 * f64::from(f32::EPSILON) * probe.size.peak;
        let roughest = (ROUGHEST * probe.size.rms).max(2.0 * output_step(case.design.simulator));
        probe.tolerance.bound.max((steps * probe.step + single).min(roughest))
    };
    let loosened = |probe: &Probe| Tolerance {
        bound: within(probe, 4.0 + case.len() as f64),
        ..probe.tolerance
    };
    let tolerances: Vec<Tolerance> = probes.iter().map(loosened).collect();

    let (mut bits, mut count) = (0.0, 0);
    for (index, probe) in probes.iter().enumerate() {
        let differences =
            case.of_probe(case.observed, index).iter().zip(case.of_probe(&case.expected, index));
        for off in differences
            .map(|(o, y)| (o - y).l1_norm())
            .filter(|&off| off > 2.0 * probe.tolerance.bound)
        {
            bits += libm::log2(1.0 + off / probe.step.max(probe.tolerance.bound));
            count += 1;
        }
    }
    // Rounding that goes past a few steps has touched most outputs; a fault need not have.
    let is_slight = probes.iter().all(|probe| probe.tolerance.off.peak <= within(probe, 3.0));
    let is_spread =
        3 * count > 2 * case.observed.len() && tolerances.iter().all(|t| t.off.peak <= t.bound);
    let largest = probes.iter().map(|probe| probe.tolerance.off.peak).fold(0.0, f64::max);
    Lenient {
        as_noise: (is_slight || is_spread).then(|| {
            (under_noise(case, probes.iter().map(|probe| probe.tolerance), largest), largest)
        }),
        surprise: (bits, count),
        is_slight,
        is_glaring: tolerances.iter().any(|t| t.off.peak > 4.0 * t.bound),
        evidence: Box::new(LeastSquares { case, tolerances, noisy: false, dictionary: None }),
    }
}
