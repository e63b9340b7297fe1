//! The leader of a finished search, any doubt about it, and how the other hypotheses relate to it.

use super::doubts::{Doubt, doubt_about_faults, doubt_about_health};
use crate::diagnose::model::{Agreement, Observation, Residual};
use crate::diagnose::probe::untested;
use crate::diagnose::propose::Search;
use crate::diagnose::score::{
    Comparer, Impairment, MARGIN_BITS, NEGLIGIBLE_BITS, Relation, Scored,
};
use crate::diagnose::solve::{Outlier, Solver};
use crate::program::Net;

/// All that a verdict depends on. It holds no simulator.
pub(crate) struct Standings {
    /// `None` if no faults reproduce the outputs, and "healthy" does not either.
    pub(crate) leader: Option<Scored>,
    pub(crate) doubt: Option<Doubt>,
    /// The hypotheses that are near the leader or may be equivalent to it, best first.
    pub(crate) others: Vec<Other>,
    /// If the leader is healthy: the adders that could be dead without the probes showing it.
    pub(crate) untested: Vec<Net>,
    /// The leader's impairment, or else the best of those that cannot be simulated.
    pub(crate) impairment: Option<Impairment>,
    /// The residual of "healthy".
    pub(crate) healthy: Residual,
}

pub(crate) struct Other {
    pub(crate) scored: Scored,
    pub(crate) relation: Relation,
    pub(crate) bits_behind: f64,
}

impl Standings {
    pub(crate) fn unexplained() -> Self {
        let healthy = Residual::mismatch(f64::INFINITY);
        Self {
            leader: None,
            doubt: None,
            others: Vec::new(),
            untested: Vec::new(),
            impairment: None,
            healthy,
        }
    }

    pub(crate) fn of<V: Solver>(search: &Search<V>) -> Self {
        let (observation, mut ranked) = (search.observation, search.ranking.ranked());
        // An impairment that cannot be simulated gives a hint, and never a verdict.
        let is_simulated = |scored: &&Scored| scored.residual.agreement != Agreement::Mismatch;
        let hints =
            ranked.iter().take(1).chain(ranked.iter().filter(|scored| !is_simulated(scored)));
        let impairment = hints.filter_map(|scored| scored.hypothesis.impairment()).next().cloned();
        let mut standings =
            Self { impairment, healthy: search.ranking.healthy, ..Self::unexplained() };
        let Some(mut leader) = ranked.first().copied().filter(is_simulated) else {
            return standings;
        };

        if leader.hypothesis.blames_nothing() {
            standings.untested = untested(observation, &leader.residual);
            standings.doubt = doubt_about_health(observation, leader, standings.untested.len());
        } else {
            standings.doubt = doubt_about_faults(search, leader);
        }
        // A cause claims more than the unit faults that fit as well. If only the cause is in doubt, they
        // lead. It is still their rival, unless it is equivalent to them or includes them.
        if standings.doubt.is_some()
            && leader.hypothesis.has_causes()
            && let Some(units) =
                search.ranking.unit_leader().filter(|units| !units.hypothesis.blames_nothing())
            && units.hypothesis.outlier(observation, &units.residual) != Outlier::Certain
            && doubt_about_faults(search, units).is_none()
        {
            (leader, standings.doubt) = (units, None);
        }
        ranked.retain(|scored| is_simulated(scored) && !std::ptr::eq(*scored, leader));
        Self {
            others: compare(observation, leader, &ranked),
            leader: Some(leader.clone()),
            ..standings
        }
    }

    pub(crate) fn those(&self, relation: Relation) -> impl Iterator<Item = &Scored> {
        self.others
            .iter()
            .filter(move |other| other.relation == relation)
            .map(|other| &other.scored)
    }

    /// Other models for the leader's units that are too close behind to be ruled out.
    pub(crate) fn close_other_models(&self) -> impl Iterator<Item = &Scored> {
        let is_close = |other: &&Other| {
            other.relation == Relation::OtherModel && other.bits_behind < MARGIN_BITS
        };
        self.others.iter().filter(is_close).map(|other| &other.scored)
    }
}

/// The hypotheses that could be rivals or equivalents of the leader.
fn compare<V: Solver>(
    observation: &Observation<V>,
    leader: &Scored,
    rest: &[&Scored],
) -> Vec<Other> {
    let (ours, mut others) = (&leader.hypothesis, Vec::new());
    let comparer = Comparer::new(observation, ours);
    for &scored in rest {
        let theirs = &scored.hypothesis;
        // Two kinds count as level with unit faults, whatever their score. Dead units that are exact do,
        // since a fitted number can match by coincidence. So do unmodelled faults with the same span.
        let is_exactly_dead =
            scored.residual.agreement == Agreement::Exact && theirs.is_dead_units();
        let is_level = (is_exactly_dead && ours.has_fitted_numbers() && !ours.has_causes())
            || (ours.has_unmodelled_units() && comparer.is_interchangeable(theirs));
        let bits_behind = if is_level { 0.0 } else { scored.bits - leader.bits };
        // The same effect can cost far more on one unit than on another, or as a set of dead units.
        let may_be_equivalent = match ours.has_causes() {
            true => theirs.is_dead_units(),
            false => !theirs.has_causes() && theirs.units().len() == ours.units().len(),
        } && scored.residual.bits <= leader.residual.bits + MARGIN_BITS;
        if bits_behind < NEGLIGIBLE_BITS || may_be_equivalent {
            others.push(Other {
                scored: scored.clone(),
                relation: comparer.relation(theirs),
                bits_behind,
            });
        }
    }
    // A rival that blames all the places of an equivalent contradicts nothing that is reported.
    let is_equivalent = |other: &&Other| {
        other.relation == Relation::Equivalent && !other.scored.hypothesis.has_causes()
    };
    let equivalents: Vec<_> =
        others.iter().filter(is_equivalent).map(|other| other.scored.hypothesis.clone()).collect();
    for other in others.iter_mut().filter(|other| other.relation == Relation::Rival) {
        if equivalents
            .iter()
            .any(|equivalent| comparer.covers(&other.scored.hypothesis, equivalent))
        {
            other.relation = Relation::Superset;
        }
    }
    others.retain(|Other { scored, relation, bits_behind }| {
        *relation != Relation::Rival
            || *bits_behind >= NEGLIGIBLE_BITS
            || scored.hypothesis.outlier(observation, &scored.residual) != Outlier::Certain
    });
    others
}
