//! Fitting a model's parameter to a unit's wrong values, by least squares.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::dictionary::Plain;
use crate::arith::Kind;
use crate::diagnose::case::Case;
use crate::diagnose::proposals::{Fitter, Reading};
use crate::fault::{Model, twiddle_of};
use crate::number::Number;
use crate::program::Net;
use crate::sim::Simulator;

/// A parameter is tried with this many digits in turn, so that 0.1 is not called 0.0999999997.
const DIGITS: [i32; 6] = [1, 2, 3, 5, 8, 12];

/// For each net and probe, the value on that net that brings the outputs closest to the observed.
pub(super) fn readings(case: &Case<Complex64>, nets: &[Net]) -> Vec<Vec<Reading<Complex64>>> {
    let simulator = case.design.simulator;
    let (mut readings, mut columns) = (vec![Vec::new(); nets.len()], Vec::new());
    case.design.each_run(case.inputs, &[], |probe, linear, expected| {
        if columns.is_empty() || !case.design.is_linear() {
            columns = nets.iter().map(|&net| linear.column(&Plain, net, Complex64::ONE)).collect();
        }
        for ((&net, column), readings) in nets.iter().zip(&columns).zip(&mut readings) {
            let residual =
                case.of_probe(case.observed, probe).iter().zip(expected).map(|(o, y)| o - y);
            let along: Complex64 = column.iter().zip(residual).map(|(c, r)| c.conj() * r).sum();
            let norm: f64 = column.iter().map(Complex64::norm_sqr).sum();
            let right = linear.values[net as usize];
            let wrong = if norm > 0.0 { right + along / (norm * simulator.scale()) } else { right };
            readings.push(Reading { right, wrong: representable(simulator, net, wrong) });
        }
    });
    readings
}

/// In fixed point, the nearest value that a net's word holds.
fn representable(simulator: &Simulator<Complex64>, net: Net, z: Complex64) -> Complex64 {
    let Kind::Fixed(path) = simulator.kind() else { return z };
    let word = path.words[net as usize];
    let nearest = |x: f64| {
        ((x / word.step()).round() * word.step()).clamp(-word.limit(), word.limit() - word.step())
    };
    Complex64::new(nearest(z.re), nearest(z.im))
}

impl Fitter<Complex64> for Simulator<Complex64> {
    fn parameters(&self, net: Net, readings: &[Reading<Complex64>]) -> Vec<Vec<Model>> {
        let mean = |of: &dyn Fn(&Reading<Complex64>) -> Complex64| {
            readings.iter().map(of).sum::<Complex64>() / readings.len() as f64
        };
        let shown = |z: Complex64| self.datapath.shown((net, z));
        let size = readings.iter().map(|r| r.right.l1_norm()).fold(0.0, f64::max);
        let gain = mean(&|r| (r.right / size).conj() * (r.wrong / size))
            / mean(&|r| (r.right / size).norm_sqr().into());

        let mut models = vec![
            spellings(shown(mean(&|r| r.wrong)), Model::Stuck),
            spellings(shown(mean(&|r| r.wrong - r.right)), Model::Offset),
        ];
        if let Kind::Fixed(_) = self.kind() {
            // Saturation cuts an offset short on some probes, so the largest may be the true one.
            let largest = readings
                .iter()
                .map(|r| r.wrong - r.right)
                .max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
            models[1].extend(
                largest.into_iter().flat_map(|offset| spellings(shown(offset), Model::Offset)),
            );
        }
        if gain.is_finite() {
            models.push(spellings(gain, Model::Gain));
            models.extend(twiddle_of(&self.program, net).map(|(_, order, power)| {
                let turned =
                    (libm::atan2(gain.im, gain.re) / TAU * f64::from(order)).round() as i64;
                vec![Model::Twiddle((i64::from(power) + turned).rem_euclid(order.into()) as i32)]
            }));
        }
        models
    }

    fn distance(&self, a: Complex64, b: Complex64) -> f64 {
        (a - b).norm_sqr()
    }
}

fn spellings(z: Complex64, model: fn(Number) -> Model) -> Vec<Model> {
    let leading = libm::log10(z.re.abs().max(z.im.abs())).floor().clamp(-300.0, 300.0) as i32;
    let rounded = DIGITS.into_iter().filter_map(|digits| {
        let place = leading + 1 - digits;
        let round = |x: f64| {
            format!("{}e{place}", (x / libm::exp10(place.into())).round() + 0.0).parse().ok()
        };
        Some(Complex64::new(round(z.re)?, round(z.im)?))
    });
    let mut models: Vec<Model> = rounded.chain([z]).map(|z| model(z.into())).collect();
    models.dedup();
    models
}
