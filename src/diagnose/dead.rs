//! The search for a smallest set of dead units, and for its rivals.
//!
//! Add the unit that explains most, simulate, and score again with it in place. A beam of such
//! sets is kept, and a unit that later ones make useless is dropped.

use std::collections::BTreeSet;

use super::equivalence::Structure;
use super::evidence::{Evidence, Odds};
use crate::program::Net;

/// Up to this many instructions for all probes, every pair of units is tried.
pub(super) const SMALL: usize = 4_000;
/// The width of the beam, where a wider one is neither cheap nor called for.
const NARROW: usize = 4;
/// Steps past the most faults allowed, for those that turn out useless.
const DETOUR: usize = 3;

/// Some dead units, in order, and the misfit that they leave.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct DeadSet {
    pub(super) nets: Vec<Net>,
    pub(super) misfit: f64,
}

/// How hard to look for several dead units.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// One wrong unit explains the outputs already.
    Glance,
    Usual,
    /// Nothing else is left to try.
    Thorough,
}

pub(super) struct Search<'a> {
    pub(super) evidence: &'a dyn Evidence,
    pub(super) most: usize,
}

fn with(nets: &[Net], net: Net) -> Vec<Net> {
    let mut nets = [nets, &[net]].concat();
    nets.sort_unstable();
    nets
}

fn without(nets: &[Net], index: usize) -> Vec<Net> {
    [&nets[..index], &nets[index + 1..]].concat()
}

impl Search<'_> {
    /// Every single dead unit that fits: one backward pass, and a simulation to confirm. Of units
    /// that the wiring makes equivalent, one is enough.
    pub(super) fn single<'s>(&self, structure: impl Fn() -> Structure<'s>) -> Vec<DeadSet> {
        let mut found: Vec<(DeadSet, BTreeSet<Net>)> = Vec::new();
        for lead in self.evidence.leads(&[], 0).closing {
            let is_known = found.iter().any(|(_, idle)| {
                idle.contains(&lead.net) && *idle == structure().idled_by(&[lead.net])
            });
            if let Some(set) = (!is_known).then(|| self.if_it_fits(vec![lead.net])).flatten() {
                found.push((set, structure().idled_by(&[lead.net])));
            }
        }
        found.into_iter().map(|(set, _)| set).collect()
    }

    /// The smallest sets found that fit, with their rivals of the same size.
    pub(super) fn several(&self, effort: Effort) -> Vec<DeadSet> {
        let (len, widest) = (self.evidence.program().len(), self.evidence.thorough_width());
        let affordable = |instructions: usize| instructions / (len * self.evidence.probes());
        let early =
            affordable(if effort == Effort::Glance { 4_000 } else { 60_000 }).clamp(NARROW, 512);
        let later = if effort == Effort::Thorough {
            affordable(20_000_000).clamp(2, widest)
        } else {
            NARROW
        };
        let is_small = affordable(SMALL) > 0 && effort != Effort::Glance;
        let mut found = self.beam(|step| match step {
            0 if is_small => len,
            0 | 1 => early.max(later),
            _ => later,
        });
        if let Some(first) = found.first() {
            found.extend(self.swaps(&first.clone()));
        }
        let least = found.iter().map(|set| set.nets.len()).min().unwrap_or(0);
        found.retain(|set| set.nets.len() == least);
        found.sort_by(|a, b| a.nets.cmp(&b.nets));
        found.dedup_by(|a, b| a.nets == b.nets);
        found
    }

    /// Under noise: adds units while each is far likelier than chance, then finds the rivals that
    /// are not far less likely. The set is empty if no unit stands out.
    pub(super) fn under_noise(&self, odds: Odds) -> Vec<DeadSet> {
        let mut set = self.judged(Vec::new());
        for _ in 0..self.most + DETOUR {
            let grown = self.extensions(&set.nets).min_by(|a, b| a.misfit.total_cmp(&b.misfit));
            let Some(grown) = grown.filter(|grown| grown.misfit < set.misfit - odds.to_accuse)
            else {
                break;
            };
            set = self.pruned(grown, |smaller, set| smaller.misfit < set.misfit + odds.to_accuse);
        }
        let swaps = |set: &DeadSet| -> Vec<DeadSet> {
            (0..set.nets.len())
                .flat_map(|index| self.extensions(&without(&set.nets, index)))
                .collect()
        };
        let mut found = swaps(&set);
        // An early choice, made with other faults still unexplained, may not have been the best.
        for _ in 0..self.most {
            let Some(better) = found
                .iter()
                .filter(|other| other.misfit < set.misfit - 1e-6)
                .min_by(|a, b| a.misfit.total_cmp(&b.misfit))
            else {
                break;
            };
            set = better.clone();
            found = swaps(&set);
        }
        found.retain(|other| other.nets != set.nets && other.misfit < set.misfit + odds.to_dismiss);
        found.insert(0, set);
        found
    }

    /// The set with each of the most promising units added, as simulated.
    pub(super) fn extensions(&self, nets: &[Net]) -> impl Iterator<Item = DeadSet> + use<> {
        let leads = self.evidence.leads(nets, 8).best;
        leads
            .iter()
            .map(|lead| self.judged(with(nets, lead.net)))
            .collect::<Vec<DeadSet>>()
            .into_iter()
    }

    /// `width_at` says how many sets to keep after each step.
    fn beam(&self, width_at: impl Fn(usize) -> usize) -> Vec<DeadSet> {
        let (mut beam, mut seen) = (vec![self.judged(Vec::new())], BTreeSet::new());
        for width in (0..self.most + DETOUR).map(width_at) {
            let (mut found, mut next) = (Vec::new(), Vec::new());
            for set in &beam {
                let leads = self.evidence.leads(&set.nets, width);
                // The linear model is blind to overflow, so the best lead is tried in any case.
                let closing = leads.closing.iter().chain(leads.best.first());
                found.extend(closing.filter_map(|lead| self.if_it_fits(with(&set.nets, lead.net))));
                next.extend(
                    leads.best.iter().map(|lead| DeadSet {
                        nets: with(&set.nets, lead.net),
                        misfit: lead.misfit,
                    }),
                );
            }
            let minimal = found.into_iter().map(|set| {
                self.pruned(set, |smaller, _| self.evidence.judge_dead(&smaller.nets).fits)
            });
            let mut found: Vec<DeadSet> =
                minimal.filter(|set| set.nets.len() <= self.most).collect();
            if !found.is_empty() {
                found.sort_by_key(|set| set.nets.len());
                return found;
            }

            next.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
            let before = beam.iter().map(|set| set.misfit).fold(f64::INFINITY, f64::min);
            let stalled = next.first().is_none_or(|best| {
                1.0 - best.misfit / before < self.evidence.least_progress(self.most)
            });
            if stalled && beam.iter().any(|set| set.nets.len() >= DETOUR.min(self.most)) {
                break;
            }
            let fresh = next.into_iter().filter(|set| seen.insert(set.nets.clone())).take(width);
            let is_no_worse = |smaller: &DeadSet, set: &DeadSet| {
                set.nets.len() > 2 && smaller.misfit < set.misfit
            };
            beam = fresh.map(|set| self.pruned(self.judged(set.nets), is_no_worse)).collect();
        }
        Vec::new()
    }

    /// The sets that fit with one unit of this one exchanged.
    fn swaps(&self, set: &DeadSet) -> Vec<DeadSet> {
        let rests = (0..set.nets.len()).map(|index| without(&set.nets, index));
        let swapped = rests.flat_map(|rest| {
            self.evidence.leads(&rest, 0).closing.into_iter().map(move |lead| with(&rest, lead.net))
        });
        swapped.filter_map(|nets| self.if_it_fits(nets)).collect()
    }

    /// Drops each unit that the set `can_spare`, given the set without it and with it.
    fn pruned(&self, mut set: DeadSet, can_spare: impl Fn(&DeadSet, &DeadSet) -> bool) -> DeadSet {
        for index in (0..set.nets.len()).rev() {
            let smaller = self.judged(without(&set.nets, index));
            if can_spare(&smaller, &set) {
                set = smaller;
            }
        }
        set
    }

    fn judged(&self, nets: Vec<Net>) -> DeadSet {
        DeadSet { misfit: self.evidence.judge_dead(&nets).misfit, nets }
    }

    fn if_it_fits(&self, nets: Vec<Net>) -> Option<DeadSet> {
        let fit = self.evidence.judge_dead(&nets);
        fit.fits.then_some(DeadSet { nets, misfit: fit.misfit })
    }
}
