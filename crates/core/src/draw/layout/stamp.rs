//! One gate as shapes: its glyph, and its captions around it.
//!
//! A stamp is drawn about its own origin, which is the centre of a round gate, the top left port
//! of a box, and the end of a terminal's wire. Its extent then tells the sheet what room it needs.

use super::captions::Captions;
use super::subject::Subject;
use crate::draw::gates::{Gate, Kind};
use crate::draw::scene::{Align, Font, Glyph, Label, Pen, Point, Rect, Symbol, Text};

pub struct Stamp {
    pub glyph: Glyph,
    pub labels: Vec<Label>,
}

impl Stamp {
    pub fn new(subject: &Subject, gate: &Gate, captions: &Captions, pitch: f64) -> Self {
        let ruler = subject.ruler;
        let is_signal_flow = subject.is_signal_flow();
        let (symbol, radius) = match gate.kind {
            Kind::Multiplier(_) | Kind::Negation if is_signal_flow => (Symbol::Gain, ruler.gain),
            Kind::Adder | Kind::Difference if is_signal_flow => (Symbol::Node, ruler.node),
            Kind::Multiplier(_) => (Symbol::Times, ruler.multiplier),
            Kind::Product => (Symbol::Times, ruler.adder),
            Kind::Conjugator => (Symbol::Conjugate, ruler.adder),
            Kind::Adder => (Symbol::Plus, ruler.adder),
            Kind::Difference | Kind::Subtractor => (Symbol::Minus, ruler.adder),
            Kind::Sum => (Symbol::Sigma, ruler.adder),
            Kind::Butterfly(_) | Kind::Block(..) => (Symbol::Box, 0.0),
            _ => (Symbol::Anchor, 0.0),
        };
        let glyph = Glyph::new(symbol, Rect::around(Point::default(), radius), pen(subject, gate));
        let glyph = Glyph { name: Some(gate.name.clone()), nets: gate.units.clone(), ..glyph };
        let mut stamp = Self { glyph, labels: Vec::new() };
        if gate.is_box() {
            stamp.fill_box(subject, gate, captions, pitch);
        } else {
            stamp.surround(subject, gate, captions, radius);
        }

        let clear = captions.over.iter().map(|over| over.width / 2.0 + ruler.leading);
        let x = clear.fold(stamp.glyph.rect.right, f64::max).ceil() + ruler.space;
        for (port, value) in captions.values.iter().enumerate() {
            let y = |value| port as f64 * pitch - ruler.offset(value, 1.0);
            stamp.labels.extend(value.iter().map(|value| value.placed(x, y(value), Align::Left)));
        }
        stamp
    }

    fn surround(&mut self, subject: &Subject, gate: &Gate, captions: &Captions, radius: f64) {
        let ruler = subject.ruler;
        if let Some(over) = &captions.over {
            self.labels.push(over.placed(0.0, -ruler.offset(over, radius), Align::Centre));
        }
        // Wires slant into a junction from the left, so its notes keep to the right.
        let mut notes_left = radius + ruler.space;
        if let Some(gain) = &captions.gain {
            let y = gain.height / 2.0 + 1.75 * ruler.leading;
            let is_rising = gate.operands[1].row > gate.row;
            let label = match (ruler.cells, is_rising) {
                // A terminal has no room between its diagonals, so there it stands on the branch.
                (true, _) => gain.placed(-0.5, 0.0, Align::Right),
                (_, false) => gain.placed(-ruler.node - ruler.leading, y, Align::Right),
                (_, true) => gain.placed(0.0, ruler.offset(gain, radius), Align::Left),
            };
            notes_left = notes_left.max(label.rect().right + ruler.space);
            self.labels.push(label);
        }
        self.labels.extend(captions.notes.iter().map(|note| match gate.is_junction() {
            true => note.placed(notes_left, ruler.offset(note, 2.0), Align::Left),
            false => note.placed(0.0, ruler.offset(note, radius), Align::Centre),
        }));

        // A terminal is written outwards from the end of its wire.
        let (side, align): (f64, _) =
            if gate.operands.is_empty() { (-1.0, Align::Right) } else { (1.0, Align::Left) };
        let mut x = ruler.space + side.max(0.0);
        for label in &captions.terminal {
            self.labels.push(label.placed(side * x, 0.0, align));
            x += label.width + ruler.space;
        }
    }

    fn fill_box(&mut self, subject: &Subject, gate: &Gate, captions: &Captions, pitch: f64) {
        let ruler = subject.ruler;
        let last = (gate.height() - 1) as f64 * pitch;
        let widest = captions.notes.iter().map(|note| note.width).fold(4.0 * ruler.space, f64::max);
        let beside = (3.0 * ruler.space * ruler.sizes.scale().max(1.0)).ceil();
        let width = 2.0 * ((widest / 2.0).ceil() + beside);
        self.glyph.rect =
            Rect { left: 0.0, top: -ruler.overhang, right: width, bottom: last + ruler.overhang };

        let mut y = (last - captions.notes.iter().map(|note| note.height).sum::<f64>()) / 2.0;
        for note in &captions.notes {
            self.labels.push(note.placed(width / 2.0, y + note.height / 2.0, Align::Centre));
            y += note.height;
        }
        if matches!(gate.kind, Kind::Butterfly(_)) && gate.height() == 2 {
            for (sign, y) in [("+", 0.0), ("-", last)] {
                let label = ruler.label(Text::number(sign), Font::Caption);
                self.labels.push(label.placed(width - ruler.space, y, Align::Right));
            }
        }
    }

    /// The smallest rectangle around the glyph and the labels.
    pub fn extent(&self) -> Rect {
        self.labels.iter().map(Label::rect).fold(self.glyph.rect, Rect::union)
    }

    /// Stretches a box that is still at the origin, so that those of a column line up.
    pub fn widen_box(&mut self, width: f64) {
        if self.glyph.symbol == Symbol::Box {
            let extra = width - std::mem::replace(&mut self.glyph.rect.right, width);
            for label in &mut self.labels {
                label.at.x += if label.align == Align::Centre { extra / 2.0 } else { extra };
            }
        }
    }

    pub fn move_to(&mut self, Point { x, y }: Point) {
        self.glyph.rect = self.glyph.rect.shifted(x, y);
        self.labels.iter_mut().for_each(|label| label.at = label.at.shifted(x, y));
    }
}

pub fn pen(subject: &Subject, gate: &Gate) -> Pen {
    let marks = subject.marks;
    let is_broken = marks.broken_in(gate).next().is_some();
    match marks.percent(gate) {
        _ if is_broken && gate.is_box() => Pen::BrokenBlock,
        _ if is_broken => Pen::BrokenUnit,
        Some(percent) => Pen::Heat(percent / 25),
        None if gate.results.iter().any(|&net| marks.is_spoiled(net)) => Pen::SpoiledUnit,
        None if matches!(gate.kind, Kind::Block(..)) => Pen::Block,
        None => Pen::Unit,
    }
}
