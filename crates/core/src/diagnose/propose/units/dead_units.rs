//! Finds several dead units by beam search. Each step adds the unit that explains most, simulates
//! the set, and scores the remaining units again.
//!
//! It needs no linear fit, so it also works with products, with overflow, and when more than half
//! of the wires are wrong.

use rustc_hash::FxHashSet;

use crate::diagnose::algebra::Field;
use crate::diagnose::model::{Agreement, ErrorKind, Observation};
use crate::diagnose::score::Ranking;
use crate::diagnose::solve::Solver;
use crate::program::Net;
use crate::sorting::sort_by;

/// Up to this many instructions for all probes, every pair of units is tried.
const MAX_PAIRS_COST: usize = 4_000;
/// The default beam width.
const DEFAULT_WIDTH: usize = 4;
/// The instructions simulated in each of the first two steps: in a brief search, and in others.
const BRIEF_BUDGET: usize = 4_000;
const EARLY_BUDGET: usize = 60_000;
/// Instructions to spend on any step of a thorough search.
const THOROUGH_BUDGET: usize = 20_000_000;
/// Modulo M the ranking is only a heuristic, and seldom succeeds in a large circuit. So each step
/// after the first is limited to this many instructions, though it keeps at least one set.
const MODULAR_BUDGET: usize = 1_000_000;
/// The maximum beam width in the first two steps.
const MAX_EARLY_WIDTH: usize = 512;
/// The maximum width in later steps. Residues have no magnitude to rank by, so they need more.
const MAX_WIDTH: usize = 32;
const MAX_MODULAR_WIDTH: usize = 256;
/// Steps beyond the maximum number of faults, to allow for units that are pruned later.
const EXTRA_STEPS: usize = 3;
/// From this size on, a set is pruned only at multiples of it, and only a thorough search keeps
/// more than the best set.
const LARGE_SET: usize = 16;
/// The number of replacements tried for each unit of a set that fits only approximately.
const MAX_SWAPS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BeamEffort {
    /// One faulty unit already explains the outputs.
    Brief,
    Usual,
    /// Every other search has failed.
    Thorough,
}

/// Dead units, sorted, and their residual.
struct DeadSet<V> {
    nets: Vec<Net>,
    residual: Vec<V>,
    energy: f64,
}

impl<V: Solver> DeadSet<V> {
    fn new(observation: &Observation<V>, nets: Vec<Net>) -> Self {
        let residual = observation.residual_with_dead(&nets);
        Self { energy: observation.field().total_energy(&residual), nets, residual }
    }

    /// Drops each unit whose removal lowers the residual energy.
    fn pruned(mut self, observation: &Observation<V>) -> Self {
        let count = self.nets.len();
        if count > 2 && (count < LARGE_SET || count.is_multiple_of(LARGE_SET)) {
            for index in (0..count).rev() {
                let smaller = Self::new(observation, without(&self.nets, index));
                if smaller.energy < self.energy {
                    self = smaller;
                }
            }
        }
        self
    }
}

pub(crate) fn dead_units<V: Solver>(ranking: &mut Ranking<V>, effort: BeamEffort) {
    let (observation, max_faults) = (ranking.observation, ranking.max_faults);
    let (mut beam, mut seen) = (vec![DeadSet::new(observation, Vec::new())], FxHashSet::default());
    for step in 0..max_faults + EXTRA_STEPS + max_faults / LARGE_SET {
        observation.design.report_progress(step);
        let (width, mut next, mut is_found) = (width(observation, effort, step), Vec::new(), false);
        for set in &beam {
            let mut candidates = V::dead_candidates(observation, &set.nets, &set.residual, width);
            // The scores ignore overflow, so in fixed point the best candidate is always simulated.
            let best = candidates.best.first().filter(|_| observation.design.output_step() > 0.0);
            candidates.completing.extend(best.map(|&(net, _)| net));
            for net in candidates.completing {
                is_found |= offer_minimal(ranking, with(&set.nets, net));
            }
            next.extend(candidates.best.into_iter().map(|(net, score)| (&set.nets, net, score)));
        }
        if is_found {
            return;
        }
        sort_by(&mut next, |a, b| a.2.total_cmp(&b.2));
        let before = beam.iter().map(|set| set.energy).fold(f64::INFINITY, f64::min);
        let is_stalled =
            next.first().is_none_or(|&(.., score)| gains_too_little(ranking, before, score));
        let may_stop = step >= EXTRA_STEPS.min(max_faults)
            || ranking.unit_leader().is_some() && effort == BeamEffort::Brief;
        let is_hopeless = observation.simulation_cost() > MAX_PAIRS_COST
            && observation.error_model.kind != ErrorKind::None
            && next.first().is_some_and(|&(.., score)| {
                observation.is_too_weak((before - score).abs(), before, max_faults)
            });
        if is_stalled && (may_stop || is_hopeless) {
            return;
        }
        let grown = next.into_iter().map(|(nets, net, _)| with(nets, net));
        let fresh = grown.filter(|nets| seen.insert(nets.clone())).take(width);
        beam = fresh.map(|nets| DeadSet::new(observation, nets).pruned(observation)).collect();
    }
}

/// How many sets to keep after a step.
fn width<V: Solver>(observation: &Observation<V>, effort: BeamEffort, step: usize) -> usize {
    let cost = observation.simulation_cost();
    if effort == BeamEffort::Brief && cost > BRIEF_BUDGET {
        return 1;
    }
    let budget = if effort == BeamEffort::Brief { BRIEF_BUDGET } else { EARLY_BUDGET };
    let early = (budget / cost).clamp(DEFAULT_WIDTH, MAX_EARLY_WIDTH);
    let is_modular = observation.error_model.kind == ErrorKind::None;
    let max_width = if is_modular { MAX_MODULAR_WIDTH } else { MAX_WIDTH };
    let later = if effort == BeamEffort::Thorough {
        (THOROUGH_BUDGET / cost).clamp(2, max_width)
    } else {
        DEFAULT_WIDTH
    };
    let width = match step {
        0 if cost <= MAX_PAIRS_COST && effort != BeamEffort::Brief => observation.program().len(),
        0 | 1 => early.max(later),
        LARGE_SET.. if effort != BeamEffort::Thorough => 1,
        _ => later,
    };
    if is_modular && step > 0 { width.min(MODULAR_BUDGET / cost).max(1) } else { width }
}

/// Whether a step gains less than the best unit would on pure noise, or too little for the allowed
/// number of faults to explain the residual. It is always false modulo M.
fn gains_too_little<V: Solver>(ranking: &Ranking<V>, before: f64, after: f64) -> bool {
    let observation = ranking.observation;
    let by_chance =
        libm::log(observation.program().len() as f64) / observation.observed.len() as f64;
    let min_gain = match ranking.unit_leader() {
        Some(leader) if leader.residual.agreement == Agreement::Close => by_chance.min(0.1),
        _ => 0.1 / ranking.max_faults as f64,
    };
    observation.error_model.kind != ErrorKind::None && 1.0 - after / before < min_gain
}

/// Offers a set and, if it is exact, its subsets without redundant units. Returns whether an exact
/// set is within the maximum number of faults.
fn offer_minimal<V: Solver>(ranking: &mut Ranking<V>, mut nets: Vec<Net>) -> bool {
    if ranking.offer_dead(&nets) != Agreement::Exact {
        return false;
    }
    for index in (0..nets.len()).rev() {
        if ranking.offer_dead(&without(&nets, index)) == Agreement::Exact {
            nets.remove(index);
        }
    }
    nets.len() <= ranking.max_faults
}

/// If the leader is several dead units, offers the sets with one of them removed or replaced.
/// Repeats if one of those becomes the leader.
pub(crate) fn dead_rivals<V: Solver>(ranking: &mut Ranking<V>) {
    let (observation, mut previous) = (ranking.observation, Vec::new());
    for _ in 0..=ranking.max_faults {
        let Some(leader) = ranking.unit_leader().filter(|leader| leader.hypothesis.is_dead_units())
        else {
            return;
        };
        let nets = leader.hypothesis.nets();
        if nets.len() < 2 || nets == previous {
            return;
        }
        let width = if leader.residual.agreement == Agreement::Exact { 0 } else { MAX_SWAPS };
        for rest in (0..nets.len()).map(|index| without(&nets, index)) {
            ranking.offer_dead(&rest);
            let residual = observation.residual_with_dead(&rest);
            let candidates = V::dead_candidates(observation, &rest, &residual, width);
            for net in candidates
                .completing
                .into_iter()
                .chain(candidates.best.into_iter().map(|(net, _)| net))
            {
                ranking.offer_dead(&with(&rest, net));
            }
        }
        previous = nets;
    }
}

fn with(nets: &[Net], net: Net) -> Vec<Net> {
    let mut nets = nets.to_vec();
    if let Err(at) = nets.binary_search(&net) {
        nets.insert(at, net);
    }
    nets
}

fn without(nets: &[Net], index: usize) -> Vec<Net> {
    [&nets[..index], &nets[index + 1..]].concat()
}
