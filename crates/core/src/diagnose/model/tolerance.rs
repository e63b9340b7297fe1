//! How far one probe's outputs may be from ours. Every figure scales with the data.

use num_complex::Complex64;

use super::design::Design;
use super::precision::{Steps, is_on_grid};
use crate::arith::Kind;
use crate::diagnose::algebra::{Linearised, Magnitude, Scalar};
use crate::program::Net;

/// Two sound programs in `f64` agree to this share of the outputs' root mean square.
const DOUBLE_PRECISION: f64 = 1e-11;
/// With no sign of a coarser format, rounding may reach this share of the signal: 11 bits. That
/// covers `f32` twiddles made by recurrence.
const UNSEEN_ROUNDING: f64 = 1.0 / 2048.0;
/// A core whose words are known only from the grid of its outputs may reach this share.
const GRID_ROUNDING: f64 = 0.05;
/// No rounding that piles up is believed to reach this share of the signal.
const ROUGHEST: f64 = 0.5;
/// A difference of up to this many last digits is slight.
const SLIGHT_STEPS: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    /// The root mean square of a healthy chip's outputs.
    pub(crate) signal: f64,
    /// The energy of their largest part over the average.
    pub(crate) crest: f64,
    /// The root mean square of those or of the observed ones, whichever is larger.
    pub(crate) size: f64,
    /// In an exact match, no part of any output is further off than this.
    pub(crate) bound: f64,
    /// The last digit or bit of the observed outputs; 0 if they show none.
    pub(crate) step: f64,
    /// The root-mean-square error that another sound implementation might have.
    pub(crate) allowance: f64,
    /// The largest difference from a healthy chip's outputs.
    pub(crate) off: f64,
    pub(crate) is_expected_finite: bool,
}

/// One probe's outputs as the device gave them. They have been divided by `scale` since, which
/// hides how they were rounded.
pub(crate) struct UnscaledOutputs<'a> {
    pub(crate) outputs: &'a [Complex64],
    pub(crate) scale: f64,
}

impl Tolerance {
    pub(crate) fn of<V: Scalar>(
        design: &Design<V>,
        observed: &[Complex64],
        expected: &[Complex64],
        written: Option<&UnscaledOutputs>,
    ) -> Self {
        let weights = design.weights();
        let [seen, healthy] =
            [observed, expected].map(|outputs| Magnitude::of_weighted(outputs, weights));
        let (size, word_step) = (seen.max(healthy), design.output_step());
        let arithmetic = match design.simulator.kind() {
            Kind::Single => f64::from(f32::EPSILON) * (32.0 * size.rms + 4.0 * size.peak),
            Kind::Double => DOUBLE_PRECISION * size.rms,
            Kind::Fixed(_) | Kind::Modular(_) => 0.0,
        };

        // Outputs that are our own words have lost nothing in being written down.
        let written = written.filter(|written| written.scale != 1.0);
        let are_words = written.is_none() && word_step > 0.0 && is_on_grid(observed, word_step);
        // Under weights the outputs have no one size for a step to be judged by.
        let steps = match written {
            _ if are_words || weights.is_some() => Steps::default(),
            Some(UnscaledOutputs { outputs, scale }) => {
                Steps::of(outputs, Magnitude::of(outputs)).over(*scale)
            }
            None => Steps::of(observed, seen),
        };
        let mut bound = arithmetic + steps.printing_error(expected, size);
        if !are_words {
            bound = bound.max(DOUBLE_PRECISION * size.rms);
        }

        // A core that rounds at every unit and does not scale piles up a step from each row.
        let grid = steps.grid(expected, size);
        let from_grid = (grid * 2.0 * (observed.len() as f64).sqrt()).min(GRID_ROUNDING * size.rms);
        let from_words = rounding_rms(design).min(ROUGHEST * size.rms);
        let step = grid.max(word_step).max(2.0 * (bound - arithmetic));
        Self {
            signal: healthy.rms,
            crest: if healthy.rms > 0.0 { (healthy.peak / healthy.rms).powi(2) } else { 0.0 },
            size: size.rms,
            bound,
            step,
            allowance: (UNSEEN_ROUNDING * size.rms).max(2.0 * step).max(from_grid).max(from_words),
            off: Magnitude::of_weighted_difference(observed, expected, weights).peak,
            is_expected_finite: healthy.peak.is_finite(),
        }
    }

    pub(crate) fn in_units_of(self, unit: f64) -> Self {
        let [signal, size, bound, step, allowance, off] =
            [self.signal, self.size, self.bound, self.step, self.allowance, self.off]
                .map(|x| x / unit);
        Self { signal, size, bound, step, allowance, off, ..self }
    }

    pub(crate) fn resolution(&self) -> f64 {
        self.step.max(self.bound)
    }

    pub(crate) fn is_within_last_digits(&self) -> bool {
        self.off <= SLIGHT_STEPS * self.resolution()
    }
}

/// In fixed point, the error of an output if every unit erred by a whole last bit in each part,
/// and a little more for the bias of truncation. Otherwise 0.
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
pub(crate) fn most_bias<V: Scalar>(design: &Design<V>, net: Net) -> f64 {
    let (simulator, Kind::Fixed(path)) = (design.simulator, design.simulator.kind()) else {
        return f64::INFINITY;
    };
    let of_every_net = || {
        let outputs = simulator.outputs() as f32;
        let reach: Vec<f32> = Linearised::of(simulator).paths(|_| true);
        // A column whose energy E is spread over k outputs has entries that add up to √(kE).
        let sums = path_energies(design).into_iter().zip(&reach).map(|(e, k)| (e * k).sqrt());
        let inner = path.words.iter().zip(sums).skip(simulator.inputs());
        let inner: f32 = inner.map(|(word, sum)| word.step() as f32 * sum).sum();
        let step = (inner / outputs + path.output.step() as f32) * simulator.scale() as f32;
        // Truncation loses half a step from each of the two parts.
        reach.iter().map(|k| k.min(outputs) * step.powi(2) / 2.0).collect()
    };
    design.most_bias.get_or_init(of_every_net)[net as usize].into()
}

/// The squared gains from each net to the outputs, about a random input.
fn path_energies<V: Scalar>(design: &Design<V>) -> Vec<f32> {
    let (simulator, mut values) = (design.simulator, Vec::new());
    let input = simulator.random_vectors(1, 1.0, &mut crate::random::stream(0, 0));
    let _ = simulator.engine(&[]).evaluate(0, &input, &mut values);
    Linearised { values: &values, ..Linearised::of(simulator) }
        .path_energies(std::iter::repeat(1.0))
}
