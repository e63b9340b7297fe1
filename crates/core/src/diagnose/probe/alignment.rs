//! Finding a device's output vectors in a capture that also holds other samples.
//!
//! The healthy outputs are compared with the capture at each offset. A match allows for any scale,
//! the other sign, bit reversal and swapped parts; faults only weaken it. Evidence is in nats:
//! minus the logarithm of the probability of an equally good match by chance.

use std::ops::RangeInclusive;

use crate::arith::Sample;
use crate::diagnose::algebra::Field;

/// The samples compared at each offset are limited to this many, to bound the cost.
const MAX_WINDOW_LEN: usize = 256;
/// The evidence needed beyond the correction for the number of offsets tried: odds of 1,000 to 1.
const MIN_MARGIN_NATS: f64 = 6.9;
/// Complex values agree if the energy of their difference is below this fraction of theirs. It is
/// also roughly the probability that two random values agree.
const AGREEMENT_TOLERANCE: f64 = 1e-5;
/// The number of leading samples that are tried as the source of the scale.
const MAX_SCALES_TRIED: usize = 4;
/// The number of best offsets that are kept, since each costs a diagnosis.
const MAX_CANDIDATES: usize = 5;
/// After this many failed searches for a displaced vector, the rest are assumed to be contiguous.
const MAX_FAILED_SEARCHES: usize = 3;

pub(crate) struct Aligner<'a, V, F> {
    pub field: F,
    pub modulus: Option<u64>,
    pub expected: &'a [V],
    pub capture: &'a [V],
    /// Samples in a vector.
    pub len: usize,
}

/// A convention in which the device may differ from the circuit.
#[derive(Clone, Copy)]
struct View {
    is_bit_reversed: bool,
    has_other_sign: bool,
    /// Swapped parts are the conjugate, times i.
    is_conjugated: bool,
}

/// An offset at which the first vector may start.
#[derive(Clone, Copy)]
pub(crate) struct Match {
    start: usize,
    view: View,
    evidence: f64,
}

impl<V: Sample, F: Field<V>> Aligner<'_, V, F> {
    /// The most likely offsets, the best first. If any is significant, only those within one vector
    /// of the earliest such offset are kept: a bug may shift part of the outputs, and a later match
    /// belongs to another run.
    pub fn shortlist(&self) -> Vec<Match> {
        // One short vector is weak evidence, but several match only if they are contiguous. Try
        // both.
        let mut lengths =
            vec![self.len.min(MAX_WINDOW_LEN), self.expected.len().min(MAX_WINDOW_LEN)];
        lengths.dedup();
        let with_lengths = |view| lengths.iter().map(move |&samples| (view, samples));
        let patterns: Vec<(View, Vec<V>)> = (self.views().into_iter().flat_map(with_lengths))
            .map(|(view, samples)| (view, self.pattern(0, samples, view)))
            .collect();

        let (mut best, mut last, mut is_found) = (Vec::<Match>::new(), self.max_offset(), false);
        let threshold = self.threshold(2 * self.views().len());
        for start in 0..=self.max_offset() {
            let matches =
                patterns.iter().map(|(view, pattern)| self.compare(pattern, start, *view));
            let Some(here) = matches.reduce(better).filter(|_| start <= last) else { break };
            if here.evidence >= threshold && !is_found {
                (is_found, last) = (true, start + self.len - 1);
                best.retain(|earlier| earlier.start + self.len > start);
            }
            best.insert(best.partition_point(|known| known.evidence >= here.evidence), here);
            best.truncate(MAX_CANDIDATES);
        }
        // A device that is too faulty to match may still start where the idle samples end.
        let idle = self.capture.iter().take_while(|&&sample| sample == self.capture[0]).count();
        let idle = if idle > 1 || self.capture[0] == V::default() { idle } else { 0 };
        if idle <= last.min(self.max_offset()) && best.iter().all(|known| known.start != idle) {
            best.push(Match { start: idle, view: self.views()[0], evidence: 0.0 });
        }
        best
    }

    pub fn is_significant(&self, found: &Match) -> bool {
        found.evidence >= self.threshold(2 * self.views().len())
    }

    /// Where each vector starts: directly after the previous one, unless it matches far better
    /// later.
    pub fn starts(&self, first: &Match) -> Vec<usize> {
        let (mut starts, mut failures, threshold) = (vec![first.start], 0, self.threshold(1));
        for vector in 1..self.expected.len() / self.len {
            let pattern = self.pattern(vector, self.len.min(MAX_WINDOW_LEN), first.view);
            let mut found = self.compare(&pattern, starts[vector - 1] + self.len, first.view);
            if found.evidence < threshold && failures < MAX_FAILED_SEARCHES {
                let later = found.start..=vector * self.len + self.max_offset();
                match self.first_above(found.evidence + threshold, &pattern, later, first.view) {
                    Some(moved) => found = moved,
                    None => failures += 1,
                }
            }
            starts.push(found.start);
        }
        starts
    }

    /// The best offset within one vector of the first that has `min_evidence`.
    fn first_above(
        &self,
        min_evidence: f64,
        pattern: &[V],
        starts: RangeInclusive<usize>,
        view: View,
    ) -> Option<Match> {
        let matches = starts.map(|start| self.compare(pattern, start, view));
        matches.skip_while(|found| found.evidence < min_evidence).take(self.len).reduce(better)
    }

    fn max_offset(&self) -> usize {
        self.capture.len() - self.expected.len()
    }

    fn threshold(&self, patterns: usize) -> f64 {
        libm::log(((self.max_offset() + 1) * patterns) as f64) + MIN_MARGIN_NATS
    }

    fn views(&self) -> Vec<View> {
        let view = |bits: u8| View {
            is_bit_reversed: bits & 1 != 0,
            has_other_sign: bits & 2 != 0,
            is_conjugated: bits & 4 != 0,
        };
        let is_applicable = |view: &View| {
            (!view.is_bit_reversed || (self.len.is_power_of_two() && self.len > 2))
                && (!view.is_conjugated || self.modulus.is_none())
        };
        (0..8).map(view).filter(is_applicable).collect()
    }

    /// The matched filter for the samples from `vector` on: the conjugates of the expected outputs,
    /// or modulo M their inverses. Multiplied by it, matching samples all have the same phase.
    fn pattern(&self, vector: usize, samples: usize, view: View) -> Vec<V> {
        let len = self.len;
        let sample = |at: usize| {
            let k = at % len;
            let k = if view.is_bit_reversed {
                k.reverse_bits() >> (len.leading_zeros() + 1)
            } else {
                k
            };
            let k = if view.has_other_sign { (len - k) % len } else { k };
            let expected = self.expected[(vector + at / len) * len + k];
            let from_device = if view.is_conjugated { expected.conjugate() } else { expected };
            match self.modulus {
                Some(_) => self.field.inverse(from_device).unwrap_or_default(),
                None => from_device.conjugate(),
            }
        };
        (0..samples).map(sample).collect()
    }

    fn compare(&self, pattern: &[V], start: usize, view: View) -> Match {
        let (window, n) = (&self.capture[start..][..pattern.len()], pattern.len());
        let agreeing = self.agreeing_samples(pattern, window);
        let log_ways: f64 = (0..agreeing).map(|k| libm::log((n - k) as f64 / (k + 1) as f64)).sum();
        let odds = self.modulus.map_or(1.0 / AGREEMENT_TOLERANCE, |modulus| modulus as f64);
        let by_agreement = (agreeing as f64 - 1.0) * libm::log(odds) - log_ways;
        // By chance, the residual fraction after fitting a scale is below s with probability
        // s^(n−1).
        let by_fit = -(n as f64 - 1.0) * libm::log(self.residual_fraction(pattern, window));
        Match { start, view, evidence: by_agreement.max(by_fit) }
    }

    /// How many samples share one scale, as those unaffected by any fault do. The scale comes from
    /// one of the first few samples, so it is missed if those are all wrong.
    fn agreeing_samples(&self, pattern: &[V], window: &[V]) -> usize {
        let (field, zero) = (self.field, V::default());
        let pairs = || pattern.iter().zip(window).map(|(&p, &y)| (p, y));
        let ratio = |(p, y): (V, V)| field.scaled(field.times(p, y), 1.0 / field.energy(p));
        let ratios = || pairs().filter(|&(p, y)| p != zero && y != zero).map(ratio);
        let count = |scale: V| {
            let is_near = |&r: &V| {
                field.energy(field.minus(r, scale)) <= AGREEMENT_TOLERANCE * field.energy(scale)
            };
            ratios().filter(is_near).count()
        };
        let zeros = pairs().filter(|&pair| pair == (zero, zero)).count();
        ratios().take(MAX_SCALES_TRIED).map(|scale| zeros + count(scale)).max().unwrap_or(0).max(1)
    }

    /// The fraction of a window's energy that no multiple of the pattern explains.
    fn residual_fraction(&self, pattern: &[V], window: &[V]) -> f64 {
        if self.modulus.is_some() {
            return 1.0;
        }
        let energies = self.field.total_energy(pattern) * self.field.total_energy(window);
        let explained = self.field.energy(self.field.dot(pattern, window)) / energies;
        if explained.is_finite() { (1.0 - explained).max(AGREEMENT_TOLERANCE) } else { 1.0 }
    }
}

/// A tie goes to the first.
fn better(first: Match, second: Match) -> Match {
    if second.evidence > first.evidence { second } else { first }
}
