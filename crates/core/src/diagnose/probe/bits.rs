//! Stuck-at fault coverage of the adders' bits, and a random search for probes that raise it.
//!
//! A vector *activates* a stuck bit if the healthy bit has the other value. It *tests* the bit only
//! if the error also reaches an output, which later rounding, saturation or a zero factor can prevent.

use std::cell::Cell;

use super::choice::random_probe;
use super::coverage::is_exercisable;
use super::propagation::{FaultPropagator, Propagation};
use crate::diagnose::model::{Design, safe_level};
use crate::diagnose::solve::Solver;
use crate::fault::{Bit, BitWord, words_of};
use crate::program::Net;
use crate::random;

/// The search ends after this many consecutive vectors that test no new fault.
const MAX_VECTORS_WITHOUT_GAIN: usize = 4096;
/// It also ends after simulating this many instructions of the healthy circuit: a few seconds.
const MAX_SEARCH_INSTRUCTIONS: usize = 100_000_000;
/// Large circuits still get this many vectors, since each activates only half of the faults.
const MIN_VECTORS_TRIED: usize = 64;

/// Which stuck bits of the adders a set of vectors tests. Adders that no input can exercise, such
/// as those of padding, are left out.
pub(crate) struct BitCoverage<'a, V> {
    design: &'a Design<'a, V>,
    propagator: FaultPropagator<'a, V>,
    /// The faults that are not yet tested, from the outputs back to the inputs. Those near the
    /// outputs are the cheapest to propagate, so they get the propagator's budget first.
    open: Vec<StuckBits>,
    /// Faults that were activated after that budget ran out. They count as untested.
    pub(crate) unverified: usize,
    /// The total: two for each bit, stuck at 0 and stuck at 1.
    pub(crate) faults: usize,
}

/// Some bits of one word, each of which may be stuck at the same level.
struct StuckBits {
    net: Net,
    word: BitWord,
    level: Bit,
    mask: u64,
}

impl<'a, V: Solver> BitCoverage<'a, V> {
    pub(crate) fn of(design: &'a Design<'a, V>, inputs: &[V]) -> Self {
        let (program, datapath) = (design.program(), &*design.simulator.datapath);
        let mut open = Vec::new();
        let adders = program.nets().rev().filter(|&net| program.is_adder(net));
        for net in adders.filter(|&net| is_exercisable(design, net)) {
            let mask = datapath.width(net).map_or(0, |width| u64::MAX >> (64 - width));
            for &word in words_of(datapath) {
                open.extend([Bit::Low, Bit::High].map(|level| StuckBits {
                    net,
                    word,
                    level,
                    mask,
                }));
            }
        }
        let propagator = FaultPropagator::new(design);
        let mut coverage = Self { design, propagator, open, unverified: 0, faults: 0 };
        coverage.faults = coverage.untested();
        for input in inputs.chunks(design.simulator.inputs()) {
            coverage.add(input);
        }
        coverage
    }

    /// How many stuck bits change no output on the vectors so far. It is an upper bound if the
    /// propagator's budget ran out.
    pub(crate) fn untested(&self) -> usize {
        let open: usize = self.open.iter().map(|stuck| stuck.mask.count_ones() as usize).sum();
        open + self.unverified
    }

    /// Adds a vector, and returns whether it closed any open fault.
    fn add(&mut self, input: &[V]) -> bool {
        if self.open.is_empty() || self.propagator.load(input).is_err() {
            return false;
        }
        let (datapath, mut has_gained) = (&*self.design.simulator.datapath, false);
        for StuckBits { net, word, level, mask } in &mut self.open {
            let (healthy, bits) = ((*net, self.propagator.healthy(*net)), Cell::new(0));
            datapath.edit_bits(healthy, *word == BitWord::Imaginary, &|held| bits.replace(held));
            let mut activated = *mask & if *level == Bit::Low { bits.get() } else { !bits.get() };
            while activated != 0 {
                let index = activated.trailing_zeros();
                activated &= activated - 1;
                match self.propagator.propagate(*net, level.apply(*word, index, healthy, datapath))
                {
                    Propagation::Masked => continue,
                    Propagation::ReachesOutput => {}
                    Propagation::OutOfBudget => self.unverified += 1,
                }
                *mask &= !(1 << index);
                has_gained = true;
            }
        }
        self.open.retain(|stuck| stuck.mask != 0);
        has_gained
    }
}

/// `probes`, followed by random vectors, each of which tests a stuck bit that no earlier one does.
/// Once the propagator's budget has run out, it is enough that a vector activates such a bit.
pub(crate) fn with_bit_probes<V: Solver>(
    design: &Design<V>,
    mut probes: Vec<V>,
    seed: u64,
) -> Vec<V> {
    let mut coverage = BitCoverage::of(design, &probes);
    let (level, mut random) = (safe_level(design.simulator), random::stream(seed, 1 << 59));
    let mut without_gain = 0;
    for _ in 0..MIN_VECTORS_TRIED.max(MAX_SEARCH_INSTRUCTIONS / design.program().len()) {
        if coverage.open.is_empty() || without_gain == MAX_VECTORS_WITHOUT_GAIN {
            break;
        }
        let input = random_probe(design.simulator, level, &mut random);
        without_gain += 1;
        if coverage.add(&input) {
            probes.extend(input);
            without_gain = 0;
        }
    }
    probes
}
