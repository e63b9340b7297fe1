//! Finding a set of nets whose errors explain the whole residual, modulo M.
//!
//! With more probes than faults, the residuals span the same space as the faulty columns, and a
//! null vector finds those. That misses faults whose errors are the same on every probe, such as
//! two offsets, and all faults when there are few probes. Peeling finds most of those. Otherwise
//! the wrong nets on some cut between stages explain the residual, though that set is not minimal.

use super::peeling::peel;
use crate::diagnose::model::Observation;
use crate::diagnose::solve::fit::{LinearFit, nets_in_span, span_with_residual};
use crate::program::Net;

/// The budget of modular products for fitting one set: its size squared, for each output.
const MAX_PRODUCTS_PER_FIT: usize = 60_000_000;

/// In a circuit this small the errors of different faults overlap so much that one cut may not lead
/// to the smallest set, so every cut is tried.
const MAX_NETS_FOR_ALL_CUTS: usize = 1_000;

/// Sets of nets that leave no residual. They need not be minimal.
pub(crate) fn supports<'a>(
    observation: &'a Observation<'a, u64>,
    max_nets: usize,
) -> Vec<LinearFit<'a, u64>> {
    let spanned = LinearFit::of(observation, &spanned_with_the_residual(observation, &[]));
    if spanned.leftover_energy() == 0.0 {
        return vec![spanned];
    }
    let is_small = observation.program().len() <= MAX_NETS_FOR_ALL_CUTS;
    let (peeled, mut cuts) = peel(observation, max_nets);
    cuts.truncate(if is_small { usize::MAX } else { 1 });
    let known = [spanned.nets(), &peeled[..]].concat();
    let remainders = [spanned_with_the_residual(observation, &known)].into_iter().chain(cuts);
    let starts = remainders
        .map(|remainder| [&known[..], &remainder].concat())
        .chain([wrong_outputs(observation)]);

    let is_within_budget = |nets: &Vec<Net>| {
        nets.len().pow(2) * observation.outputs() * observation.linearisations()
            <= MAX_PRODUCTS_PER_FIT
    };
    let fits = starts.filter(is_within_budget).map(|nets| LinearFit::of(observation, &nets));
    let is_useful = |fit: &LinearFit<u64>| {
        fit.leftover_energy() == 0.0 && fit.nets().len() < observation.outputs()
    };
    fits.filter(is_useful).take(if is_small { usize::MAX } else { 1 }).collect()
}

/// The units whose columns lie in the span of the probes' residuals and of some nets' columns.
fn spanned_with_the_residual(observation: &Observation<u64>, nets: &[Net]) -> Vec<Net> {
    if !observation.design.is_linear() {
        return Vec::new();
    }
    let (span, rank) = span_with_residual(observation, nets);
    // At full rank every column is in the span, which gives no information.
    if rank < observation.outputs() { nets_in_span(observation, &[span]) } else { Vec::new() }
}

/// The units that drive the wrong outputs: the last cut, which every circuit has.
fn wrong_outputs(observation: &Observation<u64>) -> Vec<Net> {
    let (program, len) = (observation.program(), observation.outputs());
    let is_wrong = |k: usize| observation.residual().iter().skip(k).step_by(len).any(|&r| r != 0);
    let drivers = (0..len).filter(|&k| is_wrong(k)).map(|k| program.outputs()[k]);
    drivers.filter(|&net| program.unit(net).is_some()).collect()
}
