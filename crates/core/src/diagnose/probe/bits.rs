//! Probes that set and clear every bit of every adder, so that no stuck bit can hide.

use std::cell::Cell;

use super::choice::random_probe;
use super::coverage::is_exercisable;
use crate::diagnose::model::{Design, safe_level};
use crate::diagnose::solve::Solver;
use crate::fault::{BitWord, words_of};
use crate::program::Net;
use crate::random;

/// The search ends after this many vectors in a row that bring nothing new,
const PATIENCE: usize = 4096;
/// or after this many instructions, though never with fewer vectors tried than this.
const BUDGET: usize = 100_000_000;
const LEAST_TRIES: usize = 64;

/// For each word of each adder, the bits that no vector has yet set, and those that none has cleared.
pub(crate) struct BitCoverage<'a, V> {
    design: &'a Design<'a, V>,
    open: Vec<Word>,
    nets: Vec<V>,
    /// Two for each bit: stuck at 0, and stuck at 1.
    pub(crate) faults: usize,
}

struct Word {
    net: Net,
    is_imaginary: bool,
    never_set: u64,
    never_cleared: u64,
}

impl<'a, V: Solver> BitCoverage<'a, V> {
    pub(crate) fn of(design: &'a Design<'a, V>, inputs: &[V]) -> Self {
        let (program, datapath) = (design.program(), &*design.simulator.datapath);
        let mut open = Vec::new();
        for net in
            program.nets().filter(|&net| program.is_adder(net) && is_exercisable(design, net))
        {
            let all = datapath.width(net).map_or(0, |width| u64::MAX >> (64 - width));
            for &word in words_of(datapath) {
                let is_imaginary = word == BitWord::Imaginary;
                open.push(Word { net, is_imaginary, never_set: all, never_cleared: all });
            }
        }
        let mut coverage = Self { design, open, nets: Vec::new(), faults: 0 };
        coverage.faults = coverage.untested();
        for input in inputs.chunks(design.simulator.inputs()) {
            coverage.add(input);
        }
        coverage
    }

    /// How many stuck bits the vectors so far would not show.
    pub(crate) fn untested(&self) -> usize {
        let count = |word: &Word| word.never_set.count_ones() + word.never_cleared.count_ones();
        self.open.iter().map(|word| count(word) as usize).sum()
    }

    /// Counts a vector in, and says whether it brought anything new.
    fn add(&mut self, input: &[V]) -> bool {
        let (simulator, before) = (self.design.simulator, self.untested());
        if simulator.engine(&[]).evaluate(0, input, &mut self.nets).is_err() {
            return false;
        }
        for word in &mut self.open {
            let (on, bits) = ((word.net, self.nets[word.net as usize]), Cell::new(0));
            simulator.datapath.edit_bits(on, word.is_imaginary, &|held| bits.replace(held));
            word.never_set &= !bits.get();
            word.never_cleared &= bits.get();
        }
        self.open.retain(|word| word.never_set | word.never_cleared != 0);
        self.untested() < before
    }
}

/// `probes`, and after them random vectors, each of which tests some bit that those before do not.
pub(crate) fn with_bit_probes<V: Solver>(
    design: &Design<V>,
    mut probes: Vec<V>,
    seed: u64,
) -> Vec<V> {
    let mut coverage = BitCoverage::of(design, &probes);
    let (level, mut random) = (safe_level(design.simulator), random::stream(seed, 1 << 59));
    let mut futile = 0;
    for _ in 0..LEAST_TRIES.max(BUDGET / design.program().len()) {
        if coverage.open.is_empty() || futile == PATIENCE {
            break;
        }
        let input = random_probe(design.simulator, level, &mut random);
        futile += 1;
        if coverage.add(&input) {
            probes.extend(input);
            futile = 0;
        }
    }
    probes
}
