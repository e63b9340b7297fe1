//! Groups a function's operations into the nodes of a circuit.

use rustc_hash::FxHashMap;

use super::constants::Constants;
use super::dataflow::{Dataflow, Value};
use super::record::Step;
use crate::number::Number;

/// One operation, or the operations of a butterfly.
pub(super) struct Node {
    pub(super) inputs: Vec<Value>,
    pub(super) outputs: Vec<Value>,
    pub(super) butterfly: Option<Butterfly>,
}

#[derive(Clone, Copy)]
pub(super) struct Butterfly {
    /// The sum and the difference.
    pub(super) adders: [Value; 2],
    pub(super) multiplier: Option<(Side, Value)>,
}

/// Where a butterfly has its multiplier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    After,
}

/// An addition or a subtraction, read as u + factor·v.
#[derive(Clone, Copy)]
struct Reading {
    adder: Value,
    u: Value,
    /// The adder's other operand: v, or the multiplier that reads v.
    operand: Value,
    factor: Number,
}

/// The nodes, each after those that it reads, and the side on which their twiddles are. A multiplier
/// between two butterflies could belong to either, so the side that leaves fewer nodes is taken.
pub(super) fn fuse(flow: &Dataflow, constants: Constants) -> (Vec<Node>, Side) {
    let pairs = pairs(flow, constants);
    let [before, after] = [Side::Before, Side::After].map(|side| (nodes(flow, &pairs, side), side));
    if after.0.len() < before.0.len() { after } else { before }
}

/// The adders that compute u + t·v and u − t·v. The function may compute t·v twice, or as (−t)·v.
fn pairs(flow: &Dataflow, constants: Constants) -> Vec<[Reading; 2]> {
    let mut waiting: FxHashMap<[Value; 2], Vec<Reading>> = FxHashMap::default();
    let (mut pairs, mut is_paired) = (Vec::new(), vec![false; flow.operations.len()]);
    let subtracts = |reading: &Reading| flow.operations[reading.adder].step == Step::Subtract;
    for (adder, operation) in flow.operations.iter().enumerate() {
        let orders = match (operation.step, &operation.operands[..]) {
            (Step::Add, &[a, b]) => vec![[a, b], [b, a]],
            (Step::Subtract, &[a, b]) => vec![[a, b]],
            _ => continue,
        };
        for [u, operand] in orders {
            let (v, factor) = match &flow.operations[operand] {
                product if product.step == Step::Multiply => {
                    (product.operands[0], product.constant)
                }
                _ => (operand, Number::Integer(1)),
            };
            let (reading, others) =
                (Reading { adder, u, operand, factor }, waiting.entry([u, v]).or_default());
            let is_partner = |other: &&Reading| match (subtracts(other), subtracts(&reading)) {
                _ if is_paired[other.adder] || is_paired[adder] || other.adder == adder => false,
                (false, false) => constants.are_opposite(other.factor, factor),
                (true, true) => false,
                _ => constants.are_same(other.factor, factor),
            };
            if let Some(&other) = others.iter().find(is_partner) {
                pairs.push(if subtracts(&other) { [reading, other] } else { [other, reading] });
                (is_paired[adder], is_paired[other.adder]) = (true, true);
            }
            others.push(reading);
        }
    }
    pairs
}

fn nodes(flow: &Dataflow, pairs: &[[Reading; 2]], side: Side) -> Vec<Node> {
    let (operations, uses) = (&flow.operations, flow.uses());
    let is_multiplier = |value: Value| operations[value].step == Step::Multiply;
    let mut multiplier_after = vec![None; operations.len()];
    for value in (0..operations.len()).filter(|&value| is_multiplier(value)) {
        let operand = operations[value].operands[0];
        multiplier_after[operand] = Some(value).filter(|_| uses[operand] == 1);
    }
    let plain = |(value, operation): (Value, &super::dataflow::Operation)| {
        Some(Node { inputs: operation.operands.clone(), outputs: vec![value], butterfly: None })
    };
    let mut nodes: Vec<Option<Node>> = operations.iter().enumerate().map(plain).collect();
    for [sum, difference] in pairs {
        let (adders, operand) = ([sum.adder, difference.adder], sum.operand);
        let is_shared = operand == difference.operand;
        let multiplier = match (side, multiplier_after[difference.adder]) {
            (Side::After, after) if is_shared => after.map(|value| (Side::After, value)),
            _ if is_shared && uses[operand] > 2 => None,
            _ => is_multiplier(operand).then_some((Side::Before, operand)),
        };
        let (v, last) = match multiplier {
            Some((Side::Before, value)) => (operations[value].operands[0], difference.adder),
            Some((Side::After, value)) => (operand, value),
            None => (operand, difference.adder),
        };
        for value in [sum.adder, difference.adder, last] {
            nodes[value] = None;
        }
        let butterfly = Some(Butterfly { adders, multiplier });
        nodes[sum.adder.min(difference.adder)] =
            Some(Node { inputs: vec![sum.u, v], outputs: vec![sum.adder, last], butterfly });
    }
    without_unread(flow, nodes.into_iter().flatten().collect())
}

/// Drops the multipliers that butterflies have taken in.
fn without_unread(flow: &Dataflow, mut nodes: Vec<Node>) -> Vec<Node> {
    let mut is_read = vec![false; flow.operations.len()];
    is_read[..flow.inputs()].fill(true);
    let inputs = nodes.iter().flat_map(|node| &node.inputs);
    inputs.chain(&flow.outputs).for_each(|&value| is_read[value] = true);
    nodes.retain(|node| is_read[node.outputs[0]]);
    nodes
}
