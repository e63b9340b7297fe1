//! Faults in the hardware of a folded core: a physical adder or rotator, or a word of a memory.
//!
//! Run backwards to a broken part's cut, the residual lies on the nets that the part serves. That
//! ranks the parts. [`folded_parts`] then tests the best ones, in steps from the strictest to the
//! loosest, until one fits.

mod backtrace;
mod bits;
mod models;
mod suspects;

use super::bits::LOW_BITS;
use super::causes::CauseFitter;
use crate::diagnose::model::Agreement;
use crate::diagnose::score::Ranking;
use crate::diagnose::solve::Solver;
use crate::fault::Model;
use crate::program::binding::{Binding, PartKind};
use crate::sorting::sort_by_key;
use backtrace::BackwardResidual;
use bits::in_part;
use suspects::{MIN_PARTS_TRIED, SuspectPart, rank_parts};

/// Two different faults are unlikely to make identical changes to this many values.
const MIN_CHANGES_FOR_UNIQUE_BIT: usize = 128;

pub(crate) fn folded_parts<V: Solver>(ranking: &mut Ranking<V>) {
    let (observation, healthy) = (ranking.observation, ranking.healthy.agreement);
    let Some(binding) = &observation.program().binding else { return };
    let (fitter, trace) = (CauseFitter::new(ranking, 1), BackwardResidual::of(observation));
    let mut search =
        PartSearch { fitter, binding, suspects: rank_parts(&trace.energies, binding), trace };
    search.likely_bits_exactly();
    if healthy != Agreement::Mismatch {
        // Only an exact match can identify a fault this small. If few outputs change, a bit that
        // was ranked unlikely may have the same effect as the one found.
        if !search.has_fit(Agreement::Close) || observation.changed() < MIN_CHANGES_FOR_UNIQUE_BIT {
            search.every_bit_exactly(LOW_BITS);
        }
        return;
    }
    let steps: [Step<V>; 5] = [
        (Agreement::Close, |search| search.models()),
        (Agreement::Close, |search| search.fitter.offer_dead_units(search.binding)),
        (Agreement::Exact, |search| search.every_bit_exactly(u32::MAX)),
        (Agreement::Close, |search| search.likely_bits_approximately()),
        (Agreement::Close, |search| {
            search.fitter.offer_unmodelled_part(&search.suspects, search.binding)
        }),
    ];
    for (good_enough, step) in steps {
        if !search.has_fit(good_enough) {
            step(&mut search);
        }
    }
}

/// A step is skipped if some part already fits this well.
type Step<V> = (Agreement, fn(&mut PartSearch<V>));

struct PartSearch<'r, 'a, V: Solver> {
    fitter: CauseFitter<'r, 'a, V>,
    binding: &'a Binding,
    trace: BackwardResidual<V>,
    suspects: Vec<SuspectPart>,
}

impl<V: Solver> PartSearch<'_, '_, V> {
    fn has_fit(&self, agreement: Agreement) -> bool {
        let mut entries = self.fitter.ranking.entries().iter();
        entries.any(|entry| entry.hypothesis.has_causes() && entry.residual.agreement <= agreement)
    }

    fn likely_bits_exactly(&mut self) {
        for suspect in &self.suspects {
            let bits = self.fitter.likely_bits(suspect, self.binding, &self.trace);
            self.fitter.offer_exact_bit(suspect, bits, self.trace.probe);
        }
    }

    fn models(&mut self) {
        for suspect in self.suspects.iter().filter(|suspect| !suspect.part.kind.is_memory()) {
            self.fitter.fit_part(suspect, self.binding, &self.trace);
        }
    }

    /// Later rounding and overflow can distort the errors, so that the faulty bit ranks as
    /// unlikely.
    fn every_bit_exactly(&mut self, below: u32) {
        let is_candidate = |(rank, suspect): &(usize, &SuspectPart)| {
            *rank < MIN_PARTS_TRIED
                || suspect.cannot_be_ranked()
                || suspect.part.kind == PartKind::Bank
        };
        let mut candidates = Vec::from_iter(self.suspects.iter().enumerate().filter(is_candidate));
        // An in-place core has few units and many words to try, so its units come first, and the
        // search stops at a fault that has no rival.
        let observation = self.fitter.observation;
        let is_in_place = observation.program().in_place().is_some();
        let stops_early = is_in_place && observation.changed() >= MIN_CHANGES_FOR_UNIQUE_BIT;
        sort_by_key(&mut candidates, |(_, suspect)| is_in_place && suspect.part.word.is_some());
        for (_, suspect) in candidates {
            if stops_early && self.has_fit(Agreement::Exact) {
                return;
            }
            let mut bits = self.fitter.all_bits(suspect, self.binding);
            bits.retain(|model| matches!(*model, Model::Bit(_, index, _) if index < below));
            self.fitter.offer_exact_bit(suspect, bits, self.trace.probe);
        }
    }

    /// For noisy outputs, or a core that rounds differently from the simulator.
    fn likely_bits_approximately(&mut self) {
        for suspect in &self.suspects {
            for model in self.fitter.likely_bits(suspect, self.binding, &self.trace) {
                self.fitter.offer(vec![in_part(suspect.part, model)]);
            }
        }
    }
}
