//! Testing every unit at once against the residual's fingerprints.
//!
//! Random weights p, run backwards, give p·c for every net's column c. A dead net of value v leaves
//! the residual r = −v·c, so it shows as p·r = −v·(p·c). Any other net passes that test about once
//! in M, so a small modulus needs several sets of weights.

use super::weights::Weights;
use crate::diagnose::algebra::{Linearised, LowestScores};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::candidates::{DeadCandidates, SingleUnits};
use crate::program::Net;

/// The maximum number of passing units kept as candidates.
const MAX_CANDIDATES: usize = 48;

/// The units that may explain the whole residual alone. Any wrong value leaves a residual parallel
/// to the unit's column, so the fingerprints of the two are proportional.
pub(crate) fn single_units(observation: &Observation<u64>) -> SingleUnits {
    let (design, m) = (observation.design, observation.field());
    let mut weights = Weights::new(design, 1);
    let mut wrong: Vec<Net> = observation.program().units().collect();
    let mut dead = wrong.clone();
    let engine = design.simulator.engine(&[]);
    design.for_each_run(engine, observation.inputs, &[], &mut |probe, linear, _| {
        weights.update(linear);
        let prints = weights.weigh(of_probe(observation, observation.residual(), probe));
        dead.retain(|&net| weights.is_dead(net, linear, &prints));
        let Some(pivot) = prints.iter().position(|&print| print != 0) else { return };
        wrong.retain(|&net| {
            let own = |set: usize| weights.on_nets[set][net as usize];
            let agrees =
                |set| m.multiply(prints[set], own(pivot)) == m.multiply(prints[pivot], own(set));
            own(pivot) != 0 && (0..prints.len()).filter(|&set| set != pivot).all(agrees)
        });
    });
    dead.truncate(MAX_CANDIDATES);
    wrong.truncate(MAX_CANDIDATES);
    SingleUnits { dead, wrong }
}

/// Only the last dead unit of a set can be identified. The others are ranked by a heuristic: the
/// more wrong outputs a unit reaches, and the fewer correct ones, the likelier it is.
pub(crate) fn dead_candidates(
    observation: &Observation<u64>,
    dead: &[Net],
    residual: &[u64],
    width: usize,
) -> DeadCandidates {
    let (design, program) = (observation.design, observation.program());
    let mut weights = Weights::new(design, 0);
    let (mut last, mut is_live): (Vec<Net>, _) =
        (program.units().collect(), vec![false; program.len()]);
    let engine = design.simulator.engine(&[]);
    design.for_each_run(engine, observation.inputs, dead, &mut |probe, linear, _| {
        weights.update(linear);
        let prints = weights.weigh(of_probe(observation, residual, probe));
        last.retain(|&net| weights.is_dead(net, linear, &prints));
        for (is_live, &value) in is_live.iter_mut().zip(linear.values) {
            *is_live |= value != 0;
        }
    });
    last.retain(|&net| is_live[net as usize]);
    last.truncate(MAX_CANDIDATES);

    let (len, mut best) = (observation.outputs(), LowestScores::new(width));
    if width > 0 {
        let is_wrong: Vec<bool> =
            (0..len).map(|k| residual.iter().skip(k).step_by(len).any(|&r| r != 0)).collect();
        let wiring = Linearised { dead, ..Linearised::of(design.simulator) };
        let (wrong, right) = (wiring.paths(|k| is_wrong[k]), wiring.paths(|k| !is_wrong[k]));
        let all_wrong = is_wrong.iter().filter(|&&is_wrong| is_wrong).count() as f64;
        for net in program.units().filter(|&net| is_live[net as usize]) {
            let (wrong, right) = (f64::from(wrong[net as usize]), f64::from(right[net as usize]));
            if wrong + right > 0.0 {
                best.offer(net, all_wrong - wrong.min(all_wrong) + right * len as f64);
            }
        }
    }
    DeadCandidates { completing: last, best: best.finish() }
}

fn of_probe<'v>(observation: &Observation<u64>, values: &'v [u64], probe: usize) -> &'v [u64] {
    &values[probe * observation.outputs()..][..observation.outputs()]
}
