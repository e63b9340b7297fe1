//! The other circuits for a transform. All give the same outputs when they are healthy, but a bug is
//! simple only in the structure that has it.

use super::frame::{Frame, fourier_spec};
use super::scale::Scale;
use crate::build::Spec;
use crate::diagnose::algebra::Field;
use crate::diagnose::model::Observation;
use crate::diagnose::score::Convention;
use crate::diagnose::solve::Solver;

/// The convention that changes nothing.
pub(crate) fn identity_convention<V: Solver>(observation: &Observation<V>) -> Convention {
    let (own, field) = (observation.design.simulator, observation.field());
    let scale = Scale { factors: vec![field.scaled(field.one(), own.scale())], formula: None };
    Frame::of(own).convention(own, None, &scale)
}

/// A convention with each other structure in the place of its own.
pub(crate) fn in_other_structures<V: Solver>(
    observation: &Observation<V>,
    transform: Option<&Spec>,
    convention: &Convention,
) -> Vec<Convention> {
    let own = convention.spec.clone().or_else(|| fourier_spec(observation.design, transform));
    let with_spec = |spec: Spec| Convention {
        circuit_name: spec.to_string(),
        spec: Some(spec),
        ..convention.clone()
    };
    own.iter().flat_map(Spec::other_structures).map(with_spec).collect()
}
