//! Faults in the hardware of a folded core: a physical adder or rotator, or a word of a memory.
//!
//! Where a part is broken, the residual that is run backwards to its cut lies on the nets that the
//! part serves. That ranks the parts. The best then go through the passes of [`search`], from the
//! most exacting to the least, until one finds something.

mod backtrace;
mod bits;
mod models;
mod suspects;

use super::bench::{Bench, Candidate};
use crate::diagnose::model::{Agreement, Observation};
use crate::diagnose::solve::Solver;
use crate::fault::Model;
use crate::program::binding::{Binding, PartKind};
use backtrace::Backtrace;
use suspects::{BEST, SuspectPart, rank_parts};

/// Two different faults do not change this many values alike by chance.
const MANY_CHANGES: usize = 128;
/// A higher bit than these cannot pass for rounding.
const LOW_BITS: u32 = 8;

/// The faults of parts that fit, where "healthy" leaves the energy `unexplained`. `is_off` says that
/// this is more than rounding or noise.
pub(crate) fn search_parts<V: Solver>(
    observation: &Observation<V>,
    unexplained: f64,
    is_off: bool,
) -> Vec<Candidate> {
    let Some(binding) = &observation.program().binding else { return Vec::new() };
    let (bench, trace) = (Bench::new(observation, unexplained), Backtrace::of(observation));
    let mut search =
        Search { bench, binding, suspects: rank_parts(&trace.energies, binding), trace };
    search.likely_bits_exactly();
    if !is_off {
        // Only an exact match can tell so small a fault. Where few outputs show it, an unlikely bit
        // may do the same as the one that was found.
        if search.bench.candidates.is_empty() || observation.changed() < MANY_CHANGES {
            search.every_bit_exactly(LOW_BITS);
        }
        return search.bench.candidates;
    }
    let passes: [Pass<V>; 5] = [
        (Agreement::Close, |search| search.models()),
        (Agreement::Close, |search| search.bench.offer_dead_units(search.binding)),
        (Agreement::Exact, |search| search.every_bit_exactly(u32::MAX)),
        (Agreement::Close, |search| search.likely_bits_roughly()),
        (Agreement::Close, |search| {
            search.bench.offer_free_values(&search.suspects, search.binding)
        }),
    ];
    for (good_enough, pass) in passes {
        let fits = |c: &Candidate| [Agreement::Exact, good_enough].contains(&c.residual.agreement);
        if !search.bench.candidates.iter().any(fits) {
            pass(&mut search);
        }
    }
    search.bench.candidates
}

/// How well a fault must fit already for a pass to be skipped, and the pass.
type Pass<V> = (Agreement, fn(&mut Search<V>));

struct Search<'a, V: Solver> {
    bench: Bench<'a, V>,
    binding: &'a Binding,
    trace: Backtrace<V>,
    suspects: Vec<SuspectPart>,
}

impl<V: Solver> Search<'_, V> {
    fn likely_bits_exactly(&mut self) {
        for suspect in &self.suspects {
            let bits = self.bench.likely_bits(suspect, self.binding, &self.trace);
            self.bench.offer_exact_bit(suspect, bits, self.trace.probe);
        }
    }

    fn models(&mut self) {
        for suspect in self.suspects.iter().filter(|suspect| suspect.part.kind != PartKind::Delay) {
            self.bench.name_part(suspect, self.binding, &self.trace);
        }
    }

    /// Rounding and overflow further on can blur the errors, so that the right bit seems unlikely.
    fn every_bit_exactly(&mut self, below: u32) {
        let is_worth_it =
            |(rank, suspect): &(usize, &SuspectPart)| *rank < BEST || suspect.size >= 1.0;
        for (_, suspect) in self.suspects.iter().enumerate().filter(is_worth_it) {
            let mut bits = self.bench.all_bits(suspect, self.binding);
            bits.retain(|model| matches!(*model, Model::Bit(_, index, _) if index < below));
            self.bench.offer_exact_bit(suspect, bits, self.trace.probe);
        }
    }

    /// Under noise, or in a core that rounds in its own way.
    fn likely_bits_roughly(&mut self) {
        for suspect in &self.suspects {
            for model in self.bench.likely_bits(suspect, self.binding, &self.trace) {
                self.bench.offer(vec![bits::guess(suspect, model)]);
            }
        }
    }
}
