//! The entry points of the generic code, instantiated for each kind of value.

use num_complex::Complex64;

use super::conclusion::{Conclusion, conclude};
use super::diagnosis::Diagnosis;
use super::explain::explain;
use super::model::Observation;
use super::residual_map::{ResidualMap, of_diagnosis};
use super::search::Scope;
use super::solve::Solver;

/// A [`Sample`](crate::arith::Sample) whose faults can be found. Both are.
pub trait Diagnosable: Instantiated {}

/// Behind this trait, a diagnosis is compiled once, and not again in each crate that calls it.
pub trait Instantiated: Solver {
    fn conclude(observation: &Observation<Self>, scope: &Scope<Self>) -> Conclusion;

    fn explain(observation: &Observation<Self>, diagnosis: &Diagnosis, max_faults: usize)
    -> String;

    fn residual_map(observation: &Observation<Self>, diagnosis: &Diagnosis) -> ResidualMap;
}

macro_rules! instantiate {
    ($value:ty) => {
        impl Diagnosable for $value {}

        impl Instantiated for $value {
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
                of_diagnosis(observation, diagnosis)
            }
        }
    };
}
instantiate!(Complex64);
instantiate!(u64);
