//! One faulty low bit in fixed point, found by simulating each in turn.
//!
//! Later stages round such an error away on most outputs, so the residual is not along the unit's
//! column, and no linear fit finds it.

use crate::diagnose::algebra::Linearised;
use crate::diagnose::propose::bits::{ALL_BIT_FAULTS, LOW_BITS, bit_faults, reproduces_probe};
use crate::diagnose::score::{Hypothesis, Ranking, UnitFault, model_bits};
use crate::diagnose::solve::Solver;
use crate::fault::Model;

/// The number of instructions to spend on simulation.
const MAX_INSTRUCTIONS: usize = 20_000_000;
/// A fault must be active on this many of the probes with wrong outputs to be simulated.
const MAX_PROBES_CHECKED: usize = 4;

pub(crate) fn low_bits<V: Solver>(ranking: &mut Ranking<V>) {
    let observation = ranking.observation;
    let (simulator, program, len) =
        (observation.design.simulator, observation.program(), observation.outputs());
    let (mut is_wrong, mut probes) = (vec![false; len], Vec::new());
    for at in (0..observation.observed.len()).filter(|&at| {
        !observation.are_same_word(observation.observed[at], observation.expected[at])
    }) {
        is_wrong[at % len] = true;
        probes.push(at / len);
    }
    probes.dedup();
    probes.truncate(MAX_PROBES_CHECKED);
    let healthy_values = |&probe: &usize| {
        let mut values = Vec::new();
        simulator
            .engine(&[])
            .evaluate(0, observation.input(probe), &mut values)
            .ok()
            .map(|_| values)
    };
    let runs: Vec<Vec<V>> = probes.iter().filter_map(healthy_values).collect();

    // The faulty unit must reach every wrong output.
    let wrong = is_wrong.iter().filter(|&&is_wrong| is_wrong).count() as f32;
    let paths = Linearised::of(simulator).paths(|k| is_wrong[k]);
    let nets = program
        .nets()
        .rev()
        .filter(|&net| program.unit(net).is_some() && paths[net as usize] >= wrong);
    let (datapath, mut simulations_left) = (&*simulator.datapath, MAX_INSTRUCTIONS / program.len());
    for net in nets {
        let width = datapath.width(net).map(|width| width.min(LOW_BITS));
        for (word, index, how) in bit_faults(datapath, width, &ALL_BIT_FAULTS) {
            let is_active = |run: &Vec<V>| {
                how.apply(word, index, (net, run[net as usize]), datapath) != run[net as usize]
            };
            if simulations_left == 0 {
                ranking.has_untried_low_bits = true;
                return;
            } else if !runs.iter().all(is_active) {
                continue;
            }
            simulations_left -= 1;
            let fault = UnitFault::new(net, Model::Bit(word, index, how));
            let bits = model_bits(observation, &fault, 0.0);
            let hypothesis = Hypothesis::of_units(vec![UnitFault { bits, ..fault }]);
            let injections = hypothesis.injections(observation).unwrap_or_default();
            if probes.iter().all(|&probe| reproduces_probe(observation, &injections, probe)) {
                ranking.offer(hypothesis);
            }
        }
    }
}
