//! The other units that may be the broken one, in the place of each that is reported.

use crate::circuit::Unit;
use crate::diagnose::model::Observation;
use crate::diagnose::score::{Hypothesis, UnitFault};
use crate::diagnose::solve::{LinearFit, Solver};
use crate::fault::Model;
use crate::program::{Instruction, Net};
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
        let with_ports = places.flat_map(|net| port_of(observation, net).into_iter().chain([net]));
        distinct(with_ports.filter(|&net| net != own).filter_map(|net| program.unit_or_input(net)))
    };
    let mut nets = reported.nets();
    sort_by_key(&mut nets, |&net| program.unit_or_input(net));
    nets.into_iter().map(units_for).collect()
}

/// The input port that a multiplier reads, if nothing else reads it.
pub(crate) fn port_of<V: Solver>(observation: &Observation<V>, net: Net) -> Option<Net> {
    let (program, structure) = (observation.program(), observation.design.structure());
    let Instruction::Multiply(port, _) = program.instruction(net) else { return None };
    let is_port = program.instruction(port) == Instruction::Input;
    (is_port && structure.readers_of(port).count() == 1 && !program.outputs().contains(&port))
        .then_some(port)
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
    let can_move =
        |fault: &UnitFault| fault.is_unmodelled() || matches!(fault.model, Model::Offset(_));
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
