//! Which adders some inputs exercise.
//!
//! An adder's *detectability* is the energy that the outputs would lose if it were dead, over their
//! mean square, summed over the probes. Modulo M it is the number of probes that would show it.

use crate::diagnose::algebra::Linearised;
use crate::diagnose::model::{
    Agreement, Design, ErrorKind, Observation, Residual, Tolerance, check_inputs,
};
use crate::diagnose::solve::{OutlierLimits, Solver};
use crate::fault::Injection;
use crate::program::Net;

/// Below this detectability on random inputs, an adder is only carrying rounding error.
const NEVER: f32 = 1e-11;
/// Instructions to spend on simulating the adders whose detectability leaves room for doubt.
const BUDGET: usize = 100_000_000;
/// Under noise, a dead adder shows if its effect has this many times the variance: 3 sigma.
const ABOVE_NOISE: f64 = 9.0;

/// Inputs are regular if they leave more than this share of the adders at zero.
const IDLE_SHARE: f64 = 0.125;

/// Whether inputs are as regular as an impulse or a constant.
pub(crate) fn are_regular<V: Solver>(design: &Design<V>, inputs: &[V]) -> bool {
    let (program, given) = (design.program(), V::detectabilities(design, inputs));
    let adders = || program.nets().filter(|&net| program.is_adder(net));
    let idle = adders().filter(|&net| given[net as usize] <= NEVER && is_exercisable(design, net));
    idle.count() as f64 > IDLE_SHARE * adders().count() as f64
}

/// Whether the probes leave little room for coincidence: there are several, or the one has many
/// bits, and is neither regular nor made of round numbers, as a ramp is. Along a chain of adders one
/// is never enough.
pub(crate) fn are_generic<V: Solver>(observation: &Observation<V>) -> bool {
    let (design, model) = (observation.design, &observation.error_model);
    let is_round = |a: &&V| V::written_bits(design.simulator, a.to_number()) < model.value_bits;
    let is_mostly_round =
        || 2 * observation.inputs.iter().filter(is_round).count() > observation.inputs.len();
    observation.probes() > 1
        || !(design.has_chains()
            || model.is_coarse(1)
            || is_mostly_round()
            || are_regular(design, observation.inputs))
}

/// Whether any input can exercise a net. Padding is zero on every input, and some nets reach no
/// output.
pub(crate) fn is_exercisable<V: Solver>(design: &Design<V>, net: Net) -> bool {
    let of_every_net = || {
        // At full scale, overflow or not: in very short words the only safe input is all zeros.
        let inputs = check_inputs(design.simulator, 0, 1.0);
        V::detectabilities(design, &inputs).into_iter().map(|value| value > NEVER).collect()
    };
    design.exercisable.get_or_init(of_every_net)[net as usize]
}

/// For each adder, the detectability past which it would surely show if it were dead, among
/// outputs that are otherwise exact. It is negative for any other net.
pub(crate) fn needed_if_exact<V: Solver>(observation: &Observation<V>) -> Vec<f32> {
    let model = &observation.error_model;
    if model.kind == ErrorKind::None {
        return needed(observation.design, 0.5, 0.0);
    }
    // The effect is shared among the outputs that the adder reaches, and one must exceed its bound.
    let step = observation.design.output_step() / model.unit;
    let on_each =
        worst_share(observation, |tolerance| (3.0 * tolerance.bound + 1.5 * step).powi(2));
    needed(observation.design, 0.0, (observation.probes() as f64 * on_each) as f32)
}

/// `base`, and `each` more for each output that the adder reaches.
fn needed<V: Solver>(design: &Design<V>, base: f32, each: f32) -> Vec<f32> {
    let (program, outputs) = (design.program(), design.simulator.outputs() as f32);
    let of_net = |(net, reach): (Net, f32)| match program.is_adder(net) {
        true => base + each * reach.min(outputs),
        false => -1.0,
    };
    (0..).zip(Linearised::of(design.simulator).paths(|_| true)).map(of_net).collect()
}

/// The largest, over the probes, of an energy over the mean square of the outputs.
fn worst_share<V: Solver>(observation: &Observation<V>, energy: impl Fn(&Tolerance) -> f64) -> f64 {
    let probes = observation.error_model.tolerances.iter().filter(|t| t.signal > 0.0);
    probes.map(|tolerance| energy(tolerance) / tolerance.signal.powi(2)).fold(0.0, f64::max)
}

/// The adders that could be dead without showing, in outputs that fit as well as `residual` says.
#[inline(never)]
pub(crate) fn untested<V: Solver>(observation: &Observation<V>, residual: &Residual) -> Vec<Net> {
    let (design, is_exact) = (observation.design, residual.agreement == Agreement::Exact);
    let above = |energy: f64| needed(design, worst_share(observation, |_| energy) as f32, 0.0);
    let needed = match observation.error_model.noise() {
        Some(variance) => above(ABOVE_NOISE * variance),
        None if is_exact => needed_if_exact(observation),
        None => above(
            OutlierLimits::new(observation, residual.variance, 0.0).varying
                * observation.probes() as f64,
        ),
    };
    let given = V::detectabilities(design, observation.inputs);
    let is_doubtful =
        |&net: &Net| given[net as usize] <= needed[net as usize] && is_exercisable(design, net);

    let mut simulations = if is_exact { BUDGET / observation.simulation_cost() } else { 0 };
    let mut shows = |net: Net| {
        if given[net as usize] == 0.0 || simulations == 0 {
            return false;
        }
        simulations -= 1;
        !observation.is_reproduced_by(&[Injection::dead(net)])
    };
    design.program().nets().filter(is_doubtful).filter(|&net| !shows(net)).collect()
}
