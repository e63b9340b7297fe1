//! Fitting a factor between the observed outputs and some others, and putting it in words.

use num_complex::Complex64;

use crate::diagnose::algebra::{Field, Magnitude, Propagate, shortest_decimal};
use crate::diagnose::solve::Solver;
use crate::modulus::Modulus;
use crate::number::{Number, tidy};
use crate::sorting::sort_by;

/// So many outputs are tried as the one that has the right factor.
const TRIED: usize = 12;
/// A complex output agrees with a factor if it is within this share of the signal.
const AGREEING: f64 = 0.02;
/// Where faults spoil the fit, a usual factor within this share of it is tried.
const ROUGHLY: f64 = 0.08;

#[derive(Clone, PartialEq)]
pub(crate) struct Scale<V> {
    /// One, or one for each vector.
    pub(crate) factors: Vec<V>,
    /// `None` if it is 1.
    pub(crate) words: Option<String>,
}

/// A factor, how far off it may be as a share of itself, and the share of the observed outputs that
/// it leaves unexplained: of their energy, or modulo M of their number.
#[derive(Clone, Copy)]
pub(crate) struct Fitted<V> {
    factor: V,
    doubt: f64,
    pub(crate) left: f64,
}

/// By least squares; modulo M, the factor that most outputs agree on.
pub(crate) fn fit_scale<V: Solver>(field: V::Field, observed: &[V], outputs: &[V]) -> Fitted<V> {
    let Some((observed, outputs)) = V::as_complex(observed).zip(V::as_complex(outputs)) else {
        let pairs = || outputs.iter().zip(observed).filter(|(from, _)| **from != V::default());
        let mut best = Fitted { factor: V::default(), doubt: 0.0, left: 1.0 };
        for (&from, &to) in pairs().step_by((outputs.len() / TRIED) | 1).take(TRIED) {
            let Some(factor) = field.divide(to, from).filter(|&f| f != V::default()) else {
                continue;
            };
            let wrong =
                outputs.iter().zip(observed).filter(|(x, y)| field.times(**x, factor) != **y);
            let left = wrong.count() as f64 / observed.len() as f64;
            if left < best.left {
                best = Fitted { factor, doubt: 0.0, left };
            }
        }
        return best;
    };
    least_squares(observed, outputs).into_samples()
}

fn least_squares(observed: &[Complex64], outputs: &[Complex64]) -> Fitted<Complex64> {
    let (size, other_size, count) =
        (Magnitude::of(observed).rms, Magnitude::of(outputs).rms, observed.len() as f64);
    let pairs = || observed.iter().zip(outputs).map(|(y, x)| (y / size, x / other_size));
    let likeness = pairs().map(|(y, x)| y * x.conj()).sum::<Complex64>() / count;
    let left = pairs().map(|(y, x)| (y - likeness * x).norm_sqr()).sum::<f64>() / count;
    let doubt = 4.0 * (left / count).sqrt() + 1e-14;
    // `min` also turns the 0/0 of outputs that are all zeros into 1.
    Fitted { factor: likeness * (size / other_size), doubt, left: left.min(1.0) }
}

/// The same, going only by the outputs that no fault has reached: those that agree on a factor.
pub(crate) fn fit_sound<V: Solver>(field: V::Field, observed: &[V], outputs: &[V]) -> Fitted<V> {
    let complex = V::as_complex(observed).zip(V::as_complex(outputs));
    match complex.and_then(|(observed, outputs)| least_squares_of_sound(observed, outputs)) {
        Some(fitted) => fitted.into_samples(),
        None => fit_scale(field, observed, outputs),
    }
}

fn least_squares_of_sound(
    observed: &[Complex64],
    outputs: &[Complex64],
) -> Option<Fitted<Complex64>> {
    let size = Magnitude::of(observed).rms;
    let error =
        |k: usize, factor: Complex64| ((observed[k] - factor * outputs[k]) / size).norm_sqr();
    // Outputs that are dead would all agree on the factor 0.
    let live: Vec<usize> =
        (0..observed.len()).filter(|&k| error(k, Complex64::ZERO) > 0.01).collect();
    let agreeing = |first: usize| -> Vec<usize> {
        let factor = observed[first] / outputs[first];
        live.iter().copied().filter(|&k| error(k, factor) <= AGREEING.powi(2)).collect()
    };
    // No twiddle but 1 lies on the way to output 0, so it takes more than chance to outvote that.
    let (mut sound, by_chance) = (agreeing(0), 2 + observed.len() / 500);
    for others in live.iter().step_by((live.len() / TRIED) | 1).map(|&k| agreeing(k)) {
        if others.len() > sound.len() + sound.len() / 4 + by_chance {
            sound = others;
        }
    }
    // Each round drops those that are only nearly right.
    let mut fitted = None;
    for _ in 0..4 {
        if sound.len() < 2 {
            break;
        }
        let only_sound = |all: &[Complex64]| sound.iter().map(|&k| all[k]).collect::<Vec<_>>();
        let factor =
            fitted.insert(least_squares(&only_sound(observed), &only_sound(outputs))).factor;
        sort_by(&mut sound, |&a, &b| error(a, factor).total_cmp(&error(b, factor)));
        let median = error(sound[sound.len() / 2], factor);
        sound.retain(|&k| error(k, factor) <= 8.0 * median);
    }
    fitted
}

impl Fitted<Complex64> {
    fn into_samples<V: Solver>(self) -> Fitted<V> {
        let factor = V::from_number(Number::Complex(self.factor));
        Fitted { factor, doubt: self.doubt, left: self.left }
    }
}

/// A wrong twiddle turns values but keeps their energy. This is the usual factor that does too.
pub(crate) fn by_energy<V: Solver>(observed: &[V], outputs: &[V], n: usize) -> Option<Scale<V>> {
    let (observed, outputs) = V::as_complex(observed).zip(V::as_complex(outputs))?;
    let size = Magnitude::of(observed).rms / Magnitude::of(outputs).rms;
    let fitted = least_squares(observed, outputs).factor;
    let turns = [Complex64::ONE, -Complex64::ONE, Complex64::I, -Complex64::I];
    let turn = turns
        .into_iter()
        .max_by(|a, b| (fitted * a.conj()).re.total_cmp(&(fitted * b.conj()).re))?;
    let (size, _) = usual(size, ROUGHLY, n)?;
    let factor = V::from_number(Number::Complex(turn * size));
    Some(Scale::of(&[Fitted { factor, doubt: 1e-12, left: 0.0 }], None, n))
}

impl<V: Solver> Scale<V> {
    /// Each factor is made as round as its precision allows.
    pub(crate) fn of(fits: &[Fitted<V>], modulus: Option<u64>, n: usize) -> Self {
        let spelt = |fit: &Fitted<V>| match (modulus, fit.factor.to_number()) {
            (Some(m), Number::Integer(factor)) => {
                (fit.factor, residue_in_words(Modulus(m), factor as u64, n))
            }
            (_, factor) => {
                let (factor, words) = in_words(factor.to_complex(), fit.doubt, fit.left.sqrt(), n);
                (V::from_number(Number::Complex(factor)), words)
            }
        };
        let (mut factors, words): (Vec<V>, Vec<String>) = fits.iter().map(spelt).unzip();
        if factors.iter().all(|&factor| factor == factors[0]) {
            factors.truncate(1);
            return Self { factors, words: Some(words[0].clone()).filter(|words| words != "1") };
        }
        let more = if words.len() > 4 { ", ..." } else { "" };
        let first = words[..words.len().min(4)].join(", ");
        Self { factors, words: Some(format!("a factor for each vector ({first}{more})")) }
    }

    pub(crate) fn changes(&self) -> usize {
        if self.factors.len() > 1 { 3 } else { usize::from(self.words.is_some()) }
    }
}

/// A device whose outputs have a `rough` error may have lost that share of its scale too.
fn in_words(factor: Complex64, doubt: f64, rough: f64, n: usize) -> (Complex64, String) {
    let (loosely, size) =
        (doubt.max(rough.min(ROUGHLY)).max(1e-6), libm::hypot(factor.re, factor.im));
    for (turn, sign) in [(1.0, ""), (-1.0, "-")] {
        let is_real = (factor - turn * size).l1_norm() <= loosely * size;
        if let Some((size, words)) = usual(size, loosely, n).filter(|_| is_real) {
            return ((turn * size).into(), format!("{sign}{words}"));
        }
    }
    let whole = factor.re.recip().round();
    if (2.0..1e9).contains(&whole)
        && whole * loosely < 0.1
        && (factor * whole - 1.0).l1_norm() <= loosely
    {
        return (whole.recip().into(), format!("1/{whole}"));
    }
    let factor = shortest_decimal(factor, doubt * size);
    (factor, tidy(factor, size, 6))
}

/// The factor that FFTs usually have, within a share `doubt` of this size: a power of two, of N, or of
/// their square roots.
fn usual(size: f64, doubt: f64, n: usize) -> Option<(f64, String)> {
    let (n, two) = (n as f64, libm::exp2(libm::log2(size).round()));
    let whole =
        |x: f64| (x, if x < 1.0 { format!("1/{}", x.recip().round()) } else { x.to_string() });
    let mut usual = vec![whole(two), whole(n), whole(n.recip()), whole(2.0 / n)];
    usual.retain(|(x, _)| {
        (1e-12..1e12).contains(x) && (*x >= 1.0 || (x.recip() - x.recip().round()).abs() < 1e-6)
    });
    if n.sqrt().fract() == 0.0 {
        usual.extend([whole(n.sqrt()), whole(n.sqrt().recip())]);
    }
    usual.extend([(n.sqrt().recip(), format!("1/sqrt({n})")), (n.sqrt(), format!("sqrt({n})"))]);
    usual.into_iter().find(|(x, _)| (size / x - 1.0).abs() <= doubt)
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
