//! Reading out the twiddles that a device really uses, in every stage at once.
//!
//! Adders can be run either way without knowing any twiddle. So values spread inwards from both
//! ends, until they meet on the two sides of some multiplier. Their ratio is its twiddle. That is
//! taken to hold for each multiplier of the stage that should have the same one, which lets the
//! values spread further. In an FFT this reaches every twiddle, from any one random probe.

use rustc_hash::FxHashMap;

use crate::circuit::Stage;
use crate::diagnose::algebra::{Block, Field, InvertibleNetwork, least_squares};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::Table;
use crate::program::Net;
use crate::sorting::sort_by_key;

/// An error or a signal counts if it has this many times the variance of rounding.
pub(crate) const SIGNIFICANT: f64 = 25.0;

/// What one entry of the table holds in one stage.
#[derive(Clone, Copy)]
pub(crate) struct TwiddleEstimate<V> {
    pub(crate) value: V,
    /// The energy of the values that it was read from, and of its error on them.
    pub(crate) energy: f64,
    pub(crate) error: f64,
    /// The variance that it leaves.
    pub(crate) variance: f64,
}

/// A stage, and an entry of the table.
pub(crate) type Key = (Stage, u32);
/// In the order of their keys.
pub(crate) type TwiddleEstimates<V> = Vec<(Key, TwiddleEstimate<V>)>;

/// The values that have spread from one end so far.
struct Front<V> {
    values: Vec<V>,
    is_known: Vec<bool>,
    probes: usize,
}

impl<V: Solver> Front<V> {
    fn new(values: &[V], ports: &[Net], probes: usize) -> Self {
        let mut is_known = vec![false; values.len() / probes];
        ports.iter().for_each(|&net| is_known[net as usize] = true);
        Self { values: values.to_vec(), is_known, probes }
    }

    fn knows(&self, nets: &[Net]) -> bool {
        nets.iter().all(|&net| self.is_known[net as usize])
    }

    fn on(&self, net: Net) -> &[V] {
        &self.values[net as usize * self.probes..][..self.probes]
    }

    /// Crosses a block, if it has got that far and no further. Says whether it did.
    fn cross(&mut self, field: V::Field, matrix: &[V], [from, to]: [&[Net]; 2]) -> bool {
        let is_next = self.knows(from) && !self.knows(to);
        if is_next {
            InvertibleNetwork::apply(field, matrix, [from, to], &mut self.values, self.probes);
            to.iter().for_each(|&net| self.is_known[net as usize] = true);
        }
        is_next
    }
}

pub(crate) fn read_out<V: Solver>(ends: &TwoSidedRun<V>, table: Table) -> TwiddleEstimates<V> {
    let (network, field) = (ends.network, ends.observation.field());
    let (program, probes) = (ends.observation.program(), ends.observation.probes());
    let inputs: Vec<Net> = (0..program.inputs() as Net).collect();
    let mut forward = Front::new(&ends.forward, &inputs, probes);
    let mut backward = Front::new(&ends.backward, program.outputs(), probes);

    // Each block, with its key if it is a twiddle.
    let mut waiting: Vec<(&Block, Option<Key>)> = Vec::new();
    for layer in &network.layers {
        let key = |block: &Block| Some((layer.stage, table.entry_of(program, block.outputs[0])?));
        waiting.extend(layer.blocks.iter().map(|block| (block, key(block))));
    }
    let (mut readings, mut has_spread) = (FxHashMap::<Key, TwiddleEstimate<V>>::default(), true);
    while std::mem::take(&mut has_spread) {
        // Once with the signal and once against it, so that each front goes as far as it can.
        for &(block, key) in waiting.iter().chain(waiting.iter().rev()) {
            let (inputs, outputs) = (&block.inputs[..], &block.outputs[..]);
            let Some(key) = key else {
                has_spread |= forward.cross(field, network.matrix(block), [inputs, outputs]);
                has_spread |= backward.cross(field, network.inverse(block), [outputs, inputs]);
                continue;
            };
            if forward.knows(inputs) && backward.knows(outputs) {
                let wires = [forward.on(inputs[0]), backward.on(outputs[0])];
                readings.entry(key).or_insert_with(|| read(ends, block, wires));
            }
            let Some(&TwiddleEstimate { value, .. }) = readings.get(&key) else { continue };
            has_spread |= forward.cross(field, &[value], [inputs, outputs]);
            if backward.knows(outputs) && !backward.knows(inputs) {
                // Nothing can be run backwards through a twiddle of 0, and nothing need be.
                let inverse = field.inverse(value).unwrap_or_default();
                has_spread |= backward.cross(field, &[inverse], [outputs, inputs]);
            }
        }
        waiting
            .retain(|(block, _)| !forward.knows(&block.outputs) || !backward.knows(&block.inputs));
    }
    let mut readings: TwiddleEstimates<V> = readings.into_iter().collect();
    sort_by_key(&mut readings, |&(key, _)| key);
    readings
}

/// The twiddle that takes what went into a multiplier to what came out.
fn read<V: Solver>(ends: &TwoSidedRun<V>, block: &Block, wires: [&[V]; 2]) -> TwiddleEstimate<V> {
    let (field, net) = (ends.observation.field(), block.outputs[0]);
    let [operand, product] = wires.map(|values| ends.centred(values, 1));
    let right = ends.network.matrix(block)[0];
    let energy = ends.energy(net, &operand);
    let (weights, left) = least_squares(field, &[operand], &product);
    // An operand that is lost in the rounding tells nothing.
    let value = if energy > SIGNIFICANT * ends.variance { weights[0] } else { right };
    let spare = left.len() - 1 - usize::from(ends.is_centred(1));
    let variance = ends.energy(net, &left) / spare.max(1) as f64;
    TwiddleEstimate {
        value,
        energy,
        error: energy * field.energy(field.minus(value, right)),
        variance,
    }
}
