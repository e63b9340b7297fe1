//! What the proposers of bit faults share.

use crate::arith::{Datapath, Sample};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::Solver;
use crate::fault::{Bit, BitWord, Injection, words_of};

/// A stuck bit comes before an inverted one.
pub(crate) const ALL_BIT_FAULTS: [Bit; 3] = [Bit::Low, Bit::High, Bit::Flip];
/// A fault in a higher bit than these is too large to be mistaken for rounding.
pub(crate) const LOW_BITS: u32 = 8;

/// Each of these faults on each bit of a value whose words have this width.
pub(crate) fn bit_faults<V: Sample>(
    datapath: &dyn Datapath<V>,
    width: Option<u32>,
    faults: &[Bit],
) -> Vec<(BitWord, u32, Bit)> {
    let mut all = Vec::new();
    for &word in words_of(datapath) {
        for index in 0..width.unwrap_or(0) {
            all.extend(faults.iter().map(|&fault| (word, index, fault)));
        }
    }
    all
}

/// Whether a device with these faults gives the observed words on one probe.
pub(crate) fn reproduces_probe<V: Solver>(
    observation: &Observation<V>,
    faults: &[Injection<V>],
    probe: usize,
) -> bool {
    let outputs = observation.run(observation.design.simulator.engine(faults), probe..probe + 1);
    let observed = &observation.observed[probe * outputs.len()..];
    outputs.iter().zip(observed).all(|(&a, &b)| observation.are_same_word(a, b))
}
