//! One copy of the hardware, perhaps broken, and batches of vectors through it.

use std::io::Write;

use rayon::prelude::*;

use super::clock::Clock;
use super::engine::Engine;
use super::fast::{Plan, Planner};
use super::run::{Run, SimError};
use super::trace;
use crate::arith::{Datapath, Overflows, Sample};
use crate::fault::Injection;
use crate::program::{Program, TooManyRegisters};

/// A batch goes to other threads in pieces of about this many instructions; less is not worth it.
const PIECE: usize = 1 << 19;

/// A [`Simulator`](super::Simulator)'s circuit with some faults in it, or none.
///
/// ```
/// use fft_circuit::{Complex64, Simulator, arith::F64};
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:2")?, &F64)?;
/// let chip = simulator.inject(&["s1.add1".parse()?])?;
/// let [two, five] = [2.0, 5.0].map(Complex64::from);
/// assert_eq!(chip.run(&[two, five])?.outputs, [two + five, Complex64::ZERO]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Chip<'a, V> {
    program: &'a Program,
    datapath: &'a dyn Datapath<V>,
    planner: &'a Planner,
    faults: Vec<Injection<V>>,
}

impl<'a, V: Sample> Chip<'a, V> {
    pub(super) fn new(
        program: &'a Program,
        datapath: &'a dyn Datapath<V>,
        planner: &'a Planner,
        faults: Vec<Injection<V>>,
    ) -> Self {
        Self { program, datapath, planner, faults }
    }

    /// Runs whole vectors, laid one after another. A large batch uses rayon's current thread pool.
    pub fn run(&self, inputs: &[V]) -> Result<Run<V>, SimError> {
        let mut run = Run::default();
        self.resume(0, inputs, &mut run)?;
        Ok(run)
    }

    /// Runs the next part of a stream of which `earlier` vectors have gone before. The outputs
    /// replace those in `run`, reusing its memory; its counts go on to cover the whole stream.
    pub fn resume(&self, earlier: u64, inputs: &[V], run: &mut Run<V>) -> Result<(), SimError> {
        let (n_in, n_out) = (self.program.inputs(), self.program.outputs().len());
        let vectors = whole_vectors(inputs, n_in)?;
        run.outputs.resize(vectors * n_out, V::default());
        let plan = self.planner.plan(vectors, self.program, self.datapath);

        let piece = PIECE.div_ceil(self.program.len());
        let mut overflows = Overflows::default();
        if vectors < 2 * piece || rayon::current_num_threads() == 1 {
            overflows = self.run_piece(plan, earlier, inputs, &mut run.outputs)?;
        } else {
            let pieces =
                inputs.par_chunks(piece * n_in).zip(run.outputs.par_chunks_mut(piece * n_out));
            let results: Vec<Result<Overflows, SimError>> = pieces
                .enumerate()
                .map(|(k, (inputs, outputs))| {
                    self.run_piece(plan, earlier + (k * piece) as u64, inputs, outputs)
                })
                .collect();
            for result in results {
                overflows.append(result?);
            }
        }
        let total = earlier + vectors as u64;
        run.cycles = if total == 0 { 0 } else { u64::from(self.program.stages()) + total - 1 };
        run.overflows += overflows.count;
        run.first_overflow =
            run.first_overflow.or(overflows.first.and_then(|net| self.program.unit(net)));
        Ok(())
    }

    /// The chip with empty registers, ready for its first tick.
    pub fn clock(&self) -> Result<Clock<'_, V>, TooManyRegisters> {
        Clock::new(self.engine())
    }

    /// Clocks the vectors through, and writes a table of what every unit did on every tick.
    pub fn trace(&self, inputs: &[V], out: impl Write) -> Result<(), SimError> {
        whole_vectors(inputs, self.program.inputs())?;
        trace::write(self.clock()?, inputs, out)
    }

    pub(crate) fn engine(&self) -> Engine<'_, V> {
        Engine { program: self.program, datapath: self.datapath, faults: &self.faults }
    }

    fn run_piece(
        &self,
        plan: Option<&Plan>,
        first: u64,
        inputs: &[V],
        outputs: &mut [V],
    ) -> Result<Overflows, SimError> {
        let engine = self.engine();
        let (mut nets, mut overflows) = (Vec::new(), Overflows::default());
        let pairs = inputs
            .chunks(self.program.inputs())
            .zip(outputs.chunks_mut(self.program.outputs().len()));
        for (vector, (input, output)) in (first..).zip(pairs) {
            if !plan.is_some_and(|plan| plan.run(&engine, vector, input, output)) {
                overflows.append(engine.evaluate(vector, input, &mut nets)?);
                engine.unload(&nets, output, &mut overflows);
            }
        }
        Ok(overflows)
    }
}

pub(super) fn whole_vectors<V>(samples: &[V], len: usize) -> Result<usize, SimError> {
    match samples.len() % len {
        0 => Ok(samples.len() / len),
        _ => Err(SimError::Length { samples: samples.len(), len }),
    }
}

impl<V> std::fmt::Debug for Chip<'_, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Chip({}, {} faults)", self.program.name(), self.faults.len())
    }
}
