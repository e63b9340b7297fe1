//! From what a search found to a verdict. An explanation is called located only if no other that
//! is as simple fits these inputs and could be told from it on others.

use std::cell::OnceCell;
use std::mem::discriminant;

use super::case::Case;
use super::coverage::{Exercisable, untested};
use super::dead::{DeadSet, Search};
use super::domain::Diagnosable;
use super::equivalence::preference;
use super::evidence::Evidence;
use super::hints;
use super::models::{LUCK, Single, Singles};
use super::verdict::{Diagnosis, LISTED, Suspect, Verdict};
use super::witness::Witness;
use crate::circuit::Unit;
use crate::fault::{Fault, Model};
use crate::program::Net;

/// Under noise, a chip is neither cleared nor given up on with fewer probes than this.
pub(super) const NOISY_PROBES: usize = 16;

/// A diagnosis, and whether more probes could change it.
pub(super) struct Finding {
    pub(super) diagnosis: Diagnosis,
    pub(super) is_settled: bool,
}

pub(super) struct Judge<'a, V: Diagnosable> {
    pub(super) case: &'a Case<'a, V>,
    pub(super) exercisable: &'a Exercisable,
    pub(super) max_faults: usize,
    pub(super) noise: Option<f64>,
    witness: OnceCell<Witness<'a, V>>,
    pub(super) conventions: OnceCell<hints::Conventions>,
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

    /// Healthy, if no adder could be dead unseen.
    pub(super) fn right_outputs(&self, evidence: &dyn Evidence) -> Finding {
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
        let enough = match (self.case.design.simulator.word_formats(), self.noise) {
            (Some(_), _) => LUCK as usize,
            (None, Some(_)) => NOISY_PROBES,
            (None, None) => 1,
        };
        Finding { is_settled: doubts.is_empty() && self.case.probes() >= enough, diagnosis }
    }

    pub(super) fn dead_units(&self, evidence: &dyn Evidence, found: &[DeadSet]) -> Finding {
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
    pub(super) fn one_unit(&self, evidence: &dyn Evidence, singles: &Singles) -> Option<Finding> {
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
        let idled = |single: &Single| self.case.design.structure().idled_by(&[single.net]);
        let alike = |a: &Single, b: &Single| {
            self.witness().agree(
                std::slice::from_ref(&a.fault),
                std::slice::from_ref(&b.fault),
                0.2,
            )
        };
        if let [first, rest @ ..] = &singles.named[..] {
            // A tick comes only once, so no probe can choose among the names for what it did.
            let is_timed = first.fault.tick().is_some();
            let is_renaming = |other: &Single| {
                is_timed && other.fault.tick().is_some() && idled(other) == idled(first)
            };
            let is_listed = |other: &&Single| match is_timed {
                true => {
                    other.net != first.net
                        && discriminant(other.fault.model()) == discriminant(first.fault.model())
                }
                false => true,
            };
            let others: Vec<&Single> = rest
                .iter()
                .chain(&singles.unsupported)
                .filter(is_listed)
                .filter(|other| alike(first, other))
                .collect();
            // A fit that is only rough cannot rule out another place whose errors look the same.
            let is_rough =
                self.case.design.simulator.word_formats().is_some() && first.misfit > 0.0;
            let is_ruled_on = |site: &Single| {
                idled(site) == idled(first) || others.iter().any(|other| other.net == site.net)
            };
            if rest.iter().all(|other| is_renaming(other) || alike(first, other))
                && (!is_rough || singles.arbitrary.iter().all(is_ruled_on))
            {
                return Some(Finding {
                    diagnosis: located(first, others),
                    is_settled: self.case.probes() > 1,
                });
            }
        }

        let candidates =
            if singles.arbitrary.is_empty() { &singles.named } else { &singles.arbitrary };
        let (first, rest) = candidates.split_first()?;
        if singles.named.is_empty() && self.found_convention() {
            return None;
        }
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

    pub(super) fn diagnosis(&self, verdict: Verdict) -> Diagnosis {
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

    pub(super) fn is_convention(&self) -> bool {
        !self
            .conventions
            .get_or_init(|| hints::conventions(self.case, self.noise))
            .matches
            .is_empty()
    }

    /// The same, but only if the conventions have been checked already.
    pub(super) fn found_convention(&self) -> bool {
        self.conventions.get().is_some_and(|found| !found.matches.is_empty())
    }
}

/// Whether the probes hold so few bits that one fault could pass for another by luck.
pub(super) fn is_coarse(evidence: &dyn Evidence) -> bool {
    evidence.odds().is_none() && (evidence.probes() as f64) * evidence.bits_per_value() < LUCK
}

fn share(misfit: f64, healthy: f64) -> f64 {
    let share = (misfit / healthy).min(1.0);
    if share > 1e-20 { share } else { 0.0 }
}

/// The finding with "healthy" as a rival.
pub(super) fn doubted(finding: Finding) -> Finding {
    let Diagnosis { mut suspects, probes, .. } = finding.diagnosis;
    suspects.push(Suspect { faults: Vec::new(), residual: 1.0 });
    let mut finding = in_doubt(suspects, probes);
    finding
        .diagnosis
        .hints
        .push("the outputs are so little off that rounding could be the cause".into());
    finding
}

pub(super) fn either(first: Finding, second: Finding) -> Finding {
    in_doubt([first.diagnosis.suspects, second.diagnosis.suspects].concat(), first.diagnosis.probes)
}

pub(super) fn in_doubt(suspects: Vec<Suspect>, probes: usize) -> Finding {
    Finding {
        diagnosis: Diagnosis { suspects, ..Diagnosis::new(Verdict::Inconclusive, probes) },
        is_settled: false,
    }
}
