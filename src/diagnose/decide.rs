//! From the searches to a verdict. Simpler explanations are tried first, and one is called located
//! only if no other that is as simple fits these inputs and could be told from it on others.

use std::cell::OnceCell;

use super::case::Case;
use super::coverage::{Exercisable, untested};
use super::dead::{DeadSet, Effort, Search};
use super::domain::Diagnosable;
use super::equivalence::preference;
use super::evidence::{Evidence, Lenient, Odds, Readings};
use super::hints;
use super::models::{self, LUCK, Single, Singles};
use super::verdict::{Diagnosis, LISTED, Suspect, Verdict};
use super::witness::Witness;
use crate::circuit::Unit;
use crate::fault::{Fault, Model};
use crate::program::Net;

/// Up to this many nets, conventions are cheap enough to be checked even when faults fit.
const HINTS_ARE_CHEAP: usize = 100_000;

/// A diagnosis, and whether more probes could change it.
pub(super) struct Finding {
    pub(super) diagnosis: Diagnosis,
    pub(super) is_settled: bool,
}

pub(super) struct Judge<'a, V> {
    case: &'a Case<'a, V>,
    exercisable: &'a Exercisable,
    max_faults: usize,
    noise: Option<f64>,
    witness: OnceCell<Witness<'a, V>>,
    conventions: OnceCell<Vec<String>>,
}

impl<'a, V: Diagnosable> Judge<'a, V> {
    pub(super) fn new(
        case: &'a Case<'a, V>,
        exercisable: &'a Exercisable,
        max_faults: usize,
        noise: Option<f64>,
    ) -> Self {
        Self {
            case,
            exercisable,
            max_faults,
            noise,
            witness: OnceCell::new(),
            conventions: OnceCell::new(),
        }
    }

    pub(super) fn decide(&self, readings: &Readings) -> Finding {
        let strict = &*readings.strict;
        let finding = match strict.odds() {
            Some(odds) => self.under_noise(strict, odds),
            None if strict.judge_dead(&[]).fits => Some(self.right_outputs(strict)),
            None => self.wrong_outputs(readings),
        };
        let mut finding = finding.unwrap_or_else(|| {
            let mut diagnosis = self.diagnosis(Verdict::Unexplained);
            diagnosis.hints.extend(hints::noise(self.case).filter(|_| !self.is_convention()));
            // Several faults are easier to pull apart with a few more probes.
            Finding { diagnosis, is_settled: self.is_convention() || self.case.probes() >= 4 }
        });
        finding.diagnosis.hints.extend(self.conventions.get().into_iter().flatten().cloned());
        finding
    }

    /// A strict fit stands unless it could be an accident of rounding; failing that, rounding of
    /// some other kind is allowed for.
    fn wrong_outputs(&self, readings: &Readings) -> Option<Finding> {
        let (strict, lenient) = (&*readings.strict, readings.lenient.as_ref());
        let finding = self.faults(strict);
        let is_rough = finding.as_ref().is_some_and(|found| is_rough(&found.diagnosis));
        let is_clear = finding.is_some() && !is_rough && strict.is_glaring();
        let Some(lenient) = lenient.filter(|_| !is_clear).map(|read| read()) else {
            return finding;
        };
        if is_rough && lenient.is_glaring {
            // A fitted parameter has stood in for another core's rounding, if a dead unit does as well.
            let found = self.single_dead(&*lenient.evidence);
            if !found.is_empty() {
                return Some(self.dead_units(&*lenient.evidence, &found));
            }
        }
        // Rounding explains small differences better than a fault that needs rounding as well.
        let is_lucky = |finding: &Finding| {
            lenient.as_noise.is_some() && !self.is_beyond_luck(&finding.diagnosis, &lenient)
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
            (None, None) => self.faults(&*lenient.evidence).map(|finding| {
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
        let (bits, count) = lenient.surprise;
        let predicted = bits * (1.0 - parameters.sum::<usize>() as f64 / count.max(1) as f64);
        predicted
            >= diagnosis.faults.len() as f64 * libm::log2(self.case.design.program().len() as f64)
                + LUCK / 4.0
    }

    /// One dead unit; else a few, or one that is wrong in another way; else a long search.
    fn faults(&self, evidence: &dyn Evidence) -> Option<Finding> {
        let search = Search { evidence, most: self.max_faults };
        if self.max_faults == 0 {
            return None;
        } else if let found @ [_, ..] = &self.single_dead(evidence)[..] {
            return Some(self.dead_units(evidence, found));
        }
        let singles = models::search(evidence);
        if evidence.program().len() <= HINTS_ARE_CHEAP {
            self.is_convention();
        }
        let one_unit = self.one_unit(evidence, &singles);
        let several = match &one_unit {
            Some(finding) if finding.is_settled && !singles.named.is_empty() => Vec::new(),
            Some(_) => search.several(Effort::Glance),
            None => search.several(Effort::Usual),
        };
        match (&several[..], one_unit) {
            ([], Some(finding)) => Some(finding),
            ([], None) if self.is_convention() => None,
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

    /// Healthy, if no adder could be dead unseen.
    fn right_outputs(&self, evidence: &dyn Evidence) -> Finding {
        let mut doubts: Vec<(Net, f64)> = Vec::new();
        if evidence.odds().is_some() {
            // Too weak to accuse, but likelier dead than not.
            let (healthy, search) = (evidence.judge_dead(&[]).misfit, Search { evidence, most: 1 });
            doubts.extend(
                search
                    .extensions(&[])
                    .filter(|set| set.misfit < healthy - 2.0)
                    .map(|set| (set.nets[0], set.misfit / healthy)),
            );
        }
        let unseen: Vec<Net> = untested(self.case, evidence, self.exercisable);
        let known: Vec<Net> = doubts.iter().map(|&(net, _)| net).collect();
        doubts.extend(unseen.into_iter().filter(|net| !known.contains(net)).map(|net| (net, 1.0)));

        let mut diagnosis = self.diagnosis(if doubts.is_empty() {
            Verdict::Healthy
        } else {
            Verdict::Inconclusive
        });
        if !doubts.is_empty() {
            let suspects = doubts
                .iter()
                .take(LISTED - 1)
                .map(|&(net, residual)| Suspect { faults: self.dead(&[net]), residual });
            diagnosis.suspects = [Suspect { faults: Vec::new(), residual: 1.0 }]
                .into_iter()
                .chain(suspects)
                .collect();
            diagnosis.untested = doubts.len();
        }
        // In words of bits, a stuck bit shows on only every other input.
        let has_bits = self.case.design.simulator.word_formats().is_some();
        Finding {
            is_settled: doubts.is_empty() && (!has_bits || self.case.probes() as f64 >= LUCK),
            diagnosis,
        }
    }

    fn dead_units(&self, evidence: &dyn Evidence, found: &[DeadSet]) -> Finding {
        let (design, healthy) = (self.case.design, evidence.judge_dead(&[]).misfit);
        let structure = design.structure();
        // Each group: the sets that no input can tell apart, and their misfit.
        let mut groups: Vec<(Vec<Vec<Net>>, f64)> = Vec::new();
        for set in found.iter().take(4 * LISTED) {
            let same_wiring =
                |sets: &[Vec<Net>]| structure.idled_by(&sets[0]) == structure.idled_by(&set.nets);
            if groups.iter().any(|(sets, _)| same_wiring(sets)) || groups.len() == LISTED {
                continue;
            }
            let sets = Some(structure.equivalents(&set.nets))
                .filter(|sets| !sets[0].is_empty())
                .unwrap_or_else(|| vec![set.nets.clone()]);
            match groups.iter_mut().find(|(known, _)| {
                self.witness().agree(&self.dead(&known[0]), &self.dead(&sets[0]), 1e-3)
            }) {
                Some((known, _)) => known.extend(
                    sets.into_iter().filter(|set| !known.contains(set)).collect::<Vec<Vec<Net>>>(),
                ),
                None => groups.push((sets, set.misfit)),
            }
        }
        groups
            .iter_mut()
            .for_each(|(sets, _)| sets.sort_by_key(|set| preference(design.program(), set)));
        match evidence.odds() {
            Some(_) => groups.sort_by(|a, b| a.1.total_cmp(&b.1)),
            None => groups.sort_by_key(|(sets, _)| preference(design.program(), &sets[0])),
        }

        let mut diagnosis = self.diagnosis(if groups.len() == 1 {
            Verdict::Located
        } else {
            Verdict::Inconclusive
        });
        diagnosis.suspects = groups
            .iter()
            .map(|(sets, misfit)| Suspect {
                faults: self.dead(&sets[0]),
                residual: share(*misfit, healthy),
            })
            .collect();
        if let [(sets, _)] = &groups[..] {
            diagnosis.faults = self.dead(&sets[0]);
            diagnosis.equivalent =
                sets[1..].iter().take(LISTED).map(|set| self.dead(set)).collect();
        }
        Finding { is_settled: groups.len() == 1 && !is_coarse(evidence), diagnosis }
    }

    /// A model is named only if all that fit behave alike; a unit only if all that fit are one
    /// and the same place, such as an adder and the multiplier that it feeds.
    fn one_unit(&self, evidence: &dyn Evidence, singles: &Singles) -> Option<Finding> {
        let healthy = evidence.judge_dead(&[]).misfit;
        let suspect = |single: &Single| Suspect {
            faults: vec![single.fault.clone()],
            residual: share(single.misfit, healthy),
        };
        let located = |first: &Single, others: Vec<&Single>| Diagnosis {
            faults: vec![first.fault.clone()],
            equivalent: others.into_iter().map(|other| vec![other.fault.clone()]).collect(),
            suspects: vec![suspect(first)],
            ..self.diagnosis(Verdict::Located)
        };
        let alike = |a: &Single, b: &Single| {
            self.witness().agree(
                std::slice::from_ref(&a.fault),
                std::slice::from_ref(&b.fault),
                0.2,
            )
        };
        if let [first, rest @ ..] = &singles.named[..]
            && rest.iter().all(|other| alike(first, other))
        {
            let others =
                rest.iter().chain(singles.unsupported.iter().filter(|other| alike(first, other)));
            // On one tick, a unit's wrong value has many names that add nothing.
            let others =
                others.filter(|other| other.net != first.net || first.fault.tick().is_none());
            let diagnosis = located(first, others.collect());
            return Some(Finding { diagnosis, is_settled: self.case.probes() > 1 });
        }

        let candidates =
            if singles.arbitrary.is_empty() { &singles.named } else { &singles.arbitrary };
        let (first, rest) = candidates.split_first()?;
        if singles.named.is_empty() && self.conventions.get().is_some_and(|found| !found.is_empty())
        {
            return None;
        }
        let idled = |single: &Single| self.case.design.structure().idled_by(&[single.net]);
        let has_no_name =
            singles.named.is_empty() && singles.is_exhausted && evidence.odds().is_none();
        let is_one_place = !singles.arbitrary.is_empty()
            && (has_no_name || rest.iter().all(|other| idled(other) == idled(first)));
        let mut diagnosis = if is_one_place {
            located(first, rest.iter().collect())
        } else {
            self.diagnosis(Verdict::Inconclusive)
        };
        let listed = singles.named.iter().chain(singles.arbitrary.iter().filter(|_| !is_one_place));
        diagnosis.suspects.extend(listed.take(LISTED - 1).map(suspect));
        Some(Finding {
            diagnosis,
            is_settled: is_one_place && singles.named.is_empty() && singles.is_exhausted,
        })
    }

    fn diagnosis(&self, verdict: Verdict) -> Diagnosis {
        Diagnosis::new(verdict, self.case.probes())
    }

    fn dead(&self, nets: &[Net]) -> Vec<Fault> {
        let mut units: Vec<Unit> =
            nets.iter().filter_map(|&net| self.case.design.program().unit(net)).collect();
        units.sort_unstable();
        units.into_iter().map(|unit| Fault::new(unit, Model::Zero)).collect()
    }

    /// Long enough to include the tick of any fault that these probes can have shown.
    fn witness(&self) -> &Witness<'a, V> {
        let simulator = self.case.design.simulator;
        let for_bits = if simulator.word_formats().is_some() { LUCK as usize } else { 0 };
        self.witness.get_or_init(|| Witness::new(simulator, self.case.probes() + for_bits))
    }

    fn is_convention(&self) -> bool {
        !self.conventions.get_or_init(|| hints::conventions(self.case, self.noise)).is_empty()
    }
}

/// Whether the probes hold so few bits that one fault could pass for another by luck.
fn is_coarse(evidence: &dyn Evidence) -> bool {
    evidence.odds().is_none() && (evidence.probes() as f64) * evidence.bits_per_value() < LUCK
}

/// Whether it rests on a parameter that was fitted, and only to within rounding.
fn is_rough(diagnosis: &Diagnosis) -> bool {
    diagnosis.suspects.first().is_some_and(|best| {
        best.residual > 0.0 && best.faults.iter().any(|fault| *fault.model() != Model::Zero)
    })
}

fn share(misfit: f64, healthy: f64) -> f64 {
    let share = (misfit / healthy).min(1.0);
    if share > 1e-20 { share } else { 0.0 }
}

/// The finding with "healthy" as a rival.
fn doubted(finding: Finding) -> Finding {
    let mut healthy = Diagnosis::new(Verdict::Healthy, finding.diagnosis.probes);
    healthy.suspects.push(Suspect { faults: Vec::new(), residual: 1.0 });
    let mut finding = either(finding, Finding { diagnosis: healthy, is_settled: false });
    finding
        .diagnosis
        .hints
        .push("the outputs are so little off that rounding could be the cause".into());
    finding
}

fn either(first: Finding, second: Finding) -> Finding {
    let mut diagnosis = Diagnosis::new(Verdict::Inconclusive, first.diagnosis.probes);
    diagnosis.suspects = [first.diagnosis.suspects, second.diagnosis.suspects].concat();
    Finding { diagnosis, is_settled: false }
}
