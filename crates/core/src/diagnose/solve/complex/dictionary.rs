//! The [`Dictionary`] of complex values. Its fingerprints are sorted by their real parts.

use num_complex::Complex64;
use rand::RngExt;

use crate::diagnose::algebra::{ComplexField, Linearised, projection};
use crate::diagnose::model::{Design, Dictionary};
use crate::program::Net;
use crate::random;

/// Fingerprints this close are treated as equal. Simulation rejects any false match.
const TOLERANCE: f64 = 1e-5;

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

    /// The stored fingerprint that is nearest to `key`.
    pub(crate) fn nearest(&self, key: Complex64) -> Option<Complex64> {
        let (below, above) =
            self.entries.split_at(self.entries.partition_point(|(other, _)| other.re < key.re));
        let (mut nearest, mut min_distance) = (None, f64::INFINITY);
        let mut may_be_nearer = |&(other, _): &(Complex64, Net)| {
            if (other - key).norm_sqr() < min_distance {
                (nearest, min_distance) = (Some(other), (other - key).norm_sqr());
            }
            (other.re - key.re).powi(2) <= min_distance
        };
        above.iter().all(&mut may_be_nearer);
        below.iter().rev().all(may_be_nearer);
        nearest
    }

    /// The units that have this fingerprint.
    pub(crate) fn units(&self, key: Complex64) -> Vec<Net> {
        let first = self.entries.partition_point(|(other, _)| other.re < key.re - TOLERANCE);
        let near =
            self.entries[first..].iter().take_while(|(other, _)| other.re <= key.re + TOLERANCE);
        near.filter(|(other, _)| (other.im - key.im).abs() <= TOLERANCE)
            .map(|&(_, net)| net)
            .collect()
    }
}

/// z/(1 + |z|²) for z = a/b. It maps the ratio into a disc, so it is stable if a or b is tiny.
fn fingerprint(a: Complex64, b: Complex64) -> Complex64 {
    let size = a.l1_norm() + b.l1_norm();
    let (a, b) = (a / size, b / size);
    a * b.conj() / (a.norm_sqr() + b.norm_sqr())
}
