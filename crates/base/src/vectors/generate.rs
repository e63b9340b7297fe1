//! The vectors that need no file: `impulse[:K]`, `ones`, `ramp`, `tone:K`, `random[:COUNT[,LEVEL]]` and
//! `integers[:COUNT]`.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};
use std::ops::Range;

use num_complex::Complex64;
use rand::RngExt;

use super::error::{Result, advise, quote, refuse};
use super::options::Options;
use super::source::{Notes, Source};
use crate::number::{Number, parse_integer};
use crate::{random, suggest};

pub(super) const USAGE: &str =
    "impulse[:K], ones, ramp, tone:K[,LEVELdB], random[:COUNT[,LEVELdB]] or integers[:COUNT]";
const NAMES: [&str; 6] = ["impulse", "ones", "ramp", "tone", "random", "integers"];
/// The largest magnitude of a sample of `integers`, which are for sums that are done by hand.
const MAX_DIGIT: i128 = 9;

/// A level is limited so that the samples stay finite.
const MAX_DECIBELS: f64 = 300.0;

/// Whether a file of this name is read in place of a generator. Releases that had no `integers` read
/// the file, and programs may rely on that.
pub(super) fn yields_to_file(source: &str) -> bool {
    source.split(':').next().is_some_and(|name| name.trim().eq_ignore_ascii_case("integers"))
}

/// The generator that `source` names, if it names one.
pub(super) fn open(source: &str, options: &Options) -> Result<Option<Box<dyn Source>>> {
    let source = source.trim().to_lowercase();
    let (name, argument) = source.split_once(':').map_or((&*source, None), |(n, a)| (n, Some(a)));
    if !NAMES.contains(&name) {
        return Ok(None);
    }
    if let ("tone", Some(argument)) = (name, argument) {
        return tone(argument, options).map(Some);
    }
    let (argument, level) = match argument.and_then(|text| text.split_once(',')) {
        Some((count, level)) if name == "random" => (Some(count), Some(level)),
        _ => (argument, None),
    };
    let number = match argument.map(|text| (text, parse_integer(text))) {
        Some((text, Err(_))) => refuse!("{} is not a whole number; write {USAGE}", quote(text)),
        Some((_, Ok(number))) => Some(number),
        None => None,
    };
    let len = options.len as u64;
    let height = if options.integers { 1.0 } else { options.amplitude };
    let samples = match (name, number) {
        ("impulse", k) => match k.unwrap_or(0) {
            k if (0..len.into()).contains(&k) => {
                complex(len, move |j| if j == k as u64 { height } else { 0.0 }.into())
            }
            k => refuse!("there is no sample {k}; they count from 0 to {}", len - 1),
        },
        ("ones", None) => complex(len, move |_| height.into()),
        ("ramp", None) => {
            let step = ramp_step(len, options.range.filter(|_| !options.integers));
            complex(len, move |j| (j as f64 * step).into())
        }
        ("tone", _) => refuse!("a tone needs its frequency, as in tone:1"),
        ("random", vectors) => random(vectors.unwrap_or(1), level, options)?,
        ("integers", vectors) => integers(vectors.unwrap_or(1), options)?,
        _ => refuse!("{name} takes no number"),
    };
    Ok(Some(samples))
}

/// The generator that `source` may be a misspelling of.
pub(super) fn nearest(source: &str) -> Option<String> {
    let end = source.find(|c: char| !c.is_alphabetic()).unwrap_or(source.len());
    let name = suggest::nearest(&source[..end], NAMES)?;
    match source[end..].trim_matches([':', '=', ' ']) {
        "" => Some(name.into()),
        rest if rest.chars().all(|c| c.is_ascii_digit()) => Some(format!("{name}:{rest}")),
        _ => None,
    }
}

/// The largest of 1, 1/2, 1/4, … that keeps a ramp of `len` samples within `range`.
fn ramp_step(len: u64, range: Option<f64>) -> f64 {
    let mut step = 1.0;
    while step > 0.0 && range.is_some_and(|max| (len - 1) as f64 * step > max) {
        step /= 2.0;
    }
    step
}

/// `argument` is K, which may lie between bins, and perhaps a comma and a level in dB of full scale.
fn tone(argument: &str, options: &Options) -> Result<Box<dyn Source>> {
    let (frequency, level) =
        argument.split_once(',').map_or((argument, None), |(k, level)| (k, Some(level)));
    let len = options.len as u64;
    let (bin, fraction) = match (parse_integer(frequency), real(frequency)) {
        (Ok(whole), _) => (whole, 0.0),
        (_, Some(k)) => (k.floor().rem_euclid(len as f64) as i128, k - k.floor()),
        _ => refuse!(
            "{} is not a tone's frequency; write tone:9, tone:9.5 or tone:9.5,-40dB",
            quote(frequency)
        ),
    };
    let k = bin.rem_euclid(len.into()) as u64;
    let amplitude = amplitude(level, "tone:9.5", options)?;
    if !options.integers {
        let (is_real, step) = (options.is_real, TAU * fraction / len as f64);
        let between_bins = move |z: Complex64, j: u64| {
            if step == 0.0 { z } else { z * Complex64::cis(step * j as f64) }
        };
        return Ok(complex(len, move |j| {
            real_if(is_real, between_bins(turn(k * j % len, len), j) * amplitude)
        }));
    } else if fraction != 0.0 || level.is_some() {
        refuse!("a tone in integers has a whole frequency and no level, as in tone:9");
    }
    let (Some(modulus @ 1..), Some(root)) = (options.modulus, options.root) else {
        advise!("a tone in integers needs a root of unity of order {}, and `arith` has none", len);
    };
    let times = move |a: u128, b: u128| a * b % u128::from(modulus);
    let step = (0..k).fold(1, |power, _| times(power, root.into()));
    let mut power = times(1, 1);
    Ok(sequence(len, move |_| {
        let sample = Number::Integer(power as i128);
        power = times(power, step);
        sample
    }))
}

fn real(text: &str) -> Option<f64> {
    text.trim().parse::<f64>().ok().filter(|number| number.is_finite())
}

/// The amplitude for a level in dB of full scale. `example` is a generator that takes a level.
fn amplitude(level: Option<&str>, example: &str, options: &Options) -> Result<f64> {
    let Some(text) = level else { return Ok(options.amplitude) };
    let Some(decibels @ ..=MAX_DECIBELS) =
        text.trim_end_matches("fs").strip_suffix("db").and_then(real)
    else {
        refuse!(
            "{} is not a level; give dB of full scale, up to {MAX_DECIBELS}, as in {example},-40dB",
            quote(text)
        );
    };
    Ok(options.range.unwrap_or(options.amplitude) * libm::exp10(decibels / 20.0))
}

/// e^(2πi·k/n). Whole quarter turns are taken out first, since they need no rounding.
fn turn(k: u64, n: u64) -> Complex64 {
    let (quarters, rest) = (4 * k / n, 4 * k % n);
    let (sin, cos) = if 2 * rest == n {
        (FRAC_1_SQRT_2, FRAC_1_SQRT_2)
    } else {
        (FRAC_PI_2 * rest as f64 / n as f64).sin_cos()
    };
    (0..quarters).fold(Complex64::new(cos, sin), |z, _| Complex64::new(0.0 - z.im, z.re))
}

/// The number of samples in that many vectors.
fn total_samples(vectors: i128, options: &Options) -> Result<u64> {
    let most = u64::MAX / options.len as u64;
    if !(1..=most.into()).contains(&vectors) {
        refuse!("the number of vectors must be from 1 to {most}");
    }
    Ok(vectors as u64 * options.len as u64)
}

fn random(vectors: i128, level: Option<&str>, options: &Options) -> Result<Box<dyn Source>> {
    let total = total_samples(vectors, options)?;
    let mut rng = random::stream(options.seed, 0);
    if options.integers {
        if level.is_some() {
            refuse!("random integers have no level, as in random:8");
        }
        let Some(modulus @ 1..) = options.modulus else {
            advise!("random integers need a modulus, as in `arith=mod:17`");
        };
        let mut residue = move || rng.random_range(0..modulus);
        return Ok(sequence(total, move |_| Number::Integer(residue().into())));
    }
    let (amplitude, is_real) = (amplitude(level, "random:8", options)?, options.is_real);
    let mut part = move || (2.0 * rng.random::<f64>() - 1.0) * amplitude;
    Ok(complex(total, move |_| real_if(is_real, Complex64::new(part(), part()))))
}

/// Random whole numbers of one digit. No vector is all zeros.
fn integers(vectors: i128, options: &Options) -> Result<Box<dyn Source>> {
    let (total, len) = (total_samples(vectors, options)?, options.len as u64);
    let digits = match options.modulus {
        Some(modulus @ 2..) => 0..=MAX_DIGIT.min(i128::from(modulus) - 1),
        _ => {
            let largest = options.range.map_or(MAX_DIGIT, |max| MAX_DIGIT.min(max as i128));
            -largest..=largest
        }
    };
    if *digits.end() < 1 {
        advise!(
            "this format holds no whole number above 0; give it more integer bits, as in `arith=q5.11`, or use random"
        );
    }
    let (mut rng, mut is_all_zero) = (random::stream(options.seed, 0), true);
    Ok(sequence(total, move |j| {
        let is_last = j % len == len - 1;
        let mut digit = rng.random_range(digits.clone());
        while digit == 0 && is_last && is_all_zero {
            digit = rng.random_range(digits.clone());
        }
        is_all_zero = is_last || (is_all_zero && digit == 0);
        Number::Integer(digit)
    }))
}

fn real_if(is_real: bool, z: Complex64) -> Complex64 {
    if is_real { z.re.into() } else { z }
}

fn complex(
    total: u64,
    mut sample: impl FnMut(u64) -> Complex64 + Send + 'static,
) -> Box<dyn Source> {
    sequence(total, move |j| Number::Complex(sample(j)))
}

/// The stream of `sample(0)`, `sample(1)`, …
fn sequence(total: u64, sample: impl FnMut(u64) -> Number + Send + 'static) -> Box<dyn Source> {
    Box::new(Sequence { sample, left: 0..total })
}

struct Sequence<F> {
    sample: F,
    left: Range<u64>,
}

impl<F: FnMut(u64) -> Number + Send> Source for Sequence<F> {
    fn next(&mut self, out: &mut Vec<Number>, _: &mut Notes) -> Result<bool> {
        let had_more = !self.left.is_empty();
        out.extend(self.left.by_ref().take(1024).map(&mut self.sample));
        Ok(had_more)
    }

    fn next_block(&mut self, block: &mut [Complex64]) -> Result<Option<usize>> {
        let start = self.left.start;
        for (sample, j) in block.iter_mut().zip(&mut self.left) {
            *sample = (self.sample)(j).to_complex();
        }
        Ok(Some((self.left.start - start) as usize))
    }

    fn total(&self) -> Option<u64> {
        Some(self.left.end)
    }
}
