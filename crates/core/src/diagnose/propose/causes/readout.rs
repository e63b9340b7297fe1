//! Estimates the twiddles that a device uses, in every stage at once.
//!
//! Adders can be run in either direction without knowing any twiddle. So values are propagated from
//! the inputs and from the outputs until both sides of some multiplier are known. Their ratio is
//! its twiddle. The estimate is reused for the stage's other multipliers with the same table entry,
//! so the values propagate further. In an FFT this reaches every twiddle, from any one random
//! probe.
//!
//! In radix 2² every row has a multiplier, and the two sides never meet. There the quarter turns and
//! the multipliers by 1 are assumed to be right. Several positions in a block then read one entry,
//! and a wrong address need not treat them alike, so each position has its own estimate.

use rustc_hash::FxHashMap;

use crate::circuit::Stage;
use crate::diagnose::algebra::{Block, Field, InvertibleNetwork, least_squares};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Role, Table, multiplies_by_one, twiddle_of};
use crate::program::{Net, Program};
use crate::sorting::sort_by_key;

/// An error or a signal is significant if its energy exceeds this multiple of the rounding
/// variance.
pub(crate) const MIN_SIGNIFICANT_RATIO: f64 = 25.0;

/// The estimated value of one table entry in one stage.
#[derive(Clone, Copy)]
pub(crate) struct TwiddleEstimate<V> {
    pub(crate) value: V,
    /// The [`position`] that it is for, unless it is for all that read the entry.
    pub(crate) position: Option<u32>,
    /// The energy of the operands used for the estimate, and of the error that it causes on them.
    pub(crate) energy: f64,
    pub(crate) error: f64,
    /// The residual variance.
    pub(crate) variance: f64,
}

/// A stage, and an entry of the table.
pub(crate) type StageEntry = (Stage, u32);
/// The multipliers with one key share an estimate.
type Key = (StageEntry, Option<u32>);
/// Sorted by key.
pub(crate) type TwiddleEstimates<V> = Vec<(StageEntry, TwiddleEstimate<V>)>;

/// The values propagated so far, from the inputs or from the outputs.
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

    /// Propagates through a block if `from` is known and `to` is not. Returns whether it did.
    fn cross(&mut self, field: V::Field, matrix: &[V], [from, to]: [&[Net]; 2]) -> bool {
        let is_next = self.knows(from) && !self.knows(to);
        if is_next {
            InvertibleNetwork::apply(field, matrix, [from, to], &mut self.values, self.probes);
            to.iter().for_each(|&net| self.is_known[net as usize] = true);
        }
        is_next
    }
}

/// A multiplier's row within its block, which has as many rows as the order of its root.
pub(crate) fn position(program: &Program, net: Net) -> Option<u32> {
    twiddle_of(program, net).map(|(_, order, _)| program.place(net).row.0 % order)
}

pub(crate) fn estimate_twiddles<V: Solver>(
    run: &TwoSidedRun<V>,
    table: Table,
) -> TwiddleEstimates<V> {
    let estimates = propagate(run, table, false);
    if estimates.is_empty() { propagate(run, table, true) } else { estimates }
}

fn propagate<V: Solver>(
    run: &TwoSidedRun<V>,
    table: Table,
    are_trivial_right: bool,
) -> TwiddleEstimates<V> {
    let (network, field) = (run.network, run.observation.field());
    let (program, probes) = (run.observation.program(), run.observation.probes());
    let inputs: Vec<Net> = (0..program.inputs() as Net).collect();
    let mut forward = Front::new(&run.forward, &inputs, probes);
    let mut backward = Front::new(&run.backward, program.outputs(), probes);

    // Each block, with its key if it is a twiddle.
    let mut waiting: Vec<(&Block, Option<Key>)> = Vec::new();
    let is_trivial = |net: Net| {
        multiplies_by_one(program, net) || !Role::GeneralMultiplier.has(net, program, table)
    };
    for layer in &network.layers {
        let key = |block: &Block| {
            let net =
                Some(block.outputs[0]).filter(|&net| !(are_trivial_right && is_trivial(net)))?;
            let entry = (layer.stage, table.entry_of(program, net)?);
            Some((entry, position(program, net).filter(|_| are_trivial_right)))
        };
        waiting.extend(layer.blocks.iter().map(|block| (block, key(block))));
    }
    let (mut estimates, mut has_advanced) = (FxHashMap::<Key, TwiddleEstimate<V>>::default(), true);
    while std::mem::take(&mut has_advanced) {
        // Visit the blocks in both orders, so that each front advances as far as it can.
        for &(block, key) in waiting.iter().chain(waiting.iter().rev()) {
            let (inputs, outputs) = (&block.inputs[..], &block.outputs[..]);
            let Some(key) = key else {
                has_advanced |= forward.cross(field, network.matrix(block), [inputs, outputs]);
                has_advanced |= backward.cross(field, network.inverse(block), [outputs, inputs]);
                continue;
            };
            if forward.knows(inputs) && backward.knows(outputs) {
                let wires = [forward.on(inputs[0]), backward.on(outputs[0])];
                estimates.entry(key).or_insert_with(|| fit(run, block, wires, key.1));
            }
            let Some(&TwiddleEstimate { value, .. }) = estimates.get(&key) else { continue };
            has_advanced |= forward.cross(field, &[value], [inputs, outputs]);
            if backward.knows(outputs) && !backward.knows(inputs) {
                // A twiddle of 0 has no inverse, and its operand does not affect the outputs.
                let inverse = field.inverse(value).unwrap_or_default();
                has_advanced |= backward.cross(field, &[inverse], [outputs, inputs]);
            }
        }
        waiting
            .retain(|(block, _)| !forward.knows(&block.outputs) || !backward.knows(&block.inputs));
    }
    let mut estimates: Vec<_> = estimates.into_iter().map(|(key, found)| (key.0, found)).collect();
    sort_by_key(&mut estimates, |&(entry, found)| (entry, found.position));
    estimates
}

/// The least-squares ratio of a multiplier's product to its operand.
fn fit<V: Solver>(
    run: &TwoSidedRun<V>,
    block: &Block,
    wires: [&[V]; 2],
    position: Option<u32>,
) -> TwiddleEstimate<V> {
    let (field, net) = (run.observation.field(), block.outputs[0]);
    let [operand, product] = wires.map(|values| run.centred(values, 1));
    let correct = run.network.matrix(block)[0];
    let energy = run.energy(net, &operand);
    let (weights, residual) = least_squares(field, &[operand], &product);
    // An operand no larger than the rounding error gives no information.
    let value = if energy > MIN_SIGNIFICANT_RATIO * run.variance { weights[0] } else { correct };
    let freedom = residual.len() - 1 - usize::from(run.is_centred(1));
    let variance = run.energy(net, &residual) / freedom.max(1) as f64;
    let error = energy * field.energy(field.minus(value, correct));
    TwiddleEstimate { value, position, energy, error, variance }
}
