//! Simulating causes, and keeping those that fit, with their description lengths.

use std::ops::Range;

use crate::arith::Overflows;
use crate::diagnose::algebra::Field;
use crate::diagnose::diagnosis::Finding;
use crate::diagnose::model::{Agreement, Observation, Residual};
use crate::diagnose::solve::{Outlier, Solver, outlier_left_with};
use crate::fault::{Cause, Fault, Group, Injection, Mistake, Placed, Role, Table};
use crate::program::binding::{Part, PartKind};
use crate::sim::Engine;

/// Instructions to spend on groups that nothing points to.
const BUDGET: usize = 40_000_000;
/// Each run also costs about this many instructions, however small the circuit.
const OVERHEAD: usize = 2_000;
/// Each cause after the first costs this many bits more.
const FURTHER_CAUSE_BITS: f64 = 11.0;
/// A cause with no name costs this many bits, besides its numbers.
const UNNAMED_BITS: f64 = 24.0;
/// A fitted number must explain this many times the variance that is left.
const ABOVE_CHANCE: f64 = 16.0;

/// Some causes that fit.
pub(crate) struct Candidate {
    pub(crate) findings: Vec<Finding>,
    pub(crate) faults: Vec<Fault>,
    pub(crate) residual: Residual,
    pub(crate) bits: f64,
    /// How many numbers were fitted.
    pub(crate) parameters: usize,
}

/// A cause, with the bits that it takes to write its mistake, and how many numbers that has.
pub(crate) struct Guess {
    pub(crate) cause: Cause,
    pub(crate) bits: f64,
    pub(crate) parameters: usize,
}

pub(crate) struct Bench<'a, V: Solver> {
    pub(crate) observation: &'a Observation<'a, V>,
    pub(crate) table: Table,
    /// The energy that "healthy" leaves.
    pub(crate) unexplained: f64,
    pub(crate) candidates: Vec<Candidate>,
    sample: Range<usize>,
    spent: usize,
}

impl Guess {
    pub(crate) fn new(group: Group, mistake: Mistake, bits: f64, parameters: usize) -> Self {
        Self { cause: Cause::new(group, mistake), bits, parameters }
    }
}

impl Candidate {
    /// The parts of a folded core that it blames. A cause in the graph has none.
    pub(crate) fn parts(&self) -> Vec<Part> {
        self.findings.iter().filter_map(|finding| finding.cause.group.part()).collect()
    }

    pub(crate) fn is_named(&self) -> bool {
        self.findings.iter().all(|finding| finding.cause.mistake != Mistake::Unnamed)
    }
}

impl<'a, V: Solver> Bench<'a, V> {
    pub(crate) fn new(observation: &'a Observation<'a, V>, unexplained: f64) -> Self {
        let (sample, table) = (observation.sample(1), Table::of(observation.program()));
        let candidates = Vec::new();
        Self { observation, table, unexplained, candidates, sample, spent: 0 }
    }

    pub(crate) fn has_named(&self) -> bool {
        self.candidates.iter().any(Candidate::is_named)
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.spent > BUDGET
    }

    /// Keeps some causes if together they fit. Returns whether they do.
    pub(crate) fn offer(&mut self, guesses: Vec<Guess>) -> bool {
        let causes = || guesses.iter().map(|guess| &guess.cause);
        let is_kept =
            |kept: &Candidate| kept.findings.iter().map(|found| &found.cause).eq(causes());
        if self.candidates.iter().any(is_kept) {
            return true;
        }
        let expanded = causes().map(|cause| cause.expand(self.observation.program()).ok());
        let faults: Option<Vec<Vec<Placed>>> = expanded.collect();
        faults.is_some_and(|faults| self.offer_faults(guesses, faults))
    }

    /// Whether some causes leave little enough of the sampled probes. They are not kept.
    pub(crate) fn would_fit(&mut self, guesses: &[Guess]) -> bool {
        let program = self.observation.program();
        let faults: Vec<Placed> = guesses
            .iter()
            .flat_map(|guess| guess.cause.expand(program).unwrap_or_default())
            .collect();
        let Some(injections) = self.injections(faults.iter()) else { return false };
        let left = self.left_by(self.observation.design.simulator.engine(&injections));
        self.may_fit(&left)
    }

    /// A group whose faults have no one model, but so many fitted numbers.
    pub(crate) fn offer_unnamed(
        &mut self,
        group: Group,
        faults: Vec<Placed>,
        numbers: usize,
    ) -> bool {
        let bits = UNNAMED_BITS + numbers as f64 * (self.observation.error_model.value_bits + 2.0);
        self.offer_faults(vec![Guess::new(group, Mistake::Unnamed, bits, numbers)], vec![faults])
    }

    fn offer_faults(&mut self, guesses: Vec<Guess>, faults: Vec<Vec<Placed>>) -> bool {
        let (observation, simulator) = (self.observation, self.observation.design.simulator);
        let Some(injections) = self.injections(faults.iter().flatten()) else { return false };
        let left = self.left_by(simulator.engine(&injections));
        if faults.iter().any(Vec::is_empty) || !self.may_fit(&left) {
            return false;
        }
        let residual = observation.residual_of(&injections);
        let parameters: usize = guesses.iter().map(|guess| guess.parameters).sum();
        let (values, spare) =
            (observation.observed.len(), observation.observed.len().saturating_sub(parameters));
        let by_chance = parameters.max(1) as f64 * residual.energy / spare as f64;
        // Numbers that were fitted must be checked on values that they were not fitted on.
        if residual.agreement == Agreement::Mismatch
            || 4 * spare < values
            || self.unexplained - residual.energy < ABOVE_CHANCE * by_chance
            || (residual.agreement == Agreement::Close
                && outlier_left_with(observation, &injections) == Outlier::Certain)
        {
            return false;
        }

        let each = guesses.iter().map(|guess| self.group_bits(guess.cause.group) + guess.bits);
        let further_probes = (guesses.len() - 1) as f64 * FURTHER_CAUSE_BITS;
        let bits = each.sum::<f64>() + further_probes + residual.bits;
        let finding = |(guess, faults): (Guess, &Vec<Placed>)| {
            let mut stages: Vec<_> = faults.iter().map(|(_, fault)| fault.unit().stage()).collect();
            stages.dedup();
            Finding { cause: guess.cause, stages }
        };
        let findings = guesses.into_iter().zip(&faults).map(finding).collect();
        let faults = faults.into_iter().flatten().map(|(_, fault)| fault).collect();
        self.candidates.push(Candidate { findings, faults, residual, bits, parameters });
        true
    }

    /// What a cause leaves of the sampled probes, with no rounding in the way of a linear fit.
    pub(crate) fn smoothly_left_by(&mut self, group: Group, mistake: Mistake) -> Option<Vec<V>> {
        let faults = Cause::new(group, mistake).expand(self.observation.program()).ok()?;
        let injections = self.injections(faults.iter())?;
        Some(self.left_by(Engine { faults: &injections, ..self.observation.unrounded_engine() }))
    }

    /// Whether so little is left of the sampled probes that all the probes are worth trying.
    pub(crate) fn may_fit(&self, left: &[V]) -> bool {
        self.observation.field().total_energy(left) <= self.observation.allowed_energy()
    }

    pub(crate) fn injections<'f>(
        &self,
        faults: impl Iterator<Item = &'f Placed>,
    ) -> Option<Vec<Injection<V>>> {
        let faults: Vec<_> = faults.map(|(net, fault)| (*net, fault)).collect();
        let datapath = &*self.observation.design.simulator.datapath;
        Injection::fit_at(&faults, self.observation.program(), datapath).ok()
    }

    fn left_by(&mut self, engine: Engine<V>) -> Vec<V> {
        let (observation, program) = (self.observation, self.observation.program());
        let (len_in, len_out) = (program.inputs(), observation.outputs());
        let (mut nets, mut outputs) = (Vec::new(), vec![V::default(); self.sample.len() * len_out]);
        for (probe, output) in self.sample.clone().zip(outputs.chunks_mut(len_out)) {
            let input = &observation.inputs[probe * len_in..][..len_in];
            if engine.evaluate(probe as u64, input, &mut nets).is_ok() {
                engine.unload(&nets, output, &mut Overflows::default());
            }
        }
        self.spent += OVERHEAD + self.sample.len() * program.len();
        observation.difference(&observation.observed[self.sample.start * len_out..], &outputs)
    }

    /// What it takes to say which group.
    fn group_bits(&self, group: Group) -> f64 {
        let program = self.observation.program();
        let stage = libm::log2(f64::from(program.stages() + 1));
        match group {
            Group::Many(Role::Table(Some(_)), _) => 2.0 + stage + libm::log2(self.table.len.into()),
            Group::Many(Role::Table(None) | Role::Whole, _) => 3.0 + stage,
            Group::Many(..) => 2.0 + stage,
            // Of an adder and the rotator after it that do the same, the adder leads.
            Group::Part(Part { kind, word: None, .. }) => {
                let lanes = program.binding.as_ref().map_or(1, |binding| binding.lanes);
                1.0 + stage
                    + libm::log2(lanes as f64)
                    + if kind == PartKind::Rotator { 1.5 } else { 0.0 }
            }
            Group::One(_) | Group::Output(_) | Group::Part(_) => libm::log2(program.len() as f64),
        }
    }
}
