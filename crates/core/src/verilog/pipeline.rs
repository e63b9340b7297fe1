//! The module: ports, then each stage's units and the bank of registers after them.

use std::collections::BTreeSet;

use super::alarm::Alarm;
use super::logic::{Logic, Part};
use super::text::{fill, list};
use super::workarounds;
use crate::circuit::{InputKind, Stage};
use crate::program::{Instruction, Net, Program};
use crate::sim::WordFormat;

/// What a module looks like from outside.
pub(super) struct Ports {
    pub(super) module: String,
    pub(super) parts: &'static [Part],
    /// The parts that have an input port. A core whose inputs are all real has no `in_im`.
    pub(super) input_parts: &'static [Part],
    pub(super) input: WordFormat,
    pub(super) output: WordFormat,
    pub(super) alarm: Option<Alarm>,
}

impl Ports {
    /// The declarations of one side's data ports, with so many samples on each.
    pub(super) fn buses(&self, side: &str, samples: usize) -> String {
        let (direction, format) =
            if side == "in" { ("input ", self.input) } else { ("output", self.output) };
        let top = samples * format.width as usize - 1;
        let bus = |part: &Part| format!("  {direction} wire [{top}:0] {side}_{}", part.port);
        self.parts_on(side).iter().map(bus).collect::<Vec<String>>().join(",\n")
    }

    /// The parts that have a port on the side `in` or `out`.
    pub(super) fn parts_on(&self, side: &str) -> &'static [Part] {
        if side == "in" { self.input_parts } else { self.parts }
    }

    /// Where one part of an input is on its port.
    fn slice(&self, part: &Part, input: Net) -> String {
        format!("in_{}[{input}*{1} +: {1}]", part.port, self.input.width)
    }
}

/// The module's text with `@MODULE@` for its name, given the nets that each bank of registers holds.
pub(super) fn module(
    program: &Program,
    banks: &[Vec<Net>],
    ports: &Ports,
    logic: &mut dyn Logic,
) -> String {
    let signals = Signals { program, unread: BTreeSet::new() };
    let mut body = Body {
        program,
        ports,
        logic,
        signals,
        is_static: static_nets(program),
        text: String::new(),
    };
    body.line("// Inputs");
    program.stage(Stage(0)).for_each(|net| body.wire(0, net));
    for (stage, bank) in (0..).zip(banks).skip(1) {
        body.heading(&format!("Stage {stage}"));
        program.stage(Stage(stage)).for_each(|net| body.wire(stage, net));
        body.bank(stage, bank);
    }
    body.outputs();
    body.alarm();
    body.sink();
    let functions = body.logic.functions() + &ports.alarm.map(Alarm::function).unwrap_or_default();

    fill(
        include_str!("templates/module.v"),
        &[
            ("INPUTS", &ports.buses("in", program.inputs())),
            (
                "OUTPUTS",
                &(Alarm::ports(ports.alarm).to_owned()
                    + &ports.buses("out", program.data_outputs().len())),
            ),
            ("BODY", &workarounds::with_macro((functions + &body.text).trim_end())),
        ],
    )
}

/// Whether each net depends on no input.
fn static_nets(program: &Program) -> Vec<bool> {
    let mut is_static: Vec<bool> = Vec::with_capacity(program.len());
    for net in program.nets() {
        let instruction = program.instruction(net);
        let has_static_operands = instruction.operands().all(|net| is_static[net as usize]);
        is_static.push(instruction != Instruction::Input && has_static_operands);
    }
    is_static
}

/// A net, so many registers after the unit that drives it.
type Tap = (Net, u32);

/// The names of the signals, and which of them nothing has read yet.
struct Signals<'a> {
    program: &'a Program,
    unread: BTreeSet<Tap>,
}

impl Signals<'_> {
    fn stem(&self, (net, delay): Tap) -> String {
        self.program.signal_name(net, delay)
    }

    /// A constant is the same on every tick, so it needs no registers.
    fn is_constant(&self, net: Net) -> bool {
        matches!(self.program.instruction(net), Instruction::Constant(_))
    }

    /// Where a stage finds a net.
    fn tap(&self, stage: u32, net: Net) -> Tap {
        (net, if self.is_constant(net) { 0 } else { self.program.registers_before(stage, net) })
    }

    fn declare(&mut self, stage: u32, net: Net) -> String {
        self.unread.insert(self.tap(stage, net));
        self.stem(self.tap(stage, net))
    }

    fn read(&mut self, stage: u32, net: Net) -> String {
        self.unread.remove(&self.tap(stage, net));
        self.stem(self.tap(stage, net))
    }
}

struct Body<'a> {
    program: &'a Program,
    ports: &'a Ports,
    logic: &'a mut dyn Logic,
    signals: Signals<'a>,
    is_static: Vec<bool>,
    text: String,
}

impl Body<'_> {
    fn line(&mut self, line: &str) {
        crate::cancel::checkpoint();
        self.text.extend(["  ", line, "\n"]);
    }

    fn heading(&mut self, title: &str) {
        self.text.extend(["\n  // ", title, "\n"]);
    }

    /// How many of an input's parts are read from the ports. The rest are zero.
    fn wired_parts(&self, input: Net) -> usize {
        let is_complex = self.program.input_kind(input as usize) == InputKind::Complex;
        if is_complex { self.ports.parts.len() } else { 1 }
    }

    fn wire(&mut self, stage: u32, net: Net) {
        let (parts, width) = (self.ports.parts, self.ports.input.width);
        let instruction = self.program.instruction(net);
        let values = if instruction == Instruction::Input {
            let wired = self.wired_parts(net);
            let value = |(index, part): (usize, &Part)| match index < wired {
                true => self.logic.input(self.ports.slice(part, net)),
                false => format!("{width}'sd0"),
            };
            parts.iter().enumerate().map(value).collect()
        } else if let Some(output) =
            instruction.operands().next().filter(|_| self.program.reads_port(net))
        {
            let (stem, mut is_read) = (format!("{}_y", self.signals.stem((net, 0))), false);
            let read = &mut |_| {
                is_read = true;
                stem.clone()
            };
            let values = self.logic.drive(net, instruction, &self.is_static, read);
            if is_read {
                self.rounded(stage, output, &stem);
            }
            values
        } else {
            let read = &mut |operand| self.signals.read(stage, operand);
            self.logic.drive(net, instruction, &self.is_static, read)
        };
        let mut remark = match instruction {
            Instruction::Multiply(_, by) => {
                format!("  // times {}", self.program.constants()[by as usize])
            }
            _ => String::new(),
        };
        let (stem, word) = (self.signals.declare(stage, net), self.logic.word(net));
        for (Part { suffix, .. }, value) in parts.iter().zip(values) {
            self.line(&format!("wire {word} {stem}{suffix} = {value};{remark}"));
            remark.clear();
        }
    }

    /// Declares wires with a net as a stage finds it, in the outputs' format.
    fn rounded(&mut self, stage: u32, net: Net, stem: &str) {
        let values = self.logic.output(net, &mut |net| self.signals.read(stage, net));
        let top = self.ports.output.width - 1;
        for (Part { suffix, .. }, value) in self.ports.parts.iter().zip(values) {
            self.line(&format!("wire signed [{top}:0] {stem}{suffix} = {value};"));
        }
    }

    fn alarm(&mut self) {
        let (last, checksums) = (self.program.stages(), self.program.checksums());
        if checksums.is_empty() {
            return;
        }
        self.heading("The checksums, and the alarm");
        let stems = Vec::from_iter((0..checksums.len()).map(|number| format!("check{number}")));
        checksums.iter().zip(&stems).for_each(|(&net, stem)| self.rounded(last + 1, net, stem));
        self.line(&format!("assign alarm_valid = {};", valid_after(last)));
        self.line(&format!("assign alarm = alarm_valid && {};", Alarm::condition(&stems)));
    }

    fn bank(&mut self, stage: u32, nets: &[Net]) {
        let mut transfers = vec![format!("s{stage}_valid <= {} && !rst;", valid_after(stage - 1))];
        self.heading(&format!("The registers after stage {stage}"));
        self.line(&format!("reg s{stage}_valid;"));
        for &net in nets {
            if self.signals.is_constant(net) {
                continue;
            }
            let (from, to) = (self.signals.read(stage, net), self.signals.declare(stage + 1, net));
            let suffixes = self.ports.parts.iter().map(|part| part.suffix);
            let names: Vec<String> = suffixes.clone().map(|end| format!("{to}{end}")).collect();
            self.line(&format!("reg {} {};", self.logic.word(net), names.join(", ")));
            transfers.extend(suffixes.map(|end| format!("{to}{end} <= {from}{end};")));
        }
        self.line("always @(posedge clk) begin");
        transfers.iter().for_each(|transfer| self.line(&format!("  {transfer}")));
        self.line("end");
    }

    fn outputs(&mut self) {
        let (last, width) = (self.program.data_stages(), self.ports.output.width);
        self.heading("Outputs");
        let gate = if last == 0 { " && !rst" } else { "" };
        self.line(&format!("assign out_valid = {}{gate};", valid_after(last)));
        for (k, &net) in self.program.data_outputs().iter().enumerate() {
            let values = self.logic.output(net, &mut |net| self.signals.read(last + 1, net));
            for (part, value) in self.ports.parts.iter().zip(values) {
                self.line(&format!("assign out_{}[{k}*{width} +: {width}] = {value};", part.port));
            }
        }
    }

    /// Linters know by its name that this wire gathers what is left unread on purpose.
    fn sink(&mut self) {
        let stems = self.signals.unread.iter().map(|&tap| self.signals.stem(tap));
        let parts = self.ports.parts;
        let mut unread: Vec<String> = stems
            .flat_map(|stem| parts.iter().map(move |part| format!("{stem}{}", part.suffix)))
            .collect();
        for input in 0..self.program.inputs() as Net {
            let ignored = &self.ports.input_parts[self.wired_parts(input)..];
            unread.extend(ignored.iter().map(|part| self.ports.slice(part, input)));
        }
        if self.program.stages() == 0 {
            unread.push("clk".into());
        }
        if !unread.is_empty() {
            self.heading("No output depends on these; synthesis removes them.");
            self.line(&format!("wire unused = &{{\n{}  }};", list(&unread, 4)));
        }
    }
}

fn valid_after(stage: u32) -> String {
    if stage == 0 { "in_valid".into() } else { format!("s{stage}_valid") }
}
