//! A hypothesis is one possible explanation of the observed outputs.

use super::impairment::Impairment;
use super::unit_fault::UnitFault;
use crate::diagnose::model::{Agreement, Observation, Residual};
use crate::diagnose::solve::{Outlier, Solver, residual_outlier};
use crate::fault::{Cause, Fault, Injection, Mistake, Placed};
use crate::program::binding::Part;
use crate::program::{Net, Program};
use crate::sorting::sort_by_key;

/// Faults in single units, or shared causes, or an impairment. The default has none of these, and
/// says that the device is healthy.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Hypothesis {
    /// In the order of their nets.
    units: Vec<UnitFault>,
    causes: Vec<SharedCause>,
    /// With the faults that simulate it, if it can be simulated.
    impairment: Option<(Impairment, Vec<Placed>)>,
}

/// One mistake that breaks a group of units, or one part of a folded core.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SharedCause {
    pub(crate) cause: Cause,
    /// How many numbers were fitted to the observation.
    pub(crate) parameters: usize,
    /// What it does to the graph.
    pub(crate) faults: Vec<Placed>,
}

impl Hypothesis {
    pub(crate) fn of_units(mut units: Vec<UnitFault>) -> Self {
        sort_by_key(&mut units, |fault| fault.net);
        Self { units, ..Self::default() }
    }

    pub(crate) fn dead(nets: &[Net]) -> Self {
        Self::of_units(nets.iter().map(|&net| UnitFault::dead(net)).collect())
    }

    pub(crate) fn of_causes(causes: Vec<SharedCause>) -> Self {
        Self { causes, ..Self::default() }
    }

    pub(crate) fn of_impairment(impairment: Impairment, faults: Vec<Placed>) -> Self {
        Self { impairment: Some((impairment, faults)), ..Self::default() }
    }

    pub(crate) fn units(&self) -> &[UnitFault] {
        &self.units
    }

    pub(crate) fn causes(&self) -> &[SharedCause] {
        &self.causes
    }

    pub(crate) fn impairment(&self) -> Option<&Impairment> {
        self.impairment.as_ref().map(|(impairment, _)| impairment)
    }

    /// The nets of its faults in single units.
    pub(crate) fn nets(&self) -> Vec<Net> {
        self.units.iter().map(|fault| fault.net).collect()
    }

    /// The parts of a folded core that it blames.
    pub(crate) fn parts(&self) -> Vec<Part> {
        self.causes.iter().filter_map(|shared| shared.cause.group.part()).collect()
    }

    /// Whether it blames no unit.
    pub(crate) fn blames_nothing(&self) -> bool {
        self.units.is_empty() && self.causes.is_empty()
    }

    /// Whether it consists of single units that are all permanently dead.
    pub(crate) fn is_dead_units(&self) -> bool {
        !self.units.is_empty() && self.units.iter().all(UnitFault::is_dead)
    }

    pub(crate) fn has_causes(&self) -> bool {
        !self.causes.is_empty()
    }

    pub(crate) fn has_unmodelled_units(&self) -> bool {
        self.units.iter().any(UnitFault::is_unmodelled)
    }

    /// Whether it blames a group without saying what the mistake is.
    pub(crate) fn has_unmodelled_cause(&self) -> bool {
        self.causes.iter().any(|shared| shared.cause.mistake == Mistake::Unnamed)
    }

    pub(crate) fn has_modelled_causes(&self) -> bool {
        self.has_causes() && !self.has_unmodelled_cause()
    }

    pub(crate) fn is_one_modelled_cause(&self) -> bool {
        self.causes.len() == 1 && self.has_modelled_causes()
    }

    /// Whether it has only faults in single units, or is "healthy".
    pub(crate) fn has_only_units(&self) -> bool {
        !self.has_causes() && self.impairment.is_none()
    }

    /// Whether it has faults in single units, and some of those units are not simply dead.
    pub(crate) fn has_live_units(&self) -> bool {
        !self.units.iter().all(UnitFault::is_dead)
    }

    /// How many numbers were fitted for its shared causes.
    pub(crate) fn cause_parameters(&self) -> usize {
        self.causes.iter().map(|shared| shared.parameters).sum()
    }

    pub(crate) fn has_fitted_numbers(&self) -> bool {
        self.units.iter().any(UnitFault::is_fitted) || self.cause_parameters() > 0
    }

    /// Only those of its unit faults that `keeps` accepts.
    pub(crate) fn only(&self, keeps: impl Fn(&UnitFault) -> bool) -> Self {
        Self::of_units(self.units.iter().filter(|fault| keeps(fault)).cloned().collect())
    }

    /// Those of its unit faults that the other has nothing like.
    pub(crate) fn beyond(&self, other: &Self) -> Self {
        self.only(|fault| !other.units.iter().any(|theirs| fault.is_like(theirs)))
    }

    /// Whether the other has a unit fault like each of its own.
    pub(crate) fn is_within(&self, other: &Self) -> bool {
        self.beyond(other).units.is_empty()
    }

    /// Its unit faults, with each unmodelled one replaced.
    pub(crate) fn with_unmodelled_as(&self, replacement: impl Fn(&UnitFault) -> UnitFault) -> Self {
        let replace = |fault: &UnitFault| {
            if fault.is_unmodelled() { replacement(fault) } else { fault.clone() }
        };
        Self::of_units(self.units.iter().map(replace).collect())
    }

    /// The faults that it blames: those of single units in order, or those of each cause in turn.
    pub(crate) fn faults(&self, program: &Program) -> Vec<Fault> {
        let mut faults: Vec<Fault> =
            self.units.iter().filter_map(|f| f.to_fault(program)).collect();
        sort_by_key(&mut faults, Fault::unit);
        let of_causes = self.causes.iter().flat_map(|shared| &shared.faults);
        faults.extend(of_causes.map(|(_, fault)| fault.clone()));
        faults
    }

    /// Of equivalent sets of unit faults, the lowest is reported: the one with fewer units, then
    /// with more usual models, then with fewer multipliers, then earlier in the circuit.
    pub(crate) fn preference(&self, program: &Program) -> (usize, usize, usize, Vec<Net>) {
        let rarity = self.units.iter().map(|fault| fault.rarity(program)).sum();
        let multipliers = self.units.iter().filter(|fault| !program.is_adder(fault.net)).count();
        (self.units.len(), rarity, multipliers, self.nets())
    }

    /// Simulates it, and compares the outputs with the observed ones.
    pub(crate) fn residual<V: Solver>(&self, observation: &Observation<V>) -> Residual {
        match self.injections(observation) {
            Some(injections) => observation.residual_of(&injections),
            None => Residual::mismatch(f64::INFINITY),
        }
    }

    /// Whether `residual`, which is its own, has an error on one net that rounding cannot explain.
    pub(crate) fn outlier<V: Solver>(
        &self,
        observation: &Observation<V>,
        residual: &Residual,
    ) -> Outlier {
        if residual.agreement != Agreement::Close {
            return Outlier::None;
        }
        residual_outlier(observation, &self.injections(observation).unwrap_or_default())
    }

    /// `None` if the arithmetic cannot have one of the faults.
    pub(crate) fn injections<V: Solver>(
        &self,
        observation: &Observation<V>,
    ) -> Option<Vec<Injection<V>>> {
        let (program, datapath) = (observation.program(), &*observation.design.simulator.datapath);
        let of_units: Vec<Placed> =
            self.units.iter().filter_map(|f| Some((f.net, f.to_fault(program)?))).collect();
        let of_causes = self.causes.iter().flat_map(|shared| &shared.faults);
        let of_impairment = self.impairment.iter().flat_map(|(_, faults)| faults);
        let all = of_units.iter().chain(of_causes).chain(of_impairment);
        let placed: Vec<(Net, &Fault)> = all.map(|(net, fault)| (*net, fault)).collect();
        Injection::fit_at(&placed, program, datapath).ok()
    }
}
