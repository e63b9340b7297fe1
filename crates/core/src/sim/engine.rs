//! The interpreter, which runs every instruction in turn, with a value for every net.

use std::ops::Range;

use super::run::SimError;
use crate::arith::fixed::Shifts;
use crate::arith::{Datapath, Operand, Overflows, Sample};
use crate::circuit::InputKind;
use crate::fault::{Injection, Strike};
use crate::number::exact;
use crate::program::binding::Part;
use crate::program::{Net, Program};

/// A program, its arithmetic, and faults in the order of their nets.
#[derive(Clone, Copy)]
pub(crate) struct Engine<'a, V> {
    pub(crate) program: &'a Program,
    pub(crate) datapath: &'a dyn Datapath<V>,
    pub(crate) faults: &'a [Injection<V>],
    /// In the order of their vectors, and then of their nets.
    pub(crate) upsets: &'a [Strike],
}

impl<V: Sample> Engine<'_, V> {
    /// Fills `nets` with the value of every net for one input, the `vector`-th of its stream.
    pub(crate) fn evaluate(
        &self,
        vector: u64,
        input: &[V],
        nets: &mut Vec<V>,
    ) -> Result<Overflows, SimError> {
        Ok(self.evaluate_with_exponent(vector, input, nets)?.0)
    }

    /// The same, and in block floating point the vector's exponent.
    pub(crate) fn evaluate_with_exponent(
        &self,
        vector: u64,
        input: &[V],
        nets: &mut Vec<V>,
    ) -> Result<(Overflows, Option<i32>), SimError> {
        nets.resize(self.program.len(), V::default());
        self.load(vector, input, nets)?;
        let mut overflows = Overflows::default();
        let Some(levels) = self.datapath.kind().levels() else {
            self.fire(vector, self.program.nets(), nets, &mut overflows);
            let is_on_stored_input = |fault: &Injection<V>| {
                fault.memory().is_some() && (fault.net as usize) < input.len()
            };
            if self.program.has_checks() && self.faults.iter().any(is_on_stored_input) {
                // A check reads the inputs before any memory has held them.
                self.load(vector, input, nets)?;
                self.fire_each(vector, 0..input.len() as Net, nets);
                self.fire_checks(vector, nets);
            }
            return Ok((overflows, None));
        };
        crate::cancel::checkpoint();
        let mut shifts = levels.start();
        for &net in &levels.order {
            let read = |net: Net| nets[net as usize];
            let (value, _) = self.compute(vector, net, &read, Some(&mut shifts), &mut overflows);
            nets[net as usize] = self.store(vector, (net, value), None).0;
        }
        Ok((overflows, Some(shifts.exponent())))
    }

    /// Puts a vector on the input nets.
    pub(crate) fn load(&self, vector: u64, input: &[V], nets: &mut [V]) -> Result<(), SimError> {
        for (index, (&sample, net)) in input.iter().zip(nets).enumerate() {
            *net = self.input(vector, index, sample)?;
        }
        Ok(())
    }

    /// One sample, as its input passes it on.
    #[inline]
    pub(super) fn input(&self, vector: u64, index: usize, sample: V) -> Result<V, SimError> {
        wired_part(self.program.input_kind(index), sample)
            .and_then(|sample| self.datapath.input(sample))
            .map_err(|reason| SimError::Input { vector, index, reason })
    }

    /// What one unit puts out, and whether a fault struck it.
    pub(crate) fn compute(
        &self,
        vector: u64,
        net: Net,
        read: &dyn Fn(Net) -> V,
        shifts: Option<&mut Shifts>,
        overflows: &mut Overflows,
    ) -> (V, bool) {
        let (datapath, instruction) = (self.datapath, self.program.instruction(net));
        let shift = shifts.as_ref().map_or(0, |shifts| shifts.of(net));
        let is_upset = self.is_upset(vector);
        let as_stored =
            |u: Net| if u == net { read(u) } else { self.as_read_by(vector, net, (u, read(u))) };
        let read: &dyn Fn(Net) -> V = if is_upset { &as_stored } else { read };
        let mut result = match is_upset {
            true => (
                self.fire_upset(vector, net, (read, shift), overflows),
                self.is_struck(vector, net),
            ),
            false => (datapath.fire_shifted(net, instruction, read, shift, overflows), false),
        };
        for fault in self.faults_on(net, vector).filter(|fault| fault.memory().is_none()) {
            result = (fault.corrupt(result.0, read, datapath, overflows), true);
        }
        if let Some(shifts) = shifts {
            shifts.measure(net, result.0.to_complex());
        }
        result
    }

    /// A net's value after it has been stored in a memory, and whether a fault struck it there. If
    /// `memory` is `None`, the faults of every memory that stores the net apply.
    pub(super) fn store(
        &self,
        vector: u64,
        (net, given): Operand<V>,
        memory: Option<Part>,
    ) -> (V, bool) {
        let is_there = |own: Part| memory.is_none_or(|only| only == own);
        let faults =
            self.faults_on(net, vector).filter(|fault| fault.memory().is_some_and(is_there));
        faults.fold((given, false), |(value, _), fault| {
            (fault.corrupt(value, &|_| given, self.datapath, &mut Overflows::default()), true)
        })
    }

    fn faults_on(&self, net: Net, vector: u64) -> impl Iterator<Item = &Injection<V>> {
        let later = &self.faults[self.faults.partition_point(|fault| fault.net < net)..];
        let on_net = later.iter().take_while(move |fault| fault.net == net);
        on_net.filter(move |fault| fault.strikes(vector))
    }

    /// Fails in block floating point, for work that needs every vector to have the same scale.
    pub(crate) fn check_one_scale(&self, work: &'static str) -> Result<(), SimError> {
        self.datapath.kind().levels().map_or(Ok(()), |_| Err(SimError::BlockFloatingPoint(work)))
    }

    /// Runs a range of instructions, pausing at each broken unit to spoil its result.
    pub(super) fn fire(
        &self,
        vector: u64,
        range: Range<Net>,
        nets: &mut [V],
        overflows: &mut Overflows,
    ) {
        crate::cancel::checkpoint();
        if self.is_upset(vector) {
            for net in range {
                let value = self.compute(vector, net, &|u| nets[u as usize], None, overflows).0;
                nets[net as usize] = self.store(vector, (net, value), None).0;
                for fault in self.faults_on(net, vector).filter(|fault| fault.crossed().is_some()) {
                    fault.strike(nets, self.datapath, overflows);
                }
            }
            return;
        }
        let mut next = range.start;
        for fault in
            Injection::striking(self.faults, vector).filter(|fault| range.contains(&fault.net))
        {
            self.datapath.run(self.program, next..fault.net + 1, nets, overflows);
            fault.strike(nets, self.datapath, overflows);
            next = fault.net + 1;
        }
        self.datapath.run(self.program, next..range.end, nets, overflows);
    }

    /// Computes the checks of a folded core, once `nets` has its inputs and its data outputs.
    pub(super) fn fire_checks(&self, vector: u64, nets: &mut [V]) {
        self.fire_each(vector, self.program.nets().filter(|&net| self.program.is_check(net)), nets);
    }

    /// Fires some units, and passes their results through no memory.
    fn fire_each(&self, vector: u64, units: impl Iterator<Item = Net>, nets: &mut [V]) {
        for net in units {
            let read = |u: Net| nets[u as usize];
            nets[net as usize] =
                self.compute(vector, net, &read, None, &mut Overflows::default()).0;
        }
    }

    /// A net's value on its output port.
    #[inline]
    pub(crate) fn output(&self, vector: u64, from: Operand<V>, overflows: &mut Overflows) -> V {
        if self.upsets.is_empty() {
            return self.datapath.output(from, overflows);
        }
        self.on_port(vector, None, from, overflows)
    }

    /// Reads the output vector off the nets.
    pub(crate) fn unload(
        &self,
        vector: u64,
        nets: &[V],
        output: &mut [V],
        overflows: &mut Overflows,
    ) {
        for (&net, sample) in self.program.outputs().iter().zip(output) {
            *sample = self.output(vector, (net, nets[net as usize]), overflows);
        }
    }
}

/// What an input of this kind passes on of a sample, or why it refuses it.
fn wired_part<V: Sample>(kind: InputKind, sample: V) -> Result<V, String> {
    match V::as_complex(&[sample]) {
        Some(&[z]) if kind == InputKind::Real && z.im != 0.0 => Err(format!(
            "{} has an imaginary part, but the circuit takes real inputs; give it real samples, \
             or use a complex transform such as fft",
            exact(z)
        )),
        _ if kind == InputKind::Complex => Ok(sample),
        _ => Ok(sample.real_part()),
    }
}
