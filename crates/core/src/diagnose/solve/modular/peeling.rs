//! Running the residual backwards through the inverse of each stage, and peeling faults off it.
//!
//! Seen that way, one fault spoils an hourglass of wires: twice as many for each stage away from its
//! own, in both directions. Where no other hourglass covers its waist, the waist gives the unit and
//! its exact error. Taking that fault out of the residual uncovers others.

use crate::circuit::Stage;
use crate::diagnose::algebra::{Field, Linearised};
use crate::diagnose::model::Observation;
use crate::program::Net;
use crate::sorting::sort_by_key;

/// Up to `most` waists, and for each stage the wrong wires that are left, the fewest first.
pub(crate) fn peel(observation: &Observation<u64>, most: usize) -> (Vec<Net>, Vec<Vec<Net>>) {
    let (m, program, len) = (observation.field(), observation.program(), observation.outputs());
    // But for a factor, the inverse of a butterfly is its transpose with the twiddle inverted.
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
        let is_new_waist =
            |net: &Net| is_waist(observation, *net, &is_wrong) && !peeled.contains(net);
        let waists: Vec<Net> = program.units().filter(is_new_waist).collect();
        if waists.is_empty()
            || peeled.len() + waists.len() > most
            || !observation.design.is_linear()
        {
            return (peeled, cuts(observation, &is_wrong));
        }
        for net in waists {
            // These weights read the error on this net off any vector of outputs, times a factor.
            let (weights, column) = (inverse(0).column(&m, net, 1), observation.column(net, 0));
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

/// Whether an adder and both its operands are wrong, but not the other half of its butterfly, nor
/// what its result is next added to.
fn is_waist(observation: &Observation<u64>, net: Net, is_wrong: &[bool]) -> bool {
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
        let wires = program.ports(Stage(stage)).into_values();
        wires.filter(|&net| is_wrong[net as usize] && program.unit(net).is_some()).collect()
    };
    let mut cuts: Vec<Vec<Net>> = (1..=program.stages()).map(cut).collect();
    cuts.retain(|cut| !cut.is_empty());
    sort_by_key(&mut cuts, Vec::len);
    cuts
}
