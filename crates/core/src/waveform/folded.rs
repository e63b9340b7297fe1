//! Clocking a folded chip, and writing down its ports and its physical units.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use vcd::Writer;

use super::signal::{Bus, Flag, PERIOD, Shape, Signal, open};
use crate::arith::fixed::EXPONENT_BITS;
use crate::arith::{Kind, Sample};
use crate::program::binding::{Binding, Part};
use crate::sim::{Chip, Machine, SimError};

pub(super) struct Folded<'a, V, W: Write> {
    machine: Machine<'a, V>,
    vcd: Writer<BufWriter<W>>,
    clk: Flag,
    inputs: Side,
    outputs: Side,
    out_last: Flag,
    overflow: Flag,
    /// Only an in-place core has this port.
    in_ready: Option<Flag>,
    /// Only a core in block floating point has this port.
    out_exponent: Option<Signal>,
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
        binding: &Binding,
        is_real: bool,
    ) -> io::Result<Self> {
        let lanes = binding.lanes();
        let (valid, bus) = (
            Flag::declare(vcd, &format!("{side}_valid"))?,
            Bus::declare(vcd, side, shape, lanes, is_real)?,
        );
        // An in-place core has one sample on each port, but floating point has no ports.
        let has_lanes =
            matches!(binding, Binding::Streaming(_)) || matches!(shape, Shape::Floating);
        let lanes = (0..lanes)
            .filter(|_| has_lanes)
            .map(|lane| Signal::declare(vcd, &format!("{side}_lane{lane}"), shape));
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
        let inputs = Side::declare(
            &mut vcd,
            "in",
            input,
            binding,
            machine.engine().program.has_real_inputs(),
        )?;
        let in_place = machine.engine().program.in_place();
        let in_ready = in_place.map(|_| Flag::declare(&mut vcd, "in_ready")).transpose()?;
        let mut units = BTreeMap::new();
        for part in binding.parts().into_iter().filter(|part| !part.kind.is_memory()) {
            let nets = binding.nets(part);
            let shape = Shape::of(kind, Some(nets[0]));
            let follows_inputs = matches!(binding, Binding::Streaming(core) if core.steps[core.step_of(nets[0])].first_tick == 1);
            units.insert(
                part,
                Unit { signal: Signal::declare(&mut vcd, &part.stem(), shape)?, follows_inputs },
            );
        }
        let outputs = Side::declare(&mut vcd, "out", Shape::of(kind, None), binding, false)?;
        let (out_last, overflow) =
            (Flag::declare(&mut vcd, "out_last")?, Flag::declare(&mut vcd, "overflow")?);
        let exponent = |_| Signal::declare(&mut vcd, "out_exponent", Shape::Residue(EXPONENT_BITS));
        let out_exponent = kind.levels().map(exponent).transpose()?;
        vcd.upscope()?;
        vcd.enddefinitions()?;
        Ok(Self {
            machine,
            vcd,
            clk,
            inputs,
            outputs,
            out_last,
            overflow,
            in_ready,
            out_exponent,
            units,
        })
    }

    pub(super) fn is_ready(&self) -> bool {
        self.machine.is_ready()
    }

    /// What comes from registers changed on the rising edge before this tick's inputs did.
    pub(super) fn tick(&mut self, input: Option<&[V]>) -> Result<Option<Vec<V>>, SimError> {
        let (start, is_ready) = (self.machine.ticks() * PERIOD, self.is_ready());
        let loaded = input.map(|input| self.machine.load(input)).transpose()?;
        let output = self.machine.tick(input)?;

        self.vcd.timestamp(start.saturating_sub(PERIOD / 2))?;
        self.clk.set(&mut self.vcd, start > 0)?;
        self.units(false)?;
        self.in_ready.iter_mut().try_for_each(|flag| flag.set(&mut self.vcd, is_ready))?;
        self.outputs.set(&mut self.vcd, output.as_ref().map(|beat| &beat.samples[..]))?;
        self.out_last.set(&mut self.vcd, output.as_ref().is_some_and(|beat| beat.is_last))?;
        self.overflow.set(&mut self.vcd, output.as_ref().is_some_and(|beat| beat.overflowed))?;
        match (&mut self.out_exponent, output.as_ref().and_then(|beat| beat.exponent)) {
            (Some(signal), Some(exponent)) => {
                signal.set(&mut self.vcd, u64::from(exponent as u8))?
            }
            (Some(signal), None) => signal.clear(&mut self.vcd)?,
            (None, _) => {}
        }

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
