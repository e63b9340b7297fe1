//! A table of what each part of a folded chip does on each tick.

use std::io::Write;

use rustc_hash::FxHashMap;
use tabwriter::TabWriter;

use super::machine::Machine;
use super::units::Event;
use crate::arith::Sample;
use crate::program::Net;
use crate::sim::engine::Engine;
use crate::sim::run::SimError;
use crate::sim::trace::{DIGITS, bracketed, formula};

/// Ticks on which values only move from one register to the next are left out.
pub(in crate::sim) fn trace<V: Sample>(
    mut machine: Machine<V>,
    inputs: &[V],
    out: impl Write,
) -> Result<(), SimError> {
    let (engine, lanes) = (machine.engine(), machine.binding.lanes());
    let len = engine.program.inputs();
    let mut table = Table { engine, has_many: inputs.len() > len, errors: FxHashMap::default() };
    let (mut beats, mut out) = (inputs.chunks(lanes), TabWriter::new(out));
    machine.watch();
    while beats.len() > 0 || machine.is_busy() {
        let (entering, leaving) = (machine.entering(), machine.leaving());
        let (input, mut rows) = (if machine.is_ready() { beats.next() } else { None }, Vec::new());
        if let Some(input) = input {
            let (vector, beat) = entering;
            if beat == 0 {
                table.admit(vector, &inputs[vector as usize * len..][..len])?;
            }
            for (lane, value) in machine.load(input)?.into_iter().enumerate() {
                let k = beat * lanes + lane;
                let value = table.tidy(vector, k as Net, value);
                rows.push(format!("in{lane}\ta{k}{}\t\t\t{value}", table.of_vector(vector)));
            }
        }
        let output = machine.tick(input)?;
        rows.extend(machine.events().iter().map(|event| table.row(event)));
        if let Some(output) = output {
            let (vector, beat) = leaving;
            for (lane, &value) in output.samples.iter().enumerate() {
                let k = beat * lanes + lane;
                let net = engine.program.outputs()[k];
                let (from, value) = (engine.program.net_name(net), table.tidy(vector, net, value));
                rows.push(format!("out{lane}\ty{k}{}\t{from}\t\t{value}", table.of_vector(vector)));
            }
            for (number, &value) in output.checksums.iter().enumerate() {
                let (k, net) = (
                    engine.program.data_outputs().len() + number,
                    engine.program.checksums()[number],
                );
                let (from, value) = (engine.program.net_name(net), table.tidy(vector, net, value));
                rows.push(format!(
                    "check{number}\ty{k}{}\t{from}\t\t{value}",
                    table.of_vector(vector)
                ));
            }
            if output.is_last {
                table.errors.remove(&vector);
            }
        }
        if !rows.is_empty() {
            writeln!(out, "Tick {}\n  part\tnet\tcomputes\twhich is\tvalue", machine.ticks())?;
            writeln!(out, "  {}\n", rows.join("\n  "))?;
            out.flush()?;
        }
    }
    Ok(())
}

struct Table<'a, V> {
    engine: Engine<'a, V>,
    has_many: bool,
    /// For each vector inside, the rounding error of each net, so that none is printed as a value.
    errors: FxHashMap<u64, Vec<f64>>,
}

impl<V: Sample> Table<'_, V> {
    fn admit(&mut self, vector: u64, input: &[V]) -> Result<(), SimError> {
        let mut nets = Vec::new();
        self.engine.evaluate(vector, input, &mut nets)?;
        self.errors.insert(vector, self.engine.rounding_errors(vector, &nets));
        Ok(())
    }

    fn row(
        &self,
        &Event { part, net, vector, operands, value, is_struck, shift }: &Event<V>,
    ) -> String {
        let Engine { program, datapath, .. } = self.engine;
        let shown = |net: Net, value: V| self.tidy(vector, net, datapath.shown((net, value)));
        let (mut names, mut numbers) = (String::new(), String::new());
        if !part.kind.is_memory() {
            let instruction = program.instruction(net);
            let operand = |net: Net| operands[usize::from(net != operands[0].0)].1;
            names = formula(
                instruction,
                |net| program.net_name(net),
                |c| program.constants()[c as usize].to_string(),
            );
            numbers = formula(
                instruction,
                |net| bracketed(shown(net, operand(net))),
                |c| bracketed(datapath.constants()[c as usize].tidy(0.0, DIGITS)),
            );
        }
        if shift > 0 {
            [names, numbers] = [names, numbers].map(|sum| format!("({sum}) / {}", 1 << shift));
        }
        let (name, mark) = (program.net_name(net), if is_struck { "   <- fault" } else { "" });
        format!(
            "{part}\t{name}{}\t{names}\t{numbers}\t{}{mark}",
            self.of_vector(vector),
            shown(net, value)
        )
    }

    fn tidy(&self, vector: u64, net: Net, value: V) -> String {
        value.tidy(self.errors[&vector][net as usize], DIGITS)
    }

    fn of_vector(&self, vector: u64) -> String {
        if self.has_many { format!(" of vector {vector}") } else { String::new() }
    }
}
