//! Stand-ins: for each reported fault, the other units that may be the broken one instead.

use crate::circuit::Unit;
use crate::diagnose::model::Observation;
use crate::diagnose::score::{Hypothesis, UnitFault};
use crate::diagnose::solve::{LinearFit, Solver};
use crate::fault::Model;
use crate::program::{Instruction, Net};
use crate::sorting::{distinct, sort_by_key};

/// A reported net, and its stand-in.
type Exchange = (Net, Net);

/// The stand-ins of each reported fault, in the order of their units. `equivalents` are the
/// hypotheses that no input can distinguish from the reported one.
pub(crate) fn stand_ins<'h, V: Solver>(
    observation: &Observation<V>,
    reported: &Hypothesis,
    equivalents: impl Iterator<Item = &'h Hypothesis>,
) -> Vec<Vec<Unit>> {
    let (program, structure) = (observation.program(), observation.design.structure());
    let mut pairs = wire_pairs(observation, reported);
    pairs.extend(
        equivalents.flat_map(|other| set_pairs(observation, &reported.nets(), &other.nets())),
    );

    let units_for = |own: Net| {
        let others = pairs.iter().filter(|(old, _)| *old == own).map(|&(_, new)| new);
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

/// Pairs each place that only `own` blames with each place that only `other` blames.
fn set_pairs<V: Solver>(observation: &Observation<V>, own: &[Net], other: &[Net]) -> Vec<Exchange> {
    let structure = observation.design.structure();
    let missing_from = |set: &[Net], nets: &[Net]| -> Vec<Net> {
        let places: Vec<Net> = set.iter().map(|&net| structure.place(net)).collect();
        nets.iter().copied().filter(|&net| !places.contains(&structure.place(net))).collect()
    };
    let (lacking, new) = (missing_from(other, own), missing_from(own, other));
    lacking.iter().flat_map(|&old| new.iter().map(move |&new| (old, new))).collect()
}

/// An unmodelled fault or an offset has the same effect as one on certain earlier or later wires.
fn wire_pairs<V: Solver>(observation: &Observation<V>, reported: &Hypothesis) -> Vec<Exchange> {
    let can_move =
        |fault: &UnitFault| fault.is_unmodelled() || matches!(fault.model, Model::Offset(_));
    let (movable, mut pairs) = (reported.only(can_move).nets(), Vec::new());
    if movable.is_empty() {
        return pairs;
    }
    let fit = LinearFit::of(observation, &reported.nets());
    if let [only] = fit.nets() {
        // A chain may be longer than the limit on substitutes.
        return fit.parallel_nets().iter().map(|other| (*only, other.net)).collect();
    }
    for substitute in fit.substitutes() {
        let involved = || substitute.terms.iter().map(|&(index, _)| fit.nets()[index]);
        if involved().any(|net| movable.contains(&net)) {
            pairs.extend(involved().map(|old| (old, substitute.net)));
        }
    }
    pairs
}
