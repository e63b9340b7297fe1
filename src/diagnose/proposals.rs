//! Guessing a model from the values that one unit must have put out.

use super::evidence::Site;
use crate::arith::Sample;
use crate::fault::{Bit, Model, words_of};
use crate::program::Net;
use crate::sim::Simulator;

/// How many of the bit faults that come closest are proposed.
const BIT_FAULTS: usize = 4;

/// What a unit should have put out for one probe, and what it seems to have.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reading<V> {
    pub(super) right: V,
    pub(super) wrong: V,
}

/// The arithmetic of fitting parameters.
pub(super) trait Fitter<V> {
    /// Stuck, offset, gain and twiddle, where they can be fitted: each in its spellings.
    fn parameters(&self, net: Net, readings: &[Reading<V>]) -> Vec<Vec<Model>>;

    fn distance(&self, a: V, b: V) -> f64;
}

/// `only` is the one probe that came out wrong, if the others did not.
pub(super) fn site<V: Sample>(
    simulator: &Simulator<V>,
    fitter: &impl Fitter<V>,
    net: Net,
    readings: &[Reading<V>],
    only: Option<usize>,
) -> Site {
    let shown = |reading: &Reading<V>| simulator.datapath.shown((net, reading.wrong)).to_number();
    let bits = |readings: &[Reading<V>], hows: &[Bit]| {
        closest_bits(simulator, fitter, net, readings, hows).into_iter().map(|model| vec![model])
    };

    let permanent = fitter
        .parameters(net, readings)
        .into_iter()
        .chain(bits(readings, &[Bit::Low, Bit::High, Bit::Flip]));
    let mut models: Vec<(Vec<Model>, Option<usize>)> =
        permanent.map(|spellings| (spellings, None)).collect();
    if let Some(probe) = only {
        // On one tick a stuck bit is a flipped bit, and every free parameter is as good as another.
        let alone = &readings[probe..=probe];
        let fitted = fitter
            .parameters(net, alone)
            .into_iter()
            .filter(|s| matches!(s[..], [Model::Twiddle(_) | Model::Stuck(_), ..]));
        models.extend(
            [vec![Model::Zero]]
                .into_iter()
                .chain(fitted)
                .chain(bits(alone, &[Bit::Flip]))
                .map(|spellings| (spellings, only)),
        );
    }
    Site { net, values: Model::Arbitrary(readings.iter().map(shown).collect()), models }
}

fn closest_bits<V: Sample>(
    simulator: &Simulator<V>,
    fitter: &impl Fitter<V>,
    net: Net,
    readings: &[Reading<V>],
    hows: &[Bit],
) -> Vec<Model> {
    let datapath = &*simulator.datapath;
    let mut scored: Vec<(f64, Model)> = Vec::new();
    for &word in words_of(datapath) {
        for index in 0..datapath.width(net).unwrap_or(0) {
            for &how in hows {
                let edited =
                    |reading: &Reading<V>| how.apply(word, index, (net, reading.right), datapath);
                if readings.iter().any(|reading| edited(reading) != reading.right) {
                    let distance = readings
                        .iter()
                        .map(|reading| fitter.distance(edited(reading), reading.wrong))
                        .sum();
                    scored.push((distance, Model::Bit(word, index, how)));
                }
            }
        }
    }
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    scored.into_iter().take(BIT_FAULTS).map(|(_, model)| model).collect()
}

/// The one probe that is off, if there are others and they are not.
pub(super) fn only_off(probes: usize, is_off: impl Fn(usize) -> bool) -> Option<usize> {
    let mut off = (0..probes).filter(|&probe| is_off(probe));
    off.next().filter(|_| probes > 1 && off.next().is_none())
}
