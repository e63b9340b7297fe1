//! A table of every wire after every step, to be checked by hand.

use std::collections::HashMap;
use std::io::{self, Write};

use tabwriter::TabWriter;

use super::clock::Clock;
use super::run::SimError;
use crate::arith::Sample;
use crate::circuit::{Stage, UnitKind};
use crate::program::{Instruction, Net};

pub(super) const DIGITS: usize = 6;

pub(super) fn write<V: Sample>(
    clock: Clock<'_, V>,
    inputs: &[V],
    out: impl Write,
) -> Result<(), SimError> {
    let mut vectors = inputs.chunks(clock.engine.program.inputs());
    let (many, out) = (vectors.len() > 1, TabWriter::new(out));
    let mut trace = Trace { many, clock, out, nets: HashMap::new(), errors: HashMap::new() };
    for vector in 0.. {
        let input = vectors.next();
        if let Some(input) = input {
            let (engine, mut nets) = (trace.clock.engine, Vec::new());
            engine.evaluate(vector, input, &mut nets)?;
            trace.errors.insert(vector, engine.rounding_errors(vector, &nets));
        } else if !trace.clock.is_busy() {
            break;
        }
        let output = trace.clock.tick(input)?;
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
    /// And the rounding error of each net, so that none is printed as a value.
    errors: HashMap<u64, Vec<f64>>,
}

impl<V: Sample, W: Write> Trace<'_, V, W> {
    fn tick(&mut self, output: Option<&[V]>) -> io::Result<()> {
        let program = self.clock.engine.program;
        let stages: Vec<Stage> = [Stage(0)].into_iter().chain(self.clock.firing_stages()).collect();
        for stage in stages {
            let Some(vector) = self.clock.vector_in(stage) else { continue };
            let nets = self.nets.entry(vector).or_default();
            nets.extend(program.stage(stage).map(|net| self.clock.shown(net)));
            self.stage(stage, vector)?;
        }
        if let Some((output, vector)) = output.zip(self.clock.vector_in(Stage(program.stages()))) {
            writeln!(self.out, "Outputs{}\n  output\tfrom\tvalue", self.of_vector(vector))?;
            let errors = self.errors.remove(&vector).unwrap_or_default();
            for (k, (&net, value)) in program.outputs().iter().zip(output).enumerate() {
                writeln!(
                    self.out,
                    "  y{k}\t{}\t{}",
                    program.net_name(net),
                    value.tidy(errors[net as usize], DIGITS)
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
        let (range, errors) = (program.stage(stage), &self.errors[&vector]);
        let value = |net: Net| nets[net as usize].tidy(errors[net as usize], DIGITS);
        let of_vector = self.of_vector(vector);
        if stage == Stage(0) {
            writeln!(self.out, "Inputs{of_vector}\n  wire\tvalue")?;
            range.into_iter().try_for_each(|net| {
                writeln!(self.out, "  {}\t{}", program.net_name(net), value(net))
            })?;
            return writeln!(self.out);
        }

        let count = |kind| {
            range.clone().filter(|&net| program.instruction(net).kind() == Some(kind)).count()
        };
        let (multipliers, adders) = (count(UnitKind::Multiplier), count(UnitKind::Adder));
        let conjugators = match count(UnitKind::Conjugator) {
            0 => String::new(),
            conjugators => format!(", conjugators: {conjugators}"),
        };
        let step = self.clock.ticks();
        writeln!(
            self.out,
            "Step {step}: stage {stage}{of_vector} fires (multipliers: {multipliers}, adders: {adders}{conjugators})"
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
                engine.faults.iter().any(|fault| fault.spoils(net) && fault.strikes(vector));
            writeln!(self.out, "{}", if struck { "   <- fault" } else { "" })?;
        }
        writeln!(self.out)
    }

    fn of_vector(&self, vector: u64) -> String {
        if self.many { format!(" of vector {vector}") } else { String::new() }
    }
}

pub(super) fn formula(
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
        Instruction::Conjugate(u) => format!("conj {}", net(u)),
        Instruction::Product(u, v) => format!("{} * {}", net(u), net(v)),
    }
}

pub(super) fn bracketed(number: String) -> String {
    if number.contains(['+', '-']) { format!("({number})") } else { number }
}
