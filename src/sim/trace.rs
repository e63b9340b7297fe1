//! A table of every wire after every step, to be checked by hand.

use std::collections::HashMap;
use std::io::{self, Write};

use tabwriter::TabWriter;

use super::clock::Clock;
use super::run::SimError;
use crate::arith::Sample;
use crate::circuit::Stage;
use crate::program::{Instruction, Net};

const DIGITS: usize = 6;

pub(super) fn write<V: Sample>(
    clock: Clock<'_, V>,
    inputs: &[V],
    out: impl Write,
) -> Result<(), SimError> {
    let mut vectors = inputs.chunks(clock.engine.program.inputs());
    let mut trace =
        Trace { many: vectors.len() > 1, clock, out: TabWriter::new(out), nets: HashMap::new() };
    while vectors.len() > 0 || trace.clock.is_busy() {
        let output = trace.clock.tick(vectors.next())?;
        trace.tick(output.as_deref())?;
    }
    Ok(())
}

struct Trace<'a, V, W: Write> {
    clock: Clock<'a, V>,
    out: TabWriter<W>,
    /// Whether there are several vectors to tell apart.
    many: bool,
    /// For each vector in the pipeline, the values of its nets so far.
    nets: HashMap<u64, Vec<V>>,
}

impl<V: Sample, W: Write> Trace<'_, V, W> {
    fn tick(&mut self, output: Option<&[V]>) -> io::Result<()> {
        let program = self.clock.engine.program;
        for stage in (0..=program.stages()).map(Stage) {
            let Some(vector) = self.clock.vector_in(stage) else { continue };
            let nets = self.nets.entry(vector).or_default();
            nets.extend(program.stage(stage).map(|net| self.clock.shown(net)));
            self.stage(stage, vector)?;
        }
        if let Some((output, vector)) = output.zip(self.clock.vector_in(Stage(program.stages()))) {
            writeln!(self.out, "Outputs{}\n  output\tfrom\tvalue", self.of_vector(vector))?;
            let scale = largest(output);
            for (k, (&net, value)) in program.outputs().iter().zip(output).enumerate() {
                writeln!(
                    self.out,
                    "  y{k}\t{}\t{}",
                    program.net_name(net),
                    value.tidy(scale, DIGITS)
                )?;
            }
            writeln!(self.out)?;
            self.nets.remove(&vector);
        }
        self.out.flush()
    }

    fn stage(&mut self, stage: Stage, vector: u64) -> io::Result<()> {
        let engine = self.clock.engine;
        let (program, nets) = (engine.program, &self.nets[&vector]);
        let (range, scale) = (program.stage(stage), largest(nets));
        let value = |net: Net| nets[net as usize].tidy(scale, DIGITS);
        let of_vector = self.of_vector(vector);
        if stage == Stage(0) {
            writeln!(self.out, "Inputs{of_vector}\n  wire\tvalue")?;
            range.into_iter().try_for_each(|net| {
                writeln!(self.out, "  {}\t{}", program.net_name(net), value(net))
            })?;
            return writeln!(self.out);
        }

        let adders = range.clone().filter(|&net| program.is_adder(net)).count();
        let multipliers = range.clone().filter_map(|net| program.unit(net)).count() - adders;
        let step = self.clock.ticks();
        writeln!(
            self.out,
            "Step {step}: stage {stage}{of_vector} fires (multipliers: {multipliers}, adders: {adders})"
        )?;
        writeln!(self.out, "  unit\tcomputes\twhich is\tvalue")?;
        for net in range {
            let instruction = program.instruction(net);
            let names = formula(
                instruction,
                |net| program.net_name(net),
                |c| program.constants()[c as usize].to_string(),
            );
            let numbers = formula(
                instruction,
                |net| bracketed(value(net)),
                |c| bracketed(engine.datapath.constants()[c as usize].tidy(0.0, DIGITS)),
            );
            write!(self.out, "  {}\t{names}\t{numbers}\t{}", program.net_name(net), value(net))?;
            let struck =
                engine.faults.iter().any(|fault| fault.net == net && fault.strikes(vector));
            writeln!(self.out, "{}", if struck { "   <- fault" } else { "" })?;
        }
        writeln!(self.out)
    }

    fn of_vector(&self, vector: u64) -> String {
        if self.many { format!(" of vector {vector}") } else { String::new() }
    }
}

fn formula(
    instruction: Instruction,
    net: impl Fn(Net) -> String,
    constant: impl Fn(u32) -> String,
) -> String {
    match instruction {
        Instruction::Input => String::new(),
        Instruction::Constant(c) => constant(c),
        Instruction::Add(u, v) => format!("{} + {}", net(u), net(v)),
        Instruction::Subtract(u, v) => format!("{} - {}", net(u), net(v)),
        Instruction::Multiply(u, c) => format!("{} * {}", constant(c), net(u)),
        Instruction::Product(u, v) => format!("{} * {}", net(u), net(v)),
    }
}

fn bracketed(number: String) -> String {
    if number.contains(['+', '-']) { format!("({number})") } else { number }
}

fn largest<V: Sample>(values: &[V]) -> f64 {
    values.iter().map(|value| value.magnitude()).fold(0.0, f64::max)
}
