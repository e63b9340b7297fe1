//! Fusing steps into nodes, so that the values between them never go to memory.

use super::pack::{PackId, Packed, Step};

/// What a node does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Code {
    Constant,
    Add,
    Subtract,
    Multiply,
    Product,
    /// u + t·v, rounded after the product as well as after the sum.
    MultiplyAdd,
    /// The butterflies of [`Form`](crate::program::Form).
    Before,
    After,
    Plain,
    /// Four of them. Operands 0 and 1 meet, and 2 and 3; then the sums meet, and the differences.
    FourBefore,
    FourAfter,
    FourPlain,
    Transpose,
}

impl Code {
    pub(super) fn is_four(self) -> bool {
        matches!(self, Self::FourBefore | Self::FourAfter | Self::FourPlain)
    }
}

/// The fused program.
#[derive(Default)]
pub(super) struct Nodes {
    pub(super) nodes: Vec<Node>,
    /// Each node's operands, and then its results.
    values: Vec<PackId>,
    cells: Vec<Cell>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub(super) code: Code,
    first_value: u32,
    first_cell: u32,
    operands: u8,
    results: u8,
    cells: u8,
}

/// The steps of a node that share a setting: at most a butterfly.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cell {
    /// The step that multiplies, or that is a constant.
    pub(super) multiplier: Option<PackId>,
    pub(super) adders: [Option<PackId>; 2],
}

impl Nodes {
    pub(super) fn operands(&self, node: &Node) -> &[PackId] {
        &self.values[node.first_value as usize..][..node.operands.into()]
    }

    pub(super) fn results(&self, node: &Node) -> &[PackId] {
        let first = node.first_value as usize + usize::from(node.operands);
        &self.values[first..][..node.results.into()]
    }

    pub(super) fn cells(&self, node: &Node) -> &[Cell] {
        &self.cells[node.first_cell as usize..][..node.cells.into()]
    }

    /// For each pack, how often it is an operand or an output.
    pub(super) fn uses(&self, packed: &Packed) -> Vec<u32> {
        let operands = self.nodes.iter().flat_map(|node| self.operands(node));
        count(packed, operands.copied())
    }

    /// For each pack, the node that makes it.
    pub(super) fn drivers(&self, packed: &Packed) -> Vec<Option<u32>> {
        let mut drivers = vec![None; packed.steps.len()];
        for (index, node) in (0..).zip(&self.nodes) {
            self.results(node).iter().for_each(|&value| drivers[value as usize] = Some(index));
        }
        drivers
    }

    fn add(&mut self, code: Code, operands: &[PackId], results: &[PackId], cells: &[Cell]) -> Node {
        let (first_value, first_cell) = (self.values.len() as u32, self.cells.len() as u32);
        self.values.extend(operands.iter().chain(results));
        self.cells.extend(cells);
        let [operands, results, cells] =
            [operands.len(), results.len(), cells.len()].map(|n| n as u8);
        Node { code, first_value, first_cell, operands, results, cells }
    }
}

fn count(packed: &Packed, operands: impl Iterator<Item = PackId>) -> Vec<u32> {
    let mut uses = vec![0; packed.steps.len()];
    operands.chain(packed.outputs.iter().copied()).for_each(|value| uses[value as usize] += 1);
    uses
}

pub(super) fn fuse(packed: &Packed) -> Nodes {
    let mut nodes = cells(packed);
    fours(packed, &mut nodes);
    nodes
}

/// A node for each butterfly or lone unit.
fn cells(packed: &Packed) -> Nodes {
    let (steps, mut fused) = (&packed.steps, Nodes::default());
    let uses = count(packed, steps.iter().flat_map(|step| step.operands()));
    let step = |value: PackId| steps.get(value as usize).copied();
    // Each node stands where one of its steps stood. The other steps are taken out.
    let (mut nodes, mut is_taken) = (Vec::new(), vec![false; steps.len()]);

    for at in 0..steps.len() as PackId {
        if is_taken[at as usize] {
            continue;
        }
        // The operand of a multiplier that is free, and has just so many uses.
        let scaled = |value: PackId, wanted: u32| match step(value)? {
            Step::Multiply(u) if uses[value as usize] == wanted && !is_taken[value as usize] => {
                Some(u)
            }
            _ => None,
        };
        let adder = Cell { multiplier: None, adders: [Some(at), None] };
        let multiplier = Cell { multiplier: Some(at), ..Cell::default() };
        let node = match steps[at as usize] {
            Step::Given => continue,
            Step::Constant => fused.add(Code::Constant, &[], &[at], &[multiplier]),
            Step::Multiply(u) => fused.add(Code::Multiply, &[u], &[at], &[multiplier]),
            Step::Product(u, v) => fused.add(Code::Product, &[u, v], &[at], &[multiplier]),
            Step::Subtract(u, v) => fused.add(Code::Subtract, &[u, v], &[at], &[adder]),
            Step::Add(u, v) if step(at + 1) == Some(Step::Subtract(u, v)) => {
                let is_scaled_after =
                    uses[at as usize + 1] == 1 && step(at + 2) == Some(Step::Multiply(at + 1));
                // With a multiplier on both sides, take the one from the butterfly's own cell.
                let (code, v, multiplier, last) = match scaled(v, 2).filter(|_| u != v) {
                    Some(w) if v + 1 == at || !is_scaled_after => {
                        (Code::Before, w, Some(v), at + 1)
                    }
                    _ if is_scaled_after => (Code::After, v, Some(at + 2), at + 2),
                    _ => (Code::Plain, v, None, at + 1),
                };
                let cell = Cell { multiplier, adders: [Some(at), Some(at + 1)] };
                fused.add(code, &[u, v], &[at, last], &[cell])
            }
            Step::Add(u, v) => match scaled(v, 1) {
                Some(w) => {
                    let cell = Cell { multiplier: Some(v), ..adder };
                    fused.add(Code::MultiplyAdd, &[u, w], &[at], &[cell])
                }
                None => fused.add(Code::Add, &[u, v], &[at], &[adder]),
            },
            Step::Transpose(_) => {
                let run = Vec::from_iter(at..at + packed.nets.per_pack as PackId);
                let rows = Vec::from_iter(run.iter().flat_map(|&k| steps[k as usize].operands()));
                fused.add(Code::Transpose, &rows, &run, &[])
            }
        };
        let inside = fused.cells(&node).iter().flat_map(Cell::steps);
        for other in inside.chain(fused.results(&node).iter().copied()).filter(|&other| other != at)
        {
            is_taken[other as usize] = true;
        }
        nodes.push((at, node));
    }
    nodes.retain(|&(at, _)| !is_taken[at as usize]);
    Nodes { nodes: nodes.into_iter().map(|(_, node)| node).collect(), ..fused }
}

impl Cell {
    pub(super) fn steps(&self) -> impl Iterator<Item = PackId> + use<> {
        [self.multiplier, self.adders[0], self.adders[1]].into_iter().flatten()
    }
}

/// Fuses butterflies that close up, two deep. Nothing else may use their operands, so that the
/// results can take the same slots. It works backwards, so that a stage left over is not the last.
fn fours(packed: &Packed, fused: &mut Nodes) {
    let (uses, drivers) = (fused.uses(packed), fused.drivers(packed));
    let mut readers = vec![0; packed.steps.len()];
    for (index, node) in fused.nodes.iter().enumerate() {
        fused.operands(node).iter().for_each(|&value| readers[value as usize] = index as u32);
    }
    let mut nodes: Vec<Option<Node>> = fused.nodes.iter().copied().map(Some).collect();

    for index in (0..nodes.len()).rev() {
        let Some(four) = four_at(index, &nodes, fused, &drivers, &readers) else { continue };
        let [a, b, c, d] = four.map(|index| fused.nodes[index]);
        let operands = [a, b, c, d].map(|node| [0, 1].map(|k| fused.operands(&node)[k]));
        if operands.as_flattened().iter().any(|&value| uses[value as usize] != 1) {
            continue;
        }
        let results = [(c, 0), (d, 0), (c, 1), (d, 1)].map(|(node, k)| fused.results(&node)[k]);
        let cells = [a, b, c, d].map(|node| fused.cells(&node)[0]);
        let code = match a.code {
            Code::Before => Code::FourBefore,
            Code::After => Code::FourAfter,
            _ => Code::FourPlain,
        };
        four.into_iter().for_each(|index| nodes[index] = None);
        let first = four[2].min(four[3]);
        nodes[first] = Some(fused.add(code, operands[..2].as_flattened(), &results, &cells));
    }
    fused.nodes = nodes.into_iter().flatten().collect();
}

/// If node `c` joins the sums of two like butterflies, and another their differences: all four.
fn four_at(
    c: usize,
    nodes: &[Option<Node>],
    fused: &Nodes,
    drivers: &[Option<u32>],
    readers: &[u32],
) -> Option<[usize; 4]> {
    let code = nodes[c]?.code;
    let (Code::Before | Code::After | Code::Plain, &[u, v]) = (code, fused.operands(&nodes[c]?))
    else {
        return None;
    };
    let alike = |index: usize| nodes[index].filter(|node| node.code == code);
    let (a, b) = (drivers[u as usize]? as usize, drivers[v as usize]? as usize);
    let (from_a, from_b) = (fused.results(&alike(a)?), fused.results(&alike(b)?));
    let d = readers[from_a[1] as usize] as usize;
    let is_closed =
        [u, v] == [from_a[0], from_b[0]] && fused.operands(&alike(d)?) == [from_a[1], from_b[1]];
    is_closed.then_some([a, b, c, d])
}
