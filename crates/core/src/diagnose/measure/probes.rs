//! What the probes of a diagnosis add to a measurement: a vector to start from, and a check.

use super::behaviour::{Behaviour, Difference};
use super::comparison::Comparison;
use super::meter::{Precision, sum};
use super::reference::Reference;
use crate::diagnose::algebra::{Field, Scalar};
use crate::diagnose::model::Observation;

/// The input with the largest error, or else the last, which is a random probe. One on which the
/// circuit itself overflows would show nothing about the device.
pub(crate) fn worst_input<'o, V: Scalar>(observation: &'o Observation<V>) -> &'o [V] {
    let (simulator, field) = (observation.design.simulator, observation.field());
    let inputs = observation.inputs.chunks(simulator.inputs());
    let residuals = observation.residual().chunks(simulator.outputs());
    let rate = |(input, residual): (&'o [V], &[V])| {
        let is_generic = input.iter().filter(|&&x| x != V::default()).count() > input.len() / 2;
        let fits = simulator.run(input).is_ok_and(|run| run.overflows == 0);
        ((fits, is_generic, field.total_energy(residual)), input)
    };
    let worst = inputs
        .zip(residuals)
        .map(rate)
        .max_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    worst.map_or(observation.inputs, |(_, input)| input)
}

/// A probe whose outputs are not those that the whole measured matrix gives.
pub(crate) fn unpredicted_probe<'o, V: Scalar>(
    observation: &'o Observation<V>,
    comparison: &Comparison<V>,
    reference: &Reference<V>,
    behaviour: &Behaviour<V>,
) -> Option<&'o [V]> {
    let (design, field, n) = (observation.design, observation.field(), comparison.inputs.len());
    if n < design.simulator.inputs() {
        return None;
    }
    let weight_error = comparison.equality().tolerance * reference.scale;
    let is_unpredicted = |(input, outputs): &(&[V], &[V])| {
        let predicted = comparison.device.outputs_for(field, input.iter().copied());
        let predicted: Vec<V> =
            predicted.into_iter().map(|y| field.scaled(y, reference.scale)).collect();
        let mut precision = Precision::of(design, input, outputs);
        precision.allowance =
            precision.allowance.max(weight_error * field.total_energy(input).sqrt());
        let error = sum(field, &[outputs], &[&predicted, &behaviour.offset]);
        Difference::of(design, &error, 3, precision, outputs).is_some()
    };
    let mut probes =
        observation.inputs.chunks(n).zip(observation.observed.chunks(observation.outputs()));
    probes.find(is_unpredicted).map(|(input, _)| input)
}
