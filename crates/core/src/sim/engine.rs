//! The interpreter, which runs every instruction in turn, with a value for every net.

use std::ops::Range;

use super::run::SimError;
use crate::arith::{Datapath, Overflows, Sample};
use crate::circuit::InputKind;
use crate::fault::Injection;
use crate::number::exact;
use crate::program::{Net, Program};

/// A program, its arithmetic, and faults in the order of their nets.
#[derive(Clone, Copy)]
pub(crate) struct Engine<'a, V> {
    pub(crate) program: &'a Program,
    pub(crate) datapath: &'a dyn Datapath<V>,
    pub(crate) faults: &'a [Injection<V>],
}

impl<V: Sample> Engine<'_, V> {
    /// Fills `nets` with the value of every net for one input, the `vector`-th of its stream.
    pub(crate) fn evaluate(
        &self,
        vector: u64,
        input: &[V],
        nets: &mut Vec<V>,
    ) -> Result<Overflows, SimError> {
        nets.resize(self.program.len(), V::default());
        self.load(vector, input, nets)?;
        let mut overflows = Overflows::default();
        self.fire(vector, self.program.nets(), nets, &mut overflows);
        Ok(overflows)
    }

    /// Puts a vector on the input nets.
    pub(crate) fn load(&self, vector: u64, input: &[V], nets: &mut [V]) -> Result<(), SimError> {
        for (index, (&sample, net)) in input.iter().zip(nets).enumerate() {
            *net = wired_part(self.program.input_kind(index), sample)
                .and_then(|sample| self.datapath.input(sample))
                .map_err(|reason| SimError::Input { vector, index, reason })?;
        }
        Ok(())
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

    /// Reads the output vector off the nets.
    pub(crate) fn unload(&self, nets: &[V], output: &mut [V], overflows: &mut Overflows) {
        for (&net, sample) in self.program.outputs().iter().zip(output) {
            *sample = self.datapath.output((net, nets[net as usize]), overflows);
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
