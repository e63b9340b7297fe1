//! Solves for a device's matrix from recorded vectors, by least squares.

use rayon::prelude::*;

use super::behaviour::Linearity;
use super::comparison::{Comparison, twiddle_error, with_conjugates};
use super::matrix::Matrix;
use super::meter::{Precision, rms};
use super::reference::Reference;
use crate::diagnose::algebra::{Field, Scalar, Span};
use crate::diagnose::model::Observation;
use crate::number::Number;
use crate::random;
use crate::sorting::distinct;

/// The time goes with the cube of the number of unknowns for each output, which is at most this.
const MAX_UNKNOWNS: usize = 1025;
/// With this many more vectors than unknowns, the residual shows the size of the rounding.
const SPARE_VECTORS: usize = 8;
/// More vectors than this beyond the unknowns, or than a quarter of those, add little.
const MAX_SPARE_VECTORS: usize = 256;
/// How many vectors of noise are solved for, to see how much of it reaches the weights.
const NOISE_TRIALS: usize = 4;

pub(crate) enum Regression<V: Scalar> {
    /// The vectors do not determine a matrix.
    TooFewVectors,
    /// No matrix reproduces them.
    NotLinear,
    Fits {
        comparison: Comparison<V>,
        linearity: Linearity,
        /// If there is one: the outputs for zeros, and the largest that are only rounding.
        offset: Option<(Vec<V>, f64)>,
        /// Otherwise there are just enough vectors, which any device would fit.
        is_checked: bool,
        /// Whether the vectors are real, though the circuit has complex inputs.
        is_for_real_inputs: bool,
    },
}

/// How many random vectors are enough for a device that is linear over the complex numbers, unless
/// the circuit is too large.
pub(crate) fn vectors_needed<V: Scalar>(reference: &Reference<V>) -> Option<usize> {
    let parts = if reference.is_complex_linear() { 1 } else { 2 };
    let unknowns = Some(parts * reference.simulator.inputs()).filter(|&n| n < MAX_UNKNOWNS)?;
    Some(unknowns + SPARE_VECTORS.max(unknowns / 8))
}

pub(crate) fn regress<V: Scalar>(
    observation: &Observation<V>,
    reference: &Reference<V>,
) -> Regression<V> {
    let are_real = has_only_real_inputs(observation);
    let mut result = Regression::TooFewVectors;
    for (has_parts, has_offset) in [(false, false), (false, true), (true, false), (true, true)] {
        if (has_parts && are_real) || (!has_parts && !reference.is_complex_linear()) {
            continue;
        }
        match fit(observation, reference, has_parts, has_offset) {
            // An exact fit with more unknowns is no evidence against the misfit with fewer.
            Regression::Fits { is_checked: false, .. }
                if matches!(result, Regression::NotLinear) =>
            {
                return Regression::TooFewVectors;
            }
            Regression::NotLinear => result = Regression::NotLinear,
            other => return other,
        }
    }
    result
}

/// With `has_parts`, real and imaginary parts have weights of their own.
fn fit<V: Scalar>(
    observation: &Observation<V>,
    reference: &Reference<V>,
    has_parts: bool,
    has_offset: bool,
) -> Regression<V> {
    let (design, field) = (observation.design, observation.field());
    let (n, m) = (design.simulator.inputs(), observation.outputs());
    let imaginary: Vec<usize> = (0..n).filter(|&j| has_parts && reference.is_complex[j]).collect();
    let unknowns = n + imaginary.len() + usize::from(has_offset);
    let chosen = chosen_vectors(observation, unknowns + (unknowns / 4).max(MAX_SPARE_VECTORS));
    let vectors = chosen.len();
    if unknowns > vectors.min(MAX_UNKNOWNS) {
        return Regression::TooFewVectors;
    }
    let real = |x: f64| V::from_number(Number::Complex(x.into()));
    let regressor = |vector: usize, unknown: usize| {
        let sample = |j: usize| observation.input(chosen[vector])[j];
        match unknown.checked_sub(n).map(|index| imaginary.get(index)) {
            None if has_parts => real(sample(unknown).to_number().to_complex().re),
            None => sample(unknown),
            Some(Some(&j)) => real(sample(j).to_number().to_complex().im),
            Some(None) => field.one(),
        }
    };
    let mut span = Span::default();
    for unknown in 0..unknowns {
        if !span
            .push(field, (0..vectors).map(|vector| regressor(vector, unknown)).collect::<Vec<V>>())
        {
            return Regression::TooFewVectors;
        }
    }

    let of_vector = |&v: &usize| {
        Precision::of(design, observation.input(v), &observation.observed[v * m..][..m])
    };
    let precision = chosen.iter().map(of_vector).max_by(|a, b| a.allowance.total_cmp(&b.allowance));
    let (precision, spare) = (precision.unwrap_or_default(), vectors - unknowns);
    let solve = |k: usize| {
        let mut residual: Vec<V> = chosen.iter().map(|v| observation.observed[v * m + k]).collect();
        let weights = span.coordinates(field, &mut residual);
        let noise = (field.total_energy(&residual) / spare.max(1) as f64).sqrt();
        // One output may have all the rounding that the allowance spreads over the vector.
        (noise <= precision.limit(2) * (m as f64).sqrt()).then_some((weights, noise))
    };
    let Some(rows) = (0..m).into_par_iter().map(solve).collect::<Option<Vec<(Vec<V>, f64)>>>()
    else {
        return Regression::NotLinear;
    };
    if (rows.iter().map(|(_, noise)| noise * noise).sum::<f64>() / m as f64).sqrt()
        > precision.limit(2)
    {
        return Regression::NotLinear;
    }

    let mut noise = rows.iter().map(|&(_, noise)| noise).fold(precision.resolution / 2.0, f64::max);
    if spare < SPARE_VECTORS {
        noise = noise
            .max(if design.has_words() { precision.allowance } else { 0.0 })
            .max(precision.noise);
    }
    let mut device = Matrix::from_fn(m, n, |k, j| rows[k].0[j]);
    if has_parts {
        let weight = |k: usize, j: usize| {
            imaginary.binary_search(&j).map_or(V::default(), |at| rows[k].0[n + at])
        };
        device = with_conjugates(field, &device, &Matrix::from_fn(m, n, weight));
    }
    let errors = [noise * noise_gain(field, &span, vectors), twiddle_error(design, reference)];
    Regression::Fits {
        comparison: Comparison::new(reference, (0..n).collect(), device, errors),
        linearity: match (has_offset, has_parts) {
            (true, _) => Linearity::Affine,
            (_, true) => Linearity::Real,
            _ => Linearity::Complex,
        },
        offset: has_offset.then(|| {
            (
                rows.iter().map(|(weights, _)| weights[unknowns - 1]).collect(),
                precision.of_one_value(),
            )
        }),
        is_checked: spare > 0,
        is_for_real_inputs: reference.has_complex_inputs() && has_only_real_inputs(observation),
    }
}

fn has_only_real_inputs<V: Scalar>(observation: &Observation<V>) -> bool {
    observation.inputs.iter().all(|&x| x == x.real_part())
}

/// Up to about `count` vectors from all over the recording, and the one with the largest error. Silent
/// inputs say nothing about the weights.
fn chosen_vectors<V: Scalar>(observation: &Observation<V>, count: usize) -> Vec<usize> {
    let (field, m) = (observation.field(), observation.outputs());
    let is_silent = |&v: &usize| field.total_energy(observation.input(v)) == 0.0;
    let all: Vec<usize> = (0..observation.probes()).filter(|v| !is_silent(v)).collect();
    let error = |v: usize| field.total_energy(&observation.residual()[v * m..][..m]);
    let worst = (0..observation.probes()).max_by(|&a, &b| error(a).total_cmp(&error(b)));
    let count = count.min(all.len());
    distinct((0..count).map(|at| all[at * all.len() / count]).chain(worst))
}

/// The standard error of the least certain weight, for outputs with a noise of 1.
fn noise_gain<V: Scalar>(field: V::Field, span: &Span<V>, vectors: usize) -> f64 {
    let (mut random, mut energies) = (random::stream(0, 0), Vec::new());
    for _ in 0..NOISE_TRIALS {
        let mut noise: Vec<V> = (0..vectors).map(|_| field.random(&mut random)).collect();
        let variance = rms(field, &noise).powi(2).max(f64::MIN_POSITIVE);
        let weights = span.coordinates(field, &mut noise);
        energies.resize(weights.len(), 0.0);
        energies.iter_mut().zip(weights).for_each(|(sum, w)| *sum += field.energy(w) / variance);
    }
    (energies.into_iter().fold(0.0, f64::max) / NOISE_TRIALS as f64).sqrt()
}
