//! One trial, scored against the truth.

use std::fmt;
use std::slice::from_ref;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::setting::Setting;
use crate::circuit::Unit;
use crate::diagnose::{Diagnosis, Verdict};
use crate::fault::{Cause, Fault, Model};

/// How a verdict compares with the faults that were injected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// It names the very units; or, with none injected, says healthy.
    Exact,
    /// It names others that no input could tell from them, or says healthy of faults that no
    /// input can show.
    Equivalent,
    /// It is inconclusive.
    Inconclusive,
    /// It is unexplained.
    Unexplained,
    /// It blames a unit that is sound.
    Wrong,
    /// It says healthy, or names only some of the faults; or the vectors being graded do not
    /// show them.
    Missed,
}

/// One injection and its diagnosis.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// Its number within its setting, from 0. It also seeds the noise.
    pub number: u64,
    /// The truth.
    pub injected: Vec<Fault>,
    /// The truth as it was chosen: shared causes, or else those same faults.
    pub causes: Vec<Cause>,
    /// The root-mean-square noise on each output.
    pub noise: f64,
    /// What was said.
    pub diagnosis: Diagnosis,
    /// How that compares.
    pub outcome: Outcome,
    /// Whether the outputs showed that something was wrong; `None` if no input could have.
    pub detected: Option<bool>,
    /// Whether the verdict was a success, and also gave the model of each fault.
    pub is_named: bool,
}

impl Trial {
    /// The names of the cells of a [`row`](Self::row).
    pub const COLUMNS: &[&str] = &[
        "model",
        "faults",
        "snr",
        "probes",
        "trial",
        "injected",
        "noise",
        "probes_sent",
        "verdict",
        "found",
        "outcome",
        "rank",
        "resolution",
    ];

    /// The trial as a row of a table, given the setting that was run.
    pub fn row(&self, setting: &Setting) -> impl Serialize + use<> {
        fn names(faults: &[impl ToString]) -> String {
            faults.iter().map(ToString::to_string).collect::<Vec<String>>().join(" ")
        }
        let diagnosis = &self.diagnosis;
        let causes: Vec<_> = diagnosis.causes.iter().map(|finding| &finding.cause).collect();
        let found = if causes.is_empty() { names(&diagnosis.faults) } else { names(&causes) };
        (
            setting.model.to_string(),
            setting.faults,
            setting.snr,
            setting.probes,
            self.number,
            names(&self.causes),
            self.noise,
            diagnosis.probes,
            diagnosis.verdict.to_string(),
            found,
            self.outcome.to_string(),
            self.rank(),
            self.resolution(),
        )
    }

    /// `agree` says whether two sets of faults are the same on every input. `ask_again` gives
    /// the faults that a second diagnosis locates, with no noise and as many probes as it wants.
    pub(super) fn scored(
        number: u64,
        (causes, injected): (Vec<Cause>, Vec<Fault>),
        noise: f64,
        diagnosis: Diagnosis,
        is_grading: bool,
        agree: impl Fn(&[Fault], &[Fault]) -> bool,
        ask_again: impl Fn(&[Fault]) -> Option<Vec<Fault>>,
    ) -> Self {
        let may_be_healthy = diagnosis.may_be_healthy();
        let is_invisible = injected.is_empty() || (may_be_healthy && agree(&injected, &[]));
        let truth = units(&injected);
        // For each fault that was located: its unit, and those that may be broken in its place.
        let places: Vec<Vec<Unit>> = (diagnosis.faults.iter().zip(&diagnosis.stand_ins))
            .map(|(fault, others)| [&[fault.unit()], &others[..]].concat())
            .collect();
        let is_broken = |unit: &Unit| truth.binary_search(unit).is_ok();
        let blames_none_wrongly = places.iter().all(|place| place.iter().any(is_broken));
        let blamed: FxHashSet<Unit> = places.iter().flatten().copied().collect();
        let finds_all = truth.iter().all(|unit| blamed.contains(unit));
        let found = || diagnosis.causes.iter().map(|finding| &finding.cause);
        let is_same_group = found().map(|cause| cause.group).eq(causes.iter().map(|c| c.group));
        let is_part = |cause: &Cause| cause.group.part().is_some();
        let is_injected = |found: &Cause| causes.iter().any(|cause| cause.group == found.group);
        let is_other_part =
            causes.iter().all(is_part) && found().any(|c| is_part(c) && !is_injected(c));
        let is_listed = diagnosis.equivalent_causes.iter().flatten().any(is_injected);
        // A conjugated table is the other sign, and is reported as that.
        let is_convention = causes.iter().any(|cause| cause.as_fault().is_none())
            && diagnosis.under_convention.as_deref().is_some_and(Diagnosis::may_be_healthy);
        // `agree` needs a model with its exact number, which one probe or noise does not give. So
        // before a verdict is called wrong, a second diagnosis may supply those for the same units.
        let confirms = |named: Vec<Fault>| {
            units(&named) == units(&diagnosis.faults) && agree(&injected, &named)
        };
        let outcome = match diagnosis.verdict {
            Verdict::Healthy if injected.is_empty() => Outcome::Exact,
            Verdict::Healthy if is_invisible => Outcome::Equivalent,
            Verdict::Healthy => Outcome::Missed,
            Verdict::Inconclusive if is_grading && may_be_healthy && !is_invisible => {
                Outcome::Missed
            }
            Verdict::Inconclusive => Outcome::Inconclusive,
            Verdict::Unexplained if is_convention => Outcome::Equivalent,
            Verdict::Unexplained => Outcome::Unexplained,
            // Parts of a folded core may serve the same nets, and still be other hardware.
            Verdict::Located if is_other_part => {
                match agree(&injected, &diagnosis.faults) || is_listed {
                    true => Outcome::Equivalent,
                    false => Outcome::Wrong,
                }
            }
            Verdict::Located if units(&diagnosis.faults) == truth => Outcome::Exact,
            Verdict::Located if is_same_group && !causes.is_empty() => Outcome::Exact,
            Verdict::Located
                if diagnosis.equivalent.iter().any(|set| units(set) == truth)
                    || (blames_none_wrongly && finds_all)
                    || agree(&injected, &diagnosis.faults) =>
            {
                Outcome::Equivalent
            }
            Verdict::Located
                if blames_none_wrongly
                    || located_sets(&diagnosis)
                        .any(|set| set.iter().all(|fault| is_broken(&fault.unit()))) =>
            {
                Outcome::Missed
            }
            Verdict::Located if ask_again(&injected).is_some_and(confirms) => Outcome::Equivalent,
            Verdict::Located => Outcome::Wrong,
        };
        let is_modelled = |fault: &Fault| {
            let is_same = |(found, place): (&Fault, &Vec<Unit>)| {
                place.contains(&fault.unit()) && agree(from_ref(fault), from_ref(found))
            };
            located_sets(&diagnosis).flatten().any(|found| is_alike(fault, found))
                || diagnosis.faults.iter().zip(&places).any(is_same)
        };
        let has_each_model = match causes.iter().all(|cause| cause.as_fault().is_some()) {
            true => outcome.is_success() && injected.iter().all(is_modelled),
            false => is_convention || found().eq(&causes),
        };
        let is_named =
            outcome.is_success() && (has_each_model || agree(&injected, &diagnosis.faults));
        Self {
            is_named,
            number,
            injected,
            causes,
            noise,
            diagnosis,
            outcome,
            detected: (!is_invisible).then_some(!may_be_healthy),
        }
    }

    /// The first-hit rank: where, from 1, the first explanation stands that names a broken unit or
    /// is equivalent to the truth.
    pub fn rank(&self) -> Option<usize> {
        let truth = units(&self.injected);
        let hits = |faults: &[Fault]| {
            faults.iter().any(|fault| truth.binary_search(&fault.unit()).is_ok())
        };
        match (self.diagnosis.verdict, self.outcome) {
            (Verdict::Located, Outcome::Exact | Outcome::Equivalent) => Some(1),
            _ => self
                .diagnosis
                .suspects
                .iter()
                .position(|suspect| hits(&suspect.faults))
                .map(|index| index + 1),
        }
    }

    /// The resolution: how many explanations are left for somebody to look into, if any are.
    pub fn resolution(&self) -> Option<usize> {
        let diagnosis = &self.diagnosis;
        match diagnosis.verdict {
            Verdict::Located => Some(1 + diagnosis.equivalent.len()),
            Verdict::Inconclusive => Some(diagnosis.suspects.len().max(diagnosis.untested + 1)),
            Verdict::Healthy | Verdict::Unexplained => None,
        }
    }
}

pub(super) fn located_sets(diagnosis: &Diagnosis) -> impl Iterator<Item = &Vec<Fault>> {
    [&diagnosis.faults].into_iter().chain(&diagnosis.equivalent)
}

/// Whether two faults are the same, but for the digits of a parameter.
fn is_alike(a: &Fault, b: &Fault) -> bool {
    let is_same_model = match a.model() {
        Model::Twiddle(_) | Model::Bit(..) => a.model() == b.model(),
        model => std::mem::discriminant(model) == std::mem::discriminant(b.model()),
    };
    is_same_model && (a.unit(), a.tick()) == (b.unit(), b.tick())
}

pub(super) fn units(faults: &[Fault]) -> Vec<Unit> {
    crate::sorting::distinct(faults.iter().map(Fault::unit))
}

impl Outcome {
    /// All six, in the order in which they are reported.
    pub const ALL: [Self; 6] = [
        Self::Exact,
        Self::Equivalent,
        Self::Inconclusive,
        Self::Unexplained,
        Self::Wrong,
        Self::Missed,
    ];

    /// Exact or equivalent: as right as a verdict can be.
    pub fn is_success(self) -> bool {
        matches!(self, Self::Exact | Self::Equivalent)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            ["exact", "equivalent", "inconclusive", "unexplained", "wrong", "missed"]
                [*self as usize],
        )
    }
}
