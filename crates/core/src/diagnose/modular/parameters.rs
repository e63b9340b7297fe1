//! Solving for a model's parameter.

use crate::circuit::Constant;
use crate::diagnose::propose::Reading;
use crate::fault::{Model, twiddle_of};
use crate::modulus::Modulus;
use crate::number::Number;
use crate::program::Net;
use crate::sim::Simulator;

/// The x for which `to` is x times `from`, going by the first pair that can be divided.
fn quotient(modulus: Modulus, mut pairs: impl Iterator<Item = (u64, u64)>) -> Option<u64> {
    pairs.find_map(|(from, to)| Some(modulus.multiply(to, modulus.inverse(from)?)))
}

/// Stuck, offset, gain and twiddle, each as the first reading that can tell has it.
pub(in crate::diagnose) fn parameters(
    simulator: &Simulator<u64>,
    net: Net,
    readings: &[Reading<u64>],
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

/// The bits that it takes to write a residue down. One near 0, on either side, takes fewer.
pub(in crate::diagnose) fn written_bits(m: Modulus, value: Number) -> f64 {
    let Number::Integer(integer) = value else { return f64::INFINITY };
    let residue = m.reduce(integer);
    let size = residue.min(m.0 - residue).max(1);
    // A sign and a flag, and each binary digit with a bit to say whether more follow.
    let short = 2.0 + 2.0 * f64::from(size.ilog2() + 1);
    short.min(libm::log2(m.0 as f64))
}

/// The twiddle that is the multiplier's own times `gain`, if that is a power of its root.
fn twiddle(simulator: &Simulator<u64>, m: Modulus, net: Net, gain: u64) -> Option<Model> {
    let (_, order, power) = twiddle_of(&simulator.program, net)?;
    let root = simulator.evaluate(Constant::root(order, 1))?;
    let powers = std::iter::successors(Some(1), |&x| Some(m.multiply(x, root)));
    let turned = powers.take(order as usize).position(|x| x == gain)?;
    Some(Model::Twiddle((i64::from(power) + turned as i64).rem_euclid(order.into()) as i32))
}
