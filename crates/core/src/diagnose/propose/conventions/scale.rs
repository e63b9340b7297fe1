//! Fits a scale factor between observed and simulated outputs, and writes it as a formula.

use num_complex::Complex64;

use crate::diagnose::algebra::{Field, Magnitude, Propagate, shortest_decimal};
use crate::diagnose::solve::Solver;
use crate::modulus::Modulus;
use crate::number::{Number, tidy};
use crate::sorting::sort_by;

/// About this many outputs each supply a candidate factor.
const CANDIDATES: usize = 12;
/// A complex output agrees with a factor if it is within this share of the signal.
const INLIER_TOLERANCE: f64 = 0.02;
/// When faults bias the fit, a common factor within this relative error is tried.
const MAX_SCALE_ERROR: f64 = 0.08;

#[derive(Clone, PartialEq)]
pub(crate) struct Scale<V> {
    /// One, or one for each vector.
    pub(crate) factors: Vec<V>,
    /// The factors as text; `None` for a scale of 1.
    pub(crate) formula: Option<String>,
}

/// A factor, its relative tolerance, and the share of the observed outputs that it leaves
/// unexplained: a share of their energy, or modulo M of their number.
#[derive(Clone, Copy)]
pub(crate) struct ScaleFit<V> {
    pub(crate) factor: V,
    tolerance: f64,
    pub(crate) left: f64,
}

/// By least squares; modulo M, the factor that most outputs agree on.
pub(crate) fn fit_scale<V: Solver>(field: V::Field, observed: &[V], outputs: &[V]) -> ScaleFit<V> {
    let Some((observed, outputs)) = V::as_complex(observed).zip(V::as_complex(outputs)) else {
        let pairs = || outputs.iter().zip(observed).filter(|(from, _)| **from != V::default());
        let mut best = ScaleFit { factor: V::default(), tolerance: 0.0, left: 1.0 };
        for (&from, &to) in pairs().step_by((outputs.len() / CANDIDATES) | 1).take(CANDIDATES) {
            let Some(factor) = field.divide(to, from).filter(|&f| f != V::default()) else {
                continue;
            };
            let wrong =
                outputs.iter().zip(observed).filter(|(x, y)| field.times(**x, factor) != **y);
            let left = wrong.count() as f64 / observed.len() as f64;
            if left < best.left {
                best = ScaleFit { factor, tolerance: 0.0, left };
            }
        }
        return best;
    };
    least_squares(observed, outputs).into_samples()
}

fn least_squares(observed: &[Complex64], outputs: &[Complex64]) -> ScaleFit<Complex64> {
    let (size, other_size, count) =
        (Magnitude::of(observed).rms, Magnitude::of(outputs).rms, observed.len() as f64);
    let pairs =
        || observed.iter().zip(outputs).map(|(y, x)| (y * size.recip(), x * other_size.recip()));
    let correlation = pairs().map(|(y, x)| y * x.conj()).sum::<Complex64>() / count;
    let left = pairs().map(|(y, x)| (y - correlation * x).norm_sqr()).sum::<f64>() / count;
    let tolerance = 4.0 * (left / count).sqrt() + 1e-14;
    // `min` also turns the 0/0 of outputs that are all zeros into 1.
    ScaleFit { factor: correlation * (size / other_size), tolerance, left: left.min(1.0) }
}

/// A robust fit, which uses only the outputs that agree on a factor, as fault-free outputs do.
pub(crate) fn fit_scale_robustly<V: Solver>(
    field: V::Field,
    observed: &[V],
    outputs: &[V],
) -> ScaleFit<V> {
    let complex = V::as_complex(observed).zip(V::as_complex(outputs));
    match complex.and_then(|(observed, outputs)| robust_least_squares(observed, outputs)) {
        Some(fitted) => fitted.into_samples(),
        None => fit_scale(field, observed, outputs),
    }
}

fn robust_least_squares(
    observed: &[Complex64],
    outputs: &[Complex64],
) -> Option<ScaleFit<Complex64>> {
    let size = Magnitude::of(observed).rms;
    let error =
        |k: usize, factor: Complex64| ((observed[k] - factor * outputs[k]) / size).norm_sqr();
    // Dead outputs would all agree on the factor 0.
    let live: Vec<usize> =
        (0..observed.len()).filter(|&k| error(k, Complex64::ZERO) > 0.01).collect();
    let agreeing = |first: usize| -> Vec<usize> {
        let factor = observed[first] / outputs[first];
        live.iter().copied().filter(|&k| error(k, factor) <= INLIER_TOLERANCE.powi(2)).collect()
    };
    // The path to output 0 has no twiddle but 1, so another factor needs a clear majority over it.
    let (mut inliers, by_chance) = (agreeing(0), 2 + observed.len() / 500);
    for others in live.iter().step_by((live.len() / CANDIDATES) | 1).map(|&k| agreeing(k)) {
        if others.len() > inliers.len() + inliers.len() / 4 + by_chance {
            inliers = others;
        }
    }
    // Refit, and drop the outliers in each round.
    let mut fitted = None;
    for _ in 0..4 {
        if inliers.len() < 2 {
            break;
        }
        let select = |all: &[Complex64]| inliers.iter().map(|&k| all[k]).collect::<Vec<_>>();
        let factor = fitted.insert(least_squares(&select(observed), &select(outputs))).factor;
        sort_by(&mut inliers, |&a, &b| error(a, factor).total_cmp(&error(b, factor)));
        let median = error(inliers[inliers.len() / 2], factor);
        inliers.retain(|&k| error(k, factor) <= 8.0 * median);
    }
    fitted
}

impl ScaleFit<Complex64> {
    fn into_samples<V: Solver>(self) -> ScaleFit<V> {
        let factor = V::from_number(Number::Complex(self.factor));
        ScaleFit { factor, tolerance: self.tolerance, left: self.left }
    }
}

/// The common factor that matches the energies. A wrong twiddle rotates values but preserves
/// energy.
pub(crate) fn by_energy<V: Solver>(observed: &[V], outputs: &[V], n: usize) -> Option<Scale<V>> {
    let (observed, outputs) = V::as_complex(observed).zip(V::as_complex(outputs))?;
    let size = Magnitude::of(observed).rms / Magnitude::of(outputs).rms;
    let fitted = least_squares(observed, outputs).factor;
    let phases = [Complex64::ONE, -Complex64::ONE, Complex64::I, -Complex64::I];
    let phase = phases
        .into_iter()
        .max_by(|a, b| (fitted * a.conj()).re.total_cmp(&(fitted * b.conj()).re))?;
    let (size, _) = common(size, MAX_SCALE_ERROR, n)?;
    let factor = V::from_number(Number::Complex(phase * size));
    Some(Scale::of(&[ScaleFit { factor, tolerance: 1e-12, left: 0.0 }], None, n))
}

impl<V: Solver> Scale<V> {
    /// Each factor is made as round as its precision allows.
    pub(crate) fn of(fits: &[ScaleFit<V>], modulus: Option<u64>, n: usize) -> Self {
        let rounded = |fit: &ScaleFit<V>| match (modulus, fit.factor.to_number()) {
            (Some(m), Number::Integer(factor)) => {
                (fit.factor, residue_in_words(Modulus(m), factor as u64, n))
            }
            (_, factor) => {
                let (factor, words) =
                    in_words(factor.to_complex(), fit.tolerance, fit.left.sqrt(), n);
                (V::from_number(Number::Complex(factor)), words)
            }
        };
        let (mut factors, words): (Vec<V>, Vec<String>) = fits.iter().map(rounded).unzip();
        if factors.iter().all(|&factor| factor == factors[0]) {
            factors.truncate(1);
            return Self { factors, formula: Some(words[0].clone()).filter(|words| words != "1") };
        }
        let more = if words.len() > 4 { ", ..." } else { "" };
        let first = words[..words.len().min(4)].join(", ");
        Self { factors, formula: Some(format!("a factor for each vector ({first}{more})")) }
    }

    pub(crate) fn changes(&self) -> usize {
        if self.factors.len() > 1 { 3 } else { usize::from(self.formula.is_some()) }
    }
}

/// If the outputs have a relative error of `rms_error`, the scale may be off by as much.
fn in_words(factor: Complex64, tolerance: f64, rms_error: f64, n: usize) -> (Complex64, String) {
    let loose = tolerance.max(rms_error.min(MAX_SCALE_ERROR)).max(1e-6);
    let size = libm::hypot(factor.re, factor.im);
    for (phase, sign) in [(1.0, ""), (-1.0, "-")] {
        let is_real = (factor - phase * size).l1_norm() <= loose * size;
        if let Some((size, words)) = common(size, loose, n).filter(|_| is_real) {
            return ((phase * size).into(), format!("{sign}{words}"));
        }
    }
    let whole = factor.re.recip().round();
    if (2.0..1e9).contains(&whole)
        && whole * loose < 0.1
        && (factor * whole - 1.0).l1_norm() <= loose
    {
        return (whole.recip().into(), format!("1/{whole}"));
    }
    let factor = shortest_decimal(factor, tolerance * size);
    (factor, tidy(factor, size, 6))
}

/// A common FFT scale within a relative `tolerance` of `size`: a power of two, N, 1/N, 2/N, √N or
/// 1/√N.
fn common(size: f64, tolerance: f64, n: usize) -> Option<(f64, String)> {
    let (n, two) = (n as f64, libm::exp2(libm::log2(size).round()));
    let whole =
        |x: f64| (x, if x < 1.0 { format!("1/{}", x.recip().round()) } else { x.to_string() });
    let mut common = vec![whole(two), whole(n), whole(n.recip()), whole(2.0 / n)];
    common.retain(|(x, _)| {
        (1e-12..1e12).contains(x) && (*x >= 1.0 || (x.recip() - x.recip().round()).abs() < 1e-6)
    });
    if n.sqrt().fract() == 0.0 {
        common.extend([whole(n.sqrt()), whole(n.sqrt().recip())]);
    }
    common.extend([(n.sqrt().recip(), format!("1/sqrt({n})")), (n.sqrt(), format!("sqrt({n})"))]);
    common.into_iter().find(|(x, _)| (size / x - 1.0).abs() <= tolerance)
}

fn residue_in_words(m: Modulus, factor: u64, n: usize) -> String {
    let n_residue = n as u64 % m.0;
    if factor == 1 {
        return "1".into();
    } else if m.multiply(factor, n_residue) == 1 {
        return format!("1/{n}");
    }
    // Montgomery's product divides by R: the size of a word, or the power of two just above M.
    let widths = [16, 32, 64, m.0.ilog2() + 1].into_iter();
    for bits in widths.filter(|&bits| bits > m.0.ilog2() && factor != n_residue && m.0 > 256) {
        let r = m.pow(2, bits.into());
        let over_r = m.inverse(r).unwrap_or(0);
        for (value, name) in [(r, "R"), (over_r, "1/R"), (m.multiply(r, r), "R^2")] {
            let with_n = [
                (factor, value, String::new()),
                (m.multiply(factor, n_residue), value, format!(", over {n}")),
                (factor, m.multiply(value, n_residue), format!(", times {n}")),
            ];
            if let Some((.., more)) = with_n.into_iter().find(|(a, b, _)| a == b) {
                return format!(
                    "{factor} (the Montgomery factor {name}, where R = 2^{bits}{more})"
                );
            }
        }
    }
    if factor == m.0 - 1 { "-1".into() } else { factor.to_string() }
}
