//! Bugs that are confined to one layer of one stage.

use super::fitter::CauseFitter;
use crate::diagnose::algebra::{Block, Field, Layer, Propagate, least_squares};
use crate::diagnose::score::Hypothesis;
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Fault, Group, Model, Placed, Role, twiddle_of};
use crate::program::{Instruction, Net};

/// A unit is wrong if its weights explain this many times the variance that they leave.
const SIGNIFICANT: f64 = 30.0;

/// The groups that drive every wire on which the ends differ, on some cut.
pub(crate) fn suspects<V: Solver>(ends: &TwoSidedRun<V>) -> Vec<Group> {
    let (program, mut groups) = (ends.observation.program(), Vec::new());
    for layer in &ends.network.layers {
        let roles: &[Role] =
            if layer.is_twiddles { &[Role::Multiplier] } else { &[Role::Difference, Role::Sum] };
        let stage = program.stage(layer.stage);
        for &role in roles {
            let is_outside = |net: &&Net| !stage.contains(net) || role_of(ends, **net) != role;
            let outside: f64 =
                layer.cut.iter().filter(is_outside).map(|&net| ends.difference_energy(net)).sum();
            if outside <= ends.observation.allowed_energy() {
                groups.push(Group::Many(role, Some(layer.stage)));
            }
        }
    }
    groups
}

fn role_of<V: Solver>(ends: &TwoSidedRun<V>, net: Net) -> Role {
    match ends.observation.program().instruction(net) {
        Instruction::Add(..) => Role::Sum,
        Instruction::Subtract(..) => Role::Difference,
        _ => Role::Multiplier,
    }
}

/// What one output of a block has besides its right value: weights on the block's inputs.
struct Change<'a, V> {
    block: &'a Block,
    /// Which output.
    row: usize,
    weights: Vec<V>,
    /// The energies that the weights explain, and that they leave.
    explained: f64,
    left: f64,
}

/// Any linear bug: each block of one layer has a matrix of its own. A wrong complex product is
/// linear only if the conjugates count as inputs too.
pub(crate) fn propose_matrices<V: Solver>(fitter: &mut CauseFitter<V>, ends: &TwoSidedRun<V>) {
    let is_complex = ends.observation.design.simulator.modulus().is_none();
    for with_conjugates in [false, true].into_iter().filter(|&with| is_complex || !with) {
        for layer in &ends.network.layers {
            if let Some((changes, variance)) = changes(ends, layer, with_conjugates) {
                offer(fitter, ends, layer, &changes, variance);
            }
        }
        if fitter.ranking.has(Hypothesis::has_causes) {
            return;
        }
    }
}

/// The significant changes, and the variance left, if they account for the whole residual.
fn changes<'a, V: Solver>(
    ends: &TwoSidedRun<V>,
    layer: &'a Layer,
    with_conjugates: bool,
) -> Option<(Vec<Change<'a, V>>, f64)> {
    let (observation, field) = (ends.observation, ends.observation.field());
    let (mut changes, mut left, mut spare) = (Vec::new(), 0.0, 0);
    for block in &layer.blocks {
        let columns = features(ends, block, with_conjugates);
        let count = columns.len();
        let columns: Vec<Vec<V>> =
            columns.iter().map(|column| ends.centred(column, count)).collect();
        // Each block must be checked on a probe that it was not fitted on.
        let checks =
            observation.probes().checked_sub(count + 1)? + 1 - usize::from(ends.is_centred(count));
        for (row, &net) in block.outputs.iter().enumerate() {
            let difference = ends.centred(&ends.difference(net), count);
            let (weights, rest) = least_squares(field, &columns, &difference);
            let rest = ends.energy(net, &rest);
            let explained = ends.energy(net, &difference) - rest;
            changes.push(Change { block, row, weights, explained, left: rest });
            (left, spare) = (left + rest, spare + checks);
        }
        if left > observation.allowed_energy() {
            return None;
        }
    }
    let variance = observation.error_model.variance_given(left / spare as f64);
    changes.retain(|change| change.explained > SIGNIFICANT * variance.max(change.left / 4.0));
    Some((changes, variance))
}

fn features<V: Solver>(ends: &TwoSidedRun<V>, block: &Block, with_conjugates: bool) -> Vec<Vec<V>> {
    let inputs = || block.inputs.iter().map(|&net| ends.forward(net));
    let conjugates = inputs().map(|values| values.iter().map(|v| v.conjugate()).collect());
    inputs().map(<[V]>::to_vec).chain(conjugates.filter(|_| with_conjugates)).collect()
}

fn offer<V: Solver>(
    fitter: &mut CauseFitter<V>,
    ends: &TwoSidedRun<V>,
    layer: &Layer,
    changes: &[Change<V>],
    variance: f64,
) {
    let role = |change: &Change<V>| role_of(ends, change.block.outputs[change.row]);
    let Some(first) = changes.first().map(role) else { return };
    let is_one_role =
        changes.iter().all(|change| role(change) == first && change.block.inputs.len() <= 2);
    let group = Group::Many(if is_one_role { first } else { Role::Whole }, Some(layer.stage));
    let numbers = changes.iter().map(|change| change.weights.len()).sum();
    for tightness in [1, 2] {
        let fault = |change: &Change<V>| {
            let input = change.block.inputs[0];
            let tolerance = fitter
                .parameter_tolerances(ends.energy(input, ends.forward(input)) / 2.0, variance)
                [tightness];
            fault(fitter, ends, change, tolerance)
        };
        if fitter.offer_unmodelled(group, changes.iter().filter_map(fault).collect(), numbers) {
            return;
        }
    }
}

fn fault<V: Solver>(
    fitter: &CauseFitter<V>,
    ends: &TwoSidedRun<V>,
    change: &Change<V>,
    tolerance: f64,
) -> Option<Placed> {
    let (program, field) = (ends.observation.program(), ends.observation.field());
    let (block, size) = (change.block, change.block.inputs.len());
    let (net, mut weights) = (block.outputs[change.row], change.weights.clone());
    for (weight, &right) in
        weights.iter_mut().zip(&ends.network.matrix(block)[change.row * size..][..size])
    {
        *weight = field.add(*weight, right);
    }
    let entry = || fitter.entry_near(weights[0], tolerance).filter(|_| weights.len() == 1);
    let model = if let Some(((_, order, _), entry)) =
        twiddle_of(program, net).and_then(|t| Some((t, entry()?)))
    {
        Model::multiplying_by(fitter.table.value(entry.into()), order)
    } else if program.instruction(net).operands().eq(block.inputs.iter().copied()) {
        Model::Linear(weights.iter().map(|&weight| fitter.constant(weight, tolerance)).collect())
    } else {
        // The last adder of a large butterfly does not see its inputs, so it gets their result.
        let columns = features(ends, block, weights.len() > size);
        let on_probe = |probe: usize| {
            let values: Vec<V> = columns.iter().map(|column| column[probe]).collect();
            field.dot(&weights, &values)
        };
        ends.arbitrary(net, (0..ends.observation.probes()).map(on_probe))
    };
    Some((net, Fault::new(program.unit(net)?, model)))
}
