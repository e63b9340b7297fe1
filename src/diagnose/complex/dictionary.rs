//! Every unit's fingerprint, worked out once, for diagnosing many chips of one design.
//!
//! In a linear circuit an error e on net w leaves the residual r = e·c_w. For two fixed random
//! weightings p and q, the ratio of p·r to q·r is then that of p·c_w to q·c_w, whatever e and the
//! input were. So two dot products and a binary search stand in for the backward pass.

use num_complex::Complex64;
use rand::RngExt;

use super::size::projections;
use crate::arith::Kind;
use crate::diagnose::case::Design;
use crate::diagnose::passes::{Carried, Linear};
use crate::program::Net;
use crate::random;

/// Fingerprints this close are taken for the same; simulation has the last word.
const NEAR: f64 = 1e-5;

/// Carries values as they are.
pub(super) struct Plain;

impl Carried<Complex64> for Plain {
    type Weight = Complex64;

    fn add(&self, a: Complex64, b: Complex64) -> Complex64 {
        a + b
    }

    fn negate(&self, a: Complex64) -> Complex64 {
        -a
    }

    fn times(&self, a: Complex64, factor: Complex64) -> Complex64 {
        a * factor
    }
}

pub struct Dictionary {
    /// Real weights for the real and the imaginary part of p·r, then of q·r.
    weights: [Vec<Complex64>; 4],
    /// In the order of their real parts.
    entries: Vec<(Complex64, Net)>,
}

impl Dictionary {
    /// `None` unless the circuit is linear, and runs in doubles.
    pub(in crate::diagnose) fn of(design: &Design<Complex64>) -> Option<Self> {
        (matches!(design.simulator.kind(), Kind::Double) && design.is_linear()).then_some(())?;
        let mut random = random::stream(0, 0);
        let mut weighting = || {
            let weight =
                |_| Complex64::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
            let (weights, mut on_nets): (Vec<Complex64>, _) =
                ((0..design.simulator.outputs()).map(weight).collect(), Vec::new());
            Linear::wiring(design.simulator).backward(
                &Plain,
                weights.iter().copied(),
                &mut on_nets,
            );
            (weights, on_nets)
        };
        let ((p, by_p), (q, by_q)) = (weighting(), weighting());
        let entry = |net: Net| (fingerprint(by_p[net as usize], by_q[net as usize]), net);
        let mut entries: Vec<(Complex64, Net)> =
            design.program().units().map(entry).filter(|(key, _)| key.is_finite()).collect();
        entries.sort_by(|a, b| a.0.re.total_cmp(&b.0.re));

        let real = |weights: &[Complex64]| weights.iter().map(Complex64::conj).collect();
        let imaginary =
            |weights: &[Complex64]| weights.iter().map(|w| Complex64::new(w.im, w.re)).collect();
        Some(Self { weights: [real(&p), imaginary(&p), real(&q), imaginary(&q)], entries })
    }

    /// The units whose columns are parallel to one probe's residual.
    pub(super) fn look_up(&self, observed: &[Complex64], expected: &[Complex64]) -> Vec<Net> {
        let [p_re, p_im, q_re, q_im] = projections(&self.weights, observed, expected);
        let key = fingerprint(Complex64::new(p_re, p_im), Complex64::new(q_re, q_im));
        let first = self.entries.partition_point(|(other, _)| other.re < key.re - NEAR);
        let near = self.entries[first..].iter().take_while(|(other, _)| other.re <= key.re + NEAR);
        near.filter(|(other, _)| (other.im - key.im).abs() <= NEAR).map(|&(_, net)| net).collect()
    }
}

/// The ratio of a to b, folded into a disc so that neither being tiny matters.
fn fingerprint(a: Complex64, b: Complex64) -> Complex64 {
    let size = a.l1_norm() + b.l1_norm();
    let (a, b) = (a / size, b / size);
    a * b.conj() / (a.norm_sqr() + b.norm_sqr())
}
