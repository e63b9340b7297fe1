//! The two worlds of diagnosis: complex values, which have sizes, and residues, which have not.
//! This is all that the rest of the code needs to know of the difference.

use num_complex::Complex64;

use super::conclusion::{Conclusion, conclude};
use super::design::Design;
use super::diagnosis::Diagnosis;
use super::explain::explain;
use super::linear::{Complexes, Field, Fit};
use super::observation::Observation;
use super::propose::{DeadCandidates, LookUp, Reading, SingleUnits};
use super::residual_map::{self, ResidualMap};
use super::search::Scope;
use super::{complex, modular};
use crate::arith::fixed::Unrounded;
use crate::arith::{AnyArithmetic, ByValue, Datapath, Modular, Sample};
use crate::circuit::Circuit;
use crate::fault::Model;
use crate::modulus::Modulus;
use crate::number::Number;
use crate::program::Net;
use crate::sim::Simulator;

/// A [`Sample`] whose faults can be found. Both are.
pub trait Diagnosable: Domain {}

impl Diagnosable for Complex64 {}
impl Diagnosable for u64 {}

// The trait cannot be named outside the crate, so neither can what it mentions.
#[allow(private_interfaces)]
pub trait Domain: Sample {
    type Field: Field<Self>;

    fn field(simulator: &Simulator<Self>) -> Self::Field;

    /// A whole diagnosis. Behind this trait it is compiled once, and not in each crate that calls it.
    fn conclude(observation: &Observation<Self>, scope: &Scope<Self>) -> Conclusion;

    /// A diagnosis in words. This and the next are here for the same reason.
    fn explain(observation: &Observation<Self>, diagnosis: &Diagnosis, max_faults: usize)
    -> String;

    fn residual_map(observation: &Observation<Self>, diagnosis: &Diagnosis) -> ResidualMap;

    /// A short cut to [`single_units`](Self::single_units), if there is one.
    fn look_up(observation: &Observation<Self>) -> Option<LookUp>;

    /// The units that may explain the whole residual alone.
    fn single_units(observation: &Observation<Self>) -> SingleUnits;

    /// The next unit to be dead, when `dead` leave `residual`; `width` of the best are kept.
    fn dead_candidates(
        observation: &Observation<Self>,
        dead: &[Net],
        residual: &[Self],
        width: usize,
    ) -> DeadCandidates;

    /// Sets of nets whose errors account for the residual. At most `most` are sought one by one.
    fn supports<'a>(observation: &'a Observation<'a, Self>, most: usize) -> Vec<Fit<'a, Self>>;

    /// The models with a parameter that may fit a unit's readings.
    fn parameters(simulator: &Simulator<Self>, net: Net, readings: &[Reading<Self>]) -> Vec<Model>;

    /// The bits that it takes to write a parameter down exactly; infinite if there is no short way.
    fn written_bits(simulator: &Simulator<Self>, value: Number) -> f64;

    /// For each net, how much these inputs would show it being dead; 0 is not at all. Those
    /// of several probes add up.
    fn detectabilities(design: &Design<Self>, inputs: &[Self]) -> Vec<f32>;

    /// How many pairs of a dead adder and a dead unit give the same outputs on these inputs, in an
    /// arithmetic where they may do so by chance.
    fn confusions(design: &Design<Self>, inputs: &[Self]) -> Option<usize>;

    /// A circuit in the arithmetic of that name, if its values are these.
    fn simulator(circuit: &Circuit, arithmetic: &str) -> Option<Simulator<Self>>;

    /// Fixed point is only for complex values.
    fn datapath(unrounded: Unrounded) -> Option<Box<dyn Datapath<Self>>>;

    /// The observation as one of complex values, if it is.
    fn as_complex_observation<'o, 'a>(
        observation: &'o Observation<'a, Self>,
    ) -> Option<&'o Observation<'a, Complex64>>;
}

#[allow(private_interfaces)]
impl Domain for Complex64 {
    type Field = Complexes;

    fn field(_: &Simulator<Self>) -> Complexes {
        Complexes
    }

    fn conclude(observation: &Observation<Self>, scope: &Scope<Self>) -> Conclusion {
        conclude(observation, scope)
    }

    fn explain(
        observation: &Observation<Self>,
        diagnosis: &Diagnosis,
        max_faults: usize,
    ) -> String {
        explain(observation, diagnosis, max_faults)
    }

    fn residual_map(observation: &Observation<Self>, diagnosis: &Diagnosis) -> ResidualMap {
        residual_map::of_diagnosis(observation, diagnosis)
    }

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

    fn supports<'a>(observation: &'a Observation<'a, Self>, most: usize) -> Vec<Fit<'a, Self>> {
        vec![complex::pursue(observation, most)]
    }

    fn parameters(simulator: &Simulator<Self>, net: Net, readings: &[Reading<Self>]) -> Vec<Model> {
        complex::parameters(simulator, net, readings)
    }

    fn written_bits(_: &Simulator<Self>, value: Number) -> f64 {
        complex::written_bits(value.to_complex())
    }

    fn detectabilities(design: &Design<Self>, inputs: &[Self]) -> Vec<f32> {
        complex::detectabilities(design, inputs)
    }

    fn confusions(_: &Design<Self>, _: &[Self]) -> Option<usize> {
        None
    }

    fn simulator(circuit: &Circuit, arithmetic: &str) -> Option<Simulator<Self>> {
        match arithmetic.parse::<AnyArithmetic>().ok()?.by_value() {
            ByValue::Complex(arithmetic) => Simulator::new(circuit, &arithmetic).ok(),
            ByValue::Modular(_) => None,
        }
    }

    fn datapath(unrounded: Unrounded) -> Option<Box<dyn Datapath<Self>>> {
        Some(Box::new(unrounded))
    }

    fn as_complex_observation<'o, 'a>(
        observation: &'o Observation<'a, Self>,
    ) -> Option<&'o Observation<'a, Self>> {
        Some(observation)
    }
}

#[allow(private_interfaces)]
impl Domain for u64 {
    type Field = Modulus;

    fn field(simulator: &Simulator<Self>) -> Modulus {
        Modulus(simulator.modulus().unwrap_or(2))
    }

    fn conclude(observation: &Observation<Self>, scope: &Scope<Self>) -> Conclusion {
        conclude(observation, scope)
    }

    fn explain(
        observation: &Observation<Self>,
        diagnosis: &Diagnosis,
        max_faults: usize,
    ) -> String {
        explain(observation, diagnosis, max_faults)
    }

    fn residual_map(observation: &Observation<Self>, diagnosis: &Diagnosis) -> ResidualMap {
        residual_map::of_diagnosis(observation, diagnosis)
    }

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

    fn supports<'a>(observation: &'a Observation<'a, Self>, most: usize) -> Vec<Fit<'a, Self>> {
        modular::supports(observation, most)
    }

    fn parameters(simulator: &Simulator<Self>, net: Net, readings: &[Reading<Self>]) -> Vec<Model> {
        modular::parameters(simulator, net, readings)
    }

    fn written_bits(simulator: &Simulator<Self>, value: Number) -> f64 {
        modular::written_bits(Self::field(simulator), value)
    }

    fn detectabilities(design: &Design<Self>, inputs: &[Self]) -> Vec<f32> {
        modular::detectabilities(design, inputs)
    }

    fn confusions(design: &Design<Self>, inputs: &[Self]) -> Option<usize> {
        modular::confusions(design, inputs)
    }

    fn simulator(circuit: &Circuit, arithmetic: &str) -> Option<Simulator<Self>> {
        Simulator::new(circuit, &arithmetic.parse::<Modular>().ok()?).ok()
    }

    fn datapath(_: Unrounded) -> Option<Box<dyn Datapath<Self>>> {
        None
    }

    fn as_complex_observation<'o, 'a>(
        _: &'o Observation<'a, Self>,
    ) -> Option<&'o Observation<'a, Complex64>> {
        None
    }
}
