//! How far a healthy device's outputs on one probe may be from the simulator's. Every tolerance
//! scales with the data.

use num_complex::Complex64;

use super::design::Design;
use super::precision::{Steps, is_on_grid};
use crate::arith::Kind;
use crate::diagnose::algebra::{Linearised, Magnitude, Scalar};
use crate::program::Net;

/// Two correct programs in `f64` agree to this fraction of the outputs' root mean square.
const F64_TOLERANCE: f64 = 1e-11;
/// The rounding error allowed if the outputs show no coarser format, as a fraction of the signal:
/// 11 bits. That covers `f32` twiddles computed by recurrence.
const MAX_FLOAT_ROUNDING: f64 = 1.0 / 2048.0;
/// The same limit for a core whose word length is inferred only from the grid of its outputs.
const MAX_GRID_ROUNDING: f64 = 0.05;
/// The same limit for accumulated fixed-point rounding, however short the words are.
const MAX_FIXED_POINT_ROUNDING: f64 = 0.5;
/// The rounding that single precision may leave where values cancel, as a fraction of the signal.
const SINGLE_ROUNDING: f64 = 32.0 * f32::EPSILON as f64;
/// A difference of up to this many steps counts as being in the last digits.
const MAX_LAST_DIGIT_STEPS: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    /// The root mean square of a healthy device's outputs.
    pub(crate) signal: f64,
    /// Their crest factor in energy: (peak / root mean square)².
    pub(crate) crest: f64,
    /// The root mean square of the healthy or of the observed outputs, whichever is larger.
    pub(crate) size: f64,
    /// The maximum error of any real or imaginary part in an exact match.
    pub(crate) bound: f64,
    /// The last digit or bit of the observed outputs; 0 if they show none.
    pub(crate) step: f64,
    /// The root-mean-square error that another correct implementation might have.
    pub(crate) allowance: f64,
    /// The largest difference from a healthy device's outputs.
    pub(crate) max_difference: f64,
    pub(crate) is_expected_finite: bool,
}

/// One probe's outputs as the device gave them. Dividing them by `scale` hides how they were
/// rounded, so the originals are kept.
pub(crate) struct UnscaledOutputs<'a> {
    pub(crate) outputs: &'a [Complex64],
    pub(crate) scale: f64,
}

impl Tolerance {
    pub(crate) fn of<V: Scalar>(
        design: &Design<V>,
        observed: &[Complex64],
        expected: &[Complex64],
        unscaled: Option<&UnscaledOutputs>,
    ) -> Self {
        let weights = design.weights();
        let [actual, healthy] =
            [observed, expected].map(|outputs| Magnitude::of_weighted(outputs, weights));
        let (size, word_step) = (actual.max(healthy), design.output_step());
        let arithmetic = match design.simulator.kind() {
            Kind::Single => f64::from(f32::EPSILON) * (32.0 * size.rms + 4.0 * size.peak),
            Kind::Double => F64_TOLERANCE * size.rms,
            Kind::Fixed(_) | Kind::Modular(_) => 0.0,
        };

        // Outputs on the grid of the simulator's output word have no printing error.
        let unscaled = unscaled.filter(|unscaled| unscaled.scale != 1.0);
        let are_words = unscaled.is_none() && word_step > 0.0 && is_on_grid(observed, word_step);
        // Weighted outputs have no common magnitude to compare a step with.
        let steps = match unscaled {
            _ if are_words || weights.is_some() => Steps::default(),
            Some(UnscaledOutputs { outputs, scale }) => {
                Steps::of(outputs, Magnitude::of(outputs)).over(*scale)
            }
            None => Steps::of(observed, actual),
        };
        let mut bound = arithmetic + steps.printing_error(expected, size);
        if !are_words {
            bound = bound.max(F64_TOLERANCE * size.rms);
        }

        // A core that rounds at every unit and does not scale accumulates a step from each row.
        let grid = steps.grid(expected, size);
        let from_grid =
            (grid * 2.0 * (observed.len() as f64).sqrt()).min(MAX_GRID_ROUNDING * size.rms);
        let from_words = rounding_rms(design).min(MAX_FIXED_POINT_ROUNDING * size.rms);
        // Outputs that are far too small would otherwise fit any fault that makes them small.
        let from_floats = (MAX_FLOAT_ROUNDING * size.rms)
            .min(MAX_GRID_ROUNDING * actual.rms + SINGLE_ROUNDING * size.rms);
        let step = grid.max(word_step).max(2.0 * (bound - arithmetic));
        Self {
            signal: healthy.rms,
            crest: if healthy.rms > 0.0 { (healthy.peak / healthy.rms).powi(2) } else { 0.0 },
            size: size.rms,
            bound,
            step,
            allowance: from_floats.max(2.0 * step).max(from_grid).max(from_words),
            max_difference: Magnitude::of_weighted_difference(observed, expected, weights).peak,
            is_expected_finite: healthy.peak.is_finite(),
        }
    }

    pub(crate) fn in_units_of(self, unit: f64) -> Self {
        let [signal, size, bound, step, allowance, max_difference] =
            [self.signal, self.size, self.bound, self.step, self.allowance, self.max_difference]
                .map(|x| x / unit);
        Self { signal, size, bound, step, allowance, max_difference, ..self }
    }

    pub(crate) fn resolution(&self) -> f64 {
        self.step.max(self.bound)
    }

    pub(crate) fn is_within_last_digits(&self) -> bool {
        self.max_difference <= MAX_LAST_DIGIT_STEPS * self.resolution()
    }
}

/// In fixed point, the root-mean-square error of an output if every unit were off by a whole last
/// bit in each part, plus a margin for the bias of truncation. Otherwise 0.
fn rounding_rms<V: Scalar>(design: &Design<V>) -> f64 {
    let Kind::Fixed(path) = design.simulator.kind() else { return 0.0 };
    *design.rounding_rms.get_or_init(|| {
        let (simulator, gains) = (design.simulator, path_energies(design));
        let inner = path.words.iter().zip(gains).skip(simulator.inputs());
        let inner: f64 = inner.map(|(word, gain)| word.step().powi(2) * f64::from(gain)).sum();
        let variance = inner / simulator.outputs() as f64 + path.output.step().powi(2);
        (3.0 * variance).sqrt() * simulator.scale()
    })
}

/// In fixed point, the energy along a net's column if every unit truncated, and all their errors
/// added up at every output. Otherwise infinite.
pub(crate) fn max_truncation_bias<V: Scalar>(design: &Design<V>, net: Net) -> f64 {
    let (simulator, Kind::Fixed(path)) = (design.simulator, design.simulator.kind()) else {
        return f64::INFINITY;
    };
    let of_every_net = || {
        let outputs = simulator.outputs() as f32;
        let reach: Vec<f32> = Linearised::of(simulator).paths(|_| true);
        // The entries of a column with energy E over k outputs sum to √(kE).
        let sums = path_energies(design).into_iter().zip(&reach).map(|(e, k)| (e * k).sqrt());
        let inner = path.words.iter().zip(sums).skip(simulator.inputs());
        let inner: f32 = inner.map(|(word, sum)| word.step() as f32 * sum).sum();
        let step = (inner / outputs + path.output.step() as f32) * simulator.scale() as f32;
        // Truncation loses half a step from each of the two parts.
        reach.iter().map(|k| k.min(outputs) * step.powi(2) / 2.0).collect()
    };
    design.max_truncation_bias.get_or_init(of_every_net)[net as usize].into()
}

/// The squared gains from each net to the outputs, about a random input.
fn path_energies<V: Scalar>(design: &Design<V>) -> Vec<f32> {
    let (simulator, mut values) = (design.simulator, Vec::new());
    let input = simulator.random_vectors(1, 1.0, &mut crate::random::stream(0, 0));
    let _ = simulator.engine(&[]).evaluate(0, &input, &mut values);
    Linearised { values: &values, ..Linearised::of(simulator) }
        .path_energies(std::iter::repeat(1.0))
}
