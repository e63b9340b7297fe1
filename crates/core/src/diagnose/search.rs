//! The order in which the proposers are asked. The cheap ones come first, and the search stops
//! once those that are left could not come up with a rival.

use super::causes::{ButterflyRatios, Candidate, renaming, search_causes, search_parts};
use super::conventions::Conventions;
use super::hypothesis::{Hypothesis, Site};
use super::model::{Agreement, ErrorKind};
use super::probe::are_generic;
use super::propose::{Effort, dead_rivals, dead_units, one_unit, pairs, several_units};
use super::ranking::{Ranking, outlier_left_by};
use super::solve::{Outlier, Solver};
use crate::build::Spec;

/// Up to this many nets, conventions are cheap enough to be checked even when one unit fits.
const CONVENTIONS_ARE_CHEAP: usize = 100_000;

/// Up to this many instructions for all probes, several faults are sought even below the rounding.
const SMALL_FAULTS_BUDGET: usize = 100_000;

/// Up to this many instructions for all probes, dead units are sought before causes.
const DEAD_UNITS_FIRST: usize = 1_500;

/// A circuit with up to this many outputs is tiny.
const TINY: usize = 8;

/// What to look for.
#[derive(Debug, Clone)]
pub struct Scope<V> {
    pub(crate) max_faults: usize,
    /// The transform whose other conventions are tried.
    pub(crate) transform: Option<Spec>,
    pub(crate) conventions: Conventionality,
    /// What impulses have shown of a butterfly, if the device has been sent any.
    pub(crate) butterfly: Option<ButterflyRatios<V>>,
}

/// What to do about other conventions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conventionality {
    /// Nothing: one has been undone already.
    None,
    /// Report one that fits, and leave the outputs unexplained.
    Strict,
    /// Give the verdict under one that fits.
    Any,
}

/// What a search finds besides faults in single units.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) conventions: Conventions,
    pub(crate) causes: Vec<Candidate>,
}

/// Fills the ranking.
pub(crate) fn search<V: Solver>(ranking: &mut Ranking<V>, scope: &Scope<V>) -> Found {
    if ranking.healthy.agreement == Agreement::Exact {
        return Found::default();
    }
    // In a folded core, one broken part with a model is plainer than any faults in the graph.
    let (unexplained, is_off) =
        (ranking.healthy.energy, ranking.healthy.agreement == Agreement::Mismatch);
    let mut parts = match scope.max_faults {
        0 => Vec::new(),
        _ => search_parts(ranking.observation, unexplained, is_off),
    };
    let is_settled = parts.iter().any(Candidate::is_named);
    let mut found = if is_settled { Found::default() } else { search_graph(ranking, scope) };
    // Nor is a group with no model, which is no piece of hardware, a rival to a part that fits.
    found.causes.retain(|cause| cause.is_named() || parts.is_empty());
    found.causes.append(&mut parts);
    found
}

fn search_graph<V: Solver>(ranking: &mut Ranking<V>, scope: &Scope<V>) -> Found {
    let observation = ranking.observation;
    if scope.max_faults > 0 {
        one_unit(ranking);
    }
    // If one dead unit is exact, any two faults cost more than the margin over it.
    if ranking.exact_dead_unit().is_some() {
        return Found::default();
    }

    let needs_no_set = ranking.leader().is_some();
    let is_small_enough_for_causes = observation.program().len() <= CONVENTIONS_ARE_CHEAP;
    let (mut found, transform) = (Found::default(), scope.transform.as_ref());
    let is_off = ranking.healthy.agreement == Agreement::Mismatch;
    let tries_conventions = is_off && scope.conventions != Conventionality::None;
    // One unit can imitate a convention only in a tiny circuit, or on one probe.
    let may_imitate =
        is_small_enough_for_causes && (observation.probes() == 1 || observation.outputs() <= TINY);
    if tries_conventions && (may_imitate || !needs_no_set) {
        found.conventions = Conventions::usual(observation, transform);
    }
    if scope.max_faults < 2 || is_beyond_doubt(ranking) {
        return found;
    }

    // Faults that are smaller than rounding can be found only if they reproduce every bit.
    let may_be_exact =
        observation.design.has_words() && observation.simulation_cost() <= SMALL_FAULTS_BUDGET;
    if !found.conventions.is_match() && (may_be_exact || !leaves_only_rounding(ranking)) {
        several_units(ranking);
    }
    // In a small circuit the search for dead units is the quicker, and in a large one that for causes.
    let is_small = observation.simulation_cost() <= DEAD_UNITS_FIRST;
    if is_small {
        seek_dead_units(ranking, needs_no_set);
    }
    if is_off && observation.is_small_enough_for_causes() && !found.conventions.is_match() {
        seek_causes(ranking, scope, &mut found);
    }
    let is_explained = found.conventions.is_match() || !found.causes.is_empty();
    let is_sure = is_explained && are_generic(observation);
    if !is_small && !is_sure {
        seek_dead_units(ranking, needs_no_set);
    }
    if !is_explained && may_have_a_pair_as_rival(ranking) {
        pairs(ranking);
    }
    if ranking.leader().is_none() && !is_explained {
        dead_units(ranking, Effort::Thorough);
    }
    dead_rivals(ranking);
    found
}

/// `needs_no_set` says that "healthy", or one unit, fits already.
fn seek_dead_units<V: Solver>(ranking: &mut Ranking<V>, needs_no_set: bool) {
    if is_beyond_doubt(ranking) || leaves_only_rounding(ranking) {
        return;
    }
    // On generic inputs a set of dead units seldom fits by coincidence, so if something simple fits
    // already, a glance is enough.
    let observation = ranking.observation;
    let is_simple = needs_no_set || ranking.exact_leader().is_some_and(Hypothesis::is_all_dead);
    let is_generic = || observation.design.noise.is_some() || are_generic(observation);
    let effort = if is_simple && is_generic() { Effort::Glance } else { Effort::Usual };
    dead_units(ranking, effort);
}

/// Shared causes, and the rarer conventions.
fn seek_causes<V: Solver>(ranking: &Ranking<V>, scope: &Scope<V>, found: &mut Found) {
    let (observation, unexplained) = (ranking.observation, ranking.healthy.energy);
    let leader = ranking.leader().map(|leader| &leader.hypothesis);
    if let Some(few) = leader.filter(|leader| !may_hide_more(leader, observation.outputs())) {
        found.causes = renaming(observation, unexplained, few);
        return;
    }
    if scope.conventions != Conventionality::None && !leader.is_some_and(Hypothesis::is_all_dead) {
        found.conventions = Conventions::thorough(observation, scope.transform.as_ref());
    }
    if !found.conventions.is_match() {
        found.causes = search_causes(observation, unexplained, scope.butterfly.as_ref());
    }
}

/// Whether the leader takes as many bits as two units with free values might.
fn may_have_a_pair_as_rival<V: Solver>(ranking: &Ranking<V>) -> bool {
    ranking.leader().is_none_or(|leader| match leader.hypothesis.sites().len() {
        0 | 1 => false,
        2 => leader.hypothesis.has_free_sites(),
        _ => true,
    })
}

/// Whether faults are so many that they could imitate a whole stage or another order.
fn may_hide_more(leader: &Hypothesis, outputs: usize) -> bool {
    let (faults, is_all_free) = (leader.sites().len(), leader.sites().iter().all(Site::is_free));
    faults > 3 && (4 * faults >= outputs || (is_all_free && faults > 4))
}

/// Whether the leader has named models that reproduce generic probes exactly, besides the one that
/// a parameter was fitted on. A set of dead units could do as well only by being equivalent to it.
fn is_beyond_doubt<V: Solver>(ranking: &Ranking<V>) -> bool {
    let (observation, Some(leader)) = (ranking.observation, ranking.exact_leader()) else {
        return false;
    };
    let checked = observation.probes() - usize::from(leader.sites().iter().any(Site::is_fitted));
    !leader.is_all_dead()
        && !leader.has_free_sites()
        && !observation.error_model.is_coarse(checked)
        && are_generic(observation)
}

/// Whether the leader leaves some rounding error, and no outlier in it.
fn leaves_only_rounding<V: Solver>(ranking: &Ranking<V>) -> bool {
    let observation = ranking.observation;
    observation.error_model.kind == ErrorKind::Rounding
        && ranking.leader().is_some_and(|leader| {
            leader.residual.agreement == Agreement::Close
                && outlier_left_by(observation, &leader.hypothesis) == Outlier::None
        })
}
