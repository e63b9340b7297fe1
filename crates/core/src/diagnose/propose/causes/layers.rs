//! Bugs that are confined to one layer of one stage.

use super::fitter::CauseFitter;
use crate::diagnose::algebra::{Block, Field, Layer, Propagate, least_squares};
use crate::diagnose::score::Hypothesis;
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Fault, Group, Model, Placed, Role, twiddle_of};
use crate::program::{Instruction, Net};

/// A unit is faulty if its weights explain more than this multiple of the residual variance.
const MIN_F_RATIO: f64 = 30.0;

/// The groups that, on some cut, drive every wire where the forward and backward values differ.
pub(crate) fn suspects<V: Solver>(run: &TwoSidedRun<V>) -> Vec<Group> {
    let (program, mut groups) = (run.observation.program(), Vec::new());
    for layer in &run.network.layers {
        let roles: &[Role] =
            if layer.is_twiddles { &[Role::Multiplier] } else { &[Role::Difference, Role::Sum] };
        let stage = program.stage(layer.stage);
        for &role in roles {
            let is_outside = |net: &&Net| !stage.contains(net) || role_of(run, **net) != role;
            let outside: f64 =
                layer.cut.iter().filter(is_outside).map(|&net| run.difference_energy(net)).sum();
            if outside <= run.observation.allowed_energy() {
                groups.push(Group::Many(role, Some(layer.stage)));
            }
        }
    }
    groups
}

fn role_of<V: Solver>(run: &TwoSidedRun<V>, net: Net) -> Role {
    match run.observation.program().instruction(net) {
        Instruction::Add(..) => Role::Sum,
        Instruction::Subtract(..) => Role::Difference,
        _ => Role::Multiplier,
    }
}

/// The error of one output of a block, as weights on the block's inputs.
struct Change<'a, V> {
    block: &'a Block,
    /// The index of the output.
    row: usize,
    weights: Vec<V>,
    /// The energy that the weights explain, and the residual energy.
    explained: f64,
    residual: f64,
}

/// Fits a separate matrix to each block of one layer, which covers any linear bug. A wrong complex
/// product is linear only if the conjugates count as inputs too.
pub(crate) fn propose_matrices<V: Solver>(fitter: &mut CauseFitter<V>, run: &TwoSidedRun<V>) {
    let is_complex = run.observation.design.simulator.modulus().is_none();
    for with_conjugates in [false, true].into_iter().filter(|&with| is_complex || !with) {
        for layer in &run.network.layers {
            if let Some((changes, variance)) = changes(run, layer, with_conjugates) {
                offer(fitter, run, layer, &changes, variance);
            }
        }
        if fitter.ranking.has(Hypothesis::has_causes) {
            return;
        }
    }
}

/// The significant changes and the residual variance, if the changes explain the whole residual.
fn changes<'a, V: Solver>(
    run: &TwoSidedRun<V>,
    layer: &'a Layer,
    with_conjugates: bool,
) -> Option<(Vec<Change<'a, V>>, f64)> {
    let (observation, field) = (run.observation, run.observation.field());
    let (mut changes, mut residual, mut freedom) = (Vec::new(), 0.0, 0);
    for block in &layer.blocks {
        let columns = features(run, block, with_conjugates);
        let count = columns.len();
        let columns: Vec<Vec<V>> =
            columns.iter().map(|column| run.centred(column, count)).collect();
        // Each block must be checked on a probe that it was not fitted on.
        let checks =
            observation.probes().checked_sub(count + 1)? + 1 - usize::from(run.is_centred(count));
        for (row, &net) in block.outputs.iter().enumerate() {
            let difference = run.centred(&run.difference(net), count);
            let (weights, rest) = least_squares(field, &columns, &difference);
            let rest = run.energy(net, &rest);
            let explained = run.energy(net, &difference) - rest;
            changes.push(Change { block, row, weights, explained, residual: rest });
            (residual, freedom) = (residual + rest, freedom + checks);
        }
        if residual > observation.allowed_energy() {
            return None;
        }
    }
    let variance = observation.error_model.variance_given(residual / freedom as f64);
    changes.retain(|change| change.explained > MIN_F_RATIO * variance.max(change.residual / 4.0));
    Some((changes, variance))
}

fn features<V: Solver>(run: &TwoSidedRun<V>, block: &Block, with_conjugates: bool) -> Vec<Vec<V>> {
    let inputs = || block.inputs.iter().map(|&net| run.forward(net));
    let conjugates = inputs().map(|values| values.iter().map(|v| v.conjugate()).collect());
    inputs().map(<[V]>::to_vec).chain(conjugates.filter(|_| with_conjugates)).collect()
}

fn offer<V: Solver>(
    fitter: &mut CauseFitter<V>,
    run: &TwoSidedRun<V>,
    layer: &Layer,
    changes: &[Change<V>],
    variance: f64,
) {
    let role = |change: &Change<V>| role_of(run, change.block.outputs[change.row]);
    let Some(first) = changes.first().map(role) else { return };
    let is_one_role =
        changes.iter().all(|change| role(change) == first && change.block.inputs.len() <= 2);
    let group = Group::Many(if is_one_role { first } else { Role::Whole }, Some(layer.stage));
    let parameters = changes.iter().map(|change| change.weights.len()).sum();
    for level in [1, 2] {
        let fault = |change: &Change<V>| {
            let input = change.block.inputs[0];
            let tolerance = fitter
                .parameter_tolerances(run.energy(input, run.forward(input)) / 2.0, variance)[level];
            fault(fitter, run, change, tolerance)
        };
        if fitter.offer_unmodelled(group, changes.iter().filter_map(fault).collect(), parameters) {
            return;
        }
    }
}

fn fault<V: Solver>(
    fitter: &CauseFitter<V>,
    run: &TwoSidedRun<V>,
    change: &Change<V>,
    tolerance: f64,
) -> Option<Placed> {
    let (program, field) = (run.observation.program(), run.observation.field());
    let (block, size) = (change.block, change.block.inputs.len());
    let (net, mut weights) = (block.outputs[change.row], change.weights.clone());
    for (weight, &correct) in
        weights.iter_mut().zip(&run.network.matrix(block)[change.row * size..][..size])
    {
        *weight = field.add(*weight, correct);
    }
    let entry = || fitter.entry_near(weights[0], tolerance).filter(|_| weights.len() == 1);
    let model = if let Some(((_, order, _), entry)) =
        twiddle_of(program, net).and_then(|t| Some((t, entry()?)))
    {
        Model::multiplying_by(fitter.table.value(entry.into()), order)
    } else if program.instruction(net).operands().eq(block.inputs.iter().copied()) {
        Model::Linear(weights.iter().map(|&weight| fitter.constant(weight, tolerance)).collect())
    } else {
        // The last adder of a large butterfly does not read the block's inputs, so its fault lists
        // output values and not weights.
        let columns = features(run, block, weights.len() > size);
        let on_probe = |probe: usize| {
            let values: Vec<V> = columns.iter().map(|column| column[probe]).collect();
            field.dot(&weights, &values)
        };
        run.arbitrary(net, (0..run.observation.probes()).map(on_probe))
    };
    Some((net, Fault::new(program.unit(net)?, model)))
}
