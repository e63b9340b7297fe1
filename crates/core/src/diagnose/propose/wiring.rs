//! Proposes crossed wires and faulty input ports in a circuit that cannot be run backwards, from the
//! unit faults that fit.
//!
//! Two crossed wires are two wrong wires in one stage. So each pair in one stage is tried, among the
//! wires that could carry the errors of those faults and the wires shortly before them. So is each
//! port among those.

use super::causes::{CauseFitter, Proposal};
use crate::circuit::UnitKind;
use crate::diagnose::score::Ranking;
use crate::diagnose::solve::{LinearFit, Solver};
use crate::fault::{Fault, Group, Model};
use crate::sorting::distinct;

/// The maximum number of wires that are paired. Each pair costs a simulation.
const MAX_WIRES: usize = 64;
/// The two errors are opposite, so they may cancel in an adder up to this many units later, and leave
/// one wrong wire.
const MAX_UNITS_BEFORE: usize = 3;

pub(crate) fn wiring_near_faults<V: Solver>(ranking: &mut Ranking<V>) {
    let Some(mut nets) = ranking.unit_leader().map(|leader| leader.hypothesis.nets()) else {
        return;
    };
    let (observation, program) = (ranking.observation, ranking.observation.program());
    let fit = LinearFit::of(observation, &nets);
    if program.has_conjugators() {
        nets.extend(fit.overlapping_nets());
    }
    nets.extend(fit.substitutes().iter().map(|substitute| substitute.net));
    for _ in 0..MAX_UNITS_BEFORE {
        nets.truncate(MAX_WIRES);
        let operands = nets.iter().flat_map(|&net| program.instruction(net).operands());
        nets.extend(distinct(operands.filter(|operand| !nets.contains(operand))));
    }
    nets.truncate(MAX_WIRES);

    let wires = distinct(nets.into_iter().filter(|&net| program.is_wire(net)));
    let units = Vec::from_iter(wires.into_iter().filter_map(|net| program.unit_or_input(net)));
    // The unit faults were fitted on all the probes, so a cause must be too, to compete with them.
    let mut fitter = CauseFitter::new(ranking, observation.probes());
    for &port in units.iter().filter(|unit| unit.kind() == UnitKind::Input) {
        fitter.fit_group(Group::One(port));
    }
    for (index, &first) in units.iter().enumerate() {
        for second in units[index + 1..].iter().filter(|second| second.stage() == first.stage()) {
            if fitter.is_over_budget() {
                return;
            }
            let cause = Fault::new(first, Model::Swap(second.row())).into();
            fitter.offer(vec![Proposal { cause, parameters: 0 }]);
        }
    }
}
