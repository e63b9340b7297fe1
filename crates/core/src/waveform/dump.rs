//! The waveform that callers hold, of a parallel chip or a folded one.

use std::io::Write;

use super::folded::Folded;
use super::parallel::Parallel;
use crate::arith::Sample;
use crate::sim::{Chip, SimError};

/// A chip being clocked, with every wire recorded. It keeps only the latest values, so a stream
/// may be of any length.
///
/// The inputs change while the clock is low. A unit shows its result from the rising edge on which
/// its stage fired, and holds it until the next vector comes; `s2.valid` tells the two apart.
///
/// A [folded](crate::fold) chip has its ports and its physical units instead, with the names and the
/// timing of its Verilog. A word is x while it carries nothing.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Simulator, arith::Modular, waveform::Waveform};
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:4")?, &"mod:17".parse::<Modular>()?)?;
/// let (chip, mut vcd) = (simulator.healthy(), Vec::new());
/// let mut waveform = Waveform::new(&chip, &mut vcd)?;
/// waveform.feed(&[5, 4, 3, 2])?;
/// waveform.finish()?;
/// assert!(String::from_utf8(vcd)?.contains(" s2.add3 $end"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Waveform<'a, V, W: Write> {
    recorder: Recorder<'a, V, W>,
    /// Samples in a vector, and on a tick.
    len: usize,
    lanes: usize,
}

enum Recorder<'a, V, W: Write> {
    Parallel(Box<Parallel<'a, V, W>>),
    Folded(Box<Folded<'a, V, W>>),
}

impl<'a, V: Sample, W: Write> Waveform<'a, V, W> {
    /// Writes the declarations. `out` needs no buffer of its own.
    pub fn new(chip: &'a Chip<'_, V>, out: W) -> Result<Self, SimError> {
        let (program, len) = (chip.engine().program, chip.engine().program.inputs());
        Ok(match &program.binding {
            Some(binding) => Self {
                recorder: Recorder::Folded(Folded::new(chip, out)?.into()),
                len,
                lanes: binding.lanes(),
            },
            None => Self {
                recorder: Recorder::Parallel(Parallel::new(chip, out)?.into()),
                len,
                lanes: len,
            },
        })
    }

    /// One tick, as [`Clock::tick`](crate::sim::Clock::tick); or for a folded chip, as
    /// [`Machine::tick`](crate::sim::Machine::tick).
    pub fn tick(&mut self, input: Option<&[V]>) -> Result<Option<Vec<V>>, SimError> {
        match &mut self.recorder {
            Recorder::Parallel(recorder) => recorder.tick(input),
            Recorder::Folded(recorder) => recorder.tick(input),
        }
    }

    /// Clocks in whole vectors, laid one after another, as fast as the chip takes them.
    pub fn feed(&mut self, inputs: &[V]) -> Result<(), SimError> {
        if !inputs.len().is_multiple_of(self.len) {
            return Err(SimError::Length { samples: inputs.len(), len: self.len });
        }
        for input in inputs.chunks(self.lanes) {
            while matches!(&self.recorder, Recorder::Folded(recorder) if !recorder.is_ready()) {
                self.tick(None)?;
            }
            self.tick(Some(input))?;
        }
        Ok(())
    }

    /// Ticks until the last vector is out, ends the last tick, and flushes.
    pub fn finish(self) -> Result<(), SimError> {
        match self.recorder {
            Recorder::Parallel(recorder) => recorder.finish(),
            Recorder::Folded(recorder) => recorder.finish(),
        }
    }
}

impl<V, W: Write> std::fmt::Debug for Waveform<'_, V, W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Waveform({} samples a tick)", self.lanes)
    }
}
