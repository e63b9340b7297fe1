//! From the scores of all units to the few that are worth simulating.

use num_complex::Complex64;

use super::scan::{FreeScanner, Scan, has_exact_norms};
use crate::diagnose::algebra::{ComplexField, Field, LowestScores};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::candidates::{DeadCandidates, SingleUnits};
use crate::program::Net;

/// How far a single-precision share can be from the truth.
const SCORE_ERROR: f64 = 1e-4;
/// How many units are followed up when the scores can be trusted, and when they are estimates.
const FOLLOWED: usize = 12;
const FOLLOWED_ON_ESTIMATES: usize = 48;
/// An estimate of the share that a unit leaves can be off by this factor.
const ESTIMATE_ERROR: f64 = 4.0;
/// Under noise, a unit may still be a rival if it leaves this many times the variance more.
const RIVAL_NOISE: f64 = 30.0;
/// Instructions to spend on simulating dead units one by one, when words are too short for scores.
const BLIND_BUDGET: usize = 1_000_000;

/// The units that may explain the whole residual alone.
pub(crate) fn single_units(observation: &Observation<Complex64>) -> SingleUnits {
    let mut scan = Scan::of(observation, &[], observation.residual());
    let is_exact = has_exact_norms(observation.design);
    let free = match is_exact {
        true => std::mem::take(&mut scan.free),
        false => FreeScanner::along_residual(observation).shares(observation.residual()),
    };
    // With few outputs, many units have nearly the same column.
    let is_crowded = !is_exact || observation.outputs() < FOLLOWED;
    let mut wrong = LowestScores::new(if is_crowded { FOLLOWED_ON_ESTIMATES } else { FOLLOWED });
    for net in observation.program().units().filter(|&net| free[net as usize] > 0.0) {
        wrong.offer(net, 1.0 - f64::from(free[net as usize]));
    }
    let mut wrong = wrong.finish();
    let least = wrong.first().map_or(0.0, |&(_, left)| left);
    let cut = rival_cut(observation, least) * if is_exact { 1.0 } else { ESTIMATE_ERROR };
    wrong.retain(|&(_, left)| left <= cut);

    let dead = completing(observation, &scan, ComplexField.total_energy(observation.residual()));
    SingleUnits { dead, wrong: wrong.into_iter().map(|(net, _)| net).collect() }
}

/// The units that explain most by dying, when `dead` are dead already and leave `residual`.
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
        best.offer(net, left_if_dead(&scan, net) * energy);
    }
    DeadCandidates { last: completing(observation, &scan, energy), best: best.finish() }
}

/// The share of the residual that is left if a unit dies.
fn left_if_dead(scan: &Scan, net: Net) -> f64 {
    1.0 - 2.0 * f64::from(scan.correlation[net as usize])
        + f64::from(scan.detectability[net as usize])
}

/// A unit that leaves more than this share is no rival to one that leaves `least`.
fn rival_cut(observation: &Observation<Complex64>, least: f64) -> f64 {
    let noise = observation.error_model.noise();
    let by_luck = noise.map_or(0.0, |noise| {
        RIVAL_NOISE * noise / ComplexField.total_energy(observation.residual())
    });
    if observation.has_short_words() {
        f64::INFINITY
    } else {
        2.0 * least.max(0.0) + by_luck + SCORE_ERROR
    }
}

/// The units whose death may leave no more than the error model allows.
fn completing(observation: &Observation<Complex64>, scan: &Scan, energy: f64) -> Vec<Net> {
    let allowed = observation.allowed_energy();
    let (slack, is_exact) = (allowed / energy, has_exact_norms(observation.design));
    let mut completing = LowestScores::new(match (observation.has_short_words(), is_exact) {
        (true, _) => FOLLOWED.max(BLIND_BUDGET / observation.simulation_cost()),
        (false, true) => FOLLOWED,
        (false, false) => FOLLOWED_ON_ESTIMATES,
    });
    for net in observation.program().units().filter(|&net| scan.detectability[net as usize] > 0.0) {
        // Without exact norms, the correlation alone gives a lower bound on what is left.
        let astray = (1.0 - f64::from(scan.correlation[net as usize])).powi(2);
        let left = if is_exact { left_if_dead(scan, net) } else { astray };
        if left <= slack + SCORE_ERROR {
            completing.offer(net, left);
        }
    }
    let completing = completing.finish();
    let least = completing.first().map_or(0.0, |&(_, left)| left);
    let cut = if is_exact { rival_cut(observation, least) } else { f64::INFINITY };
    completing.into_iter().filter(|&(_, left)| left <= cut).map(|(net, _)| net).collect()
}
