//! Proposes every pair of wires that explains the residual of one probe exactly.
//!
//! On one probe, two errors may be equal or cancel by chance, and then other wires explain them
//! too. A search that stops at the first set that fits would miss the true pair.

use super::several_units::offer_fit;
use crate::diagnose::score::Ranking;
use crate::diagnose::solve::{LinearFit, Solver, nets_in_span, span_with_residual};
use crate::program::Net;

/// The search needs a few passes through the circuit for each net, so its cost is quadratic.
const MAX_NETS_FOR_PAIRS: usize = 1_000;

pub(crate) fn pairs<V: Solver>(ranking: &mut Ranking<V>) {
    let observation = ranking.observation;
    let (design, program) = (observation.design, observation.program());
    let can_be_exact = design.noise.is_none() && design.output_step() == 0.0;
    if observation.probes() > 1 || program.len() > MAX_NETS_FOR_PAIRS || !can_be_exact {
        return;
    }
    let structure = design.structure();
    let is_place = |&net: &Net| structure.place(net) == net;
    let mut proposed: Vec<LinearFit<V>> = Vec::new();
    for first in program.units().filter(is_place) {
        // If the residual is a·c + b·d for two columns, then d is in the span of c and the residual.
        let (span, rank) = span_with_residual(observation, &[first]);
        if rank < 2 {
            continue;
        }
        let seconds = nets_in_span(observation, &[span]).into_iter().filter(is_place);
        for second in seconds.filter(|&second| second > first) {
            // A fit is proposed with all the sets that tie with it.
            if proposed.iter().any(|known| known.spans(first) && known.spans(second)) {
                continue;
            }
            let fit = LinearFit::of(observation, &[first, second]);
            if fit.nets().len() == 2 {
                offer_fit(ranking, &fit);
                proposed.push(fit);
            }
        }
    }
}
