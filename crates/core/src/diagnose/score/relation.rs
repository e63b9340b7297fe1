//! Telling how two hypotheses that both fit stand to each other.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::hypothesis::Hypothesis;
use super::unit_fault::UnitFault;
use crate::circuit::Unit;
use crate::diagnose::model::{Observation, RandomCheck};
use crate::diagnose::solve::{LinearFit, Solver};
use crate::fault::{Fault, Model};

/// Two sets of faults are equivalent if they differ by less than this share of what they do.
const SLACK: f64 = 1e-3;
/// At one place, parameters that were fitted to rounded or noisy outputs may differ by this share.
const FITTED_SLACK: f64 = 0.2;
/// The same share for a shared cause, whose parameter is fitted on many units.
const CAUSE_SLACK: f64 = 0.03;
/// A stuck bit shows on every other vector, so it takes this many to be sure of seeing one.
const VECTORS_FOR_BITS: usize = 20;
/// A fault that has fitted no model on this many probes is taken to have none.
pub(crate) const PROBES_TO_FIND_A_MODEL: usize = 4;

/// How another hypothesis that fits relates to the leader.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    /// No input could distinguish the two.
    Equivalent,
    /// It blames the same places, with another model.
    OtherModel,
    /// It blames all the places that the leader does, or that one of its equivalents does.
    Superset,
    /// It clears a place that the leader blames, or it blames a device that the leader clears.
    Rival,
}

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
        } else if self.leader.has_causes() || other.has_causes() {
            return self.relation_with_causes(other);
        }
        let are_dead = self.leader.is_dead_units() && other.is_dead_units();
        if are_dead && self.agree(self.leader, other, SLACK) {
            return Relation::Equivalent;
        }
        let dispute = self.dispute(other);
        match (dispute.ours.units(), dispute.theirs.units()) {
            ([], []) if self.has_same_models(other) => Relation::Equivalent,
            ([], []) => Relation::OtherModel,
            ([], _) => Relation::Superset,
            (_, []) => Relation::Rival,
            _ if self.are_tied(&dispute) => Relation::Equivalent,
            _ if !are_dead && self.models_agree(&dispute, other) => Relation::Equivalent,
            _ => Relation::Rival,
        }
    }

    /// A cause may have thousands of faults, so the two are compared as wholes, and not place by place.
    fn relation_with_causes(&self, other: &Hypothesis) -> Relation {
        let (our_parts, their_parts) = (self.leader.parts(), other.parts());
        // Two parts of a folded core are different hardware, whatever nets they have in common.
        let are_both_parts = !our_parts.is_empty() && !their_parts.is_empty();
        let [ours, theirs] = [self.leader, other].map(|h| h.faults(self.observation.program()));
        let blamed: FxHashSet<Unit> = theirs.iter().map(Fault::unit).collect();
        if are_both_parts && our_parts == their_parts {
            Relation::OtherModel
        } else if self.check(false).agree(&ours, &theirs, CAUSE_SLACK) {
            Relation::Equivalent
        } else if !are_both_parts && ours.iter().all(|fault| blamed.contains(&fault.unit())) {
            Relation::Superset
        } else {
            Relation::Rival
        }
    }

    fn check(&self, is_long: bool) -> &RandomCheck<'a, V> {
        let vectors = if is_long { self.observation.probes() + VECTORS_FOR_BITS } else { 0 };
        let simulator = self.observation.design.simulator;
        self.checks[usize::from(is_long)].get_or_init(|| RandomCheck::new(simulator, vectors))
    }

    /// Whether the other has free values on other wires, which can do all that the leader's can. Only
    /// rounding then makes one score better than the other.
    pub(crate) fn is_interchangeable(&self, other: &Hypothesis) -> bool {
        self.can_stand_for(&self.dispute(other))
    }

    /// Whether one hypothesis blames every place that another does.
    pub(crate) fn covers(&self, one: &Hypothesis, another: &Hypothesis) -> bool {
        another.units().iter().all(|fault| self.at_place_of(fault, one).is_some())
    }

    fn dispute(&self, other: &Hypothesis) -> Dispute {
        let elsewhere =
            |a: &Hypothesis, b: &Hypothesis| a.only(|fault| self.at_place_of(fault, b).is_none());
        Dispute { ours: elsewhere(self.leader, other), theirs: elsewhere(other, self.leader) }
    }

    /// A hypothesis's site at the same place as this one.
    fn at_place_of<'h>(
        &self,
        fault: &UnitFault,
        hypothesis: &'h Hypothesis,
    ) -> Option<&'h UnitFault> {
        let structure = self.observation.design.structure();
        let place = structure.place(fault.net);
        hypothesis.units().iter().find(|other| structure.place(other.net) == place)
    }

    /// Whether, at each place, the other's fault does what the leader's does.
    fn has_same_models(&self, other: &Hypothesis) -> bool {
        let alone = |fault: &UnitFault| Hypothesis::of_units(vec![fault.clone()]);
        self.leader.beyond(other).units().iter().all(|ours| match self.at_place_of(ours, other) {
            Some(theirs) if ours.is_unmodelled() || theirs.is_unmodelled() => {
                ours.is_unmodelled() && theirs.is_unmodelled()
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
        if ours.has_unmodelled_units() {
            // Free values can do anything, and no model elsewhere can do as much.
            return false;
        }
        if theirs.has_unmodelled_units() {
            // Where two equal values are added, killing one is a gain of a half on the sum. Free
            // values that are just such a gain say nothing new.
            let as_gain = |fault: &UnitFault| match fault.nearest_gain {
                Some(gain) => UnitFault::new(fault.net, Model::Gain(gain)),
                None => fault.clone(),
            };
            return self.agree(ours, &theirs.with_unmodelled_as(as_gain), SLACK);
        }
        // The places that are not in dispute may take a part. There, free values hide what comes
        // before them, just as a dead unit does.
        let [all_ours, all_theirs] = [self.leader, other]
            .map(|all| all.with_unmodelled_as(|fault| UnitFault::dead(fault.net)));
        self.agree(ours, theirs, SLACK) || self.agree_beside(&all_ours, &all_theirs, ours, SLACK)
    }

    /// Whether free values on some units can stand for free values on others, on every input. So
    /// they can on any two wires of a butterfly.
    fn can_stand_for(&self, Dispute { ours, theirs }: &Dispute) -> bool {
        let masking =
            || LinearFit::of(self.observation, &self.leader.only(UnitFault::masks).nets());
        let is_spanned = |net| self.masking_span.get_or_init(masking).spans(net);
        !ours.units().is_empty()
            && ours.units().len() == theirs.units().len()
            && ours.units().iter().chain(theirs.units()).all(UnitFault::is_unmodelled)
            && theirs.nets().into_iter().all(is_spanned)
    }

    /// In a chain such as ((a + b) + c) + d, an error on any sum reaches the output unchanged, so
    /// each can stand for any other. A model would tell them apart, so they tie only once there have
    /// been probes enough to find one.
    fn are_tied(&self, dispute: &Dispute) -> bool {
        let is_chain = || match (dispute.ours.units(), dispute.theirs.units()) {
            ([one], [other]) => LinearFit::of(self.observation, &[one.net]).spans(other.net),
            _ => false,
        };
        self.can_stand_for(dispute)
            && (self.observation.probes() >= PROBES_TO_FIND_A_MODEL || !is_chain())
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
        if a.is_dead_units() && b.is_dead_units() && idled(a) == idled(b) {
            return true;
        }
        let is_rare =
            |fault: &UnitFault| fault.probe.is_some() || matches!(fault.model, Model::Bit(..));
        let check = self.check(a.units().iter().chain(b.units()).any(is_rare));

        // A check on which the faults never act shows nothing about them.
        let effect = check.effect(&yardstick.faults(program));
        let allowed = slack.powi(2) * effect;
        effect > 0.0 && check.differ_by_at_most(&a.faults(program), &b.faults(program), allowed)
    }
}
