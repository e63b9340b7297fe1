//! Finding a set of nets whose errors account for the whole residual, modulo M.
//!
//! With more probes than faults, the residuals of the probes span just what the faulty columns span,
//! and a null vector finds those. That misses faults whose errors are the same on every probe, such
//! as two offsets, and all faults when the probes are few. Peeling finds most of those. For the
//! rest, the wrong wires between some two stages account for everything, though they are not yet
//! the fewest that do.

use super::peeling::peel;
use crate::diagnose::model::Observation;
use crate::diagnose::solve::fit::{LinearFit, nets_within, span_with_residual};
use crate::program::Net;

/// Modular products to spend on fitting one set, which takes its size squared for each output.
const CUT_BUDGET: usize = 60_000_000;

/// In a circuit of up to this many nets the hourglasses overlap so much that one start may not lead
/// to the fewest wires, so every cut is a start.
const SMALL: usize = 1_000;

/// Sets of nets that leave no residual. Each may have more than are needed.
pub(crate) fn supports<'a>(
    observation: &'a Observation<'a, u64>,
    most: usize,
) -> Vec<LinearFit<'a, u64>> {
    let spanned = LinearFit::of(observation, &spanned_with_the_residual(observation, &[]));
    if spanned.leftover_energy() == 0.0 {
        return vec![spanned];
    }
    let is_small = observation.program().len() <= SMALL;
    let (peeled, mut cuts) = peel(observation, most);
    cuts.truncate(if is_small { usize::MAX } else { 1 });
    let known = [spanned.nets(), &peeled[..]].concat();
    let rests = [spanned_with_the_residual(observation, &known)].into_iter().chain(cuts);
    let starts = rests.map(|rest| [&known[..], &rest].concat()).chain([wrong_outputs(observation)]);

    let is_affordable = |nets: &Vec<Net>| {
        nets.len().pow(2) * observation.outputs() * observation.linearisations() <= CUT_BUDGET
    };
    let fits = starts.filter(is_affordable).map(|nets| LinearFit::of(observation, &nets));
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
    // If they span everything, every column is within them, and that says nothing.
    if rank < observation.outputs() { nets_within(observation, &[span]) } else { Vec::new() }
}

/// The units that drive the wrong outputs: the last cut, which every circuit has.
fn wrong_outputs(observation: &Observation<u64>) -> Vec<Net> {
    let (program, len) = (observation.program(), observation.outputs());
    let is_off = |k: usize| observation.residual().iter().skip(k).step_by(len).any(|&r| r != 0);
    let drivers = (0..len).filter(|&k| is_off(k)).map(|k| program.outputs()[k]);
    drivers.filter(|&net| program.unit(net).is_some()).collect()
}
