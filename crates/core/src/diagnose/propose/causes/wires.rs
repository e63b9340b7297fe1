//! Proposes wiring mistakes: a faulty input port, or crossed wires.

use super::fitter::{CauseFitter, Proposal};
use crate::circuit::{Stage, Unit};
use crate::diagnose::algebra::{Field, matching};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Fault, Group, Mistake, Model, Placed, Role};
use crate::program::Net;

/// The maximum number of crossings reported as separate causes: at the ports, and inside. More at
/// the ports count as a different order, and more inside as a faulty stage.
const MAX_CROSSINGS: [usize; 2] = [2, 4];
/// The maximum number of dead inputs proposed together.
const MAX_DEAD_PORTS: usize = 4;

pub(crate) fn propose<V: Solver>(fitter: &mut CauseFitter<V>, run: &TwoSidedRun<V>) {
    let (program, layers) = (run.observation.program(), &run.network.layers);
    let inputs: Vec<Net> = (0..program.inputs() as Net).filter(|&net| run.differ(net)).collect();
    crossings(fitter, run, Stage(0), &inputs);
    for stage in layers.chunk_by(|a, b| a.stage == b.stage) {
        let last = &stage[stage.len() - 1];
        let wrong: Vec<Net> = last.cut.iter().copied().filter(|&net| run.differ(net)).collect();
        crossings(fitter, run, last.stage, &wrong);
    }
    ports(fitter, run, &inputs);
}

fn ports<V: Solver>(fitter: &mut CauseFitter<V>, run: &TwoSidedRun<V>, wrong: &[Net]) {
    let port = |net: Net| Group::One(Unit::input(net));
    match *wrong {
        [net] => {
            fitter.fit_group(port(net));
            if !fitter.has_modelled_cause() {
                fitter.fit_bit(port(net));
            }
            let values = run.arbitrary(net, run.backward(net).iter().copied());
            let fault = Fault::new(Unit::input(net), values);
            fitter.offer_unmodelled(port(net), vec![(net, fault)], run.observation.probes());
        }
        _ if (2..=MAX_DEAD_PORTS).contains(&wrong.len()) => {
            let dead = |&net: &Net| Proposal::new(port(net), Mistake::Each(Model::Zero), 0);
            fitter.offer(wrong.iter().map(dead).collect());
        }
        _ => {}
    }
}

/// Proposes swaps if the wires that are `wrong` after a stage carry one another's values.
fn crossings<V: Solver>(
    fitter: &mut CauseFitter<V>,
    run: &TwoSidedRun<V>,
    stage: Stage,
    wrong: &[Net],
) -> Option<()> {
    let (program, field) = (run.observation.program(), run.observation.field());
    let carried: Vec<&[V]> = wrong.iter().map(|&net| run.backward(net)).collect();
    let correct: Vec<&[V]> = wrong.iter().map(|&net| run.forward(net)).collect();
    let mean =
        correct.iter().map(|values| field.total_energy(values)).sum::<f64>() / wrong.len() as f64;
    let tolerance = if V::as_complex(correct.first()?).is_some() { 0.05 * mean } else { 0.0 };
    let sources = matching(&carried, &correct, tolerance)?;

    // Decompose the permutation into swaps, each of which puts one value on its wire.
    let mut swaps: Vec<Placed> = Vec::new();
    let (mut held, mut places): (Vec<usize>, Vec<usize>) = (0..wrong.len()).map(|k| (k, k)).unzip();
    for (wire, source) in sources.into_iter().enumerate() {
        let other = places[source];
        if other != wire {
            let (first, second) = (wrong[wire].min(wrong[other]), wrong[wire].max(wrong[other]));
            let row = program.unit_or_input(second)?.row();
            swaps.push((first, Fault::new(program.unit_or_input(first)?, Model::Swap(row))));
            held.swap(wire, other);
            (places[held[wire]], places[held[other]]) = (wire, other);
        }
    }
    let is_inside = (1..program.stages()).contains(&stage.0);
    if (1..=MAX_CROSSINGS[usize::from(is_inside)]).contains(&swaps.len()) {
        let proposal = |(_, fault): Placed| Proposal { cause: fault.into(), parameters: 0 };
        fitter.offer(swaps.into_iter().map(proposal).collect());
    } else if is_inside {
        // A row index needs about a quarter as many bits as a value.
        let parameters = swaps.len() / 4;
        fitter.offer_unmodelled(Group::Many(Role::Whole, Some(stage)), swaps, parameters);
    }
    Some(())
}
