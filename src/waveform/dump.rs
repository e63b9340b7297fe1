//! Clocking a chip, and writing down what changes on each tick.

use std::io::{self, BufWriter, Write};

use vcd::{TimescaleUnit, Writer};

use super::signal::{Flag, Shape, Signal};
use crate::arith::{Kind, Sample};
use crate::circuit::Stage;
use crate::sim::{Chip, Clock, SimError};

/// Nanoseconds in a tick. The clock rises halfway through.
const PERIOD: u64 = 10;

/// A chip being clocked, with every wire recorded. It keeps only the latest values, so a stream
/// may be of any length.
///
/// The inputs change while the clock is low. A unit shows its result from the rising edge on which
/// its stage fired, and holds it until the next vector comes; `s2.valid` tells the two apart.
///
/// ```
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
    clock: Clock<'a, V>,
    vcd: Writer<BufWriter<W>>,
    clk: Flag,
    /// For each stage, from the inputs.
    valid: Vec<Flag>,
    nets: Vec<Signal>,
    out_valid: Flag,
    outputs: Vec<Signal>,
}

impl<'a, V: Sample, W: Write> Waveform<'a, V, W> {
    /// Writes the declarations. `out` needs no buffer of its own.
    pub fn new(chip: &'a Chip<'_, V>, out: W) -> Result<Self, SimError> {
        let clock = chip.clock()?;
        let (program, datapath) = (clock.engine.program, clock.engine.datapath);
        let kind = Kind::of(datapath);
        let mut vcd = Writer::new(BufWriter::new(out));
        // A `$end` in the circuit's name would close the comment.
        let name = program.name().escape_default().to_string().replace('$', "");
        vcd.comment(&format!("{name} in {}", datapath.name()))?;
        vcd.timescale(1, TimescaleUnit::NS)?;
        vcd.add_module("circuit")?;

        let clk = Flag::declare(&mut vcd, "clk")?;
        let (mut valid, mut nets) = (Vec::new(), Vec::new());
        for stage in 0..=program.stages() {
            let flag = if stage == 0 { "in_valid".into() } else { format!("s{stage}.valid") };
            valid.push(Flag::declare(&mut vcd, &flag)?);
            for net in program.stage(Stage(stage)) {
                let shape = Shape::of(kind, Some(net));
                nets.push(Signal::declare(&mut vcd, &program.net_name(net), shape)?);
            }
        }
        let out_valid = Flag::declare(&mut vcd, "out_valid")?;
        let output = |k| Signal::declare(&mut vcd, &format!("y{k}"), Shape::of(kind, None));
        let outputs = (0..program.outputs().len()).map(output).collect::<Result<_, _>>()?;
        vcd.upscope()?;
        vcd.enddefinitions()?;
        Ok(Self { clock, vcd, clk, valid, nets, out_valid, outputs })
    }

    /// One tick, as [`Clock::tick`].
    pub fn tick(&mut self, input: Option<&[V]>) -> Result<Option<Vec<V>>, SimError> {
        let start = self.clock.ticks() * PERIOD;
        let output = self.clock.tick(input)?;

        self.edge(start, false)?;
        self.stage(Stage(0))?;
        if start == 0 {
            self.power_up()?;
        }
        self.edge(start + PERIOD / 2, true)?;
        (1..self.valid.len() as u32).try_for_each(|stage| self.stage(Stage(stage)))?;
        self.out_valid.set(&mut self.vcd, output.is_some())?;
        for (signal, &value) in self.outputs.iter_mut().zip(output.iter().flatten()) {
            signal.set(&mut self.vcd, value)?;
        }
        Ok(output)
    }

    /// Clocks in whole vectors, laid one after another, one on each tick.
    pub fn feed(&mut self, inputs: &[V]) -> Result<(), SimError> {
        let len = self.clock.engine.program.inputs();
        if !inputs.len().is_multiple_of(len) {
            return Err(SimError::Length { samples: inputs.len(), len });
        }
        inputs.chunks(len).try_for_each(|input| self.tick(Some(input)).map(drop))
    }

    /// Ticks until the last vector is out, ends the last tick, and flushes.
    pub fn finish(mut self) -> Result<(), SimError> {
        while self.clock.is_busy() {
            self.tick(None)?;
        }
        self.edge(self.clock.ticks() * PERIOD, false)?;
        Ok(self.vcd.flush()?)
    }

    fn edge(&mut self, time: u64, high: bool) -> io::Result<()> {
        self.vcd.timestamp(time)?;
        self.clk.set(&mut self.vcd, high)
    }

    /// Before the first edge no stage holds a vector.
    fn power_up(&mut self) -> io::Result<()> {
        let mut flags = self.valid.iter_mut().skip(1).chain([&mut self.out_valid]);
        flags.try_for_each(|flag| flag.set(&mut self.vcd, false))
    }

    fn stage(&mut self, stage: Stage) -> io::Result<()> {
        let fired = self.clock.vector_in(stage).is_some();
        self.valid[stage.0 as usize].set(&mut self.vcd, fired)?;
        if fired {
            for net in self.clock.engine.program.stage(stage) {
                self.nets[net as usize].set(&mut self.vcd, self.clock.shown(net))?;
            }
        }
        Ok(())
    }
}

impl<V, W: Write> std::fmt::Debug for Waveform<'_, V, W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Waveform({:?})", self.clock)
    }
}
