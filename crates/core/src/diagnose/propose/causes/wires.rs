//! Wiring mistakes: a bad input port, and wires that are crossed.

use super::fitter::{CauseFitter, Proposal};
use crate::circuit::{Stage, Unit};
use crate::diagnose::algebra::{Field, matching};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Fault, Group, Mistake, Model, Placed, Role};
use crate::program::Net;

/// Up to this many crossings are causes of their own. More at the ports are another order, and more
/// inside are a wrong stage.
const MOST_CROSSINGS: [usize; 2] = [2, 4];
/// Up to this many inputs may be found dead at once.
const MOST_PORTS: usize = 4;

pub(crate) fn propose<V: Solver>(fitter: &mut CauseFitter<V>, ends: &TwoSidedRun<V>) {
    let (program, layers) = (ends.observation.program(), &ends.network.layers);
    let inputs: Vec<Net> = (0..program.inputs() as Net).filter(|&net| ends.differ(net)).collect();
    crossings(fitter, ends, Stage(0), &inputs);
    for stage in layers.chunk_by(|a, b| a.stage == b.stage) {
        let last = &stage[stage.len() - 1];
        let wrong: Vec<Net> = last.cut.iter().copied().filter(|&net| ends.differ(net)).collect();
        crossings(fitter, ends, last.stage, &wrong);
    }
    ports(fitter, ends, &inputs);
}

fn ports<V: Solver>(fitter: &mut CauseFitter<V>, ends: &TwoSidedRun<V>, wrong: &[Net]) {
    let port = |net: Net| Group::One(Unit::input(net));
    match *wrong {
        [net] => {
            fitter.fit_group(port(net));
            if !fitter.has_modelled_cause() {
                fitter.fit_bit(port(net));
            }
            let values = ends.arbitrary(net, ends.backward(net).iter().copied());
            let fault = Fault::new(Unit::input(net), values);
            fitter.offer_unmodelled(port(net), vec![(net, fault)], ends.observation.probes());
        }
        _ if (2..=MOST_PORTS).contains(&wrong.len()) => {
            let dead = |&net: &Net| Proposal::new(port(net), Mistake::Each(Model::Zero), 0);
            fitter.offer(wrong.iter().map(dead).collect());
        }
        _ => {}
    }
}

/// Whether the wires that are `wrong` after a stage carry one another's values.
fn crossings<V: Solver>(
    fitter: &mut CauseFitter<V>,
    ends: &TwoSidedRun<V>,
    stage: Stage,
    wrong: &[Net],
) -> Option<()> {
    let (program, field) = (ends.observation.program(), ends.observation.field());
    let carried: Vec<Vec<V>> = wrong.iter().map(|&net| ends.backward(net).to_vec()).collect();
    let right: Vec<Vec<V>> = wrong.iter().map(|&net| ends.forward(net).to_vec()).collect();
    let mean =
        right.iter().map(|values| field.total_energy(values)).sum::<f64>() / wrong.len() as f64;
    let reach = if V::as_complex(right.first()?).is_some() { 0.05 * mean } else { 0.0 };
    let sources = matching(&carried, &right, reach)?;

    // Each crossing brings one wire its value, and moves the value that it displaces.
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
    if (1..=MOST_CROSSINGS[usize::from(is_inside)]).contains(&swaps.len()) {
        let proposal = |(_, fault): Placed| Proposal { cause: fault.into(), parameters: 0 };
        fitter.offer(swaps.into_iter().map(proposal).collect());
    } else if is_inside {
        // Naming a row takes about a quarter of the bits that a value does.
        let numbers = swaps.len() / 4;
        fitter.offer_unmodelled(Group::Many(Role::Whole, Some(stage)), swaps, numbers);
    }
    Some(())
}
