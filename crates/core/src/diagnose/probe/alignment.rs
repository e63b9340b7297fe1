//! Finding a chip's output vectors in a capture that also holds other samples.
//!
//! The healthy outputs slide along the capture. A match allows for any scale, the other sign, bit
//! reversal and swapped parts, and faults only weaken it. Evidence is in nats: the logarithm of the
//! odds against so good a match by chance.

use std::ops::RangeInclusive;

use crate::arith::Sample;
use crate::diagnose::algebra::Field;

/// So many samples are compared at each place.
const COMPARED: usize = 256;
/// A place must beat chance at every place tried by this much more, which is 1,000 to 1.
const MARGIN: f64 = 6.9;
/// Complex values agree if they differ by less than this share of their energy, as two random ones
/// do about so often.
const AGREEING: f64 = 1e-5;
/// The scale is taken from one of the first so many samples.
const SCALES_TRIED: usize = 4;
/// So many of the best places are worth a diagnosis.
const SHORTLIST: usize = 5;
/// After so many searches in vain for a vector that is not in its place, the rest stay in theirs.
const PATIENCE: usize = 3;

pub(crate) struct Aligner<'a, V, F> {
    pub field: F,
    pub modulus: Option<u64>,
    pub expected: &'a [V],
    pub capture: &'a [V],
    /// Samples in a vector.
    pub len: usize,
}

/// How a device may differ in convention.
#[derive(Clone, Copy)]
struct View {
    is_bit_reversed: bool,
    has_other_sign: bool,
    /// Swapped parts are the conjugate, times i.
    is_conjugated: bool,
}

/// A place where the first vector may start.
#[derive(Clone, Copy)]
pub(crate) struct Match {
    start: usize,
    view: View,
    evidence: f64,
}

impl<V: Sample, F: Field<V>> Aligner<'_, V, F> {
    /// The likeliest places, the best first. If some beat chance, they are those within a vector of
    /// the earliest that does: a bug may shift part of the outputs, and a later run is another run.
    pub fn shortlist(&self) -> Vec<Match> {
        // One short vector is weak evidence, and several match only if they come back to back.
        let mut lengths = vec![self.len.min(COMPARED), self.expected.len().min(COMPARED)];
        lengths.dedup();
        let with_lengths = |view| lengths.iter().map(move |&samples| (view, samples));
        let patterns: Vec<(View, Vec<V>)> = (self.views().into_iter().flat_map(with_lengths))
            .map(|(view, samples)| (view, self.pattern(0, samples, view)))
            .collect();

        let (mut best, mut last, mut is_found) = (Vec::<Match>::new(), self.slack(), false);
        let threshold = self.threshold(2 * self.views().len());
        for start in 0..=self.slack() {
            let matches =
                patterns.iter().map(|(view, pattern)| self.compare(pattern, start, *view));
            let Some(here) = matches.reduce(better).filter(|_| start <= last) else { break };
            if here.evidence >= threshold && !is_found {
                (is_found, last) = (true, start + self.len - 1);
                best.retain(|earlier| earlier.start + self.len > start);
            }
            best.insert(best.partition_point(|known| known.evidence >= here.evidence), here);
            best.truncate(SHORTLIST);
        }
        // A chip that is too broken to match may still start where the idle samples end.
        let idle = self.capture.iter().take_while(|&&sample| sample == self.capture[0]).count();
        let idle = if idle > 1 || self.capture[0] == V::default() { idle } else { 0 };
        if idle <= last.min(self.slack()) && best.iter().all(|known| known.start != idle) {
            best.push(Match { start: idle, view: self.views()[0], evidence: 0.0 });
        }
        best
    }

    pub fn beats_chance(&self, place: &Match) -> bool {
        place.evidence >= self.threshold(2 * self.views().len())
    }

    /// Where each vector starts. It follows the one before, unless it matches far better later.
    pub fn starts(&self, first: &Match) -> Vec<usize> {
        let (mut starts, mut failures, threshold) = (vec![first.start], 0, self.threshold(1));
        for vector in 1..self.expected.len() / self.len {
            let pattern = self.pattern(vector, self.len.min(COMPARED), first.view);
            let mut place = self.compare(&pattern, starts[vector - 1] + self.len, first.view);
            if place.evidence < threshold && failures < PATIENCE {
                let later = place.start..=vector * self.len + self.slack();
                match self.first_above(place.evidence + threshold, &pattern, later, first.view) {
                    Some(moved) => place = moved,
                    None => failures += 1,
                }
            }
            starts.push(place.start);
        }
        starts
    }

    /// The best place within a vector of the first that has so much evidence.
    fn first_above(
        &self,
        least: f64,
        pattern: &[V],
        starts: RangeInclusive<usize>,
        view: View,
    ) -> Option<Match> {
        let matches = starts.map(|start| self.compare(pattern, start, view));
        matches.skip_while(|place| place.evidence < least).take(self.len).reduce(better)
    }

    fn slack(&self) -> usize {
        self.capture.len() - self.expected.len()
    }

    fn threshold(&self, patterns: usize) -> f64 {
        libm::log(((self.slack() + 1) * patterns) as f64) + MARGIN
    }

    fn views(&self) -> Vec<View> {
        let view = |bits: u8| View {
            is_bit_reversed: bits & 1 != 0,
            has_other_sign: bits & 2 != 0,
            is_conjugated: bits & 4 != 0,
        };
        let has_meaning = |view: &View| {
            (!view.is_bit_reversed || (self.len.is_power_of_two() && self.len > 2))
                && (!view.is_conjugated || self.modulus.is_none())
        };
        (0..8).map(view).filter(has_meaning).collect()
    }

    /// What to multiply a device's samples by, from a vector on, so that they all point one way:
    /// the conjugates of what it should put out, or modulo M the inverses.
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
            let right = self.expected[(vector + at / len) * len + k];
            let theirs = if view.is_conjugated { right.conjugate() } else { right };
            match self.modulus {
                Some(_) => self.field.inverse(theirs).unwrap_or_default(),
                None => theirs.conjugate(),
            }
        };
        (0..samples).map(sample).collect()
    }

    fn compare(&self, pattern: &[V], start: usize, view: View) -> Match {
        let (window, n) = (&self.capture[start..][..pattern.len()], pattern.len());
        let agreeing = self.agreeing(pattern, window);
        let ways: f64 = (0..agreeing).map(|k| libm::log((n - k) as f64 / (k + 1) as f64)).sum();
        let odds = self.modulus.map_or(1.0 / AGREEING, |modulus| modulus as f64);
        let by_agreement = (agreeing as f64 - 1.0) * libm::log(odds) - ways;
        // By chance, the share that a fitted scale leaves is below s with probability s^(n−1).
        let by_fit = -(n as f64 - 1.0) * libm::log(self.share_left(pattern, window));
        Match { start, view, evidence: by_agreement.max(by_fit) }
    }

    /// How many samples have one scale, as those do that no fault has reached. It is the scale of
    /// one of the first few, unless those are all wrong.
    fn agreeing(&self, pattern: &[V], window: &[V]) -> usize {
        let (field, zero) = (self.field, V::default());
        let pairs = || pattern.iter().zip(window).map(|(&p, &y)| (p, y));
        let ratio = |(p, y): (V, V)| field.scaled(field.times(p, y), 1.0 / field.energy(p));
        let ratios = || pairs().filter(|&(p, y)| p != zero && y != zero).map(ratio);
        let count = |scale: V| {
            let is_near =
                |&r: &V| field.energy(field.minus(r, scale)) <= AGREEING * field.energy(scale);
            ratios().filter(is_near).count()
        };
        let zeros = pairs().filter(|&pair| pair == (zero, zero)).count();
        ratios().take(SCALES_TRIED).map(|scale| zeros + count(scale)).max().unwrap_or(0).max(1)
    }

    /// The share of a window's energy that no multiple of the pattern explains.
    fn share_left(&self, pattern: &[V], window: &[V]) -> f64 {
        if self.modulus.is_some() {
            return 1.0;
        }
        let energies = self.field.total_energy(pattern) * self.field.total_energy(window);
        let explained = self.field.energy(self.field.dot(pattern, window)) / energies;
        if explained.is_finite() { (1.0 - explained).max(AGREEING) } else { 1.0 }
    }
}

/// Of two that are as good, the first.
fn better(first: Match, second: Match) -> Match {
    if second.evidence > first.evidence { second } else { first }
}
