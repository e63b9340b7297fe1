//! What the physical units make of their operands, faults included.

use rustc_hash::FxHashMap;

use crate::arith::fixed::{Levels, Shifts};
use crate::arith::{Operand, Overflows, Sample};
use crate::program::Net;
use crate::program::binding::Part;
use crate::sim::engine::Engine;

/// Something that a part did on a tick.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Event<V> {
    /// An adder or a rotator, or the word of a memory that was written.
    pub(crate) part: Part,
    pub(crate) net: Net,
    pub(crate) vector: u64,
    pub(crate) operands: [Operand<V>; 2],
    pub(crate) value: V,
    pub(crate) is_struck: bool,
    /// In block floating point, the bits by which an adder shifted its sum.
    pub(crate) shift: u8,
}

pub(super) struct Units<'a, V> {
    pub(super) engine: Engine<'a, V>,
    /// For each vector inside that has had any.
    pub(super) overflows: FxHashMap<u64, Overflows>,
    /// Those of the last tick, if someone is watching.
    pub(super) events: Option<Vec<Event<V>>>,
    /// In block floating point, the shifts of the vector that the core is working on.
    pub(super) shifts: Option<Shifts<'a>>,
    /// If there are checks: for each vector inside, the nets that they have read so far.
    pub(super) checked: FxHashMap<u64, Vec<V>>,
}

impl<V: Sample> Units<'_, V> {
    /// Has a unit work out a net from the operands that have reached it.
    pub(super) fn fire(
        &mut self,
        part: Option<Part>,
        vector: u64,
        net: Net,
        operands: [Operand<V>; 2],
    ) -> V {
        let read = |operand: Net| operands[usize::from(operand != operands[0].0)].1;
        let (shifts, mut overflows) = (self.shifts.as_mut(), Overflows::default());
        let (value, is_struck) = self.engine.compute(vector, net, &read, shifts, &mut overflows);
        self.note(vector, overflows);
        if (net as usize) < self.engine.program.inputs() {
            self.show_to_checks(vector, (net, value));
        }
        if let Some((events, part)) = self.events.as_mut().zip(part) {
            let shift = self.shifts.as_ref().map_or(0, |shifts| shifts.of(net));
            events.push(Event { part, net, vector, operands, value, is_struck, shift });
        }
        value
    }

    /// What a word of a memory holds after a net is written to it.
    pub(super) fn store(&mut self, word: Part, vector: u64, (net, given): Operand<V>) -> V {
        let (value, is_struck) = self.engine.store(vector, (net, given), Some(word.whole()));
        if let Some(events) = &mut self.events {
            let operands = [(net, given); 2];
            events.push(Event { part: word, net, vector, operands, value, is_struck, shift: 0 });
        }
        value
    }

    pub(super) fn start_vector(&mut self) {
        self.shifts = self.engine.datapath.kind().levels().map(Levels::start);
    }

    /// A net's value in the outputs' format.
    pub(super) fn round(&mut self, vector: u64, from: Operand<V>) -> V {
        let mut overflows = Overflows::default();
        let value = self.engine.output(vector, from, &mut overflows);
        self.show_to_checks(vector, from);
        if overflows.count > 0 {
            let known = self.overflows.entry(vector).or_default();
            known.append(overflows);
        }
        value
    }

    fn show_to_checks(&mut self, vector: u64, (net, value): Operand<V>) {
        let program = self.engine.program;
        if program.has_checks() {
            self.checked.entry(vector).or_insert_with(|| vec![V::default(); program.len()])
                [net as usize] = value;
        }
    }

    /// The checksums of a vector that has left.
    pub(super) fn checksums(&mut self, vector: u64) -> Vec<V> {
        let Some(mut nets) = self.checked.remove(&vector) else { return Vec::new() };
        self.engine.fire_checks(vector, &mut nets);
        let on_port = |&net: &Net| {
            self.engine.output(vector, (net, nets[net as usize]), &mut Overflows::default())
        };
        self.engine.program.checksums().iter().map(on_port).collect()
    }

    /// The first overflow is the first in the graph's order, as it is when the graph is run.
    fn note(&mut self, vector: u64, overflows: Overflows) {
        if let Some(net) = overflows.first {
            let known = self.overflows.entry(vector).or_default();
            known.count += overflows.count;
            known.first = Some(known.first.map_or(net, |first| first.min(net)));
        }
    }
}
