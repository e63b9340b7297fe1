//! Classifies a hypothesis that fits as equivalent to the leader, a variant of it, or a rival.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::hypothesis::Hypothesis;
use super::unit_fault::UnitFault;
use crate::circuit::Unit;
use crate::diagnose::model::{Observation, RandomCheck};
use crate::diagnose::solve::{LinearFit, Solver};
use crate::fault::{Fault, Model};

/// Two sets of faults are equivalent if they differ by less than this share of their effect.
const TOLERANCE: f64 = 1e-3;
/// At one place, parameters that were fitted to rounded or noisy outputs may differ by this share.
const FITTED_TOLERANCE: f64 = 0.2;
/// The same tolerance for a shared cause, whose parameter is fitted on many units.
const CAUSE_TOLERANCE: f64 = 0.03;
/// A stuck bit shows on half of all vectors, so this many miss it about once in a million.
const VECTORS_FOR_BITS: usize = 20;
/// If no model fits a fault on this many probes, it is assumed to have none.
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
    /// A random check of minimal length, and a longer one for bit faults and transients.
    checks: [OnceCell<RandomCheck<'a, V>>; 2],
    /// The columns of the leader's faults that ignore their operands. Errors on those faults' nets
    /// can reproduce an error on any net in their span.
    masking_span: OnceCell<LinearFit<'a, V>>,
}

/// Where two hypotheses disagree about which places are broken.
struct Dispute {
    /// The leader's faults at places that the other clears.
    ours: Hypothesis,
    /// The other's faults at places that the leader clears.
    theirs: Hypothesis,
}

impl<'a, V: Solver> Comparer<'a, V> {
    pub(crate) fn new(observation: &'a Observation<'a, V>, leader: &'a Hypothesis) -> Self {
        Self { observation, leader, checks: Default::default(), masking_span: OnceCell::new() }
    }

    pub(crate) fn relation(&self, other: &Hypothesis) -> Relation {
        if self.leader.blames_nothing() || other.blames_nothing() {
            return Relation::Rival;
        } else if self.leader.has_causes() || other.has_causes() {
            return self.relation_with_causes(other);
        }
        let are_dead = self.leader.is_dead_units() && other.is_dead_units();
        if are_dead && self.agree(self.leader, other, TOLERANCE) {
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
        } else if self.check(false).agree(&ours, &theirs, CAUSE_TOLERANCE) {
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

    /// Whether the other has unmodelled faults on other wires that can reproduce any effect of the
    /// leader's. Their scores then differ only through rounding.
    pub(crate) fn is_interchangeable(&self, other: &Hypothesis) -> bool {
        self.can_replace(&self.dispute(other))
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

    /// A hypothesis's fault at the same place as this one.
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
                let tolerance = if is_fitted { FITTED_TOLERANCE } else { TOLERANCE };
                self.agree(&alone(ours), &alone(theirs), tolerance)
            }
            None => false,
        })
    }

    /// Whether faults in different places are equivalent, like offsets before and after a
    /// butterfly.
    fn models_agree(&self, Dispute { ours, theirs }: &Dispute, other: &Hypothesis) -> bool {
        if ours.has_unmodelled_units() {
            // An unmodelled fault can put out any value, so no model elsewhere is equivalent.
            return false;
        }
        if theirs.has_unmodelled_units() {
            // Where two equal values are added, zeroing one equals a gain of 0.5 on the sum. An
            // unmodelled fault that is only such a gain is equivalent.
            let as_gain = |fault: &UnitFault| match fault.nearest_gain {
                Some(gain) => UnitFault::new(fault.net, Model::Gain(gain)),
                None => fault.clone(),
            };
            return self.agree(ours, &theirs.with_unmodelled_as(as_gain), TOLERANCE);
        }
        // Faults at undisputed places may matter too. An unmodelled one masks earlier faults, as a
        // dead unit does.
        let [all_ours, all_theirs] = [self.leader, other]
            .map(|all| all.with_unmodelled_as(|fault| UnitFault::dead(fault.net)));
        self.agree(ours, theirs, TOLERANCE)
            || self.agree_relative(&all_ours, &all_theirs, ours, TOLERANCE)
    }

    /// Whether unmodelled faults on some units can replace those on others, on every input. That
    /// holds for any two wires of a butterfly.
    fn can_replace(&self, Dispute { ours, theirs }: &Dispute) -> bool {
        let masking =
            || LinearFit::of(self.observation, &self.leader.only(UnitFault::masks).nets());
        let is_spanned = |net| self.masking_span.get_or_init(masking).spans(net);
        !ours.units().is_empty()
            && ours.units().len() == theirs.units().len()
            && ours.units().iter().chain(theirs.units()).all(UnitFault::is_unmodelled)
            && theirs.nets().into_iter().all(is_spanned)
    }

    /// In a chain such as ((a + b) + c) + d, an error on any sum reaches the output unchanged. Only
    /// a model distinguishes the sums, so they tie only after enough probes to find one.
    fn are_tied(&self, dispute: &Dispute) -> bool {
        let is_chain = || match (dispute.ours.units(), dispute.theirs.units()) {
            ([one], [other]) => LinearFit::of(self.observation, &[one.net]).spans(other.net),
            _ => false,
        };
        self.can_replace(dispute)
            && (self.observation.probes() >= PROBES_TO_FIND_A_MODEL || !is_chain())
    }

    /// Whether two sets of faults give the same outputs on every input.
    fn agree(&self, a: &Hypothesis, b: &Hypothesis, tolerance: f64) -> bool {
        self.agree_relative(a, b, a, tolerance)
    }

    /// The same, with the tolerance relative to the effect of `reference`.
    fn agree_relative(
        &self,
        a: &Hypothesis,
        b: &Hypothesis,
        reference: &Hypothesis,
        tolerance: f64,
    ) -> bool {
        let (design, program) = (self.observation.design, self.observation.program());
        let idled = |dead: &Hypothesis| design.structure().idled_by(&dead.nets());
        if a.is_dead_units() && b.is_dead_units() && idled(a) == idled(b) {
            return true;
        }
        let is_rare =
            |fault: &UnitFault| fault.probe.is_some() || matches!(fault.model, Model::Bit(..));
        let check = self.check(a.units().iter().chain(b.units()).any(is_rare));

        // A check that never activates the faults is no evidence.
        let effect = check.effect(&reference.faults(program));
        let allowed = tolerance.powi(2) * effect;
        effect > 0.0 && check.differ_by_at_most(&a.faults(program), &b.faults(program), allowed)
    }
}
