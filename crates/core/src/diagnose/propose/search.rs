//! The state of one search, and the conditions that the table of passes tests.

use super::causes::ButterflyRatios;
use super::conventions::Conventions;
use crate::build::Spec;
use crate::diagnose::model::{Agreement, ErrorKind, Observation};
use crate::diagnose::probe::are_generic;
use crate::diagnose::score::{Hypothesis, Impairment, Ranking, Scored, UnitFault};
use crate::diagnose::solve::{Outlier, Solver};

/// Up to this many nets, conventions are cheap enough to be checked even when one unit fits.
const MAX_NETS_FOR_EARLY_CONVENTIONS: usize = 100_000;
/// With up to this many outputs, one faulty unit can imitate a convention on every input.
const MAX_OUTPUTS_FOR_IMITATION: usize = 8;
/// Up to this many instructions for all probes, several faults are sought even below the rounding.
const MAX_COST_FOR_SMALL_FAULTS: usize = 100_000;

/// What to look for.
#[derive(Debug, Clone)]
pub struct Scope<V> {
    pub(crate) max_faults: usize,
    /// The transform whose other conventions are tried.
    pub(crate) transform: Option<Spec>,
    pub(crate) conventions: ConventionSearch,
    /// What two impulses have shown of the device's butterfly, if they have been sent.
    pub(crate) butterfly: Option<ButterflyRatios<V>>,
}

/// What to do about other conventions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ConventionSearch {
    /// Do not look for one, because one has been undone already.
    Off,
    /// Report one that fits, with the verdict `unexplained`.
    Report,
    /// Give the verdict under one that fits.
    Accept,
}

pub(crate) struct Search<'a, V: Solver> {
    pub(crate) observation: &'a Observation<'a, V>,
    pub(crate) scope: &'a Scope<V>,
    pub(crate) ranking: Ranking<'a, V>,
    pub(crate) conventions: Conventions,
}

impl<'a, V: Solver> Search<'a, V> {
    pub(crate) fn new(observation: &'a Observation<'a, V>, scope: &'a Scope<V>) -> Self {
        let ranking = Ranking::new(observation, scope.max_faults);
        Self { observation, scope, ranking, conventions: Conventions::default() }
    }

    /// Whether to skip the remaining passes. Nothing can rival an exact "healthy" or one exact dead unit,
    /// and one part of a folded core with a model is preferred to any faults in the graph.
    pub(crate) fn is_finished(&self) -> bool {
        self.ranking.healthy.agreement == Agreement::Exact
            || self.ranking.exact_dead_unit().is_some()
            || self.ranking.has(|h| h.has_modelled_causes() && !h.parts().is_empty())
    }

    /// Whether the outputs are further from the right ones than the error model allows.
    pub(crate) fn is_faulty(&self) -> bool {
        self.ranking.healthy.agreement == Agreement::Mismatch
    }

    pub(crate) fn seeks_faults(&self) -> bool {
        self.scope.max_faults > 0
    }

    pub(crate) fn nothing_fits(&self) -> bool {
        self.ranking.leader().is_none() && !self.conventions.has_usual_match()
    }

    /// Whether "healthy", or one faulty unit, fits.
    pub(crate) fn at_most_one_unit_fits(&self) -> bool {
        self.ranking.has(|h| h.units().len() <= 1 && h.has_only_units())
    }

    /// Whether a convention, a shared cause in the graph, or short twiddles fit.
    pub(crate) fn group_fits(&self) -> bool {
        let is_group =
            |h: &Hypothesis| (h.has_causes() && h.parts().is_empty()) || h.impairment().is_some();
        self.conventions.has_usual_match() || self.ranking.has(is_group)
    }

    pub(crate) fn seeks_conventions(&self) -> bool {
        self.scope.conventions != ConventionSearch::Off
            && self.is_faulty()
            && !self.conventions.has_usual_match()
    }

    /// One unit can imitate a convention only in a tiny circuit, or on one probe.
    pub(crate) fn one_unit_may_imitate_a_convention(&self) -> bool {
        let observation = self.observation;
        observation.program().len() <= MAX_NETS_FOR_EARLY_CONVENTIONS
            && (observation.probes() == 1 || observation.outputs() <= MAX_OUTPUTS_FOR_IMITATION)
    }

    /// Whether several faults are allowed, and no single one has been confirmed.
    pub(crate) fn seeks_several(&self) -> bool {
        self.scope.max_faults > 1 && self.confirmed_units().is_none_or(|h| h.units().len() > 1)
    }

    /// Faults that are smaller than rounding can be found only if they reproduce every bit.
    pub(crate) fn seeks_faults_below_rounding(&self) -> bool {
        self.observation.design.has_words()
            && self.observation.simulation_cost() <= MAX_COST_FOR_SMALL_FAULTS
    }

    pub(crate) fn seeks_dead_sets(&self) -> bool {
        self.scope.max_faults > 1
            && self.confirmed_units().is_none()
            && !self.only_rounding_is_left()
    }

    pub(crate) fn seeks_causes(&self) -> bool {
        self.seeks_several() && self.is_faulty() && !self.conventions.has_usual_match()
            && self.observation.is_small_enough_for_causes()
            // Any dead stage would give only zeros.
            && !self.observation.is_silent()
    }

    /// Whether some unit faults fit, and are too few to imitate a whole stage or another order.
    pub(crate) fn few_units_fit(&self) -> bool {
        self.ranking.unit_leader().is_some_and(|leader| {
            let faults = leader.hypothesis.units();
            let are_unmodelled = faults.len() > 4 && faults.iter().all(UnitFault::is_unmodelled);
            faults.len() <= 3 || (4 * faults.len() < self.observation.outputs() && !are_unmodelled)
        })
    }

    pub(crate) fn dead_units_lead(&self) -> bool {
        self.ranking.unit_leader().is_some_and(|leader| leader.hypothesis.is_dead_units())
    }

    /// Whether two unmodelled faults might have a lower score than the leading unit faults.
    pub(crate) fn a_pair_may_be_a_rival(&self) -> bool {
        self.ranking.unit_leader().is_none_or(|leader| match leader.hypothesis.units().len() {
            0 | 1 => false,
            2 => leader.hypothesis.has_unmodelled_units(),
            _ => true,
        })
    }

    /// Whether there is no leader, or it is only noise or a group with no model.
    pub(crate) fn lacks_an_explanation(&self) -> bool {
        self.ranking.leader().is_none_or(|Scored { hypothesis, .. }| {
            hypothesis.has_unmodelled_cause()
                || matches!(hypothesis.impairment(), Some(Impairment::Noise { .. }))
        })
    }

    /// Whether the leader has so many faults that they may be imitating a convention and one fault.
    pub(crate) fn leader_may_imitate_a_convention(&self) -> bool {
        self.ranking.leader().is_some_and(|Scored { hypothesis, .. }| {
            let faults = hypothesis.faults(self.observation.program());
            let is_one_mistake = hypothesis.is_one_modelled_cause();
            let are_dead = faults.iter().all(|fault| *fault.model() == crate::fault::Model::Zero);
            faults.len() > 2
                && 4 * faults.len() >= self.observation.outputs()
                && !are_dead
                && !is_one_mistake
        })
    }

    /// Whether the leading unit faults leave some rounding error, with no outlier in it.
    pub(crate) fn only_rounding_is_left(&self) -> bool {
        self.observation.error_model.kind == ErrorKind::Rounding
            && self.ranking.unit_leader().is_some_and(|Scored { hypothesis, residual, .. }| {
                residual.agreement == Agreement::Close
                    && hypothesis.outlier(self.observation, residual) == Outlier::None
            })
    }

    /// The leading unit faults, if they have models that reproduce generic probes exactly, not counting
    /// the probe that a parameter was fitted on. Only an equivalent set could then fit as well.
    fn confirmed_units(&self) -> Option<&Hypothesis> {
        self.ranking.exact_unit_leader().filter(|leader| {
            let checked = self.observation.probes() - usize::from(leader.has_fitted_numbers());
            !leader.is_dead_units()
                && !leader.has_unmodelled_units()
                && !self.observation.error_model.has_too_few_bits(checked)
                && are_generic(self.observation)
        })
    }
}
