//! The residual, run backwards to every net.
//!
//! Running the residual, and not the outputs, cancels the simulator's own rounding, so a fault in
//! the lowest bit is still visible.

use crate::diagnose::algebra::{Field, Linearised};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::Solver;
use crate::program::Net;

pub(crate) struct BackwardResidual<V> {
    /// For each net, the energy over all probes. It is empty if the circuit cannot be run backwards.
    pub(crate) energies: Vec<f64>,
    /// The probe with the largest residual. On it, each net's healthy value and its error.
    pub(crate) probe: usize,
    pub(crate) values: Vec<V>,
    errors: Vec<V>,
}

impl<V: Solver> BackwardResidual<V> {
    pub(crate) fn of(observation: &Observation<V>) -> Self {
        let (simulator, field, len) =
            (observation.design.simulator, observation.field(), observation.outputs());
        let energy =
            |probe: usize| field.total_energy(&observation.residual()[probe * len..][..len]);
        let worst = (0..observation.probes()).max_by(|&a, &b| energy(a).total_cmp(&energy(b)));
        let probe = worst.unwrap_or(0);
        let mut trace =
            Self { energies: Vec::new(), probe, values: Vec::new(), errors: Vec::new() };
        let input = observation.input(trace.probe);
        let has_run = simulator.engine(&[]).evaluate(0, input, &mut trace.values).is_ok();
        let network = observation.design.network();
        if !has_run || (network.is_none() && !simulator.program.has_conjugators()) {
            return trace;
        }

        let linear = Linearised::of(simulator);
        let norms = linear.path_energies(std::iter::repeat(1.0));
        let per_unit = observation.error_model.unit.recip();
        trace.energies = vec![0.0; norms.len()];
        for (probe, (observed, expected)) in
            observation.observed.chunks(len).zip(observation.expected.chunks(len)).enumerate()
        {
            let residual = observed.iter().zip(expected).map(|(&y, &right)| field.minus(y, right));
            let errors = match network {
                Some(network) => network.backwards(simulator, &residual.collect::<Vec<V>>()),
                // A real transform is nearly orthogonal, so its adjoint is nearly its inverse.
                None => {
                    let mut weights = Vec::new();
                    linear.backward(&field, residual.map(V::conjugate), &mut weights);
                    let error = |(weight, &norm): (V, &f32)| {
                        field.scaled(weight.conjugate(), f64::from(norm).recip())
                    };
                    weights.into_iter().zip(&norms).map(error).collect()
                }
            };
            for ((energy, &error), &norm) in trace.energies.iter_mut().zip(&errors).zip(&norms) {
                let weight = if simulator.modulus().is_some() { 1.0 } else { f64::from(norm) };
                *energy += field.energy(field.scaled(error, per_unit)) * weight;
            }
            if probe == trace.probe {
                let unscale = simulator.scale().recip();
                trace.errors = errors.iter().map(|&error| field.scaled(error, unscale)).collect();
            }
        }
        trace
    }

    pub(crate) fn error(&self, net: Net) -> V {
        self.errors.get(net as usize).copied().unwrap_or_default()
    }
}
