//! Solving for a unit's wrong values, and for a model's parameter.

use super::weights::modulus;
use crate::arith::modular::Modulus;
use crate::circuit::Constant;
use crate::diagnose::case::{Case, Design};
use crate::diagnose::proposals::{Fitter, Reading};
use crate::fault::{Model, twiddle_of};
use crate::number::Number;
use crate::program::Net;

/// The x for which `to` is x times `from`, going by the first pair that can be divided.
fn quotient(modulus: Modulus, mut pairs: impl Iterator<Item = (u64, u64)>) -> Option<u64> {
    pairs.find_map(|(from, to)| Some(modulus.multiply(to, modulus.inverse(from)?)))
}

/// For each net and probe, the value on that net that would give the observed outputs, if any does.
pub(super) fn readings(case: &Case<u64>, nets: &[Net]) -> Vec<Vec<Reading<u64>>> {
    let (modulus, mut readings) = (modulus(case.design), vec![Vec::new(); nets.len()]);
    case.design.each_run(case.inputs, &[], |probe, linear, expected| {
        for (&net, readings) in nets.iter().zip(&mut readings) {
            let residual = case
                .of_probe(case.observed, probe)
                .iter()
                .zip(expected)
                .map(|(&o, &y)| modulus.subtract(o, y));
            let error =
                quotient(modulus, linear.column(&modulus, net, 1).into_iter().zip(residual))
                    .unwrap_or(0);
            let right = linear.values[net as usize];
            readings.push(Reading { right, wrong: modulus.add(right, error) });
        }
    });
    readings
}

impl Fitter<u64> for Design<'_, u64> {
    fn parameters(&self, net: Net, readings: &[Reading<u64>]) -> Vec<Vec<Model>> {
        let (m, number) = (modulus(self), |residue: u64| Number::Integer(residue.into()));
        let gain = quotient(m, readings.iter().map(|reading| (reading.right, reading.wrong)));
        let twiddle =
            gain.zip(twiddle_of(self.program(), net)).and_then(|(gain, (_, order, power))| {
                let root = self.simulator.evaluate(Constant::root(order, 1))?;
                let turned = std::iter::successors(Some(1), |&x| Some(m.multiply(x, root)))
                    .take(order as usize)
                    .position(|x| x == gain)?;
                Some(Model::Twiddle(
                    (i64::from(power) + turned as i64).rem_euclid(order.into()) as i32
                ))
            });
        let first = readings[0];
        let gain = gain.map(|gain| {
            Model::Gain(if gain == m.0 - 1 { Number::Integer(-1) } else { number(gain) })
        });
        let always = [
            Model::Stuck(number(first.wrong)),
            Model::Offset(number(m.subtract(first.wrong, first.right))),
        ];
        always.into_iter().chain(gain).chain(twiddle).map(|model| vec![model]).collect()
    }

    fn distance(&self, a: u64, b: u64) -> f64 {
        f64::from(u8::from(a != b))
    }
}

/// Whether the observed outputs are these times a constant, on enough values for it to mean much.
pub(in crate::diagnose) fn proportion(
    case: &Case<u64>,
    outputs: &[u64],
) -> Option<(f64, Option<String>)> {
    let m = modulus(case.design);
    let pairs = || outputs.iter().copied().zip(case.observed.iter().copied());
    let factor = quotient(m, pairs()).filter(|&factor| factor != 0)?;
    let is_match = outputs.len() > 2 && pairs().all(|(from, to)| m.multiply(from, factor) == to);
    let words = match m.multiply(factor, case.len() as u64 % m.0) {
        1 => format!("1/{}", case.len()),
        _ => factor.to_string(),
    };
    is_match.then(|| (0.0, (factor != 1).then_some(words)))
}
