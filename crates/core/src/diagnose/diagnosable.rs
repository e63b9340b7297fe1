//! The entry points of the generic code, instantiated for each kind of value.

use num_complex::Complex64;

use super::judge::Conclusion;
use super::measure::Failure;
use super::measuring::{Request, measure_device, measure_vectors};
use super::model::Observation;
use super::pipeline::conclude;
use super::propose::Scope;
use super::report::{
    Diagnosis, Measurement, ResidualMap, Wording, diagnosis, explain, map_of_diagnosis,
};
use super::solve::Solver;
use super::wires::{Inspected, Time, inspect};
use crate::sim::Simulator;

/// A [`Sample`](crate::arith::Sample) whose faults can be found. Both are.
pub trait Diagnosable: Instantiated {}

/// Behind this trait, a diagnosis is compiled once, and not again in each crate that calls it.
pub trait Instantiated: Solver {
    fn conclude(observation: &Observation<Self>, scope: &Scope<Self>) -> Conclusion;

    fn diagnosis(
        observation: &Observation<Self>,
        scope: &Scope<Self>,
        found: &Conclusion,
    ) -> Diagnosis;

    fn explain(observation: &Observation<Self>, diagnosis: &Diagnosis, wording: &Wording)
    -> String;

    fn residual_map(observation: &Observation<Self>, diagnosis: &Diagnosis) -> ResidualMap;

    fn measure_device(
        observation: &Observation<Self>,
        request: Request<Self>,
    ) -> Result<(Measurement, bool), Failure>;

    fn measure_vectors(
        observation: &Observation<Self>,
        diagnosis: &Diagnosis,
    ) -> Result<Measurement, Option<usize>>;
    fn inspect(
        ours: &Simulator<Self>,
        right: &Simulator<Self>,
        time: &Time,
    ) -> Option<Inspected<Self>>;
}

macro_rules! instantiate {
    ($value:ty) => {
        impl Diagnosable for $value {}

        impl Instantiated for $value {
            fn conclude(observation: &Observation<Self>, scope: &Scope<Self>) -> Conclusion {
                conclude(observation, scope)
            }

            fn diagnosis(o: &Observation<Self>, scope: &Scope<Self>, c: &Conclusion) -> Diagnosis {
                diagnosis(o, scope, c)
            }

            fn explain(o: &Observation<Self>, diagnosis: &Diagnosis, wording: &Wording) -> String {
                explain(o, diagnosis, wording)
            }

            fn residual_map(observation: &Observation<Self>, diagnosis: &Diagnosis) -> ResidualMap {
                map_of_diagnosis(observation, diagnosis)
            }

            fn measure_device(
                observation: &Observation<Self>,
                request: Request<Self>,
            ) -> Result<(Measurement, bool), Failure> {
                measure_device(observation, request)
            }

            fn measure_vectors(
                observation: &Observation<Self>,
                diagnosis: &Diagnosis,
            ) -> Result<Measurement, Option<usize>> {
                measure_vectors(observation, diagnosis)
            }

            fn inspect(
                ours: &Simulator<Self>,
                right: &Simulator<Self>,
                time: &Time,
            ) -> Option<Inspected<Self>> {
                inspect(ours, right, time)
            }
        }
    };
}
instantiate!(Complex64);
instantiate!(u64);
