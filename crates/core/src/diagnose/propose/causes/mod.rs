//! Proposes shared causes: one mistake that breaks many units, as a bug in a loop or a table does.
//!
//! Most of these proposers work from a [`TwoSidedRun`]. If the circuit cannot be run backwards, its
//! groups are tried in turn.

mod cone;
mod descent;
mod fitter;
mod formulas;
mod groups;
mod impulses;
mod layers;
mod mistakes;
mod modules;
mod numbers;
mod readout;
mod short_twiddles;
mod table;
mod wires;

pub(crate) use fitter::{CauseFitter, Proposal};
pub(crate) use groups::causes_of_leading_faults;
pub(crate) use impulses::{ButterflyRatios, Impulses};

use crate::diagnose::score::{Hypothesis, Ranking};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Group, Role};
use groups::{ROLES, entries_and_ports, fit_each, in_each_stage};

/// Up to this many nets, the unlikely causes are tried too: each whole stage when there is only one
/// probe, and one wrong bit in every stage.
const MAX_NETS_FOR_UNLIKELY_CAUSES: usize = 20_000;

type Step<'s, V> = &'s dyn Fn(&mut CauseFitter<V>);

/// `butterfly` is what two impulses have shown of the device's butterfly, if they were sent.
pub(crate) fn shared_causes<V: Solver>(
    ranking: &mut Ranking<V>,
    butterfly: Option<&ButterflyRatios<V>>,
) {
    let observation = ranking.observation;
    let (mut fitter, ends) = (CauseFitter::new(ranking, 1), TwoSidedRun::of(observation));
    let suspects = ends.as_ref().map(layers::suspects).unwrap_or_default();
    let everywhere = ROLES.map(|role| Group::Many(role, None));
    let is_small = observation.program().len() <= MAX_NETS_FOR_UNLIKELY_CAUSES;
    // A two-sided run has already pointed to any single role in a stage.
    let roles = if ends.is_some() { &[Role::Whole][..] } else { &ROLES };
    let mut each_stage = in_each_stage(roles, observation.program());
    each_stage.retain(|_| is_small || observation.probes() > 1);

    // In this order, until a mistake with a model fits.
    let steps: [Step<V>; 7] = [
        &|fitter| {
            ends.iter().for_each(|ends| wires::propose(fitter, ends));
            fit_each(fitter, &suspects);
        },
        &|fitter| ends.iter().for_each(|ends| table::propose(fitter, ends)),
        &|fitter| fit_each(fitter, &everywhere),
        &|fitter| butterfly.iter().for_each(|ratios| impulses::propose(fitter, ratios)),
        &|fitter| fit_each(fitter, &each_stage),
        &|fitter| modules::propose(fitter, ends.as_ref()),
        &|fitter| match &ends {
            Some(ends) => layers::propose_matrices(fitter, ends),
            None => entries_and_ports(fitter),
        },
    ];
    for step in steps {
        step(&mut fitter);
        if fitter.has_modelled_cause() {
            return;
        }
    }
    for &group in suspects.iter().chain(if is_small { &everywhere[..3] } else { &[] }) {
        if !fitter.ranking.has(Hypothesis::has_causes) && !fitter.is_over_budget() {
            fitter.fit_bit(group);
        }
    }
}

#[cfg(test)]
mod tests;
