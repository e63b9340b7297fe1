//! Several dead units, by a beam search: add the unit that explains most, simulate, and score again
//! with it in place.
//!
//! It needs no linear fit, so it also works where there are products, where words overflow, and
//! where more than half of the wires are wrong.

use rustc_hash::FxHashSet;

use crate::diagnose::algebra::Field;
use crate::diagnose::model::{Agreement, ErrorKind, Observation};
use crate::diagnose::score::Ranking;
use crate::diagnose::solve::Solver;
use crate::program::Net;
use crate::sorting::sort_by;

/// Up to this many instructions for all probes, every pair of units is tried.
const SMALL: usize = 4_000;
/// The width of the beam, where a wider one is neither cheap nor called for.
const NARROW: usize = 4;
/// Instructions to spend on each of the first two steps, in a glance and otherwise.
const GLANCE_BUDGET: usize = 4_000;
const EARLY_BUDGET: usize = 60_000;
/// Instructions to spend on any step of a thorough search.
const THOROUGH_BUDGET: usize = 20_000_000;
/// Modulo M the beam is steered by a mere guess, and seldom finds anything in a large circuit. No
/// step after the first spends more than this, though it keeps at least one set.
const MODULAR_BUDGET: usize = 1_000_000;
/// The widest beam for the first two steps.
const WIDEST_EARLY: usize = 512;
/// The widest after that. Residues have no sizes to steer by, so they need a wider one.
const WIDEST: usize = 32;
const WIDEST_MODULAR: usize = 256;
/// Steps past the most faults allowed, for units that turn out to be useless.
const DETOUR: usize = 3;
/// Past this many units, a set is pruned only once in as many steps, and only a thorough search keeps
/// more than the best set.
const MANY: usize = 16;
/// How many units are tried in the place of each one of a set that fits only roughly.
const SWAPS: usize = 8;

/// How hard to look.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BeamEffort {
    /// One wrong unit explains the outputs already.
    Brief,
    Usual,
    /// Nothing else is left to try.
    Thorough,
}

/// Some dead units, in order, and the residual that they leave.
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

    /// Drops each unit that it is better without.
    fn pruned(mut self, observation: &Observation<V>) -> Self {
        let count = self.nets.len();
        if count > 2 && (count < MANY || count.is_multiple_of(MANY)) {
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
    let (observation, most) = (ranking.observation, ranking.max_faults);
    let (mut beam, mut seen) = (vec![DeadSet::new(observation, Vec::new())], FxHashSet::default());
    for step in 0..most + DETOUR + most / MANY {
        observation.design.report_progress(step);
        let (width, mut next, mut is_found) = (width(observation, effort, step), Vec::new(), false);
        for set in &beam {
            let mut candidates = V::dead_candidates(observation, &set.nets, &set.residual, width);
            // The scores know nothing of overflow, so in fixed point the best is always simulated.
            let best = candidates.best.first().filter(|_| observation.design.output_step() > 0.0);
            candidates.last.extend(best.map(|&(net, _)| net));
            for net in candidates.last {
                is_found |= offer_minimal(ranking, with(&set.nets, net));
            }
            next.extend(candidates.best.into_iter().map(|(net, left)| (&set.nets, net, left)));
        }
        if is_found {
            return;
        }
        sort_by(&mut next, |a, b| a.2.total_cmp(&b.2));
        let before = beam.iter().map(|set| set.energy).fold(f64::INFINITY, f64::min);
        let is_stalled = next.first().is_none_or(|&(.., left)| is_futile(ranking, before, left));
        let may_stop = step >= DETOUR.min(most)
            || ranking.unit_leader().is_some() && effort == BeamEffort::Brief;
        if is_stalled && may_stop {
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
    if effort == BeamEffort::Brief && cost > GLANCE_BUDGET {
        return 1;
    }
    let budget = if effort == BeamEffort::Brief { GLANCE_BUDGET } else { EARLY_BUDGET };
    let early = (budget / cost).clamp(NARROW, WIDEST_EARLY);
    let is_modular = observation.error_model.kind == ErrorKind::None;
    let widest = if is_modular { WIDEST_MODULAR } else { WIDEST };
    let later = if effort == BeamEffort::Thorough {
        (THOROUGH_BUDGET / cost).clamp(2, widest)
    } else {
        NARROW
    };
    let width = match step {
        0 if cost <= SMALL && effort != BeamEffort::Brief => observation.program().len(),
        0 | 1 => early.max(later),
        MANY.. if effort != BeamEffort::Thorough => 1,
        _ => later,
    };
    if is_modular && step > 0 { width.min(MODULAR_BUDGET / cost).max(1) } else { width }
}

/// Whether a step gains no more than the luckiest unit would from a residual of pure noise, or too
/// little for the faults that are allowed to add up to all of it. Residues give no such sign.
fn is_futile<V: Solver>(ranking: &Ranking<V>, before: f64, after: f64) -> bool {
    let observation = ranking.observation;
    let by_chance =
        libm::log(observation.program().len() as f64) / observation.observed.len() as f64;
    let least = match ranking.unit_leader() {
        Some(leader) if leader.residual.agreement == Agreement::Close => by_chance.min(0.1),
        _ => 0.1 / ranking.max_faults as f64,
    };
    observation.error_model.kind != ErrorKind::None && 1.0 - after / before < least
}

/// Offers a set. If it is exact, offers it without the units that it can spare, and says whether
/// what is left is few enough.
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

/// If several dead units are in the lead: offers the sets that lack one of them, or have another in
/// its place. Should one of those take the lead, it is challenged in turn.
pub(crate) fn dead_rivals<V: Solver>(ranking: &mut Ranking<V>) {
    let (observation, mut challenged) = (ranking.observation, Vec::new());
    for _ in 0..=ranking.max_faults {
        let Some(leader) = ranking.unit_leader().filter(|leader| leader.hypothesis.is_dead_units())
        else {
            return;
        };
        let nets = leader.hypothesis.nets();
        if nets.len() < 2 || nets == challenged {
            return;
        }
        let width = if leader.residual.agreement == Agreement::Exact { 0 } else { SWAPS };
        for rest in (0..nets.len()).map(|index| without(&nets, index)) {
            ranking.offer_dead(&rest);
            let residual = observation.residual_with_dead(&rest);
            let candidates = V::dead_candidates(observation, &rest, &residual, width);
            for net in
                candidates.last.into_iter().chain(candidates.best.into_iter().map(|(net, _)| net))
            {
                ranking.offer_dead(&with(&rest, net));
            }
        }
        challenged = nets;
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
