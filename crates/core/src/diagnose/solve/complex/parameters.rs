//! Fitting a fault model's parameter to a unit's wrong values by least squares, and rounding it to
//! few digits.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::arith::Kind;
use crate::diagnose::algebra::rounded;
use crate::diagnose::solve::candidates::UnitValues;
use crate::fault::{Model, twiddle_of};
use crate::number::Number;
use crate::program::Net;
use crate::sim::Simulator;

/// The significant digits tried in turn, so that 0.1 is not reported as 0.0999999997.
const DIGITS_TRIED: [i32; 7] = [1, 2, 3, 4, 6, 8, 12];

/// The stuck, offset, gain and twiddle models, with each parameter at several precisions.
pub(crate) fn parameters(
    simulator: &Simulator<Complex64>,
    net: Net,
    readings: &[UnitValues<Complex64>],
) -> Vec<Model> {
    let mean = |of: &dyn Fn(&UnitValues<Complex64>) -> Complex64| {
        readings.iter().map(of).sum::<Complex64>() / readings.len() as f64
    };
    let shown = |z: Complex64| simulator.datapath.shown((net, z));
    let mut models = roundings(shown(mean(&|r| r.wrong)), Model::Stuck);
    models.extend(roundings(shown(mean(&|r| r.wrong - r.right)), Model::Offset));
    if let Kind::Fixed(_) = simulator.kind() {
        // Saturation reduces an offset on some probes, so the largest may be the true one.
        let offsets = readings.iter().map(|r| r.wrong - r.right);
        let largest = offsets.max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
        models.extend(roundings(shown(largest.unwrap_or_default()), Model::Offset));
    }

    let size = readings.iter().map(|r| r.right.l1_norm()).fold(0.0, f64::max);
    let gain = mean(&|r| (r.right / size).conj() * (r.wrong / size))
        / mean(&|r| (r.right / size).norm_sqr().into());
    if gain.is_finite() {
        models.extend(roundings(gain, Model::Gain));
        if let Some((_, order, power)) = twiddle_of(&simulator.program, net) {
            let shift = (libm::atan2(gain.im, gain.re) / TAU * f64::from(order)).round() as i64;
            models.push(Model::Twiddle((i64::from(power) + shift).rem_euclid(order.into()) as i32));
        }
    }
    models
}

fn roundings(z: Complex64, model: fn(Number) -> Model) -> Vec<Model> {
    let roundings = DIGITS_TRIED.into_iter().filter_map(|digits| rounded(z, digits)).chain([z]);
    let mut models: Vec<Model> = roundings.map(|z| model(z.into())).collect();
    models.dedup();
    models
}
