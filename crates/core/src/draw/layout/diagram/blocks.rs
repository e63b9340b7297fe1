//! The blocks that every kind of core has: rotators, butterflies and memories.

use super::canvas::Canvas;
use crate::draw::layout::legend::Sample;
use crate::draw::scene::{Align, Font, Glyph, Head, Label, Pen, Point, Rect, Symbol, Text};
use crate::program::Net;
use crate::program::binding::{Part, PartKind, lane_pairs};

/// A part as it is drawn.
pub(super) struct Piece {
    pub(super) name: String,
    kind: PartKind,
    pub(super) note: Label,
    /// Those of its nets that are wrong because of it.
    pub(super) broken: Vec<Net>,
}

impl Canvas<'_> {
    /// A rotator on each of some lanes, with its factors above it.
    pub(super) fn rotator_column(&mut self, rotators: Vec<(usize, Text, Part)>) {
        let with_labels = |(lane, factors, part)| {
            (lane, self.subject.ruler.label(factors, Font::Twiddle), self.piece(part))
        };
        let drawn: Vec<(usize, Label, Piece)> = rotators.into_iter().map(with_labels).collect();
        let Some(widest) =
            drawn.iter().map(|(_, over, piece)| over.width.max(piece.note.width)).reduce(f64::max)
        else {
            return;
        };
        let (ruler, radius) = (self.subject.ruler, self.subject.ruler.adder);
        let x = self.column(2.0 * radius, widest)[0] + radius;
        for (lane, over, piece) in drawn {
            let y = self.y(lane);
            self.reach(lane, x - radius, Head::Solid);
            self.label(over.clone(), x, y - ruler.offset(&over, radius), Align::Centre);
            self.label(piece.note.clone(), x, y + ruler.offset(&piece.note, radius), Align::Centre);
            self.round(lane, x, Symbol::Times, piece);
        }
    }

    /// The label of a ROM, which the key explains.
    pub(super) fn rom(&mut self, words: usize) -> Text {
        let meaning =
            format!("ROM {words}: multiplies by twiddles from a read-only table of {words} words");
        self.explain("ROM", Sample::None, Text::words(meaning));
        Text::words(format!("ROM {words}"))
    }

    pub(super) fn butterflies(
        &mut self,
        lane_bit: u32,
        part: &dyn Fn(PartKind, usize) -> Option<Part>,
    ) {
        self.arrange(Some(lane_bit));
        let (ruler, radius) = (self.subject.ruler, self.subject.ruler.adder);
        let fork = self.x + ruler.lead;
        let x = fork + ruler.band(self.pitch()) + radius;
        self.x = x + radius;
        for pair in lane_pairs(self.lanes(), lane_bit) {
            let is_spoiled = pair.map(|lane| self.is_spoiled(lane));
            for (k, lane) in pair.into_iter().enumerate() {
                let (from, to) =
                    (Point::new(fork, self.y(lane)), Point::new(x, self.y(pair[1 - k])));
                self.reach(lane, x - radius, Head::Solid);
                self.line(vec![from, ruler.rim(to, radius, from)], Head::Solid, is_spoiled[k]);
                let pen = if is_spoiled[k] { Pen::SpoiledFork } else { Pen::Fork };
                self.scene.glyphs.push(Glyph::new(Symbol::Dot, Rect::around(from, ruler.dot), pen));
            }
            for (lane, kind, symbol) in [
                (pair[0], PartKind::Sum, Symbol::Plus),
                (pair[1], PartKind::Difference, Symbol::Minus),
            ] {
                let Some(piece) = part(kind, lane).map(|part| self.piece(part)) else { continue };
                // The notes keep to the outside, where no wire slants.
                let offset = ruler.offset(&piece.note, radius)
                    * if kind == PartKind::Sum { -1.0 } else { 1.0 };
                self.x = self.x.max((x + piece.note.width / 2.0).ceil());
                self.label(piece.note.clone(), x, self.y(lane) + offset, Align::Centre);
                self.spoil(lane, is_spoiled.contains(&true));
                self.round(lane, x, symbol, piece);
            }
        }
    }

    /// Makes room for blocks of a width, with labels of another. Gives the blocks' two edges.
    pub(super) fn column(&mut self, width: f64, labels: f64) -> [f64; 2] {
        let (ruler, spill) = (self.subject.ruler, ((labels - width) / 2.0).ceil().max(0.0));
        let left = self.x + (spill + ruler.space).max(ruler.lead);
        self.x = left + width + spill;
        [left, left + width]
    }

    pub(super) fn box_width(&self, label: &Label) -> f64 {
        let ruler = self.subject.ruler;
        if ruler.cells {
            label.width + 3.0
        } else {
            (label.width + 3.0 * ruler.space).ceil().max(2.0 * self.unit)
        }
    }

    /// A box with its number of words.
    pub(super) fn memory(
        &mut self,
        [left, right]: [f64; 2],
        y: f64,
        label: &Label,
        piece: Option<Piece>,
    ) {
        let rect = Rect { left, top: y - self.unit, right, bottom: y + self.unit };
        if piece.as_ref().is_some_and(|piece| piece.kind == PartKind::Delay) {
            let (sample, words) = match self.subject.ruler.cells {
                true => (Sample::None, "a box with a number: a delay of that many ticks"),
                false => (Sample::Glyph(Symbol::Box, Pen::Block), "a delay of that many ticks"),
            };
            self.explain("delay", sample, Text::words(words));
        }
        let (name, nets) =
            piece.map_or((None, Vec::new()), |piece| (Some(piece.name), piece.broken));
        let pen = if nets.is_empty() { Pen::Block } else { Pen::BrokenBlock };
        self.scene.glyphs.push(Glyph { name, nets, ..Glyph::new(Symbol::Box, rect, pen) });
        self.centred(label, rect.centre().x, y);
    }

    /// The label inside a box, which stays when the others are left out.
    pub(super) fn centred(&mut self, label: &Label, x: f64, y: f64) {
        let x = x + f64::from(self.subject.ruler.cells) / 2.0;
        self.scene.labels.push(label.placed(x, y, Align::Centre));
    }

    /// The name of a memory whose middle is at this point.
    pub(super) fn note_below(&mut self, piece: &Piece, x: f64, y: f64) {
        let y = y + 2.0 * self.unit - self.subject.ruler.space + 1.0;
        self.label(piece.note.clone(), x, y, Align::Centre);
    }

    /// An adder or a rotator, and the start of the wire out of it.
    fn round(&mut self, lane: usize, x: f64, symbol: Symbol, Piece { name, broken, .. }: Piece) {
        let (radius, centre) = (self.subject.ruler.adder, Point::new(x, self.y(lane)));
        let pen = if broken.is_empty() { self.unit_pen(lane) } else { Pen::BrokenUnit };
        self.spoil(lane, !broken.is_empty());
        self.scene.glyphs.push(Glyph {
            name: Some(name),
            nets: broken,
            ..Glyph::new(symbol, Rect::around(centre, radius), pen)
        });
        self.leave(lane, x + radius);
    }

    pub(super) fn unit_pen(&self, lane: usize) -> Pen {
        if self.is_spoiled(lane) { Pen::SpoiledUnit } else { Pen::Unit }
    }

    pub(super) fn words(&self, words: String, font: Font) -> Label {
        self.subject.ruler.label(Text::words(words), font)
    }

    /// A fault in the graph breaks the unit that does that work, and one in a word its memory.
    pub(super) fn piece(&self, part: Part) -> Piece {
        let mut broken = Vec::new();
        for (cause, nets) in &self.subject.marks.causes {
            match cause.group.part() {
                Some(named) if named.whole() == part => broken.extend(nets),
                None if !part.kind.is_memory() => {
                    broken.extend(
                        self.hardware.nets(part).into_iter().filter(|net| nets.contains(net)),
                    );
                }
                _ => {}
            }
        }
        let (name, font) =
            (part.to_string(), if broken.is_empty() { Font::Note } else { Font::Alarm });
        let note = if self.subject.options.names { name.clone() } else { part.name_in_stage() };
        Piece { name, kind: part.kind, note: self.words(note, font), broken }
    }
}
