//! Solving for a fault model's parameter, modulo M.

use crate::circuit::Constant;
use crate::diagnose::solve::candidates::UnitValues;
use crate::fault::{Model, twiddle_of};
use crate::modulus::Modulus;
use crate::number::Number;
use crate::program::Net;
use crate::sim::Simulator;

/// `to` / `from`, for the first pair in which `from` is invertible.
fn quotient(modulus: Modulus, mut pairs: impl Iterator<Item = (u64, u64)>) -> Option<u64> {
    pairs.find_map(|(from, to)| Some(modulus.multiply(to, modulus.inverse(from)?)))
}

/// The stuck, offset, gain and twiddle models, each from the first probe that determines it.
pub(crate) fn parameters(
    simulator: &Simulator<u64>,
    net: Net,
    readings: &[UnitValues<u64>],
) -> Vec<Model> {
    let (m, first) = (Modulus(simulator.modulus().unwrap_or(2)), readings[0]);
    let number = |residue: u64| Number::Integer(residue.into());
    let mut models = vec![
        Model::Stuck(number(first.wrong)),
        Model::Offset(number(m.subtract(first.wrong, first.right))),
    ];
    if let Some(gain) = quotient(m, readings.iter().map(|r| (r.right, r.wrong))) {
        models.push(Model::Gain(if gain == m.0 - 1 { Number::Integer(-1) } else { number(gain) }));
        models.extend(twiddle(simulator, m, net, gain));
    }
    models
}

/// The twiddle that is the multiplier's own times `gain`, if that is a power of its root.
fn twiddle(simulator: &Simulator<u64>, m: Modulus, net: Net, gain: u64) -> Option<Model> {
    let (_, order, power) = twiddle_of(&simulator.program, net)?;
    let root = simulator.evaluate(Constant::root(order, 1))?;
    let powers = std::iter::successors(Some(1), |&x| Some(m.multiply(x, root)));
    let shift = powers.take(order as usize).position(|x| x == gain)?;
    Some(Model::Twiddle((i64::from(power) + shift as i64).rem_euclid(order.into()) as i32))
}
