//! The leader and the hypotheses near it, written out as a [`Diagnosis`] for each verdict.

use super::diagnosis::{Diagnosis, Suspect, Verdict};
use super::hypothesis::{Hypothesis, Site};
use super::model::{Agreement, MAX_LISTED, Residual};
use super::propose::unnamed;
use super::ranking::{Ranking, Scored};
use super::solve::Solver;
use super::stand_ins::stand_ins;
use super::verdict::{MARGIN_BITS, Relation};
use crate::program::Net;
use crate::sorting::sort_by_key;

pub(crate) struct Standings<'a, V: Solver> {
    pub(crate) ranking: &'a Ranking<'a, V>,
    pub(crate) best: &'a Scored,
    /// Best first.
    pub(crate) others: Vec<Other<'a>>,
}

pub(crate) struct Other<'a> {
    pub(crate) scored: &'a Scored,
    pub(crate) relation: Relation,
    /// How far it is behind the best.
    pub(crate) more_bits: f64,
}

impl<V: Solver> Standings<'_, V> {
    pub(crate) fn healthy(&self) -> Diagnosis {
        self.diagnosis(Verdict::Healthy, &self.best.residual)
    }

    /// `unseen` are the adders that could be dead without showing, if the best is "healthy".
    pub(crate) fn inconclusive(&self, unseen: &[Net]) -> Diagnosis {
        let mut diagnosis = self.diagnosis(Verdict::Inconclusive, &self.best.residual);
        let doubts = self.others.iter().filter(|other| {
            other.relation != Relation::Equivalent && other.relation != Relation::Superset
        });
        let mut listed = vec![self.best];
        listed.extend(doubts.filter(|o| o.more_bits < 2.0 * MARGIN_BITS).map(|o| o.scored));
        let program = self.ranking.observation.program();
        sort_by_key(&mut listed, |s| {
            ((s.bits * 1e6).round() as i64, s.hypothesis.preference(program))
        });

        diagnosis.suspects = listed
            .iter()
            .take(MAX_LISTED)
            .map(|s| self.suspect(&s.hypothesis, &s.residual))
            .collect();
        let unlisted = unseen.iter().map(|&net| Hypothesis::dead(&[net]));
        let unlisted = unlisted.filter(|dead| listed.iter().all(|s| s.hypothesis != *dead));
        let room = MAX_LISTED - diagnosis.suspects.len();
        diagnosis
            .suspects
            .extend(unlisted.take(room).map(|h| self.suspect(&h, &self.best.residual)));
        diagnosis.untested = unseen.len();
        diagnosis
    }

    pub(crate) fn located(&self) -> Diagnosis {
        let (program, class) = (self.ranking.observation.program(), self.equivalence_class());
        let unnamed = self.without_doubtful_names(&class[0]);
        let (reported, residual, equivalents, models) = match &unnamed {
            Some((plain, residual)) => (plain, residual, &[][..], self.models_in_doubt(plain)),
            None => (&class[0], &self.best.residual, &class[1..], Vec::new()),
        };
        let mut diagnosis = self.diagnosis(Verdict::Located, residual);
        diagnosis.faults = reported.faults(program);
        diagnosis.equivalent =
            equivalents.iter().take(MAX_LISTED).map(|h| h.faults(program)).collect();

        let others = self.others.iter().filter(|other| other.relation == Relation::Equivalent);
        let alike = class.iter().chain(others.map(|other| &other.scored.hypothesis));
        diagnosis.stand_ins = stand_ins(self.ranking.observation, reported, alike);

        diagnosis.suspects = vec![self.suspect(reported, residual)];
        let models = models.iter().take(MAX_LISTED - 1);
        diagnosis.suspects.extend(models.map(|s| self.suspect(&s.hypothesis, &s.residual)));
        diagnosis
    }

    /// The hypotheses near the lead that have a model where `plain` has free values.
    fn models_in_doubt(&self, plain: &Hypothesis) -> Vec<&Scored> {
        let names_more = |scored: &&Scored| {
            scored.hypothesis.beyond(plain).sites().iter().any(|site| !site.is_free())
        };
        let near = [self.best].into_iter().chain(self.renamings().map(|other| other.scored));
        let mut models: Vec<&Scored> = near.filter(names_more).collect();
        models.dedup_by(|a, b| a.hypothesis.is_within(&b.hypothesis));
        models
    }

    /// Other models for the same places that are too close behind to be ruled out.
    pub(crate) fn renamings(&self) -> impl Iterator<Item = &Other<'_>> {
        let is_close = |other: &&Other| other.more_bits < MARGIN_BITS;
        self.others.iter().filter(|other| other.relation == Relation::Renaming).filter(is_close)
    }

    /// The best hypothesis and all that no input could tell from it, the one to report first.
    fn equivalence_class(&self) -> Vec<Hypothesis> {
        let (design, best) = (self.ranking.observation.design, self.best);
        let others = self.others.iter().filter(|other| {
            other.relation == Relation::Equivalent
                && other.scored.residual.agreement <= best.residual.agreement
                && other.scored.hypothesis.is_all_dead() == best.hypothesis.is_all_dead()
        });
        let mut class: Vec<Hypothesis> = Vec::new();
        for Scored { hypothesis, .. } in [best].into_iter().chain(others.map(|other| other.scored))
        {
            let members = if hypothesis.is_all_dead() {
                let sets = design.structure().equivalents(&hypothesis.nets());
                sets.iter().map(|set| Hypothesis::dead(set)).collect()
            } else {
                vec![hypothesis.clone()]
            };
            for member in members {
                if class.iter().all(|known| !member.is_within(known)) {
                    class.push(member);
                }
            }
        }
        sort_by_key(&mut class, |member| member.preference(design.program()));
        class
    }

    /// The hypothesis with free values in place of each model that another could replace. A dead
    /// unit keeps its name, since nothing about it was fitted.
    fn without_doubtful_names(&self, named: &Hypothesis) -> Option<(Hypothesis, Residual)> {
        let structure = self.ranking.observation.design.structure();
        let is_in_doubt = |site: &Site| {
            let renames = |other: &Site| {
                // A tick comes only once, so no further probe could confirm a model for it.
                let is_weaker = site.probe.is_some() && other.is_free();
                // Free values are tried on the first unit of a place, for all of it.
                let is_for_the_place = other.is_free() && other.net == structure.place(site.net);
                (other.net == site.net || is_for_the_place) && !other.is_like(site) && !is_weaker
            };
            let mut renamings = self.renamings().map(|other| &other.scored.hypothesis);
            !site.is_dead()
                && !site.is_free()
                && renamings
                    .any(|other| other.beyond(&self.best.hypothesis).sites().iter().any(renames))
        };
        let doubtful: Vec<Net> =
            named.sites().iter().filter(|s| is_in_doubt(s)).map(|s| s.net).collect();
        if doubtful.is_empty() {
            return None;
        }
        let plain = unnamed(self.ranking.observation, named, &doubtful);
        let residual = self.ranking.simulate(&plain);
        (residual.agreement != Agreement::Mismatch).then_some((plain, residual))
    }

    fn diagnosis(&self, verdict: Verdict, residual: &Residual) -> Diagnosis {
        Diagnosis::leaving(verdict, self.ranking.observation, residual)
    }

    fn suspect(&self, hypothesis: &Hypothesis, residual: &Residual) -> Suspect {
        let faults = hypothesis.faults(self.ranking.observation.program());
        Suspect::new(faults, residual.energy, self.ranking.healthy.energy)
    }
}
