//! Orthogonal matching pursuit: add the unit that explains most, refit all so far, and repeat.

use num_complex::Complex64;

use super::scan::{FreeScanner, has_exact_norms};
use crate::diagnose::algebra::LowestScores;
use crate::diagnose::model::{Observation, chi_squared_bound};
use crate::diagnose::solve::fit::LinearFit;

/// A column with less than this share of its energy outside the span is taken to lie in it.
const LEAST_NEW: f32 = 1e-3;
/// Where scores are only a guide, this many of the best are fitted before one is chosen.
const TRIED: usize = 6;
/// A fit is complete when it leaves this share of the residual's energy: a double's precision.
const COMPLETE: f64 = 1e-26;

/// Up to `most` nets whose errors account for as much of the residual as the pursuit can find.
pub(crate) fn pursue<'a>(
    observation: &'a Observation<'a, Complex64>,
    most: usize,
) -> LinearFit<'a, Complex64> {
    let (design, model) = (observation.design, &observation.error_model);
    let (scanner, mut fit) = (FreeScanner::new(observation), LinearFit::of(observation, &[]));
    let enough = (model.floor() * observation.observed.len() as f64 / 2.0)
        .max(COMPLETE * fit.leftover_energy());
    // Under stated noise, a unit that explains no more than this may be the luckiest of them all.
    let by_chance = model.noise().map_or(0.0, |variance| {
        variance * chi_squared_bound(observation.probes() as f64, 1.0)
            + variance * libm::log(observation.program().len() as f64)
    });
    // For each net, the share of its column that is outside the span. Only that can explain more.
    let mut new_share = vec![1.0f32; observation.program().len()];
    let has_true_scores = design.is_linear() && has_exact_norms(design);

    while fit.nets().len() < most && (fit.leftover_energy() > enough || fit.nets().is_empty()) {
        design.report_progress(fit.nets().len());
        let (shares, before) = (scanner.shares(fit.leftover()), fit.leftover_energy());
        let mut best = LowestScores::new(if has_true_scores { 1 } else { TRIED });
        for net in observation.program().units() {
            let (share, new) = (shares[net as usize], new_share[net as usize]);
            if share > 0.0 && new > LEAST_NEW {
                best.offer(net, -f64::from(share / new));
            }
        }
        let grown = best.finish().into_iter().filter_map(|(net, _)| {
            let mut grown = fit.clone();
            grown.push(net).then_some(grown)
        });
        match grown.min_by(|a, b| a.leftover_energy().total_cmp(&b.leftover_energy())) {
            Some(grown) if before - grown.leftover_energy() > by_chance => fit = grown,
            _ => break,
        }
        if has_true_scores {
            let taken = scanner.shares(fit.last_direction());
            new_share.iter_mut().zip(taken).for_each(|(new, taken)| *new -= taken);
        }
    }
    fit
}
