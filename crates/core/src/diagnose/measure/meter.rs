//! Running a device, and deciding whether its outputs differ by more than rounding and noise.

use crate::diagnose::algebra::{Field, Magnitude, Propagate, Scalar};
use crate::diagnose::model::{Design, Tolerance};
use crate::diagnose::probe::MAX_PROBES;
use crate::random::{self, Random};

/// A difference is put down to the stated noise up to this multiple of its expected size.
const MAX_NOISE_RATIO: f64 = 3.0;
/// The tolerance of a single output, in units of its last digit.
const MAX_LAST_DIGITS: f64 = 4.0;
/// That tolerance is at least this fraction of the rounding allowance.
const MIN_ALLOWANCE_SHARE: f64 = 1e-3;
/// Just under a half, so that two words at this level still add up within their range once rounded.
pub(crate) const HALF_SCALE: f64 = 0.499;
/// A run has up to this many samples, or `MAX_PROBES` vectors if that is more. So it fits the time
/// limit that the runs of a diagnosis have.
const MAX_RUN_SAMPLES: usize = 1 << 14;

/// Runs a device once, on vectors that follow one another. It may return any number of samples.
pub(crate) type Device<'d, V> = dyn FnMut(&[V]) -> Result<Vec<V>, String> + 'd;

/// Why a run gave no outputs that could be used.
#[derive(Debug, Clone)]
pub enum Failure {
    /// What the caller said of it.
    Device(String),
    Length {
        vectors: usize,
        samples: usize,
        wanted: usize,
    },
    NotFinite,
    NoReference,
}

pub(crate) struct Meter<'m, 'd, V> {
    pub(crate) design: &'m Design<'m, V>,
    pub(crate) random: Random,
    device: &'m mut Device<'d, V>,
}

impl<'m, 'd, V: Scalar> Meter<'m, 'd, V> {
    pub(crate) fn new(design: &'m Design<'m, V>, device: &'m mut Device<'d, V>, seed: u64) -> Self {
        Self { design, random: random::stream(seed, 3 << 61), device }
    }

    /// The outputs for each vector. Many vectors are sent in several runs.
    pub(crate) fn run(&mut self, vectors: &[Vec<V>]) -> Result<Vec<Vec<V>>, Failure> {
        let (simulator, mut all) = (self.design.simulator, Vec::new());
        for batch in vectors.chunks(MAX_PROBES.max(MAX_RUN_SAMPLES / simulator.inputs())) {
            let outputs = (self.device)(&batch.concat()).map_err(Failure::Device)?;
            let (samples, wanted) = (outputs.len(), batch.len() * simulator.outputs());
            if samples != wanted {
                return Err(Failure::Length { vectors: batch.len(), samples, wanted });
            } else if !self.design.field().total_energy(&outputs).is_finite() {
                return Err(Failure::NotFinite);
            }
            all.extend(outputs.chunks(simulator.outputs()).map(<[V]>::to_vec));
        }
        Ok(all)
    }

    /// A random vector whose samples have about this magnitude, up to half of what a word holds.
    /// Residues have any value.
    pub(crate) fn random_vector(&mut self, magnitude: f64) -> Vec<V> {
        let design = self.design;
        let full = design.simulator.random_vectors(1, 1.0, &mut self.random);
        let factor = magnitude / rms(design.field(), &full).max(f64::MIN_POSITIVE);
        scaled(design, &full, if design.has_words() { factor.min(HALF_SCALE) } else { factor })
    }
}

/// The root mean square. For residues it is 0 only if they all are.
pub(crate) fn rms<V: Scalar>(field: V::Field, values: &[V]) -> f64 {
    (field.total_energy(values) / values.len().max(1) as f64).sqrt()
}

/// An input times a factor, rounded to the input format. Residues are left unchanged.
pub(crate) fn scaled<V: Scalar>(design: &Design<V>, input: &[V], factor: f64) -> Vec<V> {
    let input: Vec<V> = input.iter().map(|&x| design.field().scaled(x, factor)).collect();
    design.simulator.quantise(&input).unwrap_or(input)
}

/// The sum of the vectors in `plus`, less those in `minus`.
pub(crate) fn sum<V: Scalar>(field: V::Field, plus: &[&[V]], minus: &[&[V]]) -> Vec<V> {
    let total = |vectors: &[&[V]], k: usize| {
        vectors.iter().fold(V::default(), |total, vector| field.add(total, vector[k]))
    };
    (0..plus[0].len()).map(|k| field.minus(total(plus, k), total(minus, k))).collect()
}

/// How far one output vector of a device may be from that of the same device without rounding.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Precision {
    /// The root-mean-square rounding error that a sound implementation may have.
    pub(crate) allowance: f64,
    /// The smallest difference that the outputs could show.
    pub(crate) resolution: f64,
    /// Whether the outputs are words, or are rounded to few digits.
    pub(crate) has_step: bool,
    pub(crate) noise: f64,
}

impl Precision {
    /// Of the outputs `observed` for `input`. It is 0 for residues.
    pub(crate) fn of<V: Scalar>(design: &Design<V>, input: &[V], observed: &[V]) -> Self {
        let right = design.simulator.run(input).map(|run| run.outputs).unwrap_or_default();
        let Some((observed, right)) = V::as_complex(observed).zip(V::as_complex(&right)) else {
            return Self::default();
        };
        // A wrong device may have any scale, and its rounding goes with its own.
        let ratio = Magnitude::of(observed).rms / Magnitude::of(right).rms;
        let right: Vec<_> =
            right.iter().map(|y| y * if ratio.is_finite() { ratio } else { 1.0 }).collect();
        let tolerance = Tolerance::of(design, observed, &right, None);
        Self {
            allowance: tolerance.allowance,
            resolution: tolerance.resolution(),
            has_step: tolerance.step > 0.0,
            noise: design.noise.unwrap_or(0.0),
        }
    }

    /// The error of one output as far as the outputs show it, which may be far below the allowance.
    pub(crate) fn of_one_value(self) -> f64 {
        self.allowance
            .min(MAX_LAST_DIGITS * self.resolution)
            .max(MIN_ALLOWANCE_SHARE * self.allowance)
            + MAX_NOISE_RATIO * self.noise
    }

    /// The largest root mean square of a signed sum of `terms` outputs that should be zero.
    pub(crate) fn limit(self, terms: usize) -> f64 {
        terms as f64 * self.allowance + MAX_NOISE_RATIO * self.noise * (terms as f64).sqrt()
    }
}
