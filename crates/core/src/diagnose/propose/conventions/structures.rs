//! The other circuits for a transform. All give the same outputs when they are healthy, but a bug is
//! simple only in the structure that has it.

use super::frame::{Frame, fourier_spec};
use super::scale::Scale;
use crate::build::Spec;
use crate::diagnose::algebra::Field;
use crate::diagnose::model::Observation;
use crate::diagnose::score::Convention;
use crate::diagnose::solve::Solver;

/// The options of a spec that choose its structure.
const STRUCTURE_OPTIONS: [&str; 6] = ["dit", "dif", "radix", "r22", "split", "factors"];
/// The structures that are tried: decimation in time and in frequency, of radix 2 and of radix 4.
const STRUCTURES: [&str; 4] = ["", ",dif", ",radix=4", ",radix=4,dif"];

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
    own.iter().flat_map(other_structures).map(with_spec).collect()
}

fn other_structures(spec: &Spec) -> Vec<Spec> {
    let text = spec.to_string();
    let is_kept =
        |option: &&str| !STRUCTURE_OPTIONS.contains(&option.split('=').next().unwrap_or(option));
    let plain = text.split(',').filter(is_kept).collect::<Vec<&str>>().join(",");
    let variants = STRUCTURES.map(|options| format!("{plain}{options}").parse());
    variants.into_iter().flatten().filter(|other| other != spec).collect()
}
