//! What is written around each gate.

use super::grid::Grid;
use super::subject::Subject;
use crate::circuit::{Constant, Stage};
use crate::draw::gates::{Gate, Kind, Pin};
use crate::draw::options::Twiddles;
use crate::draw::scene::{Font, Label, Span, Text};
use crate::draw::values::{DIGITS, Of};
use crate::number;
use crate::program::{Instruction, Net};

/// A page leaves room for values as wide as this.
const WIDEST: &str = "-0.888-0.888i";

/// The labels of one gate, measured but not yet placed.
#[derive(Default)]
pub struct Captions {
    /// What a terminal or a constant is written as, from left to right.
    pub terminal: Vec<Label>,
    /// Above the glyph: a twiddle, or a row in binary.
    pub over: Option<Label>,
    /// Below the glyph, or inside a box: its name and its heat, one under the other.
    pub notes: Vec<Label>,
    /// The value on the wire out of each port.
    pub values: Vec<Option<Label>>,
}

pub fn captions(subject: &Subject, grid: &Grid) -> Vec<Captions> {
    let rows = subject.gates.iter().filter(|gate| gate.kind == Kind::Index).map(|gate| gate.row.0);
    let ports = subject.program.inputs().max(subject.program.outputs().len()) as u32;
    let bits = rows.fold(ports - 1, u32::max).max(1).ilog2() as usize + 1;
    let writer = Writer { subject, grid, bits };
    subject.gates.iter().enumerate().map(|(index, gate)| writer.captions(index, gate)).collect()
}

struct Writer<'a> {
    subject: &'a Subject<'a>,
    grid: &'a Grid<'a>,
    /// Digits of an index in binary.
    bits: usize,
}

impl Writer<'_> {
    fn captions(&self, index: usize, gate: &Gate) -> Captions {
        let mut captions = Captions::default();
        match gate.kind {
            Kind::Source => captions.terminal = self.terminal(gate, gate.results[0]),
            Kind::Output(_) | Kind::Sink => {
                captions.terminal = self.terminal(gate, gate.operands[0].net)
            }
            Kind::Constant(number) => {
                captions.terminal.extend(self.label(constant(self.subject, number), Font::Twiddle))
            }
            Kind::Multiplier(number) => captions.over = self.factor(number),
            Kind::Index => {
                captions.over = self.label(Text::number(self.index(gate.row.0)), Font::Note)
            }
            Kind::Butterfly(twiddle) => {
                let radix = Text::words(format!("radix {}", gate.height()));
                captions.notes.extend(self.label(radix, Font::Note).filter(|_| gate.height() > 2));
                captions.notes.extend(twiddle.and_then(|number| self.factor(number)));
            }
            Kind::Block(_) => {
                let lines = [format!("{}-point", gate.height()), "transform".into()];
                captions.notes.extend(
                    lines.iter().flat_map(|line| self.label(Text::words(line), Font::Port)),
                );
            }
            _ => {}
        }
        if !gate.units.is_empty() {
            captions.notes.extend(self.notes(gate));
        }
        if !gate.units.is_empty() || gate.kind == Kind::Source {
            let pins = (0..).map(|port| Pin { gate: index, port });
            let values = pins.zip(&gate.results).map(|(pin, &net)| {
                self.value(Of::Net(net), net, "").filter(|_| !self.ends_at_terminal(pin))
            });
            captions.values = values.collect();
        }
        captions
    }

    fn label(&self, text: Text, font: Font) -> Option<Label> {
        (!self.subject.options.unlabelled).then(|| self.subject.ruler.label(text, font))
    }

    fn index(&self, k: u32) -> String {
        if self.subject.options.binary { format!("{k:00$b}", self.bits) } else { k.to_string() }
    }

    /// `a3`, `y3` or a wire's name; and at the right edge, its value.
    fn terminal(&self, gate: &Gate, net: Net) -> Vec<Label> {
        let Subject { program, marks, ruler, .. } = self.subject;
        let (name, of) = match (gate.kind, program.instruction(net)) {
            (Kind::Output(k), _) => (Text::symbol('y', self.index(k), ""), Of::Output(k)),
            (_, Instruction::Input) => (Text::symbol('a', self.index(net), ""), Of::Net(net)),
            _ => (Text::words(program.net_name(net)), Of::Net(net)),
        };
        let font = if marks.is_spoiled(net) { Font::SpoiledPort } else { Font::Port };
        let name = self.label(name, font).map(|label| Label { net: Some(net), ..label });
        let prefix = if name.is_some() { "= " } else { "" };
        let value = self.value(of, net, prefix).filter(|_| gate.kind != Kind::Source);
        let is_wrong = marks.is_spoiled(net) && matches!(gate.kind, Kind::Output(_));
        let alarm = is_wrong.then(|| ruler.label(Text::words("spoiled"), Font::Alarm));
        name.into_iter().chain(value).chain(alarm).collect()
    }

    fn value(&self, of: Of, net: Net, prefix: &str) -> Option<Label> {
        let Subject { program, marks, ruler, values, live, .. } = self.subject;
        let stage = match of {
            Of::Output(_) => Stage(program.stages()),
            _ => program.place(net).stage,
        };
        let number = match values {
            _ if *live => WIDEST.into(),
            Some(values) => values.text(of),
            None => return None,
        };
        let font = if marks.is_spoiled(net) { Font::SpoiledValue } else { Font::Value };
        let mut label = ruler.label(Text::words(prefix).then(Text::number(number)), font);
        // A value still to come keeps its room, so that the pictures of all the steps line up.
        if !self.subject.has_fired(stage) {
            label.text = Text::default();
        }
        Some(Label { net: Some(net), ..label })
    }

    /// Whether a wire's value stands at the right edge anyway.
    fn ends_at_terminal(&self, pin: Pin) -> bool {
        let mut readers = self.grid.readers.get(&pin).into_iter().flatten();
        readers.any(|reader| self.subject.gates[reader.gate].results.is_empty())
    }

    fn notes(&self, gate: &Gate) -> Vec<Label> {
        let Subject { program, options, marks, ruler, .. } = self.subject;
        let alone = marks.broken_in(gate).filter(|&net| !marks.is_shared(net));
        let broken: Vec<String> = alone.map(|net| program.net_name(net)).collect();
        let is_named = options.names && !matches!(gate.kind, Kind::Block(_));
        let apex = options
            .cone
            .filter(|&apex| gate.units.iter().any(|&net| program.unit(net) == Some(apex)));
        let name = match &broken[..] {
            [] if is_named => Some(gate.name.clone()),
            [] => apex.map(|apex| apex.to_string()),
            [only] => Some(only.clone()),
            [first, rest @ ..] => Some(format!("{first} and {} more", rest.len())),
        };
        let heat = marks.percent(gate).map(|percent| format!("{percent}%"));
        let words: Vec<String> = name.into_iter().chain(self.turn(gate)).chain(heat).collect();
        let font = if broken.is_empty() { Font::Note } else { Font::Alarm };
        let note = (!words.is_empty()).then(|| ruler.label(Text::words(words.join(": ")), font));
        note.into_iter().collect()
    }

    /// In a folded core, the physical unit that does a gate's work, and the tick on which it does.
    fn turn(&self, gate: &Gate) -> Option<String> {
        let binding = self
            .subject
            .program
            .binding
            .as_ref()
            .filter(|_| !matches!(gate.kind, Kind::Block(_)))?;
        let adder = gate.units.iter().rfind(|&&net| self.subject.program.is_adder(net));
        let &net = adder.filter(|_| gate.is_box()).or(gate.units.last())?;
        let part = binding.part_of(net)?;
        let name = if gate.is_box() {
            format!("butterfly {} ", part.number)
        } else {
            part.name_in_stage()
        };
        Some(format!("{name}@{}", binding.first_tick(net)))
    }

    fn factor(&self, number: u32) -> Option<Label> {
        let text = constant(self.subject, number);
        // A terminal has only one font, in which a bare number would read as one more value.
        let is_bare = self.subject.ruler.cells && matches!(text.0[..], [Span::Number(_)]);
        self.label(if is_bare { Text::words("×").then(text) } else { text }, Font::Twiddle)
    }
}

/// One of the program's constants, in the way that the options ask for.
pub fn constant(subject: &Subject, number: u32) -> Text {
    let constant = subject.program.constants()[number as usize];
    match (constant, subject.options.twiddles, subject.values) {
        (_, Twiddles::Numbers, Some(values)) => Text::number(values.text(Of::Constant(number))),
        (Constant::Root { order, power }, Twiddles::Stage, _) => Text::symbol('ω', order, power),
        (Constant::Root { order, power }, Twiddles::Common, _) => {
            let common = subject.common_root.unwrap_or(order.into());
            Text::symbol('ω', common, i128::from(power) * i128::from(common / u64::from(order)))
        }
        (Constant::Ratio { .. }, ..) => Text::number(constant.to_string()),
        _ => {
            let z = constant.to_complex();
            Text::number(number::tidy(z, z.l1_norm(), DIGITS))
        }
    }
}
