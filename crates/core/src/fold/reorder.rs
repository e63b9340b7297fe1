//! Putting the outputs in the order of their ports.
//!
//! A memory takes one word on each clock, so each lane has a bank of its own. The samples of one beat
//! must go to different banks, and those of one beat out must come from different banks. Columns of
//! switches on both sides see to that for any order. They are a Beneš network with the banks in the
//! middle, and are set by its looping algorithm.

use super::chain::Chain;
use crate::program::binding::{Addressing, Work};

/// `targets` has the position at which each position must leave.
pub(super) fn reorder(chain: &mut Chain, mut targets: Vec<usize>) {
    let mut later_columns = Vec::new();
    for lane_bit in 0..chain.lanes.ilog2() {
        let weight = 1 << lane_bit;
        let is_lower = halve(&targets, weight);
        let moved =
            |position: usize, by: usize| position & !weight | usize::from(is_lower[by]) << lane_bit;
        let (mut before, mut after) = (vec![false; targets.len()], vec![false; targets.len()]);
        for (position, target) in targets.clone().into_iter().enumerate() {
            before[position] = moved(position, position) != position;
            after[target] = moved(target, position) != target;
            targets[moved(position, position)] = moved(target, position);
        }
        chain.switch(lane_bit, &before);
        later_columns.push((lane_bit, after));
    }
    if !targets.is_sorted() {
        let sources = inverse(&targets);
        let leaving = sources.iter().map(|&source| chain.cut()[source]).collect();
        chain.push(Work::Banks(addressing(chain, &sources)), leaving);
    }
    for (lane_bit, crossed) in later_columns.iter().rev() {
        chain.switch(*lane_bit, crossed);
    }
}

/// Which half of the banks each position goes to. Two that differ only by `weight` go to different
/// halves, and so do two whose targets do. Those rules chain the positions into loops.
fn halve(targets: &[usize], weight: usize) -> Vec<bool> {
    let (sources, mut is_lower) = (inverse(targets), vec![None; targets.len()]);
    for start in 0..targets.len() {
        let mut position = start;
        while is_lower[position].is_none() {
            (is_lower[position], is_lower[position ^ weight]) = (Some(false), Some(true));
            position = sources[targets[position ^ weight] ^ weight];
        }
    }
    is_lower.into_iter().flatten().collect()
}

fn inverse(permutation: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(from, &to)| inverse[to] = from);
    inverse
}

/// In place if that gives the right order, as it does whenever the order only moves or inverts bits.
fn addressing(chain: &Chain, sources: &[usize]) -> Addressing {
    let lanes = chain.lanes;
    let beat = |position: usize| sources[position] / lanes;
    let columns = (0..chain.beats().ilog2()).map(|bit| beat(lanes << bit) ^ beat(0)).collect();
    let in_place = Addressing::InPlace { columns, offsets: (0..lanes).map(beat).collect() };
    if (0..sources.len()).all(|at| in_place.source(at % lanes, at / lanes) == beat(at)) {
        return in_place;
    }
    Addressing::Tables((0..lanes).map(|lane| chain.table(lane, &|at| beat(at) as u32)).collect())
}
