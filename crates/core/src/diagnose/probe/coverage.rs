//! Which adders some inputs exercise.
//!
//! An adder's *detectability* is the energy of the change in the outputs if it is dead, divided by
//! their mean square and summed over the probes. Modulo M it is the number of probes that detect
//! it.

use crate::diagnose::algebra::Linearised;
use crate::diagnose::model::{
    Agreement, Design, ErrorKind, Observation, Residual, Tolerance, check_inputs,
};
use crate::diagnose::solve::{OutlierLimits, Solver};
use crate::fault::Injection;
use crate::program::Net;

/// Below this detectability on random inputs, an adder carries only rounding error.
const MIN_DETECTABILITY: f32 = 1e-11;
/// The budget for simulating the adders whose detectability is too low to be conclusive.
const MAX_SIMULATED_INSTRUCTIONS: usize = 100_000_000;
/// Under noise, a dead adder is detected if its effect is this many times the variance: 3 sigma.
const MIN_EFFECT_OVER_NOISE: f64 = 9.0;

/// Inputs are *regular* if they leave more than this fraction of the adders at zero.
const MAX_IDLE_FRACTION: f64 = 0.125;

/// Whether inputs are as regular as an impulse or a constant.
pub(crate) fn are_regular<V: Solver>(design: &Design<V>, inputs: &[V]) -> bool {
    let (program, achieved) = (design.program(), V::detectabilities(design, inputs));
    let adders = || program.nets().filter(|&net| program.is_adder(net));
    let idle = adders()
        .filter(|&net| achieved[net as usize] <= MIN_DETECTABILITY && is_exercisable(design, net));
    idle.count() as f64 > MAX_IDLE_FRACTION * adders().count() as f64
}

/// Whether a coincidental match is unlikely. That needs several probes, or one that has many bits,
/// is not regular, and is not mostly round numbers as a ramp is. One probe is never enough for a
/// circuit with chains of adders.
pub(crate) fn are_generic<V: Solver>(observation: &Observation<V>) -> bool {
    let (design, model) = (observation.design, &observation.error_model);
    let is_round = |a: &&V| V::written_bits(design.simulator, a.to_number()) < model.value_bits;
    let is_mostly_round =
        || 2 * observation.inputs.iter().filter(is_round).count() > observation.inputs.len();
    observation.probes() > 1
        || !(design.has_chains()
            || model.has_too_few_bits(1)
            || is_mostly_round()
            || are_regular(design, observation.inputs))
}

/// Whether any input can exercise a net. Padding is zero on every input, and some nets reach no
/// output.
pub(crate) fn is_exercisable<V: Solver>(design: &Design<V>, net: Net) -> bool {
    let of_every_net = || {
        // Use full scale even if it overflows: in very short words the only safe input is all
        // zeros.
        let inputs = check_inputs(design.simulator, 0, 1.0);
        V::detectabilities(design, &inputs)
            .into_iter()
            .map(|value| value > MIN_DETECTABILITY)
            .collect()
    };
    design.exercisable.get_or_init(of_every_net)[net as usize]
}

/// For each adder, the detectability above which it is certainly detected when dead, if the outputs
/// are otherwise exact. It is negative for any other net.
pub(crate) fn detection_thresholds<V: Solver>(observation: &Observation<V>) -> Vec<f32> {
    let model = &observation.error_model;
    if model.kind == ErrorKind::None {
        return thresholds(observation.design, 0.5, 0.0);
    }
    // The effect is divided among the outputs that the adder reaches; one must exceed its bound.
    let step = observation.design.output_step() / model.unit;
    let per_output =
        max_relative_energy(observation, |tolerance| (3.0 * tolerance.bound + 1.5 * step).powi(2));
    thresholds(observation.design, 0.0, (observation.probes() as f64 * per_output) as f32)
}

/// For each adder, `base` plus `per_output` for each output that it reaches.
fn thresholds<V: Solver>(design: &Design<V>, base: f32, per_output: f32) -> Vec<f32> {
    let (program, outputs) = (design.program(), design.simulator.outputs() as f32);
    let of_net = |(net, reach): (Net, f32)| match program.is_adder(net) {
        true => base + per_output * reach.min(outputs),
        false => -1.0,
    };
    (0..).zip(Linearised::of(design.simulator).paths(|_| true)).map(of_net).collect()
}

/// The maximum, over the probes, of an energy divided by the mean square of the outputs.
fn max_relative_energy<V: Solver>(
    observation: &Observation<V>,
    energy: impl Fn(&Tolerance) -> f64,
) -> f64 {
    let probes = observation.error_model.tolerances.iter().filter(|t| t.signal > 0.0);
    probes.map(|tolerance| energy(tolerance) / tolerance.signal.powi(2)).fold(0.0, f64::max)
}

/// The adders that could be dead undetected, in outputs that fit as well as `residual` says.
#[inline(never)]
pub(crate) fn untested<V: Solver>(observation: &Observation<V>, residual: &Residual) -> Vec<Net> {
    let (design, is_exact) = (observation.design, residual.agreement == Agreement::Exact);
    let above =
        |energy: f64| thresholds(design, max_relative_energy(observation, |_| energy) as f32, 0.0);
    let thresholds = match observation.error_model.noise() {
        Some(variance) => above(MIN_EFFECT_OVER_NOISE * variance),
        None if is_exact => detection_thresholds(observation),
        None => above(
            OutlierLimits::new(observation, residual.variance, 0.0).varying
                * observation.probes() as f64,
        ),
    };
    let achieved = V::detectabilities(design, observation.inputs);
    let is_below_threshold = |&net: &Net| {
        achieved[net as usize] <= thresholds[net as usize] && is_exercisable(design, net)
    };

    let mut simulations =
        if is_exact { MAX_SIMULATED_INSTRUCTIONS / observation.simulation_cost() } else { 0 };
    let mut is_detected = |net: Net| {
        if achieved[net as usize] == 0.0 || simulations == 0 {
            return false;
        }
        simulations -= 1;
        !observation.is_reproduced_by(&[Injection::dead(net)])
    };
    design.program().nets().filter(is_below_threshold).filter(|&net| !is_detected(net)).collect()
}
