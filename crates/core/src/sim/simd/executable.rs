//! A tape together with the ALU of its arithmetic, ready to run vectors.

use std::any::Any;
use std::cell::Cell;
use std::ops::Range;

use super::alu::{self, Alu, Double, Fixed, Isa, Montgomery, Shoup, Single};
use super::ends::Part;
use super::kernel::Kernel;
use super::pack::{Constants, Packed};
use super::patch::{self, Patch, Stop};
use super::regular;
use super::tape::Tape;
use crate::arith::fixed::Word;
use crate::arith::{Datapath, Kind, Sample};
use crate::memory;
use crate::program::Program;
use crate::sim::engine::Engine;

/// What compiling takes for each net, at most.
const BYTES_PER_NET: u64 = 128;

thread_local! {
    /// The slots of this thread's last run, to be used again.
    static MEMORY: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

pub(crate) trait Executable<V>: Send + Sync {
    /// Runs vectors until it meets one that is for the interpreter, and says how many it has run.
    /// The first is number `first` of its stream.
    fn run(&self, engine: &Engine<V>, first: u64, inputs: &[V], outputs: &mut [V]) -> usize;

    /// How many vectors one pass over the tape takes.
    fn vectors_per_pass(&self) -> usize;
}

/// `None` if this processor or arithmetic has no ALU, or if memory is short. The ALUs also have no
/// conjugator, no real input, and no check.
pub(super) fn compile<V: Sample>(
    program: &Program,
    datapath: &dyn Datapath<V>,
) -> Option<Box<dyn Executable<V>>> {
    if program.first_net_with_parts().is_some() || program.has_checks() {
        return None;
    }
    memory::check(program.len() as u64 * BYTES_PER_NET).ok()?;
    let compiled = for_kind(program, datapath.kind(), Constants::of(program, datapath)?)?;
    compiled.downcast().ok().map(|executable| *executable)
}

/// A boxed [`Executable`], for whichever sample that kind of arithmetic has.
fn for_kind(program: &Program, kind: Kind, constants: Constants) -> Option<Box<dyn Any>> {
    let isa: Isa = alu::detect()?;
    match kind {
        Kind::Double => Compiled::boxed(Double::new(isa), program, constants, &[]),
        Kind::Single => Compiled::boxed(Single::new(isa), program, constants, &[]),
        Kind::Fixed(path) => {
            Compiled::boxed(Fixed::new(isa, program, path)?, program, constants, &path.words)
        }
        Kind::Modular(path) => match Shoup::new(isa, path.modulus) {
            Some(alu) => Compiled::boxed(alu, program, constants, &[]),
            None => Compiled::boxed(Montgomery::new(isa, path.modulus)?, program, constants, &[]),
        },
    }
}

struct Compiled<A: Alu> {
    alu: A,
    tape: Tape,
    settings: Vec<A::Setting>,
    constants: Constants,
}

impl<A: Alu> Compiled<A> {
    fn boxed(
        alu: A,
        program: &Program,
        constants: Constants,
        words: &[Word],
    ) -> Option<Box<dyn Any>> {
        let tape = |packed: Packed| Tape::new(program, packed, &constants, words);
        let (mut tape, table) = (regular::within_a_vector(program, A::LANES).and_then(tape))
            .or_else(|| tape(Packed::across_vectors(program, &constants)))?;
        if let Some(head) = tape.head.as_mut().filter(|_| A::FUSES_ENDS) {
            head.find_turn(|start| constants.factors(&table[start]));
        }
        let setting = |setting| alu.setting(&constants.factors(&setting), &setting);
        let settings = table.into_iter().map(setting).collect();
        let executable: Box<dyn Executable<A::Sample>> =
            Box::new(Self { alu, tape, settings, constants });
        Some(Box::new(executable))
    }

    /// `alu` is this one's own, or its bounded twin.
    fn job<'a, B>(&'a self, alu: B, engine: &'a Engine<A::Sample>, stops: &'a [Stop]) -> Job<'a, B>
    where
        B: Alu<Sample = A::Sample, Setting = A::Setting>,
    {
        let Self { tape, settings, constants, .. } = self;
        let has_no_stop =
            |part| stops.iter().all(|stop| tape.runs[tape.run_of(stop.op)].part != part);
        let head = tape.head.as_ref().filter(|_| B::FUSES_ENDS && has_no_stop(Part::Head));
        let tail = tape.tail.as_ref().filter(|_| B::FUSES_ENDS && has_no_stop(Part::Tail));
        Job { alu, kernel: Kernel { tape, settings, head, tail }, constants, engine, stops }
    }
}

/// A tape with the faults of one chip.
struct Job<'a, A: Alu> {
    alu: A,
    kernel: Kernel<'a, A>,
    constants: &'a Constants,
    engine: &'a Engine<'a, A::Sample>,
    stops: &'a [Stop],
}

impl<A: Alu> Job<'_, A> {
    /// As [`Executable::run`].
    fn run(
        &self,
        first: u64,
        inputs: &[A::Sample],
        outputs: &mut [A::Sample],
        memory: &mut [A::Pack],
    ) -> usize {
        let (program, per_pass) =
            (self.engine.program, self.kernel.tape.vectors_per_pass(A::LANES));
        let (mut done, vectors) = (0, inputs.len() / program.inputs());
        let outputs = outputs.chunks_mut(per_pass * program.outputs().len());
        for (inputs, outputs) in inputs.chunks(per_pass * program.inputs()).zip(outputs) {
            crate::cancel::checkpoint();
            let (mut alu, end) = (self.alu, vectors.min(done + per_pass));
            self.kernel.load(&mut alu, inputs, memory);
            if !self.pass(&mut alu, first + done as u64..first + end as u64, memory)
                || !self.kernel.unload(&mut alu, outputs, memory)
            {
                break;
            }
            done = end;
        }
        done
    }

    /// Runs the ops on the vectors that have been loaded. False if a broken unit's op overflows, or
    /// gives a value that the ALU cannot take.
    fn pass(&self, alu: &mut A, vectors: Range<u64>, memory: &mut [A::Pack]) -> bool {
        let Self { kernel, constants, engine, .. } = self;
        let (sources, mut next, mut patches) = (&kernel.tape.sources, 0, Vec::new());
        for at_op in self.stops.chunk_by(|a, b| a.op == b.op) {
            let op = at_op[0].op;
            kernel.run(alu, next..op, memory);
            for &stop in at_op {
                // Lanes differ in their nets or in their vectors, never in both.
                for (lane, vector) in (stop.place..).zip(vectors.clone()) {
                    let read = |slot: u32| A::get(&memory[slot as usize], lane);
                    let patch = Patch { engine, sources, constants, stop, vector, read: &read };
                    if !patch.results(&mut |slot, value| patches.push((slot, lane, value))) {
                        return false;
                    }
                }
            }
            kernel.run(alu, op..op + 1, memory);
            for (slot, lane, value) in patches.drain(..) {
                if !alu.takes(value) {
                    return false;
                }
                A::set(&mut memory[slot as usize], lane, value);
            }
            next = op + 1;
        }
        kernel.run(alu, next..kernel.tape.ops.len(), memory);
        true
    }
}

impl<A: Alu> Executable<A::Sample> for Compiled<A> {
    fn run(
        &self,
        engine: &Engine<A::Sample>,
        first: u64,
        inputs: &[A::Sample],
        outputs: &mut [A::Sample],
    ) -> usize {
        let Some(stops) = patch::stops(&self.tape, engine) else { return 0 };
        let mut memory: Box<Vec<A::Pack>> =
            MEMORY.take().and_then(|memory| memory.downcast().ok()).unwrap_or_default();
        memory.resize(self.tape.memory, self.alu.zero());
        // A dead unit drives zero, which is within the bounds that any word was sized for.
        let done = match self.alu.bounded().filter(|_| engine.faults.iter().all(|f| f.is_zero())) {
            Some(alu) => self.job(alu, engine, &stops).run(first, inputs, outputs, &mut memory),
            None => self.job(self.alu, engine, &stops).run(first, inputs, outputs, &mut memory),
        };
        MEMORY.set(Some(memory));
        done
    }

    fn vectors_per_pass(&self) -> usize {
        self.tape.vectors_per_pass(A::LANES)
    }
}
