//! The circuit run from both ends: the inputs forwards, and the observed outputs backwards.
//!
//! Before a bug the forward values equal the device's, and after it the backward values do. So on
//! the cut that contains the bug, the two differ in a simple way.

use crate::circuit::Stage;
use crate::diagnose::algebra::{Field, InvertibleNetwork, Linearised, Propagate, Scalar};
use crate::diagnose::model::Observation;
use crate::fault::Model;
use crate::program::Net;

/// Limits the memory for each direction.
const MAX_VALUES: usize = 1 << 23;
/// A net differs if the energy of its difference exceeds this many times one output's variance.
const MAX_ROUNDING_RATIO: f64 = 16.0;

pub(crate) struct TwoSidedRun<'a, V: Scalar> {
    pub(crate) observation: &'a Observation<'a, V>,
    pub(crate) network: &'a InvertibleNetwork<V>,
    /// Each net's values on every probe, in the error model's unit.
    pub(crate) forward: Vec<V>,
    pub(crate) backward: Vec<V>,
    /// The energy at the outputs of an error of 1 on each net.
    norms: Vec<f32>,
    /// The variance that rounding or noise may give one output.
    pub(crate) variance: f64,
}

impl<'a, V: Scalar> TwoSidedRun<'a, V> {
    /// `None` if the circuit cannot be run backwards.
    pub(crate) fn of(observation: &'a Observation<'a, V>) -> Option<Self> {
        let (design, field, probes) =
            (observation.design, observation.field(), observation.probes());
        let fits_memory = observation.simulation_cost() <= MAX_VALUES
            && crate::memory::check(64 * observation.simulation_cost() as u64).is_ok();
        if !fits_memory || design.weights().is_some() {
            return None;
        }
        let (network, per_unit) = (design.network()?, observation.error_model.unit.recip());
        let mut forward = vec![V::default(); observation.simulation_cost()];
        design.for_each_run(
            observation.unrounded_engine(),
            observation.inputs,
            &[],
            &mut |probe, run, _| {
                for (net, &value) in run.values.iter().enumerate() {
                    forward[net * probes + probe] =
                        field.scaled(value, design.simulator.scale() * per_unit);
                }
            },
        );
        let observed: Vec<V> =
            observation.observed.iter().map(|&y| field.scaled(y, per_unit)).collect();
        let backward = network.backwards(design.simulator, &observed);
        let norms = Linearised::of(design.simulator).path_energies(std::iter::repeat(1.0));
        Some(Self {
            observation,
            network,
            forward,
            backward,
            norms,
            variance: variance(observation),
        })
    }

    pub(crate) fn forward(&self, net: Net) -> &[V] {
        let probes = self.observation.probes();
        &self.forward[net as usize * probes..][..probes]
    }

    pub(crate) fn backward(&self, net: Net) -> &[V] {
        let probes = self.observation.probes();
        &self.backward[net as usize * probes..][..probes]
    }

    /// Backward minus forward.
    pub(crate) fn difference(&self, net: Net) -> Vec<V> {
        let pairs = self.backward(net).iter().zip(self.forward(net));
        pairs.map(|(&b, &f)| self.observation.field().minus(b, f)).collect()
    }

    /// The energy at the outputs of these errors on a net.
    pub(crate) fn energy(&self, net: Net, errors: &[V]) -> f64 {
        self.observation.field().total_energy(errors) * f64::from(self.norms[net as usize])
    }

    /// The energy at the outputs of the difference on a net.
    pub(crate) fn difference_energy(&self, net: Net) -> f64 {
        let (field, pairs) =
            (self.observation.field(), self.backward(net).iter().zip(self.forward(net)));
        pairs.map(|(&b, &f)| field.energy(field.minus(b, f))).sum::<f64>()
            * f64::from(self.norms[net as usize])
    }

    /// Whether the forward and backward values of a net differ by more than rounding or noise.
    pub(crate) fn differ(&self, net: Net) -> bool {
        let observation = self.observation;
        let limit = MAX_ROUNDING_RATIO * self.variance * observation.probes() as f64;
        // The bias of truncation accumulates on a few nets.
        let bias = if self.may_be_biased() { observation.outputs() as f64 / 4.0 } else { 1.0 };
        self.difference_energy(net) > limit * bias.max(1.0)
            || (self.is_centred(0)
                && self.energy(net, &self.centred(&self.difference(net), 0)) > limit)
    }

    fn may_be_biased(&self) -> bool {
        let model = &self.observation.error_model;
        model.noise().is_none() && model.tolerances.iter().any(|tolerance| tolerance.step > 0.0)
    }

    /// Whether a fit with this number of weights subtracts the mean, which needs one more probe.
    pub(crate) fn is_centred(&self, weights: usize) -> bool {
        self.may_be_biased() && self.observation.probes() > weights + 1
    }

    /// A net's values for a fit with this number of weights, minus their mean if that may be bias.
    pub(crate) fn centred(&self, values: &[V], weights: usize) -> Vec<V> {
        let field = self.observation.field();
        if !self.is_centred(weights) {
            return values.to_vec();
        }
        let sum = values.iter().fold(V::default(), |sum, &value| field.add(sum, value));
        let mean = field.scaled(sum, (values.len() as f64).recip());
        values.iter().map(|&value| field.minus(value, mean)).collect()
    }

    /// The unmodelled fault that puts these values on a net.
    pub(crate) fn arbitrary(&self, net: Net, values: impl Iterator<Item = V>) -> Model {
        let (simulator, field) = (self.observation.design.simulator, self.observation.field());
        let unit = self.observation.error_model.unit / simulator.scale();
        let shown =
            |value: V| simulator.datapath.shown((net, field.scaled(value, unit))).to_number();
        Model::Arbitrary(values.map(shown).collect())
    }

    /// The nets of every cut, starting from the inputs.
    pub(crate) fn cut_nets(&self) -> impl Iterator<Item = Net> {
        let blocks = self.network.layers.iter().flat_map(|layer| &layer.blocks);
        let inputs = 0..self.observation.program().inputs() as Net;
        inputs.chain(blocks.flat_map(|block| block.outputs.iter().copied()))
    }

    /// The stages in which every unit is cleared. If the forward and backward values of a net
    /// agree, that clears all that feeds it, and the butterflies that were inverted to reach it.
    pub(crate) fn cleared_stages(mut self) -> Vec<Stage> {
        // A small bug beside a large one must not be mistaken for rounding.
        self.variance = self.variance.min(min_variance(self.observation));
        let program = self.observation.program();
        let mut agrees = vec![false; program.len()];
        for net in self.cut_nets() {
            // On a net that carries no signal, the two runs agree even if a unit before it is faulty.
            let has_signal = self.energy(net, self.forward(net))
                > 4.0 * MAX_ROUNDING_RATIO * self.variance * self.observation.probes() as f64;
            agrees[net as usize] = has_signal && !self.differ(net);
        }
        let (mut cleared, mut was_inverted) = (agrees.clone(), agrees);
        for net in program.nets().rev() {
            if cleared[net as usize] {
                program.instruction(net).operands().for_each(|from| cleared[from as usize] = true);
            }
        }
        let mut is_suspect = vec![false; program.stages() as usize + 1];
        for layer in &self.network.layers {
            for block in &layer.blocks {
                let inverted =
                    block.inputs.iter().filter(|&&net| was_inverted[net as usize]).count();
                block.outputs.iter().for_each(|&net| was_inverted[net as usize] |= inverted > 0);
                let feeds_cleared = block.outputs.iter().all(|&net| cleared[net as usize]);
                is_suspect[layer.stage.0 as usize] |=
                    !feeds_cleared && inverted < block.inputs.len();
            }
        }
        (1..=program.stages()).filter(|&stage| !is_suspect[stage as usize]).map(Stage).collect()
    }
}

/// The variance due to the stated noise, or to rounding that is visible in the numbers.
fn min_variance<V: Scalar>(observation: &Observation<V>) -> f64 {
    observation.error_model.resolution().max(4.0 * observation.own_rounding())
}

/// The variance that the error model allows, unless the whole residual shows that it is far
/// smaller.
fn variance<V: Scalar>(observation: &Observation<V>) -> f64 {
    let values = observation.observed.len() as f64;
    let measured = observation.field().total_energy(observation.residual()) / values;
    let likely = (measured / 256.0).max(min_variance(observation));
    observation.error_model.noise().unwrap_or(likely.min(observation.allowed_energy() / values))
}
