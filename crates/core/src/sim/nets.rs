//! Every net of a design by name, and the values on them.

use super::chip::{Chip, whole_vectors};
use super::run::SimError;
use super::simulator::Simulator;
use crate::arith::{Overflows, Sample};
use crate::circuit::{Constant, Place};
use crate::memory;

/// An input, a constant, or the result of a unit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NamedNet {
    /// `a3`, `s2.add5`, `s2.mul7`, or for a constant its place.
    pub name: String,
    /// `input`, `constant`, `add`, `subtract`, `multiply`, `product` or `conjugate`.
    pub operation: &'static str,
    /// Its stage and row.
    pub place: Place,
    /// The positions, among [`Simulator::nets`], of the nets that it reads.
    pub operands: Vec<usize>,
    /// The value of a constant, or the factor of a multiplier by a constant.
    pub constant: Option<Constant>,
}

impl<V: Sample> Simulator<V> {
    /// Every net, each after those that it reads.
    pub fn nets(&self) -> impl ExactSizeIterator<Item = NamedNet> {
        let program = &self.program;
        program.nets().map(|net| {
            crate::cancel::checkpoint();
            let instruction = program.instruction(net);
            let (operation, constant) = instruction.name_and_constant();
            NamedNet {
                name: program.net_name(net),
                operation,
                place: program.place(net),
                operands: instruction.operands().map(|operand| operand as usize).collect(),
                constant: constant.map(|constant| program.constants()[constant as usize]),
            }
        })
    }

    /// For each output, the position among [`nets`](Self::nets) of the net that drives it.
    pub fn output_nets(&self) -> impl Iterator<Item = usize> {
        self.program.outputs().iter().map(|&net| net as usize)
    }
}

impl<V: Sample> Chip<'_, V> {
    /// For each vector: the value on each of the design's [nets](Simulator::nets), and then its
    /// outputs. `earlier` vectors of the stream have gone before.
    ///
    /// ```
    /// # use fft_circuit_core as fft_circuit;
    /// use fft_circuit::{Simulator, arith::Modular};
    ///
    /// let simulator = Simulator::new(&fft_circuit::build("fft:2")?, &"mod:17".parse::<Modular>()?)?;
    /// let names: Vec<String> = simulator.nets().map(|net| net.name).collect();
    /// assert_eq!(names, ["a0", "a1", "s1.mul1", "s1.add0", "s1.add1"]);
    /// assert_eq!(simulator.healthy().net_values(0, &[5, 2])?, [5, 2, 2, 7, 3, 7, 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline(never)]
    pub fn net_values(&self, earlier: u64, inputs: &[V]) -> Result<Vec<V>, SimError> {
        let engine = self.engine();
        let (program, mut nets) = (engine.program, Vec::new());
        let len = (program.len() + program.outputs().len())
            .saturating_mul(whole_vectors(inputs, program.inputs())?);
        memory::check(len.saturating_mul(size_of::<V>()) as u64)?;
        let mut values = Vec::with_capacity(len);
        let mut outputs = vec![V::default(); program.outputs().len()];
        for (vector, input) in (earlier..).zip(inputs.chunks(program.inputs())) {
            engine.evaluate(vector, input, &mut nets)?;
            engine.unload(vector, &nets, &mut outputs, &mut Overflows::default());
            values
                .extend((0..).zip(&nets).map(|(net, &value)| engine.datapath.shown((net, value))));
            values.extend(&outputs);
        }
        Ok(values)
    }
}
