//! The blocks of each kind of step: rotators, butterflies, delay lines, switches and banks.

use super::canvas::Canvas;
use crate::draw::layout::legend::Sample;
use crate::draw::layout::subject::Subject;
use crate::draw::scene::{
    Align, Font, Glyph, Head, Label, Line, Panel, Pen, Point, Rect, Symbol, Text,
};
use crate::program::Net;
use crate::program::binding::{PartKind, Rotator, Site, Work, lane_pairs};
use crate::sorting;

/// A part as it is drawn.
struct Piece {
    name: String,
    note: Label,
    /// Those of its nets that are wrong because of it.
    broken: Vec<Net>,
}

impl Canvas<'_> {
    pub(super) fn step(&mut self, step: usize) {
        let lanes = self.binding.lanes;
        match &self.binding.steps[step].work {
            Work::Rotators(rotators) => self.rotators(step, rotators),
            &Work::Butterflies { lane_bit } => self.butterflies(step, lane_bit),
            &Work::Feedback { delay, .. } => self.feedback(step, delay),
            &Work::Commutators { delay, lane_bit } => {
                self.arrange(Some(lane_bit));
                let side =
                    |k: usize| lane_pairs(lanes, lane_bit).map(move |pair| pair[k]).collect();
                self.delays(step, side(1), delay);
                self.switches(lane_pairs(lanes, lane_bit).collect());
                self.delays(step, side(0), delay);
            }
            Work::Switches { lane_bit, .. } => {
                self.arrange(Some(*lane_bit));
                self.switches(lane_pairs(lanes, *lane_bit).collect());
            }
            Work::Wiring(sources) => self.rename(sources),
            Work::Banks(addressing) => {
                let label = self.words(
                    format!("RAM {}", addressing.pages() * self.binding.beats),
                    Font::Heading,
                );
                let words = Text::words(": a memory of that many words, which reorders samples");
                self.explain("RAM", Sample::None, label.text.clone().then(words));
                let [left, right] = self.column(self.box_width(&label), 0.0);
                for lane in 0..lanes {
                    self.reach(lane, left, Head::Solid);
                    self.memory([left, right], self.y(lane), &label, None);
                    self.leave(lane, right);
                }
            }
            Work::Entry | Work::Round | Work::Port => {}
        }
    }

    /// One that is only a wire is left out, unless it is broken.
    fn rotators(&mut self, step: usize, rotators: &[Option<Rotator>]) {
        let mut drawn = Vec::new();
        for (lane, rotator) in rotators.iter().enumerate() {
            if let Some((rotator, piece)) =
                rotator.as_ref().zip(self.piece(step, PartKind::Rotator, lane))
                && (!rotator.is_wire || !piece.broken.is_empty())
            {
                let factors = self.factors(rotator);
                drawn.push((lane, self.subject.ruler.label(factors, Font::Twiddle), piece));
            }
        }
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

    /// The size of its ROM, or its few constants. The key explains the first of each kind.
    fn factors(&mut self, rotator: &Rotator) -> Text {
        let Subject { program, numbers, .. } = self.subject;
        if rotator.has_rom() {
            let words = rotator.constants.len();
            let meaning = format!(
                "ROM {words}: multiplies by twiddles from a read-only table of {words} words"
            );
            self.explain("ROM", Sample::None, Text::words(meaning));
            return Text::words(format!("ROM {words}"));
        }
        let factor = |&number: &u32| match program.constants()[number as usize] {
            own if own.is_trivial() && !rotator.multiplies => numbers.number(own),
            _ => numbers.constant(number),
        };
        let factors = sorting::distinct(&rotator.constants.entries);
        let text = Text::joined(factors.iter().copied().map(factor), ", ");
        if factors.len() > 1 {
            let (kind, how) = match rotator.multiplies {
                true => ("factors", ""),
                false => ("trivial factors", ", which needs only a swap and a change of sign"),
            };
            let meaning = Text::words(format!(": multiplies by one of these on each beat{how}"));
            self.explain(kind, Sample::None, text.clone().then(meaning));
        }
        text
    }

    fn butterflies(&mut self, step: usize, lane_bit: u32) {
        self.arrange(Some(lane_bit));
        let (ruler, radius) = (self.subject.ruler, self.subject.ruler.adder);
        let fork = self.x + ruler.lead;
        let x = fork + ruler.band(self.pitch()) + radius;
        self.x = x + radius;
        for pair in lane_pairs(self.binding.lanes, lane_bit) {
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
                let Some(piece) = self.piece(step, kind, lane) else { continue };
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

    fn feedback(&mut self, step: usize, delay: usize) {
        let (ruler, unit, lanes) = (self.subject.ruler, self.unit, self.binding.lanes);
        let (length, title) =
            (self.words(delay.to_string(), Font::Heading), self.words("BF2".into(), Font::Caption));
        let words = "BF2: a radix-2 butterfly. Its delay line holds each sample until its partner \
                     arrives, and then their difference";
        self.explain("BF2", Sample::None, Text::words(words));
        let kinds = [PartKind::Sum, PartKind::Difference, PartKind::Delay];
        let pieces: Vec<_> =
            (0..lanes).map(|lane| kinds.map(|kind| self.piece(step, kind, lane))).collect();
        let notes = pieces
            .iter()
            .flatten()
            .flatten()
            .map(|piece| 2.0 * piece.note.width + 2.0 * ruler.space);
        let width = self.box_width(&length).max(self.box_width(&title));
        let [left, right] = self.column(width, notes.fold(width + 2.0 * ruler.lead, f64::max));
        for (lane, pieces) in pieces.into_iter().enumerate() {
            let [Some(sum), Some(difference), Some(line)] = pieces else { continue };
            let (y, middle) = (self.y(lane), (left + right) / 2.0);
            self.reach(lane, left, Head::Solid);
            let broken = [&sum.broken[..], &difference.broken].concat();
            let pen = if broken.is_empty() { self.unit_pen(lane) } else { Pen::BrokenBlock };
            self.spoil(lane, !broken.is_empty() || !line.broken.is_empty());

            let rect = Rect { left, top: y - 2.0 * unit, right, bottom: y + unit };
            self.scene.glyphs.push(Glyph {
                name: Some(sum.name),
                nets: broken,
                ..Glyph::new(Symbol::Box, rect, pen)
            });
            self.label(title.clone(), middle, (y - unit / 2.0).ceil(), Align::Centre);
            self.label(
                sum.note,
                middle - ruler.space / 2.0,
                y + 2.0 * unit - ruler.space + 1.0,
                Align::Right,
            );
            self.label(
                difference.note,
                middle + ruler.space / 2.0 + f64::from(ruler.cells) / 2.0,
                y + 2.0 * unit - ruler.space + 1.0,
                Align::Left,
            );
            let (low, high) = (y - unit, y - 4.0 * unit);
            for (edge, out, from, to) in
                [(right, ruler.lead, low, high), (left, -ruler.lead, high, low)]
            {
                let points = [(edge, from), (edge + out, from), (edge + out, to), (edge, to)];
                self.line(
                    points.map(|(x, y)| Point::new(x, y)).into(),
                    Head::Solid,
                    self.is_spoiled(lane),
                );
            }
            self.memory([left, right], high, &length, Some(line));
            self.leave(lane, right);
        }
    }

    fn delays(&mut self, step: usize, lanes: Vec<usize>, delay: usize) {
        let length = self.words(delay.to_string(), Font::Heading);
        let pieces: Vec<_> = lanes
            .iter()
            .filter_map(|&lane| Some((lane, self.piece(step, PartKind::Delay, lane)?)))
            .collect();
        let widest = pieces.iter().map(|(_, piece)| piece.note.width).fold(0.0, f64::max);
        let [left, right] = self.column(self.box_width(&length), widest);
        for (lane, piece) in pieces {
            let (y, ruler) = (self.y(lane), self.subject.ruler);
            self.reach(lane, left, Head::Solid);
            self.spoil(lane, !piece.broken.is_empty());
            self.label(
                piece.note.clone(),
                (left + right) / 2.0,
                y + 2.0 * self.unit - ruler.space + 1.0,
                Align::Centre,
            );
            self.memory([left, right], y, &length, Some(piece));
            self.leave(lane, right);
        }
    }

    /// Each passes its two lanes straight on, or crosses them.
    fn switches(&mut self, pairs: Vec<[usize; 2]>) {
        let (ruler, unit) = (self.subject.ruler, self.unit);
        let [left, right] = self.column(if ruler.cells { 4.0 } else { 34.0 }, 0.0);
        for pair in pairs {
            let ([top, bottom], is_spoiled) =
                (pair.map(|lane| self.y(lane)), pair.iter().any(|&lane| self.is_spoiled(lane)));
            let rect = Rect { left, top: top - unit, right, bottom: bottom + unit };
            self.scene.glyphs.push(Glyph::new(
                if ruler.cells { Symbol::Box } else { Symbol::Anchor },
                rect,
                Pen::Unit,
            ));
            if ruler.cells {
                let words = "╳: a switch, which passes its two lanes straight on or crosses them";
                self.explain("switch", Sample::None, Text::words(words));
                let cross = self.words("╳".into(), Font::Caption);
                self.scene.labels.push(cross.placed(
                    rect.centre().x,
                    rect.centre().y,
                    Align::Centre,
                ));
            } else {
                let sample = Sample::Line(Pen::Switched, Head::None);
                self.explain("switch", sample, Text::words("a switch's other position"));
                self.scene.panels.push(Panel { rect, corner: 4.0, pen: Pen::Unit, stages: None });
                for (from, to) in [(top, top), (bottom, bottom), (top, bottom), (bottom, top)] {
                    let pen = if from == to { Pen::Wire } else { Pen::Switched };
                    self.scene
                        .lines
                        .push(Line::new(vec![Point::new(left, from), Point::new(right, to)], pen));
                }
            }
            for lane in pair {
                self.reach(lane, left, Head::Solid);
                self.spoil(lane, is_spoiled);
                self.leave(lane, right);
            }
        }
    }

    /// Makes room for blocks of a width, with labels of another. Gives the blocks' two edges.
    fn column(&mut self, width: f64, labels: f64) -> [f64; 2] {
        let (ruler, spill) = (self.subject.ruler, ((labels - width) / 2.0).ceil().max(0.0));
        let left = self.x + (spill + ruler.space).max(ruler.lead);
        self.x = left + width + spill;
        [left, left + width]
    }

    fn box_width(&self, label: &Label) -> f64 {
        let ruler = self.subject.ruler;
        if ruler.cells {
            label.width + 3.0
        } else {
            (label.width + 3.0 * ruler.space).ceil().max(2.0 * self.unit)
        }
    }

    /// A box with its number of words.
    fn memory(&mut self, [left, right]: [f64; 2], y: f64, label: &Label, piece: Option<Piece>) {
        let rect = Rect { left, top: y - self.unit, right, bottom: y + self.unit };
        if piece.is_some() {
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
        self.scene.labels.push(label.placed(
            rect.centre().x + f64::from(self.subject.ruler.cells) / 2.0,
            y,
            Align::Centre,
        ));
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

    fn unit_pen(&self, lane: usize) -> Pen {
        if self.is_spoiled(lane) { Pen::SpoiledUnit } else { Pen::Unit }
    }

    fn words(&self, words: String, font: Font) -> Label {
        self.subject.ruler.label(Text::words(words), font)
    }

    /// A fault in the graph breaks the unit that does that work, and one in a word its memory.
    fn piece(&self, step: usize, kind: PartKind, lane: usize) -> Option<Piece> {
        let (part, mut broken) = (self.binding.steps[step].part(kind, lane)?, Vec::new());
        for (cause, nets) in &self.subject.marks.causes {
            match cause.group.part() {
                Some(named) if named.whole() == part => broken.extend(nets),
                None if kind != PartKind::Delay => {
                    broken.extend(
                        self.binding
                            .nets(part, Site { step, lane })
                            .into_iter()
                            .filter(|net| nets.contains(net)),
                    );
                }
                _ => {}
            }
        }
        let (name, font) =
            (part.to_string(), if broken.is_empty() { Font::Note } else { Font::Alarm });
        let note = if self.subject.options.names { name.clone() } else { part.name_in_stage() };
        Some(Piece { name, note: self.words(note, font), broken })
    }
}
