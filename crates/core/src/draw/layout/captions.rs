//! What is written around each gate.

use super::grid::{Grid, Reader};
use super::processors;
use super::subject::Subject;
use crate::circuit::Stage;
use crate::draw::gates::{Gate, Kind, Pin, Transform};
use crate::draw::options::{Blank, Slide};
use crate::draw::scene::{Font, Label, Span, Text};
use crate::draw::values::Of;
use crate::program::{Instruction, Net};

/// A page leaves room for complex values as wide as this.
const WIDEST: &str = "-8.88-8.88i";

/// The labels of one gate, measured but not yet placed.
#[derive(Default)]
pub struct Captions {
    /// What a terminal or a constant is written as, from left to right.
    pub terminal: Vec<Label>,
    /// Above the glyph: a twiddle, or a row in binary.
    pub over: Option<Label>,
    /// Under the lower branch into it, in a signal-flow graph.
    pub gain: Option<Label>,
    /// Below the glyph, or inside a box: its name and its heat, one under the other.
    pub notes: Vec<Label>,
    /// The value on the wire out of each port.
    pub values: Vec<Option<Label>>,
}

pub fn captions(subject: &Subject, grid: &Grid) -> Vec<Captions> {
    let writer = Writer { subject, grid, bits: subject.index_bits() };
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
                captions.terminal.extend(self.label(self.constant(number), Font::Twiddle))
            }
            Kind::Multiplier(number) => captions.over = self.factor(number),
            Kind::Negation => captions.over = self.label(Text::number("-1"), Font::Twiddle),
            Kind::Difference if self.subject.is_signal_flow() => {
                captions.gain = Some(self.subject.ruler.gain_label())
                    .filter(|_| !self.subject.options.unlabelled)
            }
            Kind::Index => {
                let row = format!("{:01$b}", gate.row.0, self.bits);
                captions.over = self.label(Text::number(row), Font::Note)
            }
            Kind::Butterfly(twiddle) => {
                let radix = Text::words(format!("radix {}", gate.height()));
                captions.notes.extend(self.label(radix, Font::Note).filter(|_| gate.height() > 2));
                captions.notes.extend(twiddle.and_then(|number| self.factor(number)));
            }
            Kind::Block(_, transform) => {
                let size = format!("{}-point", gate.height());
                let name = transform.map_or("network", Transform::name);
                let lines = [size.as_str()].into_iter().chain(name.split(' '));
                captions
                    .notes
                    .extend(lines.flat_map(|line| self.label(Text::words(line), Font::Port)));
                let order = transform.into_iter().flat_map(Transform::order_in_words);
                captions
                    .notes
                    .extend(order.flat_map(|line| self.label(Text::words(line), Font::Note)));
            }
            _ => {}
        }
        if !gate.units.is_empty() {
            captions.notes.extend(self.notes(gate));
        }
        let has_room = self.subject.options.slide != Some(Slide::LatestValues);
        if (has_room && !gate.units.is_empty()) || gate.kind == Kind::Source {
            let pins = (0..).map(|port| Pin { gate: index, port });
            let values = pins.zip(&gate.results).map(|(pin, &net)| {
                self.value(Of::Net(net), gate, net, "").filter(|_| !self.is_shown_nearby(pin))
            });
            captions.values = values.collect();
        }
        captions
    }

    fn label(&self, text: Text, font: Font) -> Option<Label> {
        (!self.subject.options.unlabelled).then(|| self.subject.ruler.label(text, font))
    }

    /// `a3`, `y3` or a wire's name; and at the right edge, its value.
    fn terminal(&self, gate: &Gate, net: Net) -> Vec<Label> {
        let Subject { program, options, marks, symbols, ruler, .. } = self.subject;
        let bits = options.binary.then_some(self.bits);
        let (name, of) = match (gate.kind, program.instruction(net)) {
            (Kind::Output(k), _) => (symbols.output(k, bits), Of::Output(k)),
            (_, Instruction::Input) => (symbols.input(net, bits), Of::Net(net)),
            _ => (Text::words(program.net_name(net)), Of::Net(net)),
        };
        let font = if marks.is_spoiled(net) { Font::SpoiledPort } else { Font::Port };
        let mut name = self.label(name, font).map(|label| Label { net: Some(net), ..label });
        // The outputs of a lone butterfly are labelled with what it computes.
        if symbols.own_ports.is_some() && gate.kind != Kind::Source {
            name = name.map(|label| label.blanked_as(Blank::Values));
        }
        let prefix = if name.is_some() { "= " } else { "" };
        let value = self.value(of, gate, net, prefix).filter(|_| gate.kind != Kind::Source);
        let is_wrong = marks.is_spoiled(net) && matches!(gate.kind, Kind::Output(_));
        let alarm = is_wrong.then(|| ruler.label(Text::words("spoiled"), Font::Alarm));
        name.into_iter().chain(value).chain(alarm).collect()
    }

    fn value(&self, of: Of, gate: &Gate, net: Net, prefix: &str) -> Option<Label> {
        let Subject { program, marks, numbers, live, .. } = self.subject;
        let stage = match of {
            Of::Output(_) => Stage(program.stages()),
            _ if gate.kind == Kind::Source && self.subject.has_fired(program.place(net).stage) => {
                Stage(0)
            }
            _ => program.place(net).stage,
        };
        let number = match (live, &numbers.residues) {
            (true, Some(path)) => Text::number(path.modulus.0.to_string()),
            (true, None) => Text::number(WIDEST),
            (false, _) => numbers.value(of)?,
        };
        let font = if marks.is_spoiled(net) { Font::SpoiledValue } else { Font::Value };
        let label = self.subject.value_label(Text::words(prefix).then(number), font, stage);
        Some(Label { net: Some(net), ..label })
    }

    /// Whether another label next to a wire already gives its value: it goes only to terminals in the next
    /// column, or it is an input whose value is its own name.
    fn is_shown_nearby(&self, pin: Pin) -> bool {
        let Self { subject, grid, .. } = self;
        let gate = &subject.gates[pin.gate];
        let is_symbol = subject.options.symbols
            && subject.program.instruction(gate.results[pin.port]) == Instruction::Input
            && !subject.marks.is_spoiled(gate.results[pin.port]);
        let is_next_terminal = |reader: &Reader| {
            subject.gates[reader.gate].results.is_empty()
                && grid.column[reader.gate] == grid.column[pin.gate] + 1
        };
        is_symbol || grid.readers.get(&pin).is_some_and(|all| all.iter().all(is_next_terminal))
    }

    /// The names that a netlist gave to the wires out of a gate, if it gave any.
    fn free_names(&self, gate: &Gate) -> Option<String> {
        let program = self.subject.program;
        let name = |net: &Net| {
            let is_driven_here = program.is_wire(*net) && gate.units.contains(net);
            program.listing.free_name(program.place(*net)).filter(|_| is_driven_here)
        };
        let names = Vec::from_iter(gate.results.iter().filter_map(name));
        (!names.is_empty()).then(|| names.join(" "))
    }

    fn notes(&self, gate: &Gate) -> Vec<Label> {
        let Subject { program, options, marks, ruler, .. } = self.subject;
        let alone = marks.broken_in(gate).filter(|&net| !marks.is_shared(net));
        let broken: Vec<String> = alone.map(|net| program.net_name(net)).collect();
        let is_named = options.names && !matches!(gate.kind, Kind::Block(..));
        let apex = options
            .cone
            .filter(|&apex| gate.units.iter().any(|&net| program.unit(net) == Some(apex)));
        let name = match &broken[..] {
            [] if is_named => Some(self.free_names(gate).unwrap_or_else(|| gate.name.clone())),
            [] => apex.map(|apex| apex.to_string()),
            [only] => Some(only.clone()),
            [first, rest @ ..] => Some(format!("{first} and {} more", rest.len())),
        };
        let heat = marks.percent(gate).map(|percent| format!("{percent}%"));
        let host = self.turn(gate).or_else(|| processors::note(self.subject, gate));
        let words: Vec<String> = name.into_iter().chain(host).chain(heat).collect();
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
            .filter(|_| !matches!(gate.kind, Kind::Block(..)))?;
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

    /// On a page that computes modulo M, a root or a fraction is followed by its residue.
    fn constant(&self, number: u32) -> Text {
        let Subject { program, numbers, live, .. } = self.subject;
        let text = numbers.constant(number);
        match numbers.residue(program.constants()[number as usize]) {
            Some(residue) if *live && residue != text => {
                // The wide space keeps the residue apart from the value on the wire after it.
                text.then(Text::words(" = ")).then(residue).then(Text::words("\u{2003}"))
            }
            _ => text,
        }
    }

    fn factor(&self, number: u32) -> Option<Label> {
        let text = self.constant(number);
        // A terminal has only one font, in which a bare number would read as one more value.
        let is_bare = self.subject.ruler.cells && matches!(text.0[..], [Span::Number(_)]);
        let text = if is_bare { Text::words("×").then(text) } else { text };
        self.label(text, Font::Twiddle).map(|label| label.blanked_as(Blank::Twiddles))
    }
}
