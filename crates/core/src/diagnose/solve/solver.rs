//! The operations that differ between complex values and residues.

use num_complex::Complex64;

use super::candidates::{DeadCandidates, LookUp, SingleUnits, UnitValues};
use super::fit::LinearFit;
use super::{complex, modular};
use crate::diagnose::algebra::Scalar;
use crate::diagnose::model::{Design, Observation};
use crate::fault::Model;
use crate::program::Net;
use crate::sim::Simulator;

// The trait cannot be named outside the crate, so neither can what it mentions.
#[allow(private_interfaces)]
pub trait Solver: Scalar {
    /// A fast path for [`single_units`](Self::single_units), if there is one.
    fn look_up(observation: &Observation<Self>) -> Option<LookUp>;

    /// The units that may explain the whole residual alone.
    fn single_units(observation: &Observation<Self>) -> SingleUnits;

    /// Candidates for the next dead unit, given the `residual` with `dead`. The best `width` are
    /// kept.
    fn dead_candidates(
        observation: &Observation<Self>,
        dead: &[Net],
        residual: &[Self],
        width: usize,
    ) -> DeadCandidates;

    /// Sets of nets whose errors explain the residual. A greedy search adds at most `max_nets`.
    fn supports<'a>(
        observation: &'a Observation<'a, Self>,
        max_nets: usize,
    ) -> Vec<LinearFit<'a, Self>>;

    /// The fault models with a parameter that may fit a unit's values.
    fn parameters(
        simulator: &Simulator<Self>,
        net: Net,
        readings: &[UnitValues<Self>],
    ) -> Vec<Model>;

    /// For each net, how detectable it is on these inputs when dead; 0 is undetectable. The values
    /// of several probes add up.
    fn detectabilities(design: &Design<Self>, inputs: &[Self]) -> Vec<f32>;

    /// How many pairs of a dead adder and a dead unit give the same outputs on these inputs, in an
    /// arithmetic where they may do so by chance.
    fn ambiguous_pairs(design: &Design<Self>, inputs: &[Self]) -> Option<usize>;

    /// The observation as one of complex values, if it is.
    fn as_complex_observation<'o, 'a>(
        observation: &'o Observation<'a, Self>,
    ) -> Option<&'o Observation<'a, Complex64>>;
}

#[allow(private_interfaces)]
impl Solver for Complex64 {
    fn look_up(observation: &Observation<Self>) -> Option<LookUp> {
        complex::look_up(observation)
    }

    fn single_units(observation: &Observation<Self>) -> SingleUnits {
        complex::single_units(observation)
    }

    fn dead_candidates(
        observation: &Observation<Self>,
        dead: &[Net],
        residual: &[Self],
        width: usize,
    ) -> DeadCandidates {
        complex::dead_candidates(observation, dead, residual, width)
    }

    fn supports<'a>(
        observation: &'a Observation<'a, Self>,
        max_nets: usize,
    ) -> Vec<LinearFit<'a, Self>> {
        complex::supports(observation, max_nets)
    }

    fn parameters(
        simulator: &Simulator<Self>,
        net: Net,
        readings: &[UnitValues<Self>],
    ) -> Vec<Model> {
        complex::parameters(simulator, net, readings)
    }

    fn detectabilities(design: &Design<Self>, inputs: &[Self]) -> Vec<f32> {
        complex::detectabilities(design, inputs)
    }

    fn ambiguous_pairs(_: &Design<Self>, _: &[Self]) -> Option<usize> {
        None
    }

    fn as_complex_observation<'o, 'a>(
        observation: &'o Observation<'a, Self>,
    ) -> Option<&'o Observation<'a, Self>> {
        Some(observation)
    }
}

#[allow(private_interfaces)]
impl Solver for u64 {
    fn look_up(observation: &Observation<Self>) -> Option<LookUp> {
        modular::look_up(observation)
    }

    fn single_units(observation: &Observation<Self>) -> SingleUnits {
        modular::single_units(observation)
    }

    fn dead_candidates(
        observation: &Observation<Self>,
        dead: &[Net],
        residual: &[Self],
        width: usize,
    ) -> DeadCandidates {
        modular::dead_candidates(observation, dead, residual, width)
    }

    fn supports<'a>(
        observation: &'a Observation<'a, Self>,
        max_nets: usize,
    ) -> Vec<LinearFit<'a, Self>> {
        modular::supports(observation, max_nets)
    }

    fn parameters(
        simulator: &Simulator<Self>,
        net: Net,
        readings: &[UnitValues<Self>],
    ) -> Vec<Model> {
        modular::parameters(simulator, net, readings)
    }

    fn detectabilities(design: &Design<Self>, inputs: &[Self]) -> Vec<f32> {
        modular::detectabilities(design, inputs)
    }

    fn ambiguous_pairs(design: &Design<Self>, inputs: &[Self]) -> Option<usize> {
        modular::ambiguous_pairs(design, inputs)
    }

    fn as_complex_observation<'o, 'a>(
        _: &'o Observation<'a, Self>,
    ) -> Option<&'o Observation<'a, Complex64>> {
        None
    }
}
