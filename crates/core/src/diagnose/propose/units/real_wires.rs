//! Proposes faults on wires whose errors have only one phase, such as the wires that are always real.
//!
//! A conjugator lets a circuit split a wire into its real and imaginary parts. An unmodelled fault on
//! that wire can then imitate any real error on either part, although neither part's column is in
//! its span, so that no exchange of whole wires finds them.

use super::several_units::{energy, max_energy_by_chance, offer_fit, simplify_and_propose};
use crate::diagnose::score::Ranking;
use crate::diagnose::solve::{LinearFit, Solver};
use crate::program::Net;

/// The maximum number of overlapping places that are tried for one leader.
const MAX_PLACES: usize = 32;

/// Offers the leading faults again, with the wires that overlap them given priority in the fit:
/// each in turn, and then all together. This is repeated while it gives a new unmodelled leader.
pub(crate) fn on_real_wires<V: Solver>(ranking: &mut Ranking<V>) {
    let (observation, mut tried) = (ranking.observation, Vec::new());
    let structure = observation.design.structure();
    while let Some(leader) = ranking.unit_leader().map(|leader| &leader.hypothesis)
        && leader.has_unmodelled_units()
        && !tried.contains(&leader.nets())
        && tried.len() < ranking.max_faults
    {
        let nets = leader.nets();
        let mut places = LinearFit::of(observation, &nets).overlapping_nets();
        places.retain(|&net| structure.place(net) == net);
        // The parts come after the wire that is split, so the last nets are the likeliest.
        places.reverse();
        places.truncate(MAX_PLACES);
        let together = (places.len() > 1).then_some(&places[..]);
        for first in places.chunks(1).chain(together) {
            let fit = LinearFit::of(observation, &[first, &nets].concat());
            // Minimising the number of wires may bring back the one that is split.
            let (least, mut wires) = (max_energy_by_chance(observation, &fit), fit.wires());
            wires.retain(|wire| energy(observation, wire) > least);
            let faulty: Vec<Net> = wires.iter().map(|wire| wire.net).collect();
            offer_fit(ranking, &LinearFit::of(observation, &faulty));
            simplify_and_propose(ranking, fit);
        }
        tried.push(nets);
    }
}
