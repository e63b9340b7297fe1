//! Reasons why the leader may fit by coincidence, even if no rival was found.

use crate::diagnose::model::{Agreement, Observation};
use crate::diagnose::probe::{are_generic, are_regular};
use crate::diagnose::propose::Search;
use crate::diagnose::score::{MARGIN_BITS, Scored, unit_bits};
use crate::diagnose::solve::{Outlier, Solver};

/// In short words, a cause can fit fewer values than this by chance.
const MIN_VALUES_IN_SHORT_WORDS: usize = 256;
/// If fewer values than this are a last digit off, many small faults would give the same outputs.
const MIN_LAST_DIGIT_CHANGES: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// Some adders could be dead without the probes showing it.
    UntestedAdders,
    /// On the one probe, an error on one net may be a fault or the bias of truncation.
    PossibleOutlier,
    /// The device is bit-exact, and the leader matches it only closely.
    NotBitExact,
    /// Another convention also fits the one probe.
    ConventionFitsToo,
    /// After fitting, too few values remain to check the choice of units.
    TooFewValues,
    /// The match is only close, and the words are so short that many hypotheses come as close.
    ShortWords,
    /// There are under two outputs for each fault, so other nets could carry the same errors.
    TooFewOutputs,
    /// Where paths meet, an unmodelled fault may compensate for a wrong guess at another fault.
    CompensatingFaults,
    /// Only a few last digits differ.
    TooFewChanges,
    /// The part of a folded core explains less than half of the residual.
    ExplainsLittle,
    /// In a folded core, a group with no model may be imitating several broken parts.
    NotAPart,
    /// The probes hold too few bits to distinguish the candidates.
    CoarseProbes,
    /// The inputs hold many nets at zero, where two faults often add up to one wrong value.
    RegularInputs,
}

pub(crate) fn doubt_about_health<V: Solver>(
    observation: &Observation<V>,
    leader: &Scored,
    untested: usize,
) -> Option<Doubt> {
    if untested > 0 {
        Some(Doubt::UntestedAdders)
    } else if observation.probes() == 1
        && leader.hypothesis.outlier(observation, &leader.residual) == Outlier::Possible
    {
        Some(Doubt::PossibleOutlier)
    } else {
        None
    }
}

type Test<V> = fn(&Search<V>, &Scored) -> bool;

/// The first doubt that applies to a hypothesis that blames some units.
pub(crate) fn doubt_about_faults<V: Solver>(search: &Search<V>, leader: &Scored) -> Option<Doubt> {
    let tests: [(Doubt, Test<V>); 11] = [
        (Doubt::NotBitExact, not_bit_exact),
        (Doubt::ConventionFitsToo, convention_fits_too),
        (Doubt::TooFewValues, too_few_values),
        (Doubt::ShortWords, short_words),
        (Doubt::TooFewOutputs, too_few_outputs),
        (Doubt::CompensatingFaults, compensating_faults),
        (Doubt::TooFewChanges, too_few_changes),
        (Doubt::ExplainsLittle, explains_little),
        (Doubt::NotAPart, not_a_part),
        (Doubt::RegularInputs, regular_inputs),
        (Doubt::CoarseProbes, coarse_probes),
    ];
    tests.into_iter().find(|(_, applies)| applies(search, leader)).map(|(doubt, _)| doubt)
}

fn not_bit_exact<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    search.observation.design.is_bit_exact && leader.residual.agreement != Agreement::Exact
}

fn convention_fits_too<V: Solver>(search: &Search<V>, _: &Scored) -> bool {
    search.conventions.has_usual_match() && search.observation.probes() == 1
}

/// A fitted number reproduces one value by itself. The other values are the evidence, and must hold
/// more bits than were needed to choose the hypothesis.
fn too_few_values<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    let (observation, hypothesis) = (search.observation, &leader.hypothesis);
    let unmodelled = hypothesis.units().iter().filter(|fault| fault.is_unmodelled()).count();
    let choice_bits = if hypothesis.has_modelled_causes() {
        leader.bits - leader.residual.bits + MARGIN_BITS
    } else if hypothesis.has_causes() {
        3.0 * MARGIN_BITS
    } else if unmodelled > 0 {
        hypothesis.units().len() as f64 * unit_bits(observation.program())
    } else {
        return false;
    };
    let fitted = unmodelled * observation.probes() + hypothesis.cause_parameters();
    let spare = observation.observed.len().saturating_sub(fitted);
    spare as f64 * observation.error_model.value_bits < choice_bits + MARGIN_BITS
}

/// In short words, the search is exhaustive only for one unit in a circuit whose paths never meet.
fn short_words<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    let (observation, hypothesis) = (search.observation, &leader.hypothesis);
    let may_have_missed_a_rival = match hypothesis.has_causes() {
        true => observation.observed.len() < MIN_VALUES_IN_SHORT_WORDS,
        false => hypothesis.units().len() > 1 || observation.design.paths_may_meet(),
    };
    leader.residual.agreement == Agreement::Close
        && observation.has_short_words()
        && may_have_missed_a_rival
}

/// Only precise models can then distinguish the sets. A cause counts as two faults.
fn too_few_outputs<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    let (observation, hypothesis) = (search.observation, &leader.hypothesis);
    let faults = if hypothesis.has_causes() { 2 } else { hypothesis.units().len() };
    faults > 1
        && observation.has_too_few_outputs_for(faults)
        && (hypothesis.has_unmodelled_units() || observation.is_imprecise(&leader.residual))
}

fn compensating_faults<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    leader.residual.agreement == Agreement::Close
        && leader.hypothesis.units().len() > 1
        && leader.hypothesis.has_unmodelled_units()
        && search.observation.design.paths_may_meet()
}

/// The search is exhaustive only for the low bits of single units, and only within its budget.
fn too_few_changes<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    let (observation, hypothesis) = (search.observation, &leader.hypothesis);
    (hypothesis.has_fitted_numbers()
        || !hypothesis.parts().is_empty()
        || search.ranking.has_untried_low_bits)
        && observation.error_model.is_within_last_digits()
        && observation.changed() < MIN_LAST_DIGIT_CHANGES
}

/// A small error spreads into every later part, and any of them can explain a little of it.
fn explains_little<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    !leader.hypothesis.parts().is_empty()
        && search.observation.design.noise.is_none()
        && 2.0 * leader.residual.energy > search.ranking.healthy.energy
}

fn not_a_part<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    search.observation.program().binding.is_some()
        && leader.hypothesis.has_unmodelled_cause()
        && leader.hypothesis.parts().is_empty()
}

/// Two faults seldom add up to exactly what dead units would do, so those are exempt.
fn regular_inputs<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    let is_exactly_dead =
        leader.hypothesis.is_dead_units() && leader.residual.agreement == Agreement::Exact;
    !is_exactly_dead && are_regular(search.observation.design, search.observation.inputs)
}

/// The adders of a chain all have the same column, so only the sizes of the errors distinguish them.
fn coarse_probes<V: Solver>(search: &Search<V>, leader: &Scored) -> bool {
    let observation = search.observation;
    match leader.hypothesis.has_causes() {
        true => !are_generic(observation),
        false => {
            observation.error_model.has_too_few_bits(observation.probes())
                && observation.design.has_chains()
        }
    }
}
