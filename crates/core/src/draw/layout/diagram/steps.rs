//! The blocks of each kind of step of a streaming core.

use super::canvas::Canvas;
use crate::draw::layout::legend::Sample;
use crate::draw::layout::subject::Subject;
use crate::draw::scene::{Align, Font, Glyph, Head, Line, Panel, Pen, Point, Rect, Symbol, Text};
use crate::program::binding::{PartKind, Rotator, Step, Streaming, Work, lane_pairs};
use crate::sorting;

impl Canvas<'_> {
    pub(super) fn step(&mut self, core: &Streaming, step: usize) {
        let (lanes, step) = (core.lanes, &core.steps[step]);
        match &step.work {
            Work::Rotators(rotators) => self.rotators(step, rotators),
            &Work::Butterflies { lane_bit } => {
                self.butterflies(lane_bit, &|kind, lane| step.part(kind, lane))
            }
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
            Work::Wiring(sources) => self.renumber(sources),
            Work::Banks(addressing) => {
                let label =
                    self.words(format!("RAM {}", addressing.pages() * core.beats), Font::Heading);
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

    /// Draws the rotators of a step. A rotator that is only a wire is left out, unless it is broken.
    fn rotators(&mut self, step: &Step, rotators: &[Option<Rotator>]) {
        let mut drawn = Vec::new();
        for (lane, rotator) in rotators.iter().enumerate() {
            if let Some((rotator, part)) = rotator.as_ref().zip(step.part(PartKind::Rotator, lane))
                && (!rotator.is_wire || !self.piece(part).broken.is_empty())
            {
                drawn.push((lane, self.factors(rotator), part));
            }
        }
        self.rotator_column(drawn);
    }

    /// A rotator's label: the size of its ROM, or its constants if it has no ROM. The first label of
    /// each kind is also explained in the key.
    fn factors(&mut self, rotator: &Rotator) -> Text {
        let Subject { program, numbers, .. } = self.subject;
        if rotator.has_rom() {
            return self.rom(rotator.constants.len());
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

    fn feedback(&mut self, step: &Step, delay: usize) {
        let (ruler, unit, lanes) = (self.subject.ruler, self.unit, self.lanes());
        let (length, title) =
            (self.words(delay.to_string(), Font::Heading), self.words("BF2".into(), Font::Caption));
        let words = "BF2: a radix-2 butterfly. Its delay line holds each sample until its partner \
                     arrives, and then their difference";
        self.explain("BF2", Sample::None, Text::words(words));
        let kinds = [PartKind::Sum, PartKind::Difference, PartKind::Delay];
        let pieces: Vec<_> = (0..lanes)
            .map(|lane| kinds.map(|kind| step.part(kind, lane).map(|part| self.piece(part))))
            .collect();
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

    fn delays(&mut self, step: &Step, lanes: Vec<usize>, delay: usize) {
        let length = self.words(delay.to_string(), Font::Heading);
        let pieces: Vec<_> = lanes
            .iter()
            .filter_map(|&lane| Some((lane, self.piece(step.part(PartKind::Delay, lane)?))))
            .collect();
        let widest = pieces.iter().map(|(_, piece)| piece.note.width).fold(0.0, f64::max);
        let [left, right] = self.column(self.box_width(&length), widest);
        for (lane, piece) in pieces {
            let y = self.y(lane);
            self.reach(lane, left, Head::Solid);
            self.spoil(lane, !piece.broken.is_empty());
            self.note_below(&piece, (left + right) / 2.0, y);
            self.memory([left, right], y, &length, Some(piece));
            self.leave(lane, right);
        }
    }

    /// Draws a switch for each pair of lanes. A switch passes them straight on, or crosses them.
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
}
