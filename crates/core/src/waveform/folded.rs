//! Clocking a folded chip, and writing down its ports and its physical units.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use vcd::Writer;

use super::signal::{Bus, Flag, PERIOD, Shape, Signal, open};
use crate::arith::{Kind, Sample};
use crate::program::binding::{Part, PartKind};
use crate::sim::{Chip, Machine, SimError};

pub(super) struct Folded<'a, V, W: Write> {
    machine: Machine<'a, V>,
    vcd: Writer<BufWriter<W>>,
    clk: Flag,
    inputs: Side,
    outputs: Side,
    out_last: Flag,
    overflow: Flag,
    units: BTreeMap<Part, Unit>,
}

struct Unit {
    signal: Signal,
    /// Whether no register parts it from the inputs, so that it changes when they do.
    follows_inputs: bool,
}

/// The ports of one side, both as the core has them and lane by lane.
struct Side {
    valid: Flag,
    bus: Bus,
    lanes: Vec<Signal>,
}

impl Side {
    fn declare(
        vcd: &mut Writer<impl Write>,
        side: &str,
        shape: Shape,
        lanes: usize,
    ) -> io::Result<Self> {
        let (valid, bus) =
            (Flag::declare(vcd, &format!("{side}_valid"))?, Bus::declare(vcd, side, shape, lanes)?);
        let lanes =
            (0..lanes).map(|lane| Signal::declare(vcd, &format!("{side}_lane{lane}"), shape));
        Ok(Self { valid, bus, lanes: lanes.collect::<io::Result<_>>()? })
    }

    fn set<V: Sample>(
        &mut self,
        vcd: &mut Writer<impl Write>,
        samples: Option<&[V]>,
    ) -> io::Result<()> {
        self.valid.set(vcd, samples.is_some())?;
        self.bus.set(vcd, samples.unwrap_or_default())?;
        for (lane, signal) in self.lanes.iter_mut().enumerate() {
            match samples {
                Some(samples) => signal.set(vcd, samples[lane])?,
                None => signal.clear(vcd)?,
            }
        }
        Ok(())
    }
}

impl<'a, V: Sample, W: Write> Folded<'a, V, W> {
    pub(super) fn new(chip: &'a Chip<'_, V>, out: W) -> Result<Self, SimError> {
        let mut machine = chip.machine()?;
        machine.watch();
        let (binding, kind) = (machine.binding, machine.engine().datapath.kind());
        let mut vcd = open(machine.engine(), out)?;
        let clk = Flag::declare(&mut vcd, "clk")?;
        let input = if let Kind::Fixed(path) = kind {
            Shape::Fixed(path.format.input())
        } else {
            Shape::of(kind, None)
        };
        let inputs = Side::declare(&mut vcd, "in", input, binding.lanes)?;
        let mut units = BTreeMap::new();
        for (part, site) in
            binding.parts().into_iter().filter(|(part, _)| part.kind != PartKind::Delay)
        {
            let shape = Shape::of(kind, Some(binding.nets(part, site)[0]));
            let follows_inputs = binding.steps[site.step].first_tick == 1;
            units.insert(
                part,
                Unit { signal: Signal::declare(&mut vcd, &part.stem(), shape)?, follows_inputs },
            );
        }
        let outputs = Side::declare(&mut vcd, "out", Shape::of(kind, None), binding.lanes)?;
        let (out_last, overflow) =
            (Flag::declare(&mut vcd, "out_last")?, Flag::declare(&mut vcd, "overflow")?);
        vcd.upscope()?;
        vcd.enddefinitions()?;
        Ok(Self { machine, vcd, clk, inputs, outputs, out_last, overflow, units })
    }

    /// What comes from registers changed on the rising edge before this tick's inputs did.
    pub(super) fn tick(&mut self, input: Option<&[V]>) -> Result<Option<Vec<V>>, SimError> {
        let start = self.machine.ticks() * PERIOD;
        let loaded = input.map(|input| self.machine.load(input)).transpose()?;
        let output = self.machine.tick(input)?;

        self.vcd.timestamp(start.saturating_sub(PERIOD / 2))?;
        self.clk.set(&mut self.vcd, start > 0)?;
        self.units(false)?;
        self.outputs.set(&mut self.vcd, output.as_ref().map(|beat| &beat.samples[..]))?;
        self.out_last.set(&mut self.vcd, output.as_ref().is_some_and(|beat| beat.is_last))?;
        self.overflow.set(&mut self.vcd, output.as_ref().is_some_and(|beat| beat.overflowed))?;

        if start > 0 {
            self.vcd.timestamp(start)?;
        }
        self.clk.set(&mut self.vcd, false)?;
        self.inputs.set(&mut self.vcd, loaded.as_deref())?;
        self.units(true)?;
        Ok(output.map(|beat| beat.samples))
    }

    /// One more tick shows the outputs going idle.
    pub(super) fn finish(mut self) -> Result<(), SimError> {
        while self.machine.is_busy() {
            self.tick(None)?;
        }
        self.tick(None)?;
        Ok(self.vcd.flush()?)
    }

    fn units(&mut self, following_inputs: bool) -> io::Result<()> {
        let (datapath, mut values) = (self.machine.engine().datapath, BTreeMap::new());
        values.extend(
            self.machine.events().iter().map(|event| (event.part, (event.net, event.value))),
        );
        for (part, unit) in
            self.units.iter_mut().filter(|(_, unit)| unit.follows_inputs == following_inputs)
        {
            match values.get(part) {
                Some(&on) => unit.signal.set(&mut self.vcd, datapath.shown(on))?,
                None => unit.signal.clear(&mut self.vcd)?,
            }
        }
        Ok(())
    }
}
