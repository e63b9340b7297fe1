//! Proposes impairments: silence, a loss at a port, overflow and noise.

mod overflow;
mod ports;

use crate::build::Spec;
use crate::diagnose::algebra::Field;
use crate::diagnose::model::Observation;
use crate::diagnose::score::{Impairment, Ranking};
use crate::diagnose::solve::Solver;
use overflow::overflow;
use ports::port_loss;

/// An error may be noise if it has less than this share of the signal's energy,
const MAX_NOISE_SHARE: f64 = 0.25;
/// and affects more than this share of the outputs.
const MIN_NOISY_OUTPUT_SHARE: f64 = 0.9;

pub(crate) fn offer_silence<V: Solver>(ranking: &mut Ranking<V>) {
    if ranking.observation.is_silent() {
        ranking.offer_impairment(Impairment::Silence);
    }
}

pub(crate) fn offer_port_loss<V: Solver>(ranking: &mut Ranking<V>, transform: Option<&Spec>) {
    if let Some(loss) = port_loss(ranking.observation, transform) {
        ranking.offer_impairment(loss);
    }
}

/// An overflow in every adder, or in those that the leader blames.
pub(crate) fn offer_overflow<V: Solver>(ranking: &mut Ranking<V>) {
    let Some(observation) = V::as_complex_observation(ranking.observation) else { return };
    let blamed = ranking.leader().map_or(Vec::new(), |leader| leader.hypothesis.nets());
    if let Some(found) = overflow(observation, &blamed) {
        ranking.offer_impairment(found);
    }
}

pub(crate) fn offer_noise<V: Solver>(ranking: &mut Ranking<V>) {
    if let Some(found) = noise(ranking.observation) {
        ranking.offer_impairment(found);
    }
}

fn noise<V: Solver>(observation: &Observation<V>) -> Option<Impairment> {
    V::as_complex(observation.observed)?;
    let (field, model, residual) =
        (observation.field(), &observation.error_model, observation.residual());
    let (error, values) = (field.total_energy(residual), residual.len() as f64);
    let signal = model.mean(|tolerance| tolerance.signal.powi(2)) * values;
    let differing = residual.iter().filter(|&&r| field.energy(r) > 1e-12 * error).count();
    if error >= MAX_NOISE_SHARE * signal || differing as f64 <= MIN_NOISY_OUTPUT_SHARE * values {
        return None;
    }
    let rms = (error / values).sqrt() * model.device_unit;
    Some(Impairment::Noise { rms, snr: 10.0 * libm::log10(signal / error) })
}

#[cfg(test)]
mod tests;
