//! The other units that may be the broken one, in the place of each that is reported.

use super::hypothesis::{Hypothesis, Site};
use super::model::Observation;
use super::solve::{LinearFit, Solver};
use crate::circuit::Unit;
use crate::fault::Model;
use crate::program::Net;
use crate::sorting::{distinct, sort_by_key};

/// A reported net, and another that may be the broken one instead.
type Exchange = (Net, Net);

/// For each of the reported faults, in the order of their units. No input could tell the hypotheses
/// that are `alike` from the reported one.
pub(crate) fn stand_ins<'h, V: Solver>(
    observation: &Observation<V>,
    reported: &Hypothesis,
    alike: impl Iterator<Item = &'h Hypothesis>,
) -> Vec<Vec<Unit>> {
    let (program, structure) = (observation.program(), observation.design.structure());
    let mut exchanges = along_the_wires(observation, reported);
    exchanges.extend(alike.flat_map(|other| between(observation, &reported.nets(), &other.nets())));

    let units_for = |own: Net| {
        let others = exchanges.iter().filter(|(old, _)| *old == own).map(|&(_, new)| new);
        let places = others.chain([own]).flat_map(|net| structure.same_place(net));
        distinct(places.filter(|&net| net != own).filter_map(|net| program.unit(net)))
    };
    let mut nets = reported.nets();
    sort_by_key(&mut nets, |&net| program.unit(net));
    nets.into_iter().map(units_for).collect()
}

/// Each new place of an equivalent set may stand in for any of the places that the set lacks.
fn between<V: Solver>(observation: &Observation<V>, own: &[Net], other: &[Net]) -> Vec<Exchange> {
    let structure = observation.design.structure();
    let missing_from = |set: &[Net], nets: &[Net]| -> Vec<Net> {
        let places: Vec<Net> = set.iter().map(|&net| structure.place(net)).collect();
        nets.iter().copied().filter(|&net| !places.contains(&structure.place(net))).collect()
    };
    let (lacking, new) = (missing_from(other, own), missing_from(own, other));
    lacking.iter().flat_map(|&old| new.iter().map(move |&new| (old, new))).collect()
}

/// Free values and offsets could as well have come from earlier wires, or be on later ones.
fn along_the_wires<V: Solver>(
    observation: &Observation<V>,
    reported: &Hypothesis,
) -> Vec<Exchange> {
    let can_move = |site: &Site| site.is_free() || matches!(site.model, Model::Offset(_));
    let (movable, mut exchanges) = (reported.only(can_move).nets(), Vec::new());
    if movable.is_empty() {
        return exchanges;
    }
    let fit = LinearFit::of(observation, &reported.nets());
    for substitute in fit.substitutes() {
        let involved = || substitute.terms.iter().map(|&(index, _)| fit.nets()[index]);
        if involved().any(|net| movable.contains(&net)) {
            exchanges.extend(involved().map(|old| (old, substitute.net)));
        }
    }
    exchanges
}
