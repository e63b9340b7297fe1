//! The order of the search. Cheap proposers come first, and each is skipped unless it could change
//! the verdict.

use super::causes::{causes_of_leading_faults, shared_causes};
use super::conventions::Conventions;
use super::impairments::{offer_noise, offer_overflow, offer_port_loss, offer_silence};
use super::parts::folded_parts;
use super::search::{Scope, Search};
use super::units::{
    BeamEffort, along_a_chain, dead_rivals, dead_units, low_bits, on_real_wires, one_unit, pairs,
    several_units,
};
use super::wiring::wiring_near_faults;
use crate::diagnose::model::Observation;
use crate::diagnose::probe::are_generic;
use crate::diagnose::score::{Hypothesis, Ranking};
use crate::diagnose::solve::{Outlier, Solver};

/// Up to this many instructions for all probes, dead units are sought before shared causes. That is
/// quicker there, and a few dead units are then reported as such, and not as dead ports.
const MAX_COST_FOR_DEAD_UNITS_FIRST: usize = 1_500;
/// If this many of the best hypotheses all leave an outlier, the rest are not checked but removed.
const MAX_LEADERS_CHECKED: usize = 16;

struct Pass<V: Solver> {
    is_needed: fn(&Search<V>) -> bool,
    run: fn(&mut Search<V>),
}

/// Runs the passes in order, and returns what they have found.
pub(crate) fn run_passes<'a, V: Solver>(
    observation: &'a Observation<'a, V>,
    scope: &'a Scope<V>,
) -> Search<'a, V> {
    let mut search = Search::new(observation, scope);
    for pass in passes() {
        if search.is_finished() {
            break;
        } else if (pass.is_needed)(&search) {
            (pass.run)(&mut search);
        }
    }
    search
}

fn passes<V: Solver>() -> Vec<Pass<V>> {
    let pass = |is_needed, run| Pass::<V> { is_needed, run };
    vec![
        // One fault, or a usual convention.
        pass(|s| s.seeks_faults(), |s| folded_parts(&mut s.ranking)),
        pass(|s| s.seeks_faults(), |s| one_unit(&mut s.ranking)),
        pass(may_be_in_a_chain, |s| along_a_chain(&mut s.ranking)),
        pass(may_be_a_low_bit, |s| low_bits(&mut s.ranking)),
        pass(may_be_a_usual_convention, usual_conventions),
        // Several faults.
        pass(may_be_several_units, |s| several_units(&mut s.ranking)),
        pass(may_be_on_real_wires, |s| on_real_wires(&mut s.ranking)),
        pass(|s| is_small(s) && s.seeks_dead_sets(), dead_sets),
        // Whole groups, and the rarer conventions.
        pass(
            |s| s.seeks_causes() && s.few_units_fit(),
            |s| causes_of_leading_faults(&mut s.ranking),
        ),
        pass(may_be_wiring, |s| wiring_near_faults(&mut s.ranking)),
        pass(may_be_a_rare_convention, all_conventions),
        pass(|s| s.seeks_causes() && !s.few_units_fit(), causes),
        // The slow searches for several faults, and for their rivals.
        pass(|s| !is_small(s) && s.seeks_dead_sets() && !group_is_confirmed(s), dead_sets),
        pass(|s| may_be_a_missed_set(s) && s.a_pair_may_be_a_rival(), |s| pairs(&mut s.ranking)),
        pass(|s| may_be_a_missed_set(s) && s.ranking.unit_leader().is_none(), thorough_dead_sets),
        pass(|s| s.dead_units_lead(), |s| dead_rivals(&mut s.ranking)),
        // Removing hypotheses that fit, but explain nothing.
        pass(|s| s.conventions.has_usual_match(), |s| remove_imitations(&mut s.ranking)),
        pass(|_| true, |s| remove_leaders_with_outliers(&mut s.ranking)),
        // Impairments, and the conventions that were skipped above.
        pass(|s| s.nothing_fits(), |s| offer_silence(&mut s.ranking)),
        pass(|s| s.lacks_an_explanation() && can_try_all_conventions(s), port_losses),
        pass(may_be_overflow, |s| offer_overflow(&mut s.ranking)),
        pass(|s| s.nothing_fits() && s.seeks_faults(), |s| offer_noise(&mut s.ranking)),
        pass(may_be_a_skipped_convention, all_conventions),
    ]
}

/// The models along a chain can be compared only with two probes or more.
fn may_be_in_a_chain<V: Solver>(s: &Search<V>) -> bool {
    s.observation.probes() > 1 && s.observation.design.has_chains()
}

fn may_be_a_low_bit<V: Solver>(s: &Search<V>) -> bool {
    let is_fixed_point = s.observation.design.output_step() > 0.0;
    s.seeks_faults() && is_fixed_point && s.observation.error_model.is_within_last_digits()
}

fn may_be_a_usual_convention<V: Solver>(s: &Search<V>) -> bool {
    s.seeks_conventions() && (!s.at_most_one_unit_fits() || s.one_unit_may_imitate_a_convention())
}

fn may_be_several_units<V: Solver>(s: &Search<V>) -> bool {
    s.seeks_several()
        && !s.conventions.has_usual_match()
        && (s.seeks_faults_below_rounding() || !s.only_rounding_is_left())
}

fn may_be_on_real_wires<V: Solver>(s: &Search<V>) -> bool {
    s.observation.program().has_conjugators() && !s.conventions.has_usual_match()
}

/// In a circuit that can be run backwards, the search for causes finds such mistakes.
fn may_be_wiring<V: Solver>(s: &Search<V>) -> bool {
    s.seeks_causes()
        && s.few_units_fit()
        && s.ranking.leader().is_some_and(|leader| leader.hypothesis.has_unmodelled_units())
        && s.observation.design.network().is_none()
}

fn may_be_a_rare_convention<V: Solver>(s: &Search<V>) -> bool {
    s.seeks_causes() && s.seeks_conventions() && !s.few_units_fit() && !s.dead_units_lead()
}

fn may_be_a_missed_set<V: Solver>(s: &Search<V>) -> bool {
    s.seeks_several() && !s.group_fits()
}

fn may_be_a_skipped_convention<V: Solver>(s: &Search<V>) -> bool {
    can_try_all_conventions(s)
        && !s.conventions.is_thorough
        && (s.lacks_an_explanation() || s.leader_may_imitate_a_convention())
}

fn can_try_all_conventions<V: Solver>(s: &Search<V>) -> bool {
    s.seeks_conventions() && s.observation.is_small_enough_for_causes()
}

fn group_is_confirmed<V: Solver>(s: &Search<V>) -> bool {
    s.group_fits() && are_generic(s.observation)
}

fn is_small<V: Solver>(s: &Search<V>) -> bool {
    s.observation.simulation_cost() <= MAX_COST_FOR_DEAD_UNITS_FIRST
}

fn usual_conventions<V: Solver>(search: &mut Search<V>) {
    search.conventions = Conventions::usual(search.observation, search.scope.transform.as_ref());
}

fn causes<V: Solver>(search: &mut Search<V>) {
    shared_causes(&mut search.ranking, search.scope.butterfly.as_ref());
}

fn port_losses<V: Solver>(search: &mut Search<V>) {
    offer_port_loss(&mut search.ranking, search.scope.transform.as_ref());
}

fn thorough_dead_sets<V: Solver>(search: &mut Search<V>) {
    dead_units(&mut search.ranking, BeamEffort::Thorough);
}

/// On generic inputs a set of dead units seldom fits by coincidence. So if something simple fits
/// already, a brief search is enough.
fn dead_sets<V: Solver>(search: &mut Search<V>) {
    let is_simple = search.at_most_one_unit_fits()
        || search.ranking.exact_unit_leader().is_some_and(Hypothesis::is_dead_units);
    let is_brief =
        is_simple && (search.observation.design.noise.is_some() || are_generic(search.observation));
    dead_units(&mut search.ranking, if is_brief { BeamEffort::Brief } else { BeamEffort::Usual });
}

fn all_conventions<V: Solver>(search: &mut Search<V>) {
    search.conventions = Conventions::thorough(search.observation, search.scope.transform.as_ref());
}

/// Whether nothing fits, or unit faults lead that an overflow could have caused.
fn may_be_overflow<V: Solver>(search: &Search<V>) -> bool {
    !search.conventions.has_usual_match()
        && search.ranking.leader().is_none_or(|leader| leader.hypothesis.has_live_units())
}

/// Unmodelled faults, or gains on enough units, can imitate any convention.
fn remove_imitations<V: Solver>(ranking: &mut Ranking<V>) {
    let imitates =
        |h: &Hypothesis| h.has_unmodelled_units() || (h.units().len() > 1 && !h.is_dead_units());
    ranking.retain(|scored| !imitates(&scored.hypothesis));
}

/// The test for an outlier is too slow for every unit fault that is offered, so it is made here,
/// from the leader down to the first that passes.
fn remove_leaders_with_outliers<V: Solver>(ranking: &mut Ranking<V>) {
    for _ in 0..MAX_LEADERS_CHECKED {
        let Some(leader) = ranking.leader().filter(|leader| !leader.hypothesis.units().is_empty())
        else {
            return;
        };
        if leader.hypothesis.outlier(ranking.observation, &leader.residual) != Outlier::Certain {
            return;
        }
        let refuted = leader.hypothesis.clone();
        ranking.retain(|scored| scored.hypothesis != refuted);
    }
    ranking.retain(|scored| scored.hypothesis.units().is_empty());
}
