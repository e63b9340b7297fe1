//! One whole diagnosis: search, compare the leader with the rest, and give the verdict.

use super::causes::judge_causes;
use super::conventions::{Conventions, reconsider};
use super::diagnosis::{Diagnosis, Verdict};
use super::hypothesis::{Hypothesis, Site, unit_bits};
use super::model::{Agreement, Observation};
use super::probe::{are_regular, untested};
use super::ranking::{Ranking, Scored, outlier_left_by};
use super::relation::Comparer;
use super::search::{Conventionality, Found, Scope, search};
use super::solve::{Outlier, Solver, TwoSidedRun};
use super::standings::{Other, Standings};
use super::verdict::{Leader, MARGIN_BITS, Relation, verdict};
use super::{hints, settle};

/// Hypotheses further behind than this are too unlikely to count, even by the thousand.
const HORIZON_BITS: f64 = 2.0 * MARGIN_BITS;

/// If this many of the best hypotheses all leave an outlier, the outputs are unexplained.
const LEADERS_TRIED: usize = 16;

pub struct Conclusion {
    pub(crate) diagnosis: Diagnosis,
    /// Whether more probes are unlikely to change it.
    pub(crate) is_settled: bool,
    /// The description length of its best explanation.
    pub(crate) bits: f64,
}

pub(crate) fn conclude<V: Solver>(observation: &Observation<V>, scope: &Scope<V>) -> Conclusion {
    let mut ranking = Ranking::new(observation, scope.max_faults);
    let Found { conventions, causes } = search(&mut ranking, scope);
    let units = judge(&ranking, &conventions);
    let mut conclusion = judge_causes(observation, causes, ranking.healthy.energy, units)
        .unwrap_or_else(|| unexplained(observation, scope));
    // A stage that is wrong in any linear way can also drop a part, but that is the plainer story.
    if conclusion.diagnosis.has_unnamed_cause() && hints::lost(observation, scope).is_some() {
        conclusion = unexplained(observation, scope);
    }
    if !conventions.is_match() {
        hints::add(&ranking, scope, &mut conclusion.diagnosis);
    }
    match scope.conventions {
        Conventionality::None => conclusion,
        _ => reconsider(observation, scope, conclusion, conventions),
    }
}

fn unexplained<V: Solver>(observation: &Observation<V>, scope: &Scope<V>) -> Conclusion {
    let mut diagnosis = Diagnosis::new(Verdict::Unexplained, observation.probes());
    diagnosis.cleared =
        TwoSidedRun::of(observation).map(|ends| ends.cleared_stages()).unwrap_or_default();
    let is_settled =
        observation.probes() >= settle::probes_to_give_up(observation.design, scope.max_faults);
    Conclusion { diagnosis, is_settled, bits: f64::INFINITY }
}

/// The conclusion about faults in single units, unless none fit.
fn judge<V: Solver>(ranking: &Ranking<V>, conventions: &Conventions) -> Option<Conclusion> {
    let (observation, mut ranked) = (ranking.observation, ranking.ranked());
    if conventions.is_match() {
        // Free values, or gains on enough wires, can imitate any convention.
        let imitates =
            |h: &Hypothesis| h.has_free_sites() || (h.sites().len() > 1 && !h.is_all_dead());
        ranked.retain(|scored| !imitates(&scored.hypothesis));
    }
    let outliers = ranked.iter().take(LEADERS_TRIED).map(|&scored| outlier(observation, scored));
    let sound = outliers.enumerate().find(|&(_, left)| left != Outlier::Certain);
    let (first, left) = sound.unwrap_or((0, Outlier::Certain));
    let (&best, rest) = ranked[first..].split_first()?;
    let unseen = match best.hypothesis.is_healthy() {
        true => untested(observation, &best.residual),
        false => Vec::new(),
    };
    let leader = classify(observation, (best, left), conventions, unseen.len());
    let standings = Standings { ranking, best, others: compare(observation, best, rest) };
    let odds: Vec<(Relation, f64)> =
        standings.others.iter().map(|other| (other.relation, other.more_bits)).collect();
    let (diagnosis, is_settled) = match verdict(leader, &odds) {
        Verdict::Unexplained => return None,
        Verdict::Inconclusive => (standings.inconclusive(&unseen), false),
        Verdict::Healthy => {
            let enough = settle::probes_to_clear(observation, best);
            (standings.healthy(), observation.probes() >= enough)
        }
        Verdict::Located => (standings.located(), settle::is_located_for_good(&standings)),
    };
    Some(Conclusion { diagnosis, is_settled, bits: best.bits })
}

/// What a hypothesis leaves on the worst wire. One that leaves a certain outlier explains nothing.
fn outlier<V: Solver>(observation: &Observation<V>, scored: &Scored) -> Outlier {
    match scored.residual.agreement {
        Agreement::Close => outlier_left_by(observation, &scored.hypothesis),
        _ => Outlier::None,
    }
}

fn classify<V: Solver>(
    observation: &Observation<V>,
    (best, left): (&Scored, Outlier),
    conventions: &Conventions,
    untested: usize,
) -> Leader {
    match (left, best.hypothesis.is_healthy()) {
        (Outlier::Certain, _) => return Leader::None,
        (Outlier::Possible, true) => return Leader::Unproven,
        (Outlier::None, true) => return Leader::Healthy { untested },
        (_, false) => {}
    }
    // Another convention is likelier than a fault that does the same on one probe.
    let is_convention = conventions.is_match() && observation.probes() == 1;
    if is_convention || may_be_coincidence(observation, best) {
        Leader::Unproven
    } else {
        Leader::Faults
    }
}

/// Whether faults could fit as well as these do and yet be the wrong ones, with no rival in sight.
fn may_be_coincidence<V: Solver>(observation: &Observation<V>, best: &Scored) -> bool {
    let (design, sites) = (observation.design, best.hypothesis.sites());
    // A free value fits one output of its probe by itself. The other outputs are the evidence, and
    // they must hold more bits than it took to choose the units.
    let free = sites.iter().filter(|site| site.is_free()).count();
    let spare_values = (observation.outputs() - free) * observation.probes();
    let evidence = spare_values as f64 * observation.error_model.value_bits;
    let choice = sites.len() as f64 * unit_bits(observation.program());
    let is_underdetermined = free > 0 && evidence < choice + MARGIN_BITS;

    // In short words many sets fit roughly, and only for one unit with exact scores were all tried.
    let (is_close, is_set) = (best.residual.agreement == Agreement::Close, sites.len() > 1);
    let short_words_mislead =
        is_close && observation.has_short_words() && (is_set || design.paths_may_meet());

    // With few outputs only the models tell sets apart, so each unit needs one that shows clearly.
    let is_vague = free > 0 || observation.is_imprecise(&best.residual);
    let is_crowded = is_set && is_vague && observation.has_too_few_outputs_for(sites.len());

    // Where paths meet, free values beside another fault may be making up for a wrong guess at it.
    let free_values_compensate = is_close && is_set && free > 0 && design.paths_may_meet();

    // The adders of a chain all have one column, so only the sizes of the errors tell them apart.
    let is_coarse = observation.error_model.is_coarse(observation.probes()) && design.has_chains();

    // Where many wires carry zeros or equal values, two faults often add up to one wrong value.
    // They seldom add up to exactly what dead units would do.
    let is_exactly_dead = best.hypothesis.is_all_dead() && !is_close;
    let is_regular = || !is_exactly_dead && are_regular(design, observation.inputs);
    is_underdetermined
        || short_words_mislead
        || is_crowded
        || free_values_compensate
        || is_coarse
        || is_regular()
}

/// The hypotheses that could be rivals or equivalents, with how they stand to the best.
fn compare<'a, V: Solver>(
    observation: &Observation<V>,
    best: &Scored,
    rest: &[&'a Scored],
) -> Vec<Other<'a>> {
    let comparer = Comparer::new(observation, &best.hypothesis);
    let is_fitted = best.hypothesis.sites().iter().any(Site::is_fitted);
    let has_free = best.hypothesis.has_free_sites();
    let mut others = Vec::new();
    for &scored in rest {
        // Two kinds count as level with the best, whatever their bits: dead units that are exact,
        // since a fitted number can match by coincidence, and free values that could do the same.
        let is_exact = scored.residual.agreement == Agreement::Exact;
        let is_exactly_dead = is_fitted && is_exact && scored.hypothesis.is_all_dead();
        let is_level =
            is_exactly_dead || (has_free && comparer.is_interchangeable(&scored.hypothesis));
        let more_bits = if is_level { 0.0 } else { scored.bits - best.bits };
        // The same fault can be far longer to write on one unit than on another.
        let may_be_equivalent = scored.hypothesis.sites().len() == best.hypothesis.sites().len()
            && scored.residual.bits <= best.residual.bits + MARGIN_BITS;
        if more_bits < HORIZON_BITS || may_be_equivalent {
            let relation = comparer.relation(&scored.hypothesis);
            others.push(Other { scored, relation, more_bits });
        }
    }
    // A rival that blames all the places of an equivalent contradicts nothing that is reported.
    let equivalents = others.iter().filter(|other| other.relation == Relation::Equivalent);
    let equivalents: Vec<&Scored> = equivalents.map(|other| other.scored).collect();
    for other in others.iter_mut().filter(|other| other.relation == Relation::Rival) {
        if equivalents.iter().any(|e| comparer.covers(&other.scored.hypothesis, &e.hypothesis)) {
            other.relation = Relation::Superset;
        }
    }
    let is_refuted = |other: &Other| {
        other.relation == Relation::Rival
            && other.more_bits < HORIZON_BITS
            && outlier(observation, other.scored) == Outlier::Certain
    };
    others.retain(|other| !is_refuted(other));
    others
}
