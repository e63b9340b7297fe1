//! Looking for faults under a convention, and choosing between that and the circuit as it was given.
//!
//! A usual convention that matches is reported at once. Otherwise, if the circuit as given leaves the
//! question open, the nearest conventions are each diagnosed in turn, until one gives a plain answer.
//! An odd order comes last, since a bug in some stage does the same. The fewest bits win.

use super::convention::Convention;
use super::frame::{Frame, fourier_spec};
use super::scale::Scale;
use super::survey::Conventions;
use crate::build::Spec;
use crate::diagnose::algebra::Field;
use crate::diagnose::conclusion::{Conclusion, conclude};
use crate::diagnose::diagnosis::{Diagnosis, Verdict};
use crate::diagnose::model::Observation;
use crate::diagnose::search::{Conventionality, Scope};
use crate::diagnose::settle;
use crate::diagnose::solve::Solver;
use crate::fault::Model;
use crate::number::Number;
use crate::sorting::sort_by;

/// What it takes to write a convention down, beside the faults that are found under it.
const CONVENTION_BITS: f64 = 16.0;

/// A convention, and what was found under it.
struct Attempt {
    convention: Convention,
    found: Option<Conclusion>,
}

impl Attempt {
    fn bits(&self) -> f64 {
        let convention = CONVENTION_BITS + self.convention.odd_bits;
        // A cause with no name can take in most of a convention, so it must get much shorter under one.
        let weight = if self.is(Diagnosis::has_unnamed_cause) { 1.25 } else { 1.0 };
        self.found.as_ref().map_or(f64::INFINITY, |found| weight * found.bits + convention)
    }

    fn is(&self, test: fn(&Diagnosis) -> bool) -> bool {
        self.found.as_ref().is_some_and(|found| test(&found.diagnosis))
    }
}

/// `own` is the conclusion about the circuit as it was given.
pub(crate) fn reconsider<V: Solver>(
    observation: &Observation<V>,
    scope: &Scope<V>,
    mut own: Conclusion,
    mut conventions: Conventions,
) -> Conclusion {
    let is_any = scope.conventions == Conventionality::Any;
    // An overflow or a lost part accounts for the outputs, though no fault does.
    let has_reason = !own.diagnosis.hints.is_empty() && own.diagnosis.likely_noise.is_none();
    let is_lost = own.diagnosis.verdict == Verdict::Unexplained && !has_reason;
    let is_open = is_lost || own.diagnosis.has_unnamed_cause();
    let is_doubtful = is_open || may_imitate(&own.diagnosis, observation.outputs());
    if is_doubtful
        && !conventions.is_thorough
        && !conventions.is_match()
        && observation.is_small_enough_for_causes()
    {
        conventions = Conventions::thorough(observation, scope.transform.as_ref());
    }
    if conventions.is_match() {
        let hints = conventions.matches.iter().map(matching).collect();
        if is_open || is_any {
            return reported(
                observation,
                scope,
                under(observation, scope, &conventions.matches[0]),
                hints,
            );
        }
        // A fault does the same, on these inputs at least.
        own.diagnosis.hints = hints;
        return own;
    }

    let mut attempts = Vec::new();
    if is_any && !is_plain(&own.diagnosis) {
        let as_given = Attempt { convention: as_given(observation), found: None };
        attempts.push(best_structure(observation, scope, as_given));
    }
    for (convention, _) in conventions.near.iter().filter(|_| is_doubtful) {
        if !attempts.iter().any(|attempt| attempt.is(is_plain)) {
            attempts.push(under(observation, scope, convention));
        }
    }
    let has_cause =
        has_cause(&own.diagnosis) || attempts.iter().any(|attempt| attempt.is(has_cause));
    if let Some(odd) = conventions
        .matches
        .first()
        .filter(|_| !has_cause && scope.max_faults > 1 && (is_open || is_vague(&own.diagnosis)))
    {
        let mut attempt = under(observation, scope, odd);
        // With more probes, a cause may yet be found that does the same.
        let is_early = observation.probes() < settle::probes_to_give_up(observation.design, 0);
        attempt.found.iter_mut().for_each(|found| found.is_settled &= !is_early);
        attempts.push(attempt);
    }

    let is_far_closer = |attempt: &Attempt| {
        conventions
            .near
            .iter()
            .any(|(near, is_far_closer)| *is_far_closer && *near == attempt.convention)
    };
    sort_by(&mut attempts, |a, b| a.bits().total_cmp(&b.bits()));
    match attempts.into_iter().find(|a| a.bits() < own.bits || (is_lost && is_far_closer(a))) {
        Some(attempt) => {
            let convention = &attempt.convention;
            let hint = match attempt.is(Diagnosis::may_be_healthy) {
                true => matching(convention),
                false => {
                    format!("the outputs are far closer to {convention}; diagnose against that")
                }
            };
            reported(observation, scope, attempt, vec![hint])
        }
        None => own,
    }
}

fn matching(convention: &Convention) -> String {
    format!("the outputs match {convention}")
}

fn as_given<V: Solver>(observation: &Observation<V>) -> Convention {
    let (own, field) = (observation.design.simulator, observation.field());
    let scale = Scale { factors: vec![field.scaled(field.one(), own.scale())], words: None };
    Frame::of(own).convention(own, None, &scale)
}

fn has_cause(diagnosis: &Diagnosis) -> bool {
    !diagnosis.causes.is_empty()
}

/// Whether faults are so many that they may be standing in for a convention and one fault.
fn may_imitate(diagnosis: &Diagnosis, outputs: usize) -> bool {
    let faults = diagnosis.suspects.first().map_or(&[][..], |best| &best.faults);
    let is_all_dead = faults.iter().all(|fault| *fault.model() == Model::Zero);
    faults.len() > 2 && 4 * faults.len() >= outputs && !is_all_dead && !is_plain(diagnosis)
}

/// Whether it takes free values on several wires, which can imitate any order.
fn is_vague(diagnosis: &Diagnosis) -> bool {
    let faults = diagnosis.suspects.first().map_or(&[][..], |best| &best.faults);
    faults.iter().filter(|fault| matches!(fault.model(), Model::Arbitrary(_))).count() > 1
}

/// Whether nothing simpler could be found: the device is healthy, or has one fault or named cause.
/// A complex gain is not plain, since in another structure it may be a twiddle.
fn is_plain(diagnosis: &Diagnosis) -> bool {
    let is_one = match &diagnosis.faults[..] {
        [fault] => !matches!(fault.model(), Model::Gain(Number::Complex(gain)) if gain.im != 0.0),
        _ => diagnosis.causes.len() == 1 && !diagnosis.has_unnamed_cause(),
    };
    diagnosis.may_be_healthy() || is_one
}

fn under<V: Solver>(
    observation: &Observation<V>,
    scope: &Scope<V>,
    convention: &Convention,
) -> Attempt {
    let attempt = attempt(observation, scope, convention.clone());
    match scope.conventions {
        Conventionality::Any => best_structure(observation, scope, attempt),
        _ => attempt,
    }
}

fn attempt<V: Solver>(
    observation: &Observation<V>,
    scope: &Scope<V>,
    convention: Convention,
) -> Attempt {
    let scope = Scope { conventions: Conventionality::None, butterfly: None, ..scope.clone() };
    Attempt {
        found: convention.undone(observation, &|undone| conclude(undone, &scope)),
        convention,
    }
}

/// All structures compute the same, but a bug is simple only in the one that has it.
fn best_structure<V: Solver>(
    observation: &Observation<V>,
    scope: &Scope<V>,
    mut best: Attempt,
) -> Attempt {
    let given = best.convention.clone();
    let asked =
        given.spec.clone().or_else(|| fourier_spec(observation.design, scope.transform.as_ref()));
    for spec in asked.iter().flat_map(structures) {
        if best.is(is_plain) {
            break;
        }
        let words = [spec.to_string(), given.words[1].clone()];
        let other =
            attempt(observation, scope, Convention { spec: Some(spec), words, ..given.clone() });
        if other.bits() < best.bits() {
            best = other;
        }
    }
    best
}

/// The same transform in time and in frequency, of radix 2 and of radix 4.
fn structures(spec: &Spec) -> Vec<Spec> {
    let text = spec.to_string();
    let is_kept =
        |option: &&str| !["dif", "radix=", "factors="].iter().any(|key| option.starts_with(key));
    let plain = text.split(',').filter(is_kept).collect::<Vec<&str>>().join(",");
    let variants =
        ["", ",dif", ",radix=4", ",radix=4,dif"].map(|options| format!("{plain}{options}").parse());
    variants.into_iter().flatten().filter(|other| other != spec).collect()
}

fn reported<V: Solver>(
    observation: &Observation<V>,
    scope: &Scope<V>,
    Attempt { convention, found }: Attempt,
    hints: Vec<String>,
) -> Conclusion {
    let mut diagnosis =
        Diagnosis { hints, ..Diagnosis::new(Verdict::Unexplained, observation.probes()) };
    let (is_settled, bits) =
        found.as_ref().map_or((true, f64::INFINITY), |found| (found.is_settled, found.bits));
    match found {
        Some(found) if scope.conventions == Conventionality::Any => diagnosis = found.diagnosis,
        found => diagnosis.under_convention = found.map(|found| Box::new(found.diagnosis)),
    }
    diagnosis.convention = Some(convention);
    Conclusion { diagnosis, is_settled, bits }
}
