//! Making the [`Diagnosis`] from a conclusion.

use super::advice::next_step;
use super::diagnosis::{Diagnosis, Finding, Suspect};
use super::hint::Hint;
use crate::diagnose::judge::{Conclusion, Other, Standings, Verdict, culprits, verdict};
use crate::diagnose::model::{Agreement, ErrorKind, MAX_LISTED, Observation, Residual};
use crate::diagnose::propose::Scope;
use crate::diagnose::score::{
    Hypothesis, Impairment, NEGLIGIBLE_BITS, Relation, Scored, SharedCause,
};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::Cause;
use crate::sorting::sort_by_key;

/// A smaller share of the residual than this is the rounding of doubles, and is reported as 0.
const MIN_RESIDUAL_SHARE: f64 = 1e-20;

pub(crate) fn diagnosis<V: Solver>(
    observation: &Observation<V>,
    scope: &Scope<V>,
    conclusion: &Conclusion,
) -> Diagnosis {
    let standings = &conclusion.standings;
    let matches =
        || conclusion.matches.iter().cloned().map(Hint::MatchesConvention).collect::<Vec<Hint>>();
    let mut diagnosis = match &conclusion.convention {
        None if conclusion.matches.is_empty() => of_standings(observation, standings),
        // Faults do the same as a convention, at least on these inputs.
        None => with_hints(of_standings(observation, standings), matches()),
        Some(convention) => {
            let under = convention.undone(observation, &|undone| of_standings(undone, standings));
            let is_healthy =
                standings.leader.as_ref().is_some_and(|leader| leader.hypothesis.blames_nothing());
            let hints = match (conclusion.matches.is_empty(), is_healthy) {
                (false, _) => matches(),
                (true, true) => vec![Hint::MatchesConvention(convention.clone())],
                (true, false) => vec![Hint::CloserToConvention(convention.clone())],
            };
            let outer = match under {
                Some(under) if conclusion.is_accepted => under,
                under => Diagnosis {
                    under_convention: under.map(Box::new),
                    ..with_hints(Diagnosis::new(Verdict::Unexplained, observation.probes()), hints)
                },
            };
            Diagnosis { convention: Some(convention.clone()), ..outer }
        }
    };
    diagnosis.next_step = next_step(observation, scope, conclusion);
    diagnosis
}

fn with_hints(diagnosis: Diagnosis, typed_hints: Vec<Hint>) -> Diagnosis {
    Diagnosis { hints: typed_hints.iter().map(Hint::to_string).collect(), typed_hints, ..diagnosis }
}

fn of_standings<V: Solver>(observation: &Observation<V>, standings: &Standings) -> Diagnosis {
    let mut diagnosis = Diagnosis::new(verdict(standings), observation.probes());
    let suspect = |hypothesis: &Hypothesis, residual: &Residual| {
        // `min` also turns the 0/0 of a device whose outputs are all right into 1.
        let share = (residual.energy / standings.healthy.energy).min(1.0);
        let residual = if share > MIN_RESIDUAL_SHARE { share } else { 0.0 };
        Suspect {
            faults: hypothesis.faults(observation.program()),
            residual,
            causes: causes(hypothesis),
        }
    };
    match (diagnosis.verdict, &standings.leader) {
        (_, None) => {
            diagnosis.cleared =
                TwoSidedRun::of(observation).map(TwoSidedRun::cleared_stages).unwrap_or_default();
            if let Some(Impairment::Noise { rms, .. }) = standings.impairment {
                diagnosis.likely_noise = Some(rms);
            }
        }
        (Verdict::Located, Some(leader)) => {
            let culprits = culprits(observation, standings, leader);
            set_precision(&mut diagnosis, observation, &culprits.reported.residual);
            let listed =
                [&culprits.reported].into_iter().chain(culprits.possible_models).take(MAX_LISTED);
            diagnosis.suspects = listed.map(|s| suspect(&s.hypothesis, &s.residual)).collect();
            diagnosis.causes = leader.hypothesis.causes().iter().map(finding).collect();
            diagnosis.equivalent_causes =
                culprits.equivalent_causes.into_iter().map(causes).collect();
            (diagnosis.faults, diagnosis.stand_ins, diagnosis.equivalent) =
                (culprits.faults, culprits.stand_ins, culprits.equivalent);
        }
        (Verdict::Inconclusive, Some(leader)) => {
            set_precision(&mut diagnosis, observation, &leader.residual);
            let listed = leader_and_alternatives(observation, standings, leader);
            let untested = standings.untested.iter().map(|&net| Hypothesis::dead(&[net]));
            let untested = untested.filter(|dead| listed.iter().all(|s| s.hypothesis != *dead));
            let suspects = listed.iter().map(|s| suspect(&s.hypothesis, &s.residual));
            diagnosis.suspects = suspects
                .chain(untested.map(|dead| suspect(&dead, &leader.residual)))
                .take(MAX_LISTED)
                .collect();
            (diagnosis.untested, diagnosis.doubt) = (standings.untested.len(), standings.doubt);
        }
        (_, Some(leader)) => set_precision(&mut diagnosis, observation, &leader.residual),
    }
    if let Some(Impairment::ShortTwiddles { .. }) =
        standings.leader.as_ref().and_then(|leader| leader.hypothesis.impairment())
    {
        // The device's precision includes the error of its twiddles.
        (diagnosis.is_exact, diagnosis.good_bits) =
            (false, Some(good_bits(observation, standings.healthy.energy)));
    }
    with_hints(diagnosis, Hint::of(observation, standings).into_iter().collect())
}

/// The leader, its rivals and the other models of its units, best first.
fn leader_and_alternatives<'s, V: Solver>(
    observation: &Observation<V>,
    standings: &'s Standings,
    leader: &'s Scored,
) -> Vec<&'s Scored> {
    let is_listed = |other: &&Other| {
        matches!(other.relation, Relation::Rival | Relation::OtherModel)
            && other.bits_behind < NEGLIGIBLE_BITS
    };
    let mut listed = vec![leader];
    listed.extend(standings.others.iter().filter(is_listed).map(|other| &other.scored));
    sort_by_key(&mut listed, |s| {
        ((s.bits * 1e6).round() as i64, s.hypothesis.preference(observation.program()))
    });
    listed
}

fn set_precision<V: Solver>(
    diagnosis: &mut Diagnosis,
    observation: &Observation<V>,
    residual: &Residual,
) {
    diagnosis.is_exact = residual.agreement == Agreement::Exact;
    if observation.error_model.kind == ErrorKind::Rounding && !diagnosis.is_exact {
        diagnosis.good_bits = Some(good_bits(observation, residual.rounding));
    }
}

/// log₂ of the signal's root mean square over that of an error with this total energy.
fn good_bits<V: Solver>(observation: &Observation<V>, error: f64) -> f64 {
    let signal = observation.error_model.mean(|tolerance| tolerance.signal.powi(2));
    let ratio =
        signal * observation.observed.len() as f64 / error.max(signal * f64::EPSILON.powi(2));
    libm::log2(ratio.max(1.0)) / 2.0
}

fn causes(hypothesis: &Hypothesis) -> Vec<Cause> {
    hypothesis.causes().iter().map(|shared| shared.cause.clone()).collect()
}

fn finding(shared: &SharedCause) -> Finding {
    let mut stages: Vec<_> = shared.faults.iter().map(|(_, fault)| fault.unit().stage()).collect();
    stages.dedup();
    Finding { cause: shared.cause.clone(), stages }
}
