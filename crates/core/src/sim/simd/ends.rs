//! The two ends of a regular network. Copying a vector into its slots, and out again, costs as much
//! as four stages. So the first butterflies can read the inputs themselves, and the last write the
//! outputs. Their ops stay on the tape, for the runs in which one of them has a broken unit.

use num_complex::Complex64;

use super::alu::MOST_LANES;
use super::fuse::{Code, Node, Nodes};
use super::pack::{PackId, Packed};
use super::tape::Op;
use crate::circuit::Sign;

/// Four butterflies work on so many packs. Ends are fused only if there are as many lanes.
pub(super) const PACKS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Head,
    Body,
    Tail,
}

/// Ops of four butterflies, which between them read every input or write every output.
pub(super) struct End {
    pub(super) code: Code,
    /// Whether a transposition of each op's results belongs to the end too.
    pub(super) transposes: bool,
    /// In a transform by decimation in time, the first butterflies have the factors 1, 1, 1 and
    /// ±i. If these do, it is that sign.
    pub(super) turn: Option<Sign>,
    /// Each op with the numbers of its packs among the inputs or outputs, in the order of those.
    pub(super) ops: Vec<(Op, [u32; PACKS])>,
}

impl End {
    /// `factors` gives a setting's factor in each lane.
    pub(super) fn find_turn(&mut self, factors: impl Fn(usize) -> [Complex64; MOST_LANES]) {
        let has = |last: Complex64| {
            let wanted = [Complex64::ONE, Complex64::ONE, Complex64::ONE, last].map(|t| [t; PACKS]);
            let fits =
                |op: &Op| (0..4).all(|k| factors(op.start as usize + k)[..PACKS] == wanted[k]);
            self.code == Code::FourBefore && self.ops.iter().all(|(op, _)| fits(op))
        };
        let turns = [(Sign::Plus, Complex64::I), (Sign::Minus, -Complex64::I)];
        self.turn = turns.into_iter().find(|&(_, last)| has(last)).map(|(sign, _)| sign);
    }
}

/// Which nodes can run at the ends.
pub(super) struct Ends<'a> {
    fused: &'a Nodes,
    /// For each node.
    pub(super) parts: Vec<Part>,
    /// For each pack, its number among the outputs.
    ports: Vec<Option<u32>>,
}

impl<'a> Ends<'a> {
    /// The first `inputs` packs are the inputs.
    pub(super) fn of(packed: &Packed, fused: &'a Nodes, inputs: usize) -> Self {
        let mut ends = Self { fused, parts: vec![Part::Body; fused.nodes.len()], ports: vec![] };
        if packed.nets.per_pack != PACKS {
            return ends;
        }
        ends.ports.resize(packed.steps.len(), None);
        (0..).zip(&packed.outputs).for_each(|(k, &value)| ends.ports[value as usize] = Some(k));
        let is_input = |&value: &PackId| (value as usize) < inputs;
        let head = ends
            .nodes_that(|node| node.code.is_four() && fused.operands(node).iter().all(is_input));
        if ends.mark(&head, inputs, Part::Head) {
            let drivers = fused.drivers(packed);
            let transposes_head = |node: &Node| {
                let is_rows = |driver: u32| {
                    ends.parts[driver as usize] == Part::Head
                        && fused.results(&fused.nodes[driver as usize]) == fused.operands(node)
                };
                node.code == Code::Transpose
                    && drivers[fused.operands(node)[0] as usize].is_some_and(is_rows)
            };
            ends.mark(&ends.nodes_that(transposes_head), inputs, Part::Head);
        }
        let is_output = |&value: &PackId| ends.ports[value as usize].is_some();
        let is_last =
            |node: &Node| node.code.is_four() && fused.results(node).iter().all(is_output);
        ends.mark(&ends.nodes_that(is_last), packed.outputs.len(), Part::Tail);
        ends
    }

    pub(super) fn tail_in_order(&self) -> Vec<&'a Node> {
        let nodes = self.fused.nodes.iter().zip(&self.parts);
        let mut tail =
            Vec::from_iter(nodes.filter(|(_, part)| **part == Part::Tail).map(|(node, _)| node));
        crate::sorting::sort_by_key(&mut tail, |node| {
            self.ports[self.fused.results(node)[0] as usize]
        });
        tail
    }

    /// One end, given the ops and the node of each.
    pub(super) fn end(&self, part: Part, ops: &[Op], order: &[u32]) -> Option<End> {
        let mut end = End { code: Code::Transpose, transposes: false, turn: None, ops: Vec::new() };
        for (&op, &index) in
            ops.iter().zip(order).filter(|pair| self.parts[*pair.1 as usize] == part)
        {
            let node = &self.fused.nodes[index as usize];
            if node.code == Code::Transpose {
                end.transposes = true;
                continue;
            }
            let mut ports = [0; PACKS];
            for (k, port) in ports.iter_mut().enumerate() {
                *port = match part {
                    Part::Head => self.fused.operands(node)[k],
                    _ => self.ports[self.fused.results(node)[k] as usize]?,
                };
            }
            end.code = node.code;
            end.ops.push((op, ports));
        }
        crate::sorting::sort_by_key(&mut end.ops, |(_, ports)| ports[0]);
        (!end.ops.is_empty()).then_some(end)
    }

    fn nodes_that(&self, holds: impl Fn(&Node) -> bool) -> Vec<usize> {
        let nodes = self.fused.nodes.iter().enumerate();
        let found = nodes.filter(|&(index, node)| self.parts[index] == Part::Body && holds(node));
        found.map(|(index, _)| index).collect()
    }

    /// Makes some nodes part of an end, if they are alike and have all of its packs between them.
    fn mark(&mut self, nodes: &[usize], packs: usize, part: Part) -> bool {
        let code = |index: usize| self.fused.nodes[index].code;
        let fits = nodes.len() * PACKS == packs && nodes.iter().all(|&k| code(k) == code(nodes[0]));
        if fits {
            nodes.iter().for_each(|&index| self.parts[index] = part);
        }
        fits
    }
}
