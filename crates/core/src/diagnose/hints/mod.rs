//! Likely causes that are no broken unit: a part lost at a port, overflow, noise or rounding.

mod overflow;

use super::algebra::Field;
use super::conventions::loss;
use super::diagnosis::{Diagnosis, Verdict};
use super::model::{Agreement, Observation};
use super::ranking::Ranking;
use super::search::{Conventionality, Scope};
use super::solve::Solver;
use crate::fault::Model;

/// Errors are taken for noise only below this share of the signal's energy,
const LOUDEST_NOISE: f64 = 0.25;
/// and only if they touch this share of the outputs.
const SPREAD_OF_NOISE: f64 = 0.9;

pub(crate) fn add<V: Solver>(ranking: &Ranking<V>, scope: &Scope<V>, diagnosis: &mut Diagnosis) {
    let observation = ranking.observation;
    let overflow = || overflow::hint(V::as_complex_observation(observation)?, &diagnosis.faults);
    let is_dead =
        |faults: &[crate::Fault]| faults.iter().all(|fault| *fault.model() == Model::Zero);
    let hint = match diagnosis.verdict {
        Verdict::Unexplained => {
            let hint = silence(observation).or_else(|| lost(observation, scope)).or_else(overflow);
            if let Some((rms, hint)) =
                noise(observation).filter(|_| hint.is_none() && ranking.max_faults > 0)
            {
                diagnosis.likely_noise = Some(rms);
                Some(hint)
            } else {
                hint
            }
        }
        _ if !diagnosis.causes.is_empty() => None,
        _ if diagnosis.suspects.first().is_some_and(|best| !is_dead(&best.faults)) => overflow(),
        Verdict::Healthy | Verdict::Inconclusive
            if diagnosis.suspects.first().is_none_or(|best| best.faults.is_empty()) =>
        {
            rounding(ranking)
        }
        _ => None,
    };
    diagnosis.hints.extend(hint);
}

/// What a port has lost, if that accounts for the outputs.
pub(crate) fn lost<V: Solver>(observation: &Observation<V>, scope: &Scope<V>) -> Option<String> {
    let is_tried =
        scope.conventions != Conventionality::None && observation.is_small_enough_for_causes();
    if is_tried { loss(observation, scope.transform.as_ref()) } else { None }
}

fn silence<V: Solver>(observation: &Observation<V>) -> Option<String> {
    let is_silent = observation.observed.iter().all(|&y| y == V::default());
    is_silent
        .then(|| "every output is zero; check that the device ran, and when it was read".into())
}

fn rounding<V: Solver>(ranking: &Ranking<V>) -> Option<String> {
    let model = &ranking.observation.error_model;
    if ranking.healthy.agreement != Agreement::Close || model.noise().is_some() {
        return None;
    }
    let largest = model.tolerances.iter().map(|t| t.off * model.device_unit).fold(0.0, f64::max);
    Some(format!("the outputs are off by at most {largest:.1e}, which is put down to rounding"))
}

/// If nearly all the outputs are a little off: how much, in case that is noise.
fn noise<V: Solver>(observation: &Observation<V>) -> Option<(f64, String)> {
    V::as_complex(observation.observed)?;
    let (field, model, residual) =
        (observation.field(), &observation.error_model, observation.residual());
    let (off, values) = (field.total_energy(residual), residual.len() as f64);
    let signal = model.mean(|tolerance| tolerance.signal.powi(2)) * values;
    let differing = residual.iter().filter(|&&r| field.energy(r) > 1e-12 * off).count();
    if off >= LOUDEST_NOISE * signal || differing as f64 <= SPREAD_OF_NOISE * values {
        return None;
    }
    let (rms, below) =
        ((off / values).sqrt() * model.device_unit, 10.0 * libm::log10(signal / off));
    let hint = format!(
        "the outputs are off by {rms:.1e} (root mean square), {below:.0} dB below the signal; if that is noise, give --noise {rms:.2e}"
    );
    Some((rms, hint))
}
