//! One trial, scored against the truth.

use std::fmt;

use crate::circuit::Unit;
use crate::diagnose::{Diagnosis, Verdict};
use crate::fault::Fault;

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
    /// The root-mean-square noise on each output.
    pub noise: f64,
    /// What was said.
    pub diagnosis: Diagnosis,
    /// How that compares.
    pub outcome: Outcome,
    /// Whether the outputs showed that something was wrong; `None` if no input could have.
    pub detected: Option<bool>,
}

impl Trial {
    /// `agree` says whether two sets of faults are the same on every input.
    pub(super) fn scored(
        number: u64,
        injected: Vec<Fault>,
        noise: f64,
        diagnosis: Diagnosis,
        is_grading: bool,
        agree: impl Fn(&[Fault], &[Fault]) -> bool,
    ) -> Self {
        let may_be_healthy = diagnosis.verdict == Verdict::Healthy
            || diagnosis.suspects.first().is_some_and(|best| best.faults.is_empty());
        let is_invisible = injected.is_empty() || (may_be_healthy && agree(&injected, &[]));
        let truth = units(&injected);
        let outcome = match diagnosis.verdict {
            Verdict::Healthy if injected.is_empty() => Outcome::Exact,
            Verdict::Healthy if is_invisible => Outcome::Equivalent,
            Verdict::Healthy => Outcome::Missed,
            Verdict::Inconclusive if is_grading && may_be_healthy && !is_invisible => {
                Outcome::Missed
            }
            Verdict::Inconclusive => Outcome::Inconclusive,
            Verdict::Unexplained => Outcome::Unexplained,
            Verdict::Located if units(&diagnosis.faults) == truth => Outcome::Exact,
            Verdict::Located
                if diagnosis.equivalent.iter().any(|set| units(set) == truth)
                    || agree(&injected, &diagnosis.faults) =>
            {
                Outcome::Equivalent
            }
            Verdict::Located
                if located_sets(&diagnosis)
                    .any(|set| set.iter().all(|fault| truth.contains(&fault.unit()))) =>
            {
                Outcome::Missed
            }
            Verdict::Located => Outcome::Wrong,
        };
        Self {
            number,
            injected,
            noise,
            diagnosis,
            outcome,
            detected: (!is_invisible).then_some(!may_be_healthy),
        }
    }

    /// The first-hit rank: where, from 1, the first explanation stands that names a broken unit or
    /// is equivalent to the truth.
    pub fn rank(&self) -> Option<usize> {
        let hits = |faults: &[Fault]| {
            faults
                .iter()
                .any(|fault| self.injected.iter().any(|truth| truth.unit() == fault.unit()))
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

fn located_sets(diagnosis: &Diagnosis) -> impl Iterator<Item = &Vec<Fault>> {
    [&diagnosis.faults].into_iter().chain(&diagnosis.equivalent)
}

fn units(faults: &[Fault]) -> Vec<Unit> {
    let mut units: Vec<Unit> = faults.iter().map(Fault::unit).collect();
    units.sort_unstable();
    units.dedup();
    units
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
