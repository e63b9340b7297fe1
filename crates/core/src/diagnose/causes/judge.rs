//! The verdict on shared causes, and whether they lead the faults in single units.

use rustc_hash::FxHashSet;

use super::bench::Candidate;
use crate::circuit::Unit;
use crate::diagnose::conclusion::Conclusion;
use crate::diagnose::diagnosis::{Diagnosis, Suspect, Verdict};
use crate::diagnose::model::{Agreement, Observation, RandomCheck};
use crate::diagnose::probe::{are_generic, are_regular};
use crate::diagnose::settle;
use crate::diagnose::solve::Solver;
use crate::diagnose::verdict::{Leader, MARGIN_BITS, Relation, verdict};
use crate::fault::{Cause, Fault, Model};
use crate::sorting::sort_by;

/// Two fitted causes are the same if they differ by less than this share of their effect.
const ALIKE: f64 = 0.03;
/// So many of the next best are compared with the leader.
const COMPARED: usize = 8;
/// In short words, fewer values than this can fit a cause roughly by chance.
const FEW_VALUES: usize = 256;
/// If fewer values than this are a last digit off, the low bits of many parts would do the same.
const FEW_CHANGES: usize = 16;

/// `units` is the conclusion about single units, if some fit. Returns the one that stands.
pub(crate) fn judge_causes<V: Solver>(
    observation: &Observation<V>,
    mut candidates: Vec<Candidate>,
    unexplained: f64,
    units: Option<Conclusion>,
) -> Option<Conclusion> {
    // Faults that each have a model say more than a group that has none, unless they fill it.
    let is_located =
        units.as_ref().is_some_and(|units| units.diagnosis.verdict == Verdict::Located);
    let is_filled =
        |c: &Candidate| c.faults.len() > 2 && 4 * c.faults.len() >= observation.outputs();
    let is_port = |c: &Candidate| c.findings[0].cause.group.role().is_none();
    candidates.retain(|c| c.is_named() || !is_located || is_filled(c) || is_port(c));
    sort_by(&mut candidates, |a, b| a.bits.total_cmp(&b.bits));
    let Some((best, rest)) = candidates.split_first() else { return units };
    let leader = if may_be_coincidence(observation, best, unexplained) {
        Leader::Unproven
    } else {
        Leader::Faults
    };
    let is_behind = units.as_ref().is_some_and(|units| units.bits < best.bits);
    let suspects = units.as_ref().map_or(&[][..], |units| &units.diagnosis.suspects);
    let is_firm = is_located || suspects.first().is_some_and(|best| are_dead(&best.faults));
    if (is_behind && (best.is_named() || !is_located || !best.parts().is_empty()))
        || (is_firm && leader == Leader::Unproven)
    {
        return units;
    }

    let check = RandomCheck::new(observation.design.simulator, 0);
    let relation = |faults: &[Fault]| {
        let blamed: FxHashSet<Unit> = faults.iter().map(Fault::unit).collect();
        if check.agree(&best.faults, faults, ALIKE) {
            Relation::Equivalent
        } else if best.faults.iter().all(|fault| blamed.contains(&fault.unit())) {
            Relation::Superset
        } else {
            Relation::Rival
        }
    };
    // Two parts of a folded core are different hardware, whatever nets they have in common.
    let to_candidate = |other: &Candidate| match (best.parts(), other.parts()) {
        (own, theirs) if own.is_empty() || theirs.is_empty() => relation(&other.faults),
        (own, theirs) if own == theirs => Relation::Renaming,
        _ if relation(&other.faults) == Relation::Equivalent => Relation::Equivalent,
        _ => Relation::Rival,
    };
    let near =
        rest.iter().take(COMPARED).filter(|other| other.bits < best.bits + 2.0 * MARGIN_BITS);
    let others: Vec<(&Candidate, Relation)> = near.map(|c| (c, to_candidate(c))).collect();
    let mut odds: Vec<(Relation, f64)> =
        others.iter().map(|(c, r)| (*r, c.bits - best.bits)).collect();
    let best_units = units.as_ref().and_then(|u| Some((u.diagnosis.suspects.first()?, u.bits)));
    let best_units = best_units.filter(|(_, bits)| *bits < best.bits + MARGIN_BITS);
    odds.extend(best_units.map(|(suspect, bits)| (relation(&suspect.faults), bits - best.bits)));

    let verdict = verdict(leader, &odds);
    let mut diagnosis = Diagnosis::leaving(verdict, observation, &best.residual);
    let causes =
        |c: &Candidate| -> Vec<Cause> { c.findings.iter().map(|f| f.cause.clone()).collect() };
    let suspect = |c: &Candidate| Suspect {
        causes: causes(c),
        ..Suspect::new(c.faults.clone(), c.residual.energy, unexplained)
    };
    let those =
        |wanted| others.iter().filter(move |(_, relation)| *relation == wanted).map(|(c, _)| *c);
    diagnosis.suspects = vec![suspect(best)];
    if verdict == Verdict::Located {
        diagnosis.faults = best.faults.clone();
        diagnosis.causes = best.findings.clone();
        diagnosis.stand_ins = vec![Vec::new(); best.faults.len()];
        let equivalents = those(Relation::Equivalent)
            .filter(|c| c.is_named() == best.is_named() && c.faults != best.faults);
        (diagnosis.equivalent, diagnosis.equivalent_causes) =
            equivalents.map(|c| (c.faults.clone(), causes(c))).unzip();
    } else {
        diagnosis.suspects.extend(those(Relation::Rival).map(suspect));
        diagnosis.suspects.extend(best_units.map(|(suspect, _)| suspect.clone()));
    }
    if let Some(units) = units.filter(|_| is_located && verdict == Verdict::Located) {
        keep_dead_sets(&mut diagnosis, units.diagnosis);
    }
    let enough = settle::probes_for_a_cause(observation, &best.residual, &best.findings[0].cause);
    let is_settled = verdict == Verdict::Located && observation.probes() >= enough;
    Some(Conclusion { diagnosis, is_settled, bits: best.bits })
}

/// If dead units do the same as the cause, its `faults` are still a smallest set of them, and all
/// such sets are still listed.
fn keep_dead_sets(diagnosis: &mut Diagnosis, mut units: Diagnosis) {
    if !are_dead(&units.faults) {
        return;
    }
    if diagnosis.faults.len() > units.faults.len() || diagnosis.faults == units.faults {
        (diagnosis.faults, diagnosis.stand_ins) = (units.faults, units.stand_ins);
    } else {
        units.equivalent.insert(0, units.faults);
        units.equivalent.retain(|set| *set != diagnosis.faults);
    }
    diagnosis.equivalent = units.equivalent;
}

fn are_dead(faults: &[Fault]) -> bool {
    faults.iter().all(|fault| *fault.model() == Model::Zero)
}

fn may_be_coincidence<V: Solver>(
    observation: &Observation<V>,
    best: &Candidate,
    unexplained: f64,
) -> bool {
    let values = observation.observed.len();
    let spare = values.saturating_sub(best.parameters);
    let choice = if best.is_named() { best.bits - best.residual.bits } else { 2.0 * MARGIN_BITS };
    let is_rough = best.residual.agreement == Agreement::Close && observation.has_short_words();
    // With so few outputs the search may have missed a pair of faults that fits better.
    let is_crowded =
        observation.is_imprecise(&best.residual) && observation.has_too_few_outputs_for(2);
    // In a folded core, wrong twiddles with no pattern can imitate several broken parts upstream.
    let is_no_hardware =
        observation.program().binding.is_some() && !best.is_named() && best.parts().is_empty();
    // A small error leaks into every later part, and any of them can then explain a little of it.
    let is_few =
        observation.error_model.is_within_last_digits() && observation.changed() < FEW_CHANGES;
    let explains_little =
        observation.design.noise.is_none() && 2.0 * best.residual.energy > unexplained;
    spare as f64 * observation.error_model.value_bits < choice + 2.0 * MARGIN_BITS
        || (is_rough && values < FEW_VALUES)
        || (!best.parts().is_empty() && (is_few || explains_little))
        || is_crowded
        || is_no_hardware
        || !are_generic(observation)
        || are_regular(observation.design, observation.inputs)
}
