//! Selects, from the scores of all units, the few candidates to simulate.

use num_complex::Complex64;

use super::scan::{ProjectionScanner, Scan, has_exact_norms};
use crate::diagnose::algebra::{ComplexField, Field, LowestScores};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::candidates::{DeadCandidates, SingleUnits};
use crate::program::Net;

/// The maximum error of a share computed in single precision.
const SCORE_ERROR: f64 = 1e-4;
/// The maximum number of candidates when the scores are exact, and when they are estimates.
const MAX_CANDIDATES: usize = 12;
const MAX_ESTIMATED: usize = 48;
/// An estimate of the share that a unit leaves can be off by this factor.
const ESTIMATE_ERROR: f64 = 4.0;
/// Under noise, a rival's residual energy may exceed the best by this multiple of the variance.
const MAX_RIVAL_EXCESS: f64 = 30.0;
/// The instructions for simulating dead units one by one, when words are too short for scores.
const SHORT_WORD_BUDGET: usize = 1_000_000;

/// The units that may explain the whole residual alone.
pub(crate) fn single_units(observation: &Observation<Complex64>) -> SingleUnits {
    let mut scan = Scan::of(observation, &[], observation.residual());
    let is_exact = has_exact_norms(observation.design);
    // With conjugators no estimate is exact along the residual, so none rules a candidate out.
    let has_conjugators = observation.program().has_conjugators();
    let explained = match is_exact || has_conjugators {
        true => std::mem::take(&mut scan.projection),
        false => ProjectionScanner::along_residual(observation).shares(observation.residual()),
    };
    // With few outputs, many units have nearly the same column.
    let is_crowded = !is_exact || observation.outputs() < MAX_CANDIDATES;
    let mut wrong = LowestScores::new(if is_crowded { MAX_ESTIMATED } else { MAX_CANDIDATES });
    for net in observation.program().units().filter(|&net| explained[net as usize] > 0.0) {
        wrong.offer(net, 1.0 - f64::from(explained[net as usize]));
    }
    let mut wrong = wrong.finish();
    let min = wrong.first().map_or(0.0, |&(_, share)| share);
    let limit = rival_limit(observation, min) * if is_exact { 1.0 } else { ESTIMATE_ERROR };
    wrong.retain(|&(_, share)| share <= limit || has_conjugators);

    let dead = completing(observation, &scan, ComplexField.total_energy(observation.residual()));
    SingleUnits { dead, wrong: wrong.into_iter().map(|(net, _)| net).collect() }
}

/// The units that explain most if dead, when `dead` are already dead and leave `residual`.
pub(crate) fn dead_candidates(
    observation: &Observation<Complex64>,
    dead: &[Net],
    residual: &[Complex64],
    width: usize,
) -> DeadCandidates {
    let (scan, energy) =
        (Scan::of(observation, dead, residual), ComplexField.total_energy(residual));
    let mut best = LowestScores::new(width);
    for net in observation.program().units().filter(|&net| scan.detectability[net as usize] > 0.0) {
        best.offer(net, share_if_dead(&scan, net) * energy);
    }
    DeadCandidates { completing: completing(observation, &scan, energy), best: best.finish() }
}

/// The share of the residual energy that remains if a unit is dead.
fn share_if_dead(scan: &Scan, net: Net) -> f64 {
    1.0 - 2.0 * f64::from(scan.correlation[net as usize])
        + f64::from(scan.detectability[net as usize])
}

/// The maximum residual share of a rival to a unit whose share is `min`.
fn rival_limit(observation: &Observation<Complex64>, min: f64) -> f64 {
    let noise = observation.error_model.noise();
    let by_chance = noise.map_or(0.0, |noise| {
        MAX_RIVAL_EXCESS * noise / ComplexField.total_energy(observation.residual())
    });
    if observation.has_short_words() {
        f64::INFINITY
    } else {
        2.0 * min.max(0.0) + by_chance + SCORE_ERROR
    }
}

/// The units that, if dead, may bring the residual within the error model's tolerance.
fn completing(observation: &Observation<Complex64>, scan: &Scan, energy: f64) -> Vec<Net> {
    let allowed = observation.allowed_energy();
    let (tolerance, is_exact) = (allowed / energy, has_exact_norms(observation.design));
    let mut completing = LowestScores::new(match (observation.has_short_words(), is_exact) {
        (true, _) => MAX_CANDIDATES.max(SHORT_WORD_BUDGET / observation.simulation_cost()),
        (false, true) => MAX_CANDIDATES,
        (false, false) => MAX_ESTIMATED,
    });
    for net in observation.program().units().filter(|&net| scan.detectability[net as usize] > 0.0) {
        // Without exact norms, the correlation alone gives a lower bound on the residual share.
        let lower_bound = (1.0 - f64::from(scan.correlation[net as usize])).powi(2);
        let share = if is_exact { share_if_dead(scan, net) } else { lower_bound };
        if share <= tolerance + SCORE_ERROR {
            completing.offer(net, share);
        }
    }
    let completing = completing.finish();
    let min = completing.first().map_or(0.0, |&(_, share)| share);
    let limit = if is_exact { rival_limit(observation, min) } else { f64::INFINITY };
    completing.into_iter().filter(|&(_, share)| share <= limit).map(|(net, _)| net).collect()
}
