//! The compiled program: a list of ops on slots.

use super::ends::{End, Ends, Part};
use super::fuse::{self, Code, Nodes};
use super::pack::{Constants, PackNets, Packed};
use super::schedule::schedule;
use super::settings::{Setting, Settings};
use super::slots::{self, Slot};
use crate::arith::fixed::Word;
use crate::program::{Net, Program};

#[derive(Debug, Clone, Copy)]
pub(super) struct Op {
    /// Its operands and then its results. Four butterflies put their results over their operands.
    pub(super) slots: [Slot; 4],
    /// Where its settings start in the table; for a transposition, where its slots do.
    pub(super) start: u32,
}

/// Like ops that follow one another.
pub(super) struct Run {
    pub(super) code: Code,
    pub(super) part: Part,
    /// One past its last op.
    pub(super) end: usize,
}

pub(super) struct Tape {
    pub(super) ops: Vec<Op>,
    pub(super) runs: Vec<Run>,
    pub(super) head: Option<End>,
    pub(super) tail: Option<End>,
    /// The slots that each transposition works on.
    pub(super) squares: Vec<Slot>,
    /// The slot of each pack of inputs, and of each pack of outputs.
    pub(super) inputs: Vec<Slot>,
    pub(super) outputs: Vec<Slot>,
    pub(super) memory: usize,
    pub(super) sources: Sources,
}

/// Where the ops came from, for working one out again when it has a broken unit.
pub(super) struct Sources {
    pub(super) fused: Nodes,
    /// The node of each op, and the slot of each pack.
    pub(super) order: Vec<u32>,
    pub(super) slots: Vec<Slot>,
    pub(super) nets: PackNets,
    /// For each net: the op that drives it, times the nets in a pack, plus its place in its pack.
    places: Vec<u32>,
}

impl Sources {
    /// The op that drives a net, and the net's place in its pack. No op drives an input or a constant.
    pub(super) fn place(&self, net: Net) -> Option<(usize, usize)> {
        let place = Some(self.places[net as usize]).filter(|&place| place != u32::MAX)? as usize;
        Some((place / self.nets.per_pack, place % self.nets.per_pack))
    }
}

impl Tape {
    pub(super) fn vectors_per_pass(&self, lanes: usize) -> usize {
        lanes / self.sources.nets.per_pack
    }

    /// The tape, and its table of settings. `None` if lanes that go together do not round alike.
    pub(super) fn new(
        program: &Program,
        packed: Packed,
        constants: &Constants,
        words: &[Word],
    ) -> Option<(Self, Vec<Setting>)> {
        let (fused, per_pack) = (fuse::fuse(&packed), packed.nets.per_pack);
        let (order, inputs) = (schedule(program, &packed, &fused), program.inputs() / per_pack);
        let (slots, memory) = slots::allocate(&packed, &fused, &order, inputs);
        let slot = |value: &u32| slots[*value as usize];

        let mut settings = Settings::new(program, constants, &packed.nets, words);
        let (mut ops, mut squares) = (Vec::with_capacity(order.len()), Vec::new());
        let (ends, mut runs) = (Ends::of(&packed, &fused, inputs), Vec::<Run>::new());
        let mut places = vec![u32::MAX; program.len()];
        // The tail runs in the order of the outputs, and can then read its settings in sequence.
        for node in ends.tail_in_order() {
            settings.enter(fused.cells(node))?;
        }
        for &index in &order {
            let (node, part) = (&fused.nodes[index as usize], ends.parts[index as usize]);
            let steps = fused.cells(node).iter().flat_map(fuse::Cell::steps);
            for step in steps.filter(|_| node.code != Code::Constant) {
                for (place, &net) in (ops.len() * per_pack..).zip(packed.nets.of(step)) {
                    places[net as usize] = place as u32;
                }
            }
            let mut op = Op { slots: [0; 4], start: squares.len() as u32 };
            if node.code == Code::Transpose {
                // It works in place: each row has one use, so its column takes its slot.
                squares.extend(fused.operands(node).iter().map(slot));
            } else {
                let values = fused.operands(node).iter().chain(fused.results(node));
                op.slots.iter_mut().zip(values).for_each(|(to, value)| *to = slot(value));
                op.start = settings.enter(fused.cells(node))?;
            }
            ops.push(op);
            runs.pop_if(|run| (run.code, run.part) == (node.code, part));
            runs.push(Run { code: node.code, part, end: ops.len() });
        }
        let [head, tail] = [Part::Head, Part::Tail].map(|part| ends.end(part, &ops, &order));
        let (table, outputs) = (settings.table, packed.outputs.iter().map(slot).collect());
        let inputs = slots[..inputs].to_vec();
        let sources = Sources { fused, order, slots, nets: packed.nets, places };
        Some((Self { ops, runs, head, tail, squares, inputs, outputs, memory, sources }, table))
    }

    /// Whether each lane has a vector of its own.
    pub(super) fn is_across(&self) -> bool {
        self.sources.nets.per_pack == 1
    }

    /// The number of the run that an op is in.
    pub(super) fn run_of(&self, op: usize) -> usize {
        self.runs.partition_point(|run| run.end <= op)
    }
}
