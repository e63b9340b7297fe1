//! The [`Dictionary`] of complex values, whose fingerprints are in the order of their real parts.

use num_complex::Complex64;
use rand::RngExt;

use crate::diagnose::algebra::{ComplexField, Linearised, projection};
use crate::diagnose::model::{Design, Dictionary};
use crate::program::Net;
use crate::random;

/// Fingerprints this close are taken for the same; simulation has the last word.
const NEAR: f64 = 1e-5;

impl Dictionary<Complex64> {
    /// The circuit must be linear.
    pub(crate) fn of(design: &Design<Complex64>) -> Self {
        let mut random = random::stream(0, 0);
        let mut weighting = || {
            let weight =
                |_| Complex64::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
            let (weights, mut on_nets): (Vec<Complex64>, _) =
                ((0..design.simulator.outputs()).map(weight).collect(), Vec::new());
            Linearised::of(design.simulator).backward(
                &ComplexField,
                weights.iter().copied(),
                &mut on_nets,
            );
            (weights, on_nets)
        };
        let ((p, by_p), (q, by_q)) = (weighting(), weighting());
        let entry = |net: Net| (fingerprint(by_p[net as usize], by_q[net as usize]), net);
        let mut entries: Vec<(Complex64, Net)> =
            design.program().units().map(entry).filter(|(key, _)| key.is_finite()).collect();
        crate::sorting::sort_by(&mut entries, |a, b| a.0.re.total_cmp(&b.0.re));

        // The real and the imaginary part of a product are each a sum with real weights.
        let real = |weights: &[Complex64]| weights.iter().map(Complex64::conj).collect();
        let imaginary =
            |weights: &[Complex64]| weights.iter().map(|w| Complex64::new(w.im, w.re)).collect();
        Self { weights: vec![real(&p), imaginary(&p), real(&q), imaginary(&q)], entries }
    }

    /// The fingerprint of one probe's residual.
    pub(crate) fn key(&self, observed: &[Complex64], expected: &[Complex64]) -> Complex64 {
        let [p_re, p_im, q_re, q_im] =
            [0, 1, 2, 3].map(|k| projection(&self.weights[k], observed, expected));
        fingerprint(Complex64::new(p_re, p_im), Complex64::new(q_re, q_im))
    }

    /// The fingerprint of a unit that is nearest to this one.
    pub(crate) fn nearest(&self, key: Complex64) -> Option<Complex64> {
        let (below, above) =
            self.entries.split_at(self.entries.partition_point(|(other, _)| other.re < key.re));
        let (mut nearest, mut least) = (None, f64::INFINITY);
        let mut is_in_reach = |&(other, _): &(Complex64, Net)| {
            if (other - key).norm_sqr() < least {
                (nearest, least) = (Some(other), (other - key).norm_sqr());
            }
            (other.re - key.re).powi(2) <= least
        };
        above.iter().all(&mut is_in_reach);
        below.iter().rev().all(is_in_reach);
        nearest
    }

    /// The units that have this fingerprint.
    pub(crate) fn units(&self, key: Complex64) -> Vec<Net> {
        let first = self.entries.partition_point(|(other, _)| other.re < key.re - NEAR);
        let near = self.entries[first..].iter().take_while(|(other, _)| other.re <= key.re + NEAR);
        near.filter(|(other, _)| (other.im - key.im).abs() <= NEAR).map(|&(_, net)| net).collect()
    }
}

/// z/(1 + |z|²) for z = a/b: the ratio, folded into a disc so that neither being tiny matters.
fn fingerprint(a: Complex64, b: Complex64) -> Complex64 {
    let size = a.l1_norm() + b.l1_norm();
    let (a, b) = (a / size, b / size);
    a * b.conj() / (a.norm_sqr() + b.norm_sqr())
}
