//! Telling how two hypotheses that both fit stand to each other.

use std::cell::OnceCell;

use super::hypothesis::{Hypothesis, Site};
use super::model::{Observation, RandomCheck};
use super::solve::{LinearFit, Solver};
use super::verdict::Relation;
use crate::fault::Model;

/// Two sets of faults are equivalent if they differ by less than this share of what they do.
const SLACK: f64 = 1e-3;
/// At one place, parameters that were fitted to rounded or noisy outputs may differ by this share.
const FITTED_SLACK: f64 = 0.2;
/// A stuck bit shows on every other vector, so it takes this many to be sure of seeing one.
const VECTORS_FOR_BITS: usize = 20;
/// A fault that has fitted no model on this many probes is taken to have none.
pub(crate) const PROBES_TO_NAME: usize = 4;

/// Compares other hypotheses with the leader.
pub(crate) struct Comparer<'a, V: Solver> {
    observation: &'a Observation<'a, V>,
    leader: &'a Hypothesis,
    /// A random check that is only as long as any needs to be, and one for bits and ticks.
    checks: [OnceCell<RandomCheck<'a, V>>; 2],
    /// The columns of the leader's sites that ignore their operands. An error on a net in their span
    /// reaches the outputs only as errors on those sites would.
    masking_span: OnceCell<LinearFit<'a, V>>,
}

/// Where two hypotheses disagree about which places are broken.
struct Dispute {
    /// The leader's sites at places that the other clears.
    ours: Hypothesis,
    /// The other's sites at places that the leader clears.
    theirs: Hypothesis,
}

impl<'a, V: Solver> Comparer<'a, V> {
    pub(crate) fn new(observation: &'a Observation<'a, V>, leader: &'a Hypothesis) -> Self {
        Self { observation, leader, checks: Default::default(), masking_span: OnceCell::new() }
    }

    pub(crate) fn relation(&self, other: &Hypothesis) -> Relation {
        if self.leader.is_healthy() || other.is_healthy() {
            return Relation::Rival;
        }
        let are_dead = self.leader.is_all_dead() && other.is_all_dead();
        if are_dead && self.agree(self.leader, other, SLACK) {
            return Relation::Equivalent;
        }
        let dispute = self.dispute(other);
        match (dispute.ours.sites(), dispute.theirs.sites()) {
            ([], []) if self.has_same_models(other) => Relation::Equivalent,
            ([], []) => Relation::Renaming,
            ([], _) => Relation::Superset,
            (_, []) => Relation::Rival,
            _ if self.are_tied(&dispute) => Relation::Equivalent,
            _ if !are_dead && self.models_agree(&dispute, other) => Relation::Equivalent,
            _ => Relation::Rival,
        }
    }

    /// Whether the other has free values on other wires, which can do all that the leader's can. Only
    /// rounding then makes one score better than the other.
    pub(crate) fn is_interchangeable(&self, other: &Hypothesis) -> bool {
        self.can_stand_for(&self.dispute(other))
    }

    /// Whether one hypothesis blames every place that another does.
    pub(crate) fn covers(&self, one: &Hypothesis, another: &Hypothesis) -> bool {
        another.sites().iter().all(|site| self.at_place_of(site, one).is_some())
    }

    fn dispute(&self, other: &Hypothesis) -> Dispute {
        let elsewhere =
            |a: &Hypothesis, b: &Hypothesis| a.only(|site| self.at_place_of(site, b).is_none());
        Dispute { ours: elsewhere(self.leader, other), theirs: elsewhere(other, self.leader) }
    }

    /// A hypothesis's site at the same place as this one.
    fn at_place_of<'h>(&self, site: &Site, hypothesis: &'h Hypothesis) -> Option<&'h Site> {
        let structure = self.observation.design.structure();
        let place = structure.place(site.net);
        hypothesis.sites().iter().find(|other| structure.place(other.net) == place)
    }

    /// Whether, at each place, the other's fault does what the leader's does.
    fn has_same_models(&self, other: &Hypothesis) -> bool {
        let alone = |site: &Site| Hypothesis::new(vec![site.clone()]);
        self.leader.beyond(other).sites().iter().all(|ours| match self.at_place_of(ours, other) {
            Some(theirs) if ours.is_free() || theirs.is_free() => {
                ours.is_free() && theirs.is_free()
            }
            Some(theirs) => {
                let is_fitted = ours.is_fitted() || theirs.is_fitted();
                self.agree(
                    &alone(ours),
                    &alone(theirs),
                    if is_fitted { FITTED_SLACK } else { SLACK },
                )
            }
            None => false,
        })
    }

    /// Whether faults in different places do the same, as offsets before and after a butterfly can.
    fn models_agree(&self, Dispute { ours, theirs }: &Dispute, other: &Hypothesis) -> bool {
        if ours.has_free_sites() {
            // Free values can do anything, and no model elsewhere can do as much.
            return false;
        }
        if theirs.has_free_sites() {
            // Where two equal values are added, killing one is a gain of a half on the sum. Free
            // values that are just such a gain say nothing new.
            let as_gain = |site: &Site| match site.nearest_gain {
                Some(gain) => Site::new(site.net, Model::Gain(gain)),
                None => site.clone(),
            };
            return self.agree(ours, &theirs.with_free_sites_as(as_gain), SLACK);
        }
        // The places that are not in dispute may take a part. There, free values hide what comes
        // before them, just as a dead unit does.
        let [all_ours, all_theirs] =
            [self.leader, other].map(|all| all.with_free_sites_as(|site| Site::dead(site.net)));
        self.agree(ours, theirs, SLACK) || self.agree_beside(&all_ours, &all_theirs, ours, SLACK)
    }

    /// Whether free values on some units can stand for free values on others, on every input. So
    /// they can on any two wires of a butterfly.
    fn can_stand_for(&self, Dispute { ours, theirs }: &Dispute) -> bool {
        let masking = || LinearFit::of(self.observation, &self.leader.only(Site::masks).nets());
        let is_spanned = |net| self.masking_span.get_or_init(masking).spans(net);
        !ours.sites().is_empty()
            && ours.sites().len() == theirs.sites().len()
            && ours.sites().iter().chain(theirs.sites()).all(Site::is_free)
            && theirs.nets().into_iter().all(is_spanned)
    }

    /// In a chain such as ((a + b) + c) + d, an error on any sum reaches the output unchanged, so
    /// each can stand for any other. A model would tell them apart, so they tie only once there have
    /// been probes enough to find one.
    fn are_tied(&self, dispute: &Dispute) -> bool {
        let is_chain = || match (dispute.ours.sites(), dispute.theirs.sites()) {
            ([one], [other]) => LinearFit::of(self.observation, &[one.net]).spans(other.net),
            _ => false,
        };
        self.can_stand_for(dispute) && (self.observation.probes() >= PROBES_TO_NAME || !is_chain())
    }

    /// Whether two sets of faults do the same on every input.
    fn agree(&self, a: &Hypothesis, b: &Hypothesis, slack: f64) -> bool {
        self.agree_beside(a, b, a, slack)
    }

    /// The same, where what counts as a small difference goes by the effect of `yardstick`.
    fn agree_beside(
        &self,
        a: &Hypothesis,
        b: &Hypothesis,
        yardstick: &Hypothesis,
        slack: f64,
    ) -> bool {
        let (design, program) = (self.observation.design, self.observation.program());
        let idled = |dead: &Hypothesis| design.structure().idled_by(&dead.nets());
        if a.is_all_dead() && b.is_all_dead() && idled(a) == idled(b) {
            return true;
        }
        let is_rare = |site: &Site| site.probe.is_some() || matches!(site.model, Model::Bit(..));
        let is_long = a.sites().iter().chain(b.sites()).any(is_rare);
        let vectors = if is_long { self.observation.probes() + VECTORS_FOR_BITS } else { 0 };
        let check = &self.checks[usize::from(is_long)];
        let check = check.get_or_init(|| RandomCheck::new(design.simulator, vectors));

        // A check on which the faults never act shows nothing about them.
        let effect = check.effect(&yardstick.faults(program));
        let allowed = slack.powi(2) * effect;
        effect > 0.0 && check.differ_by_at_most(&a.faults(program), &b.faults(program), allowed)
    }
}
