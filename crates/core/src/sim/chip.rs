//! One copy of the hardware, perhaps broken, and batches of vectors through it.

use std::io::Write;

use rayon::prelude::*;

use super::clock::Clock;
use super::engine::Engine;
use super::folded::{self, Machine};
use super::run::{Run, SimError};
use super::simd::{Compiler, Executable};
use super::{rounding, trace};
use crate::arith::{Datapath, Overflows, Sample};
use crate::fault::{Injection, Strike};
use crate::memory;
use crate::program::{Program, TooManyRegisters};

/// A batch goes to other threads in pieces of about this many instructions; less is not worth it.
const PIECE: usize = 1 << 19;

/// A [`Simulator`](super::Simulator)'s circuit with some faults in it, or none.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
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
    compiler: &'a Compiler<V>,
    faults: Vec<Injection<V>>,
    upsets: Vec<Strike>,
}

impl<'a, V: Sample> Chip<'a, V> {
    pub(super) fn new(
        program: &'a Program,
        datapath: &'a dyn Datapath<V>,
        compiler: &'a Compiler<V>,
        faults: Vec<Injection<V>>,
    ) -> Self {
        Self { program, datapath, compiler, faults, upsets: Vec::new() }
    }

    pub(super) fn with_upsets(self, mut upsets: Vec<Strike>) -> Self {
        crate::sorting::sort_by_key(&mut upsets, |strike| (strike.vector, strike.net));
        Self { upsets, ..self }
    }

    /// Runs whole vectors, laid one after another. A large batch uses rayon's current thread pool.
    pub fn run(&self, inputs: &[V]) -> Result<Run<V>, SimError> {
        let mut run = Run::default();
        self.resume(0, inputs, &mut run)?;
        Ok(run)
    }

    /// Runs the next part of a stream of which `earlier` vectors have gone before. The outputs
    /// replace those in `run`, reusing its memory; its counts go on to cover the whole stream.
    #[inline(never)]
    pub fn resume(&self, earlier: u64, inputs: &[V], run: &mut Run<V>) -> Result<(), SimError> {
        let (n_in, n_out) = (self.program.inputs(), self.program.outputs().len());
        let vectors = whole_vectors(inputs, n_in)?;
        let more = (vectors * n_out).saturating_sub(run.outputs.capacity());
        memory::check((more * size_of::<V>()) as u64)?;
        run.outputs.resize(vectors * n_out, V::default());
        run.exponents.clear();
        if self.datapath.kind().levels().is_some() {
            return self.resume_in_blocks(earlier, inputs, run);
        }
        let simd = self
            .compiler
            .executable(vectors, self.program, self.datapath)
            .filter(|_| self.upsets.is_empty());

        let per_pass = simd.map_or(1, Executable::vectors_per_pass);
        let piece = PIECE.div_ceil(self.program.len()).next_multiple_of(per_pass);
        let mut overflows = Overflows::default();
        if vectors < 2 * piece || rayon::current_num_threads() == 1 {
            overflows = self.run_piece(simd, earlier, inputs, &mut run.outputs)?;
        } else {
            let pieces =
                inputs.par_chunks(piece * n_in).zip(run.outputs.par_chunks_mut(piece * n_out));
            let results: Vec<Result<Overflows, SimError>> = pieces
                .enumerate()
                .map(|(k, (inputs, outputs))| {
                    self.run_piece(simd, earlier + (k * piece) as u64, inputs, outputs)
                })
                .collect();
            for result in results {
                overflows.append(result?);
            }
        }
        self.count(run, earlier + vectors as u64, overflows);
        Ok(())
    }

    /// For each output that [`resume`](Self::resume) gives, a bound on its own floating-point
    /// rounding error. In fixed point and modulo M, where every bit is meant, it is 0.
    pub fn rounding_errors(&self, earlier: u64, inputs: &[V]) -> Result<Vec<f64>, SimError> {
        let vectors = whole_vectors(inputs, self.program.inputs())?;
        if self.datapath.kind().roundoff() == 0.0 {
            return Ok(vec![0.0; vectors * self.program.outputs().len()]);
        }
        let (engine, mut nets, mut bounds) = (self.engine(), Vec::new(), Vec::new());
        for (vector, input) in (earlier..).zip(inputs.chunks(self.program.inputs())) {
            engine.evaluate(vector, input, &mut nets)?;
            let errors = engine.rounding_errors(vector, &nets);
            bounds.extend(self.program.outputs().iter().map(|&net| errors[net as usize]));
        }
        Ok(bounds)
    }

    /// The position of the first output that has lost most of its digits to floating-point rounding,
    /// given the [`rounding_errors`](Self::rounding_errors) of some inputs and their outputs.
    pub fn lost_output(&self, inputs: &[V], outputs: &[V], errors: &[f64]) -> Option<usize> {
        let (len_in, len_out) = (self.program.inputs(), self.program.outputs().len());
        let vectors =
            inputs.chunks(len_in).zip(outputs.chunks(len_out).zip(errors.chunks(len_out)));
        vectors.enumerate().find_map(|(vector, (input, (output, errors)))| {
            Some(
                vector * len_out
                    + rounding::lost_output(self.datapath.kind(), input, output, errors)?,
            )
        })
    }

    /// The chip with empty registers, ready for its first tick. It has a unit for each net, whether
    /// or not the design has been folded.
    pub fn clock(&self) -> Result<Clock<'_, V>, TooManyRegisters> {
        Clock::new(self.engine())
    }

    /// The [folded](super::Simulator::fold) chip just after a reset, ready for its first tick.
    pub fn machine(&self) -> Result<Machine<'_, V>, SimError> {
        Machine::new(self.engine(), 0)
    }

    /// As [`resume`](Self::resume), with the same results, but by clocking the
    /// [`machine`](Self::machine) and not by running the graph.
    pub fn resume_folded(
        &self,
        earlier: u64,
        inputs: &[V],
        run: &mut Run<V>,
    ) -> Result<(), SimError> {
        let vectors = whole_vectors(inputs, self.program.inputs())?;
        memory::check(size_of_val(inputs) as u64)?;
        let overflows = Machine::new(self.engine(), earlier)?.run(inputs, run)?;
        self.count(run, earlier + vectors as u64, overflows);
        Ok(())
    }

    /// Clocks the vectors through, and writes a table of what every unit did on every tick.
    pub fn trace(&self, inputs: &[V], out: impl Write) -> Result<(), SimError> {
        whole_vectors(inputs, self.program.inputs())?;
        match self.program.binding {
            Some(_) => folded::trace(self.machine()?, inputs, out),
            None => trace::write(self.clock()?, inputs, out),
        }
    }

    pub(crate) fn flips_bits(&self) -> bool {
        !self.upsets.is_empty() || self.faults.iter().any(Injection::changes_a_bit)
    }

    pub(crate) fn engine(&self) -> Engine<'_, V> {
        Engine {
            program: self.program,
            datapath: self.datapath,
            faults: &self.faults,
            upsets: &self.upsets,
        }
    }

    /// Brings a run's counts up to so many vectors.
    fn count(&self, run: &mut Run<V>, vectors: u64, overflows: Overflows) {
        run.cycles = self.program.timing().cycles(vectors);
        run.overflows += overflows.count;
        run.first_overflow =
            run.first_overflow.or(overflows.first.and_then(|net| self.program.unit(net)));
    }

    /// Block floating point has no SIMD path, since its shifts depend on the values.
    fn resume_in_blocks(
        &self,
        earlier: u64,
        inputs: &[V],
        run: &mut Run<V>,
    ) -> Result<(), SimError> {
        let (engine, mut nets, mut overflows) = (self.engine(), Vec::new(), Overflows::default());
        let outputs = run.outputs.chunks_mut(self.program.outputs().len());
        for ((vector, input), output) in
            (earlier..).zip(inputs.chunks(self.program.inputs())).zip(outputs)
        {
            let (own, exponent) = engine.evaluate_with_exponent(vector, input, &mut nets)?;
            overflows.append(own);
            engine.unload(vector, &nets, output, &mut overflows);
            run.exponents.extend(exponent);
        }
        self.count(run, earlier + run.exponents.len() as u64, overflows);
        Ok(())
    }

    fn run_piece(
        &self,
        simd: Option<&dyn Executable<V>>,
        first: u64,
        inputs: &[V],
        outputs: &mut [V],
    ) -> Result<Overflows, SimError> {
        let engine = self.engine();
        let (mut nets, mut overflows) = (Vec::new(), Overflows::default());
        let (n_in, n_out) = (self.program.inputs(), self.program.outputs().len());
        let mut done = 0;
        loop {
            if let Some(simd) = simd {
                let (inputs, outputs) = (&inputs[done * n_in..], &mut outputs[done * n_out..]);
                done += simd.run(&engine, first + done as u64, inputs, outputs);
            }
            let Some(input) = inputs[done * n_in..].get(..n_in) else { return Ok(overflows) };
            overflows.append(engine.evaluate(first + done as u64, input, &mut nets)?);
            engine.unload(
                first + done as u64,
                &nets,
                &mut outputs[done * n_out..][..n_out],
                &mut overflows,
            );
            done += 1;
        }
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
        let path = if self.compiler.has_compiled() { "SIMD" } else { "interpreted" };
        write!(f, "Chip({}, {} faults, {path})", self.program.name(), self.faults.len())
    }
}
