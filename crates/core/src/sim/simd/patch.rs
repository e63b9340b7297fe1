//! Faults on the SIMD path. The kernel knows nothing of them. Before an op with a broken unit runs,
//! the interpreter works out that lane's results, and afterwards they replace the kernel's.

use std::cell::Cell;

use super::pack::Constants;
use super::slots::Slot;
use super::tape::{Sources, Tape};
use crate::arith::{Overflows, Sample};
use crate::fault::Injection;
use crate::program::Net;
use crate::sim::engine::Engine;

/// Patching one op takes about as long as interpreting this many instructions.
const PATCH_COST: usize = 32;

/// An op with a broken unit, and that unit's place in its pack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stop {
    pub(super) op: usize,
    pub(super) place: usize,
}

/// The stops in order. `None` if the faults are too many, or if one is in no op.
pub(super) fn stops<V: Sample>(tape: &Tape, engine: &Engine<V>) -> Option<Vec<Stop>> {
    if engine.faults.len() > 1 + engine.program.len() / PATCH_COST {
        return None;
    }
    let mut stops = Vec::new();
    for fault in engine.faults {
        let (op, place) = tape.sources.place(fault.net).filter(|_| fault.crossed().is_none())?;
        stops.push(Stop { op, place });
    }
    Some(crate::sorting::distinct(stops))
}

/// One lane of one op, for the interpreter.
pub(super) struct Patch<'a, V> {
    pub(super) engine: &'a Engine<'a, V>,
    pub(super) sources: &'a Sources,
    pub(super) constants: &'a Constants,
    pub(super) stop: Stop,
    pub(super) vector: u64,
    /// What that lane of a slot holds before the op.
    pub(super) read: &'a dyn Fn(Slot) -> V,
}

impl<V: Sample> Patch<'_, V> {
    /// Hands over each result with its slot. False if one of them overflowed.
    pub(super) fn results(&self, keep: &mut dyn FnMut(Slot, V)) -> bool {
        let (Sources { fused, order, slots, nets, .. }, Stop { op, place }) =
            (self.sources, self.stop);
        let (node, overflows) = (&fused.nodes[order[op] as usize], Cell::new(0));
        let operand = |net: Net| {
            let value = fused.operands(node).iter().find(|&&value| nets.of(value)[place] == net)?;
            Some((self.read)(slots[*value as usize]))
        };
        for &value in fused.results(node) {
            keep(slots[value as usize], self.value(nets.of(value)[place], &operand, &overflows));
        }
        overflows.get() == 0
    }

    fn value(&self, net: Net, operand: &dyn Fn(Net) -> Option<V>, count: &Cell<u64>) -> V {
        if let Some(value) = operand(net) {
            return value;
        } else if let Some(&at) = self.constants.folded.get(&net) {
            return V::from_number(self.constants.values[at as usize]);
        }
        let Engine { program, datapath, faults, .. } = *self.engine;
        let (read, mut overflows) = (|net| self.value(net, operand, count), Overflows::default());
        let mut value = datapath.fire(net, program.instruction(net), &read, &mut overflows);
        let [start, end] =
            [net, net + 1].map(|net| faults.partition_point(|fault| fault.net < net));
        for fault in Injection::striking(&faults[start..end], self.vector) {
            value = fault.corrupt(value, &read, datapath, &mut overflows);
        }
        count.set(count.get() + overflows.count);
        value
    }
}
