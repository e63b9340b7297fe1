//! The residual by stage and row, for a chart.

use super::diagnosis::Diagnosis;
use crate::arith::Overflows;
use crate::circuit::Place;
use crate::diagnose::algebra::{Field, Linearised};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::{Solver, TwoSidedRun, column_energies};
use crate::fault::{Fault, Injection};
use crate::program::Net;

/// Where in a circuit the outputs' error is visible, and where it originates.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ResidualMap {
    /// The circuit's last stage.
    pub stages: u32,
    /// The number of its rows.
    pub rows: u32,
    /// For each wire: its value in a healthy circuit, minus the value that the observed outputs
    /// imply. One fault's error is on a single wire at its own stage, and spreads on both sides of
    /// it. This is empty for a modular circuit that cannot be run backwards.
    pub residual: Vec<Spot>,
    /// For each unit of the best explanation: the largest error that it introduces.
    pub sources: Vec<Spot>,
}

/// An error at one place.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// Stage 0 is the inputs.
    pub place: Place,
    /// Its energy divided by that of one output. Modulo M, the share of the probes where it is not
    /// 0.
    pub share: f64,
}

fn residual_map<V: Solver>(observation: &Observation<V>, faults: &[Fault]) -> ResidualMap {
    let (program, model) = (observation.program(), &observation.error_model);
    let is_modular = observation.design.simulator.modulus().is_some();
    let signal = if is_modular { 1.0 } else { model.mean(|tolerance| tolerance.signal.powi(2)) };
    let spot = |(net, energy): (Net, f64)| {
        let share = energy / (signal * observation.probes() as f64);
        let share = if is_modular { share.min(1.0) } else { share };
        (share > 0.0).then(|| Spot { place: program.place(net), share })
    };
    let residual: Vec<(Net, f64)> =
        match (TwoSidedRun::of(observation), V::as_complex_observation(observation)) {
            (Some(run), _) => run.cut_nets().map(|net| (net, run.difference_energy(net))).collect(),
            (None, Some(observation)) => program.nets().zip(column_energies(observation)).collect(),
            (None, None) => Vec::new(),
        };
    ResidualMap {
        stages: program.stages(),
        rows: program.nets().map(|net| program.place(net).row.0 + 1).max().unwrap_or(1),
        residual: residual.into_iter().filter_map(spot).collect(),
        sources: program.nets().zip(own_errors(observation, faults)).filter_map(spot).collect(),
    }
}

/// For each net: the energy of its faulty value minus the value computed from its operands.
fn own_errors<V: Solver>(observation: &Observation<V>, faults: &[Fault]) -> Vec<f64> {
    let (simulator, program, field) =
        (observation.design.simulator, observation.program(), observation.field());
    let datapath = &*simulator.datapath;
    let injections = Injection::fit(faults, program, datapath).unwrap_or_default();
    let norms = Linearised::of(simulator).path_energies(std::iter::repeat(1.0));
    let (mut energies, mut nets) = (vec![0.0; program.len()], Vec::new());
    for (probe, input) in (0..).zip(observation.inputs.chunks(program.inputs())) {
        if simulator.engine(&injections).evaluate(probe, input, &mut nets).is_err() {
            continue;
        }
        for net in injections.iter().flat_map(|i| i.crossed().unwrap_or([i.net; 2])) {
            let read = |net: Net| nets[net as usize];
            let correct = match input.get(net as usize) {
                Some(&sample) => sample,
                None => {
                    datapath.fire(net, program.instruction(net), &read, &mut Overflows::default())
                }
            };
            let error = field.scaled(
                field.minus(read(net), correct),
                simulator.scale() / observation.error_model.unit,
            );
            let energy = field.energy(error)
                * f64::from(norms[net as usize].max(1.0))
                * observation.probes() as f64;
            energies[net as usize] = energy.max(energies[net as usize]);
        }
    }
    energies
}

/// The map for a diagnosis's best explanation, under its convention if it has one.
pub(crate) fn map_of_diagnosis<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
) -> ResidualMap {
    let best = diagnosis.under_convention.as_deref().unwrap_or(diagnosis).suspects.first();
    let map = |seen: &Observation<V>| residual_map(seen, best.map_or(&[], |best| &best.faults));
    let undone = diagnosis.convention.as_ref().and_then(|c| c.undone(observation, &map));
    undone.unwrap_or_else(|| map(observation))
}
