//! Orthogonal matching pursuit: add the unit that explains most, refit all so far, and repeat.

use num_complex::Complex64;

use super::scan::{ProjectionScanner, has_exact_norms};
use crate::diagnose::algebra::LowestScores;
use crate::diagnose::model::{Observation, chi_squared_bound};
use crate::diagnose::solve::fit::LinearFit;
use crate::program::Net;

/// A column with less than this fraction of its energy outside the span is treated as dependent.
const MIN_INDEPENDENT_FRACTION: f32 = 1e-3;
/// Where scores are approximate, this many of the best nets are fitted before one is chosen.
const MAX_CANDIDATES_FITTED: usize = 6;
/// A fit is complete once it leaves this fraction of the residual's energy: a double's precision.
const CONVERGENCE_TOLERANCE: f64 = 1e-26;

/// The greedy fit. With conjugators two more come before it, since columns that overlap in one
/// direction can mislead a greedy choice.
pub(crate) fn supports<'a>(
    observation: &'a Observation<'a, Complex64>,
    max_nets: usize,
) -> Vec<LinearFit<'a, Complex64>> {
    let (greedy, mut fits) = (pursue(observation, max_nets), Vec::new());
    if observation.program().has_conjugators() {
        fits.extend(shortest_start(observation, greedy.nets()));
        fits.extend(on_wrong_outputs(observation, max_nets));
    }
    fits.push(greedy);
    fits
}

/// The fewest first nets that explain the residual, unless it takes them all. The later ones only
/// absorb rounding, but where they overlap the others, they take over true errors too.
fn shortest_start<'a>(
    observation: &'a Observation<'a, Complex64>,
    nets: &[Net],
) -> Option<LinearFit<'a, Complex64>> {
    let mut fit = LinearFit::of(observation, &[]);
    for &net in nets.split_last()?.1 {
        fit.push(net);
        if fit.leftover_energy() <= observation.allowed_energy() {
            return Some(fit);
        }
    }
    None
}

/// The units that drive the wrong outputs, if there are at most `max_nets`.
fn on_wrong_outputs<'a>(
    observation: &'a Observation<'a, Complex64>,
    max_nets: usize,
) -> Option<LinearFit<'a, Complex64>> {
    let (program, len) = (observation.program(), observation.outputs());
    let energy = |k: usize| -> f64 {
        observation.residual().iter().skip(k).step_by(len).map(Complex64::norm_sqr).sum()
    };
    let limit = observation.allowed_energy() / len as f64;
    let wrong = (0..len).filter(|&k| energy(k) > limit).map(|k| program.outputs()[k]);
    let nets: Vec<Net> = wrong.filter(|&net| program.unit(net).is_some()).collect();
    (nets.len() <= max_nets).then(|| LinearFit::of(observation, &nets))
}

/// Up to `max_nets` nets, chosen greedily to explain as much of the residual as possible.
fn pursue<'a>(
    observation: &'a Observation<'a, Complex64>,
    max_nets: usize,
) -> LinearFit<'a, Complex64> {
    let (design, model) = (observation.design, &observation.error_model);
    let (scanner, mut fit) = (ProjectionScanner::new(observation), LinearFit::of(observation, &[]));
    let target_energy = (model.exact_variance() * observation.observed.len() as f64 / 2.0)
        .max(CONVERGENCE_TOLERANCE * fit.leftover_energy());
    // Under stated noise, the best of all the units may explain this much energy by chance.
    let by_chance = model.noise().map_or(0.0, |variance| {
        variance * chi_squared_bound(observation.probes() as f64, 1.0)
            + variance * libm::log(observation.program().len() as f64)
    });
    // For each net, the fraction of its column outside the span. Only that part can explain more.
    let mut independent = vec![1.0f32; observation.program().len()];
    let has_exact_scores = design.is_linear() && has_exact_norms(design);

    while fit.nets().len() < max_nets
        && (fit.leftover_energy() > target_energy || fit.nets().is_empty())
    {
        design.report_progress(fit.nets().len());
        let (shares, before) = (scanner.shares(fit.leftover()), fit.leftover_energy());
        let mut best = LowestScores::new(if has_exact_scores { 1 } else { MAX_CANDIDATES_FITTED });
        for net in observation.program().units() {
            let (share, outside) = (shares[net as usize], independent[net as usize]);
            if share > 0.0 && outside > MIN_INDEPENDENT_FRACTION {
                best.offer(net, -f64::from(share / outside));
            }
        }
        let grown = best.finish().into_iter().filter_map(|(net, _)| {
            let mut grown = fit.clone();
            grown.push(net).then_some(grown)
        });
        let Some(grown) = grown.min_by(|a, b| a.leftover_energy().total_cmp(&b.leftover_energy()))
        else {
            break;
        };
        let gain = before - grown.leftover_energy();
        if gain <= by_chance || observation.is_too_weak(gain, before, max_nets / 2) {
            break;
        }
        fit = grown;
        if has_exact_scores {
            let in_span = scanner.shares(fit.last_direction());
            independent.iter_mut().zip(in_span).for_each(|(outside, part)| *outside -= part);
        }
    }
    fit
}
