//! Peeling: running the residual backwards through the inverse of each stage, and subtracting the
//! faults that this isolates.
//!
//! Run backwards, the error of one fault is confined to a single net at the faulty stage, and
//! covers twice as many nets with each stage on either side. If no other fault's error overlaps
//! that net, it gives the unit and its exact error. Subtracting that fault from the residual
//! isolates others.

use crate::circuit::Stage;
use crate::diagnose::algebra::{Field, Linearised};
use crate::diagnose::model::Observation;
use crate::program::Net;
use crate::sorting::sort_by_key;

/// Up to `max_nets` isolated faults, and each stage's remaining wrong nets, the smallest set first.
pub(crate) fn peel(observation: &Observation<u64>, max_nets: usize) -> (Vec<Net>, Vec<Vec<Net>>) {
    let (m, program, len) = (observation.field(), observation.program(), observation.outputs());
    // Up to a factor, the inverse of a butterfly is its transpose with the twiddle inverted.
    let constants = observation.design.simulator.datapath.constants();
    let inverses: Vec<u64> = constants.iter().map(|&c| m.inverse(c).unwrap_or(0)).collect();
    let inverse = |probe| Linearised { constants: &inverses, ..observation.linear(probe) };

    let (mut residual, mut peeled) = (observation.residual().to_vec(), Vec::new());
    loop {
        let (mut is_wrong, mut errors) = (vec![false; program.len()], Vec::new());
        for (probe, residual) in residual.chunks(len).enumerate() {
            inverse(probe).backward(&m, residual.iter().copied(), &mut errors);
            is_wrong.iter_mut().zip(&errors).for_each(|(is_wrong, &error)| *is_wrong |= error != 0);
        }
        let is_newly_isolated =
            |net: &Net| is_isolated_fault(observation, *net, &is_wrong) && !peeled.contains(net);
        let isolated: Vec<Net> = program.units().filter(is_newly_isolated).collect();
        if isolated.is_empty()
            || peeled.len() + isolated.len() > max_nets
            || !observation.design.is_linear()
        {
            return (peeled, cuts(observation, &is_wrong));
        }
        for net in isolated {
            // The dot product of these weights with a residual is a multiple of the error on this
            // net.
            let (weights, column) =
                (inverse(0).column(&m, net, 1), observation.column(net, 0).of_one);
            let per_factor = Field::inverse(m, m.dot(&weights, &column)).unwrap_or(0);
            for residual in residual.chunks_mut(len) {
                let error = m.multiply(m.dot(&weights, residual), per_factor);
                for (r, &c) in residual.iter_mut().zip(&column).filter(|(_, c)| **c != 0) {
                    *r = m.subtract(*r, m.multiply(c, error));
                }
            }
            peeled.push(net);
        }
    }
}

/// Whether an adder and both its operands are wrong, while the other half of its butterfly and the
/// net that its result is next added to are correct.
fn is_isolated_fault(observation: &Observation<u64>, net: Net, is_wrong: &[bool]) -> bool {
    let (program, structure) = (observation.program(), observation.design.structure());
    let (wrong, operands) =
        (|net: Net| is_wrong[net as usize], |net| program.instruction(net).operands());
    if !(program.is_adder(net) && wrong(net) && operands(net).all(wrong)) {
        return false;
    }
    let result = structure.same_place(net).pop().unwrap_or(net);
    let siblings = operands(net).flat_map(|operand| structure.readers_of(operand));
    let partners = structure.readers_of(result).flat_map(operands);
    siblings.chain(partners).all(|other| other == net || other == result || !wrong(other))
}

fn cuts(observation: &Observation<u64>, is_wrong: &[bool]) -> Vec<Vec<Net>> {
    let program = observation.program();
    let cut = |stage: u32| -> Vec<Net> {
        let nets = program.ports(Stage(stage)).into_values();
        nets.filter(|&net| is_wrong[net as usize] && program.unit(net).is_some()).collect()
    };
    let mut cuts: Vec<Vec<Net>> = (1..=program.stages()).map(cut).collect();
    cuts.retain(|cut| !cut.is_empty());
    sort_by_key(&mut cuts, Vec::len);
    cuts
}
