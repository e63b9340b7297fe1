//! The order in which explanations are tried: the simplest first, and the strictest reading first.

use std::cell::OnceCell;

use super::coverage::untested;
use super::dead::{DeadSet, Effort, SMALL, Search};
use super::domain::Diagnosable;
use super::evidence::{Evidence, Lenient, Odds, Readings};
use super::hints;
use super::judge::{Finding, Judge, NOISY_PROBES, doubted, either, in_doubt, is_coarse};
use super::models::{self, LUCK};
use super::verdict::{Diagnosis, Verdict};
use crate::fault::{Fault, Model};

/// Up to this many nets, conventions are cheap enough to be checked even when faults fit.
const HINTS_ARE_CHEAP: usize = 100_000;

impl<V: Diagnosable> Judge<'_, V> {
    pub(super) fn decide(&self, readings: &Readings) -> Finding {
        let strict = &*readings.strict;
        let finding = match strict.odds() {
            Some(odds) => self.under_noise(strict, odds),
            None if strict.judge_dead(&[]).fits => Some(self.right_outputs(strict)),
            None => self.wrong_outputs(readings),
        };
        let mut finding = finding.unwrap_or_else(|| {
            let mut diagnosis = self.diagnosis(Verdict::Unexplained);
            if !self.is_convention() {
                let nearest = self.conventions.get().and_then(|found| found.nearest.clone());
                diagnosis.hints.extend(
                    nearest.or_else(|| hints::noise(self.case).filter(|_| self.max_faults > 0)),
                );
            }
            let enough = if self.noise.is_some() { NOISY_PROBES } else { 4 };
            // Several faults are easier to pull apart with a few more probes.
            Finding { diagnosis, is_settled: self.is_convention() || self.case.probes() >= enough }
        });
        finding
            .diagnosis
            .hints
            .extend(self.conventions.get().into_iter().flat_map(|found| found.matches.clone()));
        finding
    }

    /// A strict fit stands unless it could be an accident of rounding; failing that, rounding of
    /// some other kind is allowed for.
    fn wrong_outputs(&self, readings: &Readings) -> Option<Finding> {
        let (strict, read) = (&*readings.strict, OnceCell::new());
        let lenient = || read.get_or_init(|| readings.lenient.as_ref().map(|read| read())).as_ref();
        let may_be_rounding =
            !strict.is_glaring() && lenient().is_some_and(|lenient| lenient.as_noise.is_some());
        let finding = self.faults(strict, may_be_rounding);
        let has_words = self.case.design.simulator.word_formats().is_some();
        let is_rough =
            has_words && finding.as_ref().is_some_and(|found| is_rough(&found.diagnosis));
        if finding.is_some() && !is_rough && !may_be_rounding {
            return finding;
        }
        let Some(lenient) = lenient() else { return finding };
        if is_rough && lenient.is_glaring {
            // A fitted parameter has stood in for another core's rounding, if a dead unit does as well.
            let found = self.single_dead(&*lenient.evidence);
            if !found.is_empty() {
                return Some(self.dead_units(&*lenient.evidence, &found));
            }
        }
        // Rounding explains small differences better than a fault that needs rounding as well.
        let is_lucky = |finding: &Finding| {
            lenient.as_noise.is_some() && !self.is_beyond_luck(&finding.diagnosis, lenient)
        };
        match (finding.filter(|finding| !(is_rough && is_lucky(finding))), &lenient.as_noise) {
            (Some(finding), _) if is_lucky(&finding) => Some(doubted(finding)),
            (Some(finding), _) => Some(finding),
            (None, Some((evidence, largest))) => {
                let mut finding = self.right_outputs(&**evidence);
                finding.diagnosis.hints.push(format!(
                    "the outputs are off by at most {largest:.1e}, which is put down to rounding"
                ));
                Some(finding)
            }
            (None, None) => self.faults(&*lenient.evidence, false).map(|finding| {
                let explains_it =
                    finding.diagnosis.suspects.first().is_some_and(|best| best.residual < 0.05);
                let is_dead =
                    finding.diagnosis.faults.iter().all(|fault| *fault.model() == Model::Zero);
                if explains_it && (is_dead || lenient.is_glaring) {
                    finding
                } else {
                    doubted(finding)
                }
            }),
        }
    }

    /// Whether faults that reproduce small differences predict more of them than luck could.
    fn is_beyond_luck(&self, diagnosis: &Diagnosis, lenient: &Lenient) -> bool {
        let parameters = diagnosis.faults.iter().map(|fault| match fault.model() {
            Model::Zero | Model::Twiddle(_) | Model::Bit(..) => 0,
            Model::Arbitrary(values) => values.len(),
            _ => 1,
        });
        // One value that is rounded the other way looks just like a slight fault on one tick.
        let is_passing =
            |fault: &Fault| fault.tick().is_some() || matches!(fault.model(), Model::Arbitrary(_));
        if lenient.is_slight && diagnosis.faults.iter().any(is_passing) {
            return false;
        }
        let (bits, count) = lenient.surprise;
        let predicted = bits * (1.0 - parameters.sum::<usize>() as f64 / count.max(1) as f64);
        predicted
            >= diagnosis.faults.len() as f64 * libm::log2(self.case.design.program().len() as f64)
                + LUCK / 4.0
    }

    /// One dead unit; else a few, or one that is wrong in another way; else a long search.
    fn faults(&self, evidence: &dyn Evidence, may_be_rounding: bool) -> Option<Finding> {
        let search = Search { evidence, most: self.max_faults };
        if self.max_faults == 0 {
            return None;
        } else if let found @ [_, ..] = &self.single_dead(evidence)[..] {
            return Some(self.dead_units(evidence, found));
        }
        let singles = models::search(evidence);
        if may_be_rounding && evidence.program().len() * evidence.probes() > SMALL {
            return self.one_unit(evidence, &singles);
        } else if evidence.program().len() <= HINTS_ARE_CHEAP {
            self.is_convention();
        }
        let one_unit = self.one_unit(evidence, &singles);
        let several = match &one_unit {
            Some(finding) if finding.is_settled && !singles.named.is_empty() => Vec::new(),
            Some(_) => search.several(Effort::Glance),
            None => search.several(Effort::Usual),
        };
        match (&several[..], one_unit) {
            // A convention is the likelier cause, until more probes show the two to be the same.
            ([], Some(finding)) if self.found_convention() && evidence.probes() == 1 => {
                Some(in_doubt(finding.diagnosis.suspects, 1))
            }
            ([], Some(finding)) => Some(finding),
            ([], None) if may_be_rounding || self.is_convention() => None,
            ([], None) => Some(search.several(Effort::Thorough))
                .filter(|found| !found.is_empty())
                .map(|found| self.dead_units(evidence, &found)),
            // With so little in each value, either may be the coincidence.
            (found, Some(other)) if is_coarse(evidence) => {
                Some(either(self.dead_units(evidence, found), other))
            }
            (found, _) => Some(self.dead_units(evidence, found)),
        }
    }

    fn single_dead(&self, evidence: &dyn Evidence) -> Vec<DeadSet> {
        Search { evidence, most: 1 }.single(|| self.case.design.structure())
    }

    fn under_noise(&self, evidence: &dyn Evidence, odds: Odds) -> Option<Finding> {
        let found = Search { evidence, most: self.max_faults }.under_noise(odds);
        let best = &found[0];
        let is_confirmed = best.nets.len() <= self.max_faults && evidence.confirm_dead(&best.nets);
        // Another adder may be dead as well, and too weak on these probes to have shown.
        let dead_units = || {
            let finding = self.dead_units(evidence, &found);
            Finding {
                is_settled: finding.is_settled
                    && untested(self.case, evidence, self.exercisable).is_empty(),
                ..finding
            }
        };
        match best.nets.len() {
            0 if is_confirmed => return Some(self.right_outputs(evidence)),
            1 if is_confirmed => return Some(dead_units()),
            _ if self.max_faults == 0 || self.is_convention() => return None,
            _ => {}
        }
        let singles = models::search(evidence);
        let dead_cost = best.misfit + (best.nets.len() as f64 - 1.0) * odds.to_accuse;
        let is_likelier = singles
            .arbitrary
            .iter()
            .any(|single| single.misfit + 2.0 * evidence.probes() as f64 <= dead_cost);
        match is_confirmed && !is_likelier {
            true => Some(dead_units()),
            false => self.one_unit(evidence, &singles),
        }
    }
}

/// Whether it rests on a parameter that was fitted, and only to within rounding.
fn is_rough(diagnosis: &Diagnosis) -> bool {
    diagnosis.suspects.first().is_some_and(|best| {
        best.residual > 0.0 && best.faults.iter().any(|fault| *fault.model() != Model::Zero)
    })
}
