//! Clocking a parallel chip, and writing down what changes on each tick.

use std::io::{self, BufWriter, Write};

use vcd::Writer;

use super::signal::{Flag, PERIOD, Shape, Signal, open};
use crate::arith::Sample;
use crate::circuit::Stage;
use crate::sim::{Chip, Clock, SimError};
use crate::sorting::distinct;

pub(super) struct Parallel<'a, V, W: Write> {
    clock: Clock<'a, V>,
    vcd: Writer<BufWriter<W>>,
    clk: Flag,
    /// For each stage, from the inputs.
    valid: Vec<Flag>,
    nets: Vec<Signal>,
    out_valid: Flag,
    outputs: Vec<Signal>,
}

impl<'a, V: Sample, W: Write> Parallel<'a, V, W> {
    pub(super) fn new(chip: &'a Chip<'_, V>, out: W) -> Result<Self, SimError> {
        let clock = chip.clock()?;
        let (program, kind) = (clock.engine.program, clock.engine.datapath.kind());
        let mut vcd = open(clock.engine, out)?;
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

    pub(super) fn tick(&mut self, input: Option<&[V]>) -> Result<Option<Vec<V>>, SimError> {
        let start = self.clock.ticks() * PERIOD;
        // Only a stage that fires now, or fired a tick ago, has anything that changes.
        let mut changing: Vec<Stage> = self.clock.firing_stages().collect();
        let output = self.clock.tick(input)?;
        changing.extend(self.clock.firing_stages());
        let changing = distinct(changing);

        self.edge(start, false)?;
        self.stage(Stage(0))?;
        if start == 0 {
            self.power_up()?;
        }
        self.edge(start + PERIOD / 2, true)?;
        changing.into_iter().try_for_each(|stage| self.stage(stage))?;
        self.out_valid.set(&mut self.vcd, output.is_some())?;
        for (signal, &value) in self.outputs.iter_mut().zip(output.iter().flatten()) {
            signal.set(&mut self.vcd, value)?;
        }
        Ok(output)
    }

    pub(super) fn finish(mut self) -> Result<(), SimError> {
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
