//! When to stop asking a device for more: how many probes each verdict should rest on.

use super::model::{Agreement, Design, Observation, Residual};
use super::probe::untested;
use super::ranking::Scored;
use super::relation::PROBES_TO_NAME;
use super::solve::Solver;
use super::standings::Standings;
use crate::fault::{Cause, Mistake, Model};

/// A stuck bit shows on every other probe. This many miss it once in a million.
const TO_CLEAR_BITS: usize = 20;
/// Where one bit is wrong, another may be. This many miss it once in 65,000.
const FOR_MORE_BITS: usize = 16;
/// Averaging this many lowers noise by 12 dB.
const UNDER_NOISE: usize = 16;
/// With this many, the error on a wire is known well enough to be told from rounding.
const UNDER_ROUNDING: usize = 8;
/// A parameter is fitted on one probe, and checked on a second.
const FOR_A_PARAMETER: usize = 2;
/// Several faults are easier to pull apart with a few probes than with one.
const TO_GIVE_UP: usize = 4;
/// Up to this many nets, a search that finds nothing takes well under a second.
const QUICK_TO_SEARCH: usize = 30_000;

pub(crate) fn probes_to_clear<V: Solver>(observation: &Observation<V>, healthy: &Scored) -> usize {
    if observation.design.has_words() {
        TO_CLEAR_BITS
    } else if observation.design.noise.is_some() {
        UNDER_NOISE
    } else if healthy.residual.agreement == Agreement::Close {
        UNDER_ROUNDING
    } else {
        1
    }
}

/// How many to send after `sent`: as many again. Where a search that finds nothing takes long, it
/// is not repeated on the way to the number that would settle it.
pub(crate) fn further_probe_count<V: Solver>(
    design: &Design<V>,
    sent: usize,
    is_lost: bool,
    max_faults: usize,
) -> usize {
    let is_slow = is_lost && design.program().len() > QUICK_TO_SEARCH;
    let enough = if is_slow { probes_to_give_up(design, max_faults) } else { 0 };
    sent.max(enough.saturating_sub(sent))
}

pub(crate) fn probes_to_give_up<V: Solver>(design: &Design<V>, max_faults: usize) -> usize {
    if design.noise.is_some() {
        UNDER_NOISE
    } else if design.simulator.modulus().is_some() {
        // Null vectors find k faults from more than k probes.
        TO_GIVE_UP + max_faults
    } else if design.has_words() {
        UNDER_ROUNDING
    } else {
        TO_GIVE_UP
    }
}

pub(crate) fn probes_for_a_cause<V: Solver>(
    observation: &Observation<V>,
    left: &Residual,
    cause: &Cause,
) -> usize {
    let is_a_bit =
        cause.group.part().is_some() && matches!(cause.mistake, Mistake::Each(Model::Bit(..)));
    match left.agreement {
        _ if observation.design.noise.is_some() => UNDER_NOISE,
        Agreement::Close => UNDER_ROUNDING,
        _ if is_a_bit => FOR_MORE_BITS,
        _ if cause.mistake != Mistake::Unnamed => FOR_A_PARAMETER,
        _ => TO_GIVE_UP,
    }
}

pub(crate) fn is_located_for_good<V: Solver>(standings: &Standings<V>) -> bool {
    let (observation, best) = (standings.ranking.observation, standings.best);
    let probes = observation.probes();
    let (is_dead, is_noisy) = (best.hypothesis.is_all_dead(), observation.design.noise.is_some());
    let demands = [
        (!is_dead, FOR_A_PARAMETER),
        (best.hypothesis.has_free_sites(), PROBES_TO_NAME),
        (best.residual.agreement == Agreement::Close && !is_noisy, UNDER_ROUNDING),
        (!is_dead && observation.design.has_words(), FOR_MORE_BITS),
        (standings.renamings().next().is_some(), UNDER_NOISE),
    ];
    // Under noise another adder may be dead as well, and too weak on these probes to have shown.
    demands.iter().all(|&(applies, enough)| !applies || probes >= enough)
        && !observation.error_model.is_coarse(probes)
        && (!is_noisy || untested(observation, &best.residual).is_empty())
}
