//! Screening shared causes on a few probes, before they are offered to the ranking.

use std::ops::Range;

use super::cone::Cone;
use crate::diagnose::algebra::Field;
use crate::diagnose::model::Observation;
use crate::diagnose::score::{Hypothesis, Ranking, SharedCause};
use crate::diagnose::solve::Solver;
use crate::fault::{Cause, Group, Mistake, Placed, Role, Table};

use crate::sim::Engine;

/// The number of instructions to spend on groups that nothing points to.
const MAX_INSTRUCTIONS: usize = 40_000_000;
/// The fixed cost of one simulation, in instructions.
const SIMULATION_OVERHEAD: usize = 2_000;

/// The outputs of a cone may have this many times their share of the allowed error.
const MAX_ERROR_CONCENTRATION: f64 = 64.0;

/// A cause to try, and how many of its numbers were fitted to the observation.
pub(crate) struct Proposal {
    pub(crate) cause: Cause,
    pub(crate) parameters: usize,
}

impl Proposal {
    pub(crate) fn new(group: Group, mistake: Mistake, parameters: usize) -> Self {
        Self { cause: Cause::new(group, mistake), parameters }
    }

    /// The same, but the multipliers by 1 are right if `has_bypass`.
    pub(crate) fn bypassing(mut self, has_bypass: bool) -> Self {
        self.cause.has_bypass = has_bypass;
        self
    }
}

/// What the proposers of causes and of parts share. Other files add the methods that fit mistakes.
pub(crate) struct CauseFitter<'r, 'a, V: Solver> {
    pub(crate) ranking: &'r mut Ranking<'a, V>,
    pub(crate) observation: &'a Observation<'a, V>,
    pub(crate) table: Table,
    /// The probes on which causes are screened and fitted.
    pub(crate) sample: Range<usize>,
    instructions_spent: usize,
    /// While this is set, causes are tested only on its outputs, and none is offered to the ranking.
    cone: Option<Cone>,
}

impl<'r, 'a, V: Solver> CauseFitter<'r, 'a, V> {
    /// It fits parameters on at least `min_probes` probes.
    pub(crate) fn new(ranking: &'r mut Ranking<'a, V>, min_probes: usize) -> Self {
        let observation = ranking.observation;
        let (sample, table) = (observation.sample(min_probes), Table::of(observation.program()));
        Self { ranking, observation, table, sample, instructions_spent: 0, cone: None }
    }

    /// Whether a mistake with a model, or short twiddles, fit better than any unit faults.
    pub(crate) fn has_modelled_cause(&self) -> bool {
        let is_modelled =
            |found: &Hypothesis| found.has_modelled_causes() || found.impairment().is_some();
        let mut entries = self.ranking.entries().iter();
        entries.any(|entry| is_modelled(&entry.hypothesis) && self.beats_unit_faults(entry.bits))
    }

    /// A cause that fits but is behind some unit faults may only need a more precise parameter.
    fn beats_unit_faults(&self, bits: f64) -> bool {
        self.ranking.unit_leader().is_none_or(|units| bits < units.bits)
    }

    pub(crate) fn is_over_budget(&self) -> bool {
        self.instructions_spent > MAX_INSTRUCTIONS
    }

    /// Offers some causes as one hypothesis. Returns whether they fit better than any unit faults.
    pub(crate) fn offer(&mut self, proposals: Vec<Proposal>) -> bool {
        self.hypothesis(proposals).is_some_and(|hypothesis| self.offer_screened(hypothesis))
    }

    /// Offers a group whose faults have no common model.
    pub(crate) fn offer_unmodelled(
        &mut self,
        group: Group,
        faults: Vec<Placed>,
        parameters: usize,
    ) -> bool {
        let shared = SharedCause { cause: Cause::new(group, Mistake::Unnamed), parameters, faults };
        !shared.faults.is_empty() && self.offer_screened(Hypothesis::of_causes(vec![shared]))
    }

    pub(crate) fn offer_screened(&mut self, hypothesis: Hypothesis) -> bool {
        self.fits_sample(&hypothesis)
            && (self.cone.is_some()
                || self.ranking.offer(hypothesis).is_some_and(|bits| self.beats_unit_faults(bits)))
    }

    /// `None` if the circuit cannot have one of the causes, or if one changes no unit.
    pub(crate) fn hypothesis(&self, proposals: Vec<Proposal>) -> Option<Hypothesis> {
        let expand = |Proposal { cause, parameters }| {
            let faults = self.expand(&cause)?;
            (!faults.is_empty() || self.cone.is_some()).then_some(SharedCause {
                cause,
                parameters,
                faults,
            })
        };
        proposals.into_iter().map(expand).collect::<Option<_>>().map(Hypothesis::of_causes)
    }

    pub(crate) fn fits_sample(&mut self, hypothesis: &Hypothesis) -> bool {
        let Some(injections) = hypothesis.injections(self.observation) else { return false };
        let left = self.sample_residual(self.observation.design.simulator.engine(&injections));
        self.is_small_enough(&left)
    }

    /// The residual of a cause on the sampled probes, without the rounding that would disturb a fit.
    pub(crate) fn unrounded_residual(&mut self, group: Group, mistake: Mistake) -> Option<Vec<V>> {
        let cause = Cause::new(group, mistake);
        let faults = self.expand(&cause)?;
        let hypothesis = Hypothesis::of_causes(vec![SharedCause { cause, parameters: 0, faults }]);
        let injections = hypothesis.injections(self.observation)?;
        Some(
            self.sample_residual(Engine {
                faults: &injections,
                ..self.observation.unrounded_engine()
            }),
        )
    }

    /// Whether a residual on the sampled probes is within what the error model allows on all of them.
    pub(crate) fn is_small_enough(&self, left: &[V]) -> bool {
        let share = match self.cone {
            Some(_) => (MAX_ERROR_CONCENTRATION * left.len() as f64
                / self.observation.observed.len() as f64)
                .min(1.0),
            None => 1.0,
        };
        self.observation.field().total_energy(left) <= share * self.observation.allowed_energy()
    }

    /// Runs `fit`, which offers mistakes in `group`, and returns whether one fits. If the group spans
    /// every stage of a large circuit, `fit` must first succeed on a cone.
    pub(crate) fn cone_first(&mut self, group: Group, fit: &dyn Fn(&mut Self) -> bool) -> bool {
        if matches!(group, Group::Many(role, None) if !matches!(role, Role::Table(Some(_)))) {
            self.cone = Cone::of(self.observation, group);
        }
        let may_fit = self.cone.is_none() || fit(self);
        self.cone = None;
        may_fit && fit(self)
    }

    fn expand(&self, cause: &Cause) -> Option<Vec<Placed>> {
        match &self.cone {
            Some(cone) => Some(cone.faults(cause, self.observation.program())),
            None => cause.expand(self.observation.program()).ok(),
        }
    }

    fn sample_residual(&mut self, engine: Engine<V>) -> Vec<V> {
        let (observation, program) = (self.observation, self.observation.program());
        let outputs = observation.run(engine, self.sample.clone());
        self.instructions_spent += SIMULATION_OVERHEAD + self.sample.len() * program.len();
        let mut residual = observation.difference(
            &observation.observed[self.sample.start * observation.outputs()..],
            &outputs,
        );
        if let Some(cone) = &self.cone {
            let mut is_inside = cone.has_output.iter().cycle();
            residual.retain(|_| is_inside.next() == Some(&true));
        }
        residual
    }
}
