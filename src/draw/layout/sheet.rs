//! Measuring the grid: how far apart the rows are, and where each column and stage lies.

use super::captions::{Captions, captions};
use super::grid::Grid;
use super::stamp::Stamp;
use super::subject::Subject;
use crate::circuit::Stage;
use crate::draw::gates::Kind;
use crate::draw::scene::{Font, Label, Point, Text};

/// A stretch of the picture from left to right.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub left: f64,
    pub right: f64,
}

/// A heading and the stretch that it stands over: some stages, or else a shuffle.
pub struct Section {
    pub span: Span,
    pub heading: Label,
    pub stages: Option<(Stage, Stage)>,
}

pub struct Sheet {
    /// One for each gate, in its place.
    pub stamps: Vec<Stamp>,
    pub columns: Vec<Span>,
    pub sections: Vec<Section>,
    pub pitch: f64,
    /// How far the gates reach above the first slot, which is at y = 0, and below the last.
    pub above: f64,
    pub below: f64,
}

impl Sheet {
    pub fn new(subject: &Subject, grid: &Grid) -> Self {
        let captions = captions(subject, grid);
        let stamps = |pitch: f64| -> Vec<Stamp> {
            let pairs = subject.gates.iter().zip(&captions);
            pairs.map(|(gate, captions)| Stamp::new(subject, gate, captions, pitch)).collect()
        };
        let (pitch, above, below) = heights(subject, grid, &captions, &stamps(subject.ruler.pitch));
        let (columns, sections) = Default::default();
        let mut sheet = Self { stamps: stamps(pitch), columns, sections, pitch, above, below };
        sheet.spread(subject, grid);
        sheet
    }

    pub fn y(&self, slot: usize) -> f64 {
        slot as f64 * self.pitch
    }

    pub fn width(&self) -> f64 {
        self.columns.last().map_or(0.0, |column| column.right)
    }

    /// Places the columns from left to right, each after the band that leads into it.
    fn spread(&mut self, subject: &Subject, grid: &Grid) {
        let (ruler, bands) = (subject.ruler, grid.bands());
        let first_gate = |column: usize| grid.columns.get(column).map(|c| &subject.gates[c[0]]);
        let mut x = ruler.margin;
        for (column, gates) in grid.columns.iter().enumerate() {
            let gate = &subject.gates[gates[0]];
            let has_junction = gates.iter().any(|&gate| subject.gates[gate].is_junction());
            let rise = bands[column].iter().map(|&(from, to)| from.abs_diff(to)).max().unwrap_or(0);
            let mut band = match rise {
                _ if column == 0 => 0.0,
                0 if !has_junction => 2.0 * (ruler.padding + ruler.space),
                _ if has_junction => ruler.band(self.y(rise.max(1))) + ruler.space,
                _ => ruler.band(self.y(rise)),
            };
            let is_outer = column == 1 || column + 1 == grid.columns.len();
            if is_outer && !has_junction && is_bit_reversal(&bands[column]) {
                let heading = ruler.label(Text::words("bit reversal"), Font::Heading);
                band = band.max(heading.width.ceil() + 2.0 * (ruler.padding + ruler.space));
                let span = Span { left: x, right: x + band };
                self.sections.push(Section { span, heading, stages: None });
            }

            let is_staged = (1..u32::MAX).contains(&gate.stage.0) && gate.kind != Kind::Index;
            let stages = Some((gate.stage, gate.last_stage()));
            if is_staged && self.sections.last().is_none_or(|last| last.stages != stages) {
                // The wires into a stage of plain adders are part of it; a shuffle is not.
                x += if has_junction { 2.0 * ruler.padding + ruler.space } else { 0.0 };
                let left = if has_junction { x } else { x + band } - ruler.padding;
                if let Some(last) = self.columns.last_mut().filter(|_| has_junction) {
                    last.right = x;
                }
                let heading = heading(subject, gate.stage, gate.last_stage());
                self.sections.push(Section { span: Span { left, right: left }, heading, stages });
            }
            let mut span = self.fill(subject, grid, gates, x + band);
            if let Some(section) = self.sections.last_mut().filter(|_| is_staged) {
                if first_gate(column + 1).is_none_or(|next| next.stage != gate.stage) {
                    let room = section.heading.width.ceil() + ruler.space;
                    span.right = span.right.max(section.span.left + room);
                }
                section.span.right = span.right + ruler.padding / 2.0;
            }
            self.columns.push(span);
            x = span.right;
        }
    }

    /// Moves the stamps of one column into place. Junctions sit on its left edge, where the wires
    /// that slant into them end; everything else lines up further in.
    fn fill(&mut self, subject: &Subject, grid: &Grid, gates: &[usize], left: f64) -> Span {
        let ruler = subject.ruler;
        let inner = gates.iter().filter(|&&gate| !subject.gates[gate].is_junction());
        let lead = inner.map(|&gate| -self.stamps[gate].extent().left).fold(0.0, f64::max).ceil();
        let widest = gates.iter().filter(|&&gate| subject.gates[gate].is_box());
        let widest = widest.map(|&gate| self.stamps[gate].glyph.rect.width()).fold(0.0, f64::max);
        let mut right = left;
        for &gate in gates {
            let x = match &subject.gates[gate] {
                gate if gate.is_junction() => left,
                gate if gate.is_box() => left + 2.0 * ruler.space,
                gate if gate.stage == Stage(0) => left + lead,
                _ => left + lead + ruler.space,
            };
            let origin = Point::new(x, self.y(grid.slot[gate]));
            let stamp = &mut self.stamps[gate];
            stamp.widen_box(widest);
            stamp.move_to(origin);
            right = right.max(stamp.extent().right);
        }
        Span { left, right: right.ceil() + 2.0 * ruler.space }
    }
}

/// The pitch that keeps the stamps of every column apart, and the most that any reaches up and down.
fn heights(
    subject: &Subject,
    grid: &Grid,
    captions: &[Captions],
    stamps: &[Stamp],
) -> (f64, f64, f64) {
    let ruler = subject.ruler;
    let (mut needed, mut above, mut below) = (0.0f64, ruler.adder, ruler.adder);
    for gates in &grid.columns {
        let (mut up, mut down) = (ruler.leading, ruler.leading);
        for &index in gates {
            let (gate, extent) = (&subject.gates[index], stamps[index].extent());
            if gate.is_box() {
                let text: f64 = captions[index].notes.iter().map(|note| note.height).sum();
                needed = needed.max((text - ruler.overhang) / (gate.height() - 1) as f64);
                needed = needed.max(2.0 * ruler.overhang + ruler.space);
            }
            up = up.max(-extent.top);
            down = down.max(if gate.is_box() { ruler.overhang } else { extent.bottom });
        }
        // In a terminal a round glyph is one line tall, though three columns wide.
        let slack = if ruler.cells { 0.5 } else { -2.0 * ruler.leading };
        needed = needed.max(up + down - slack);
        (above, below) = (above.max(up), below.max(down));
    }
    (ruler.pitch_for(needed), above.floor(), below.floor())
}

fn heading(subject: &Subject, first: Stage, last: Stage) -> Label {
    let name =
        if first == last { format!("stage {first}") } else { format!("stages {first}–{last}") };
    let plain = subject.ruler.label(Text::words(&name), Font::Heading);
    let Some(step) = subject.options.step else { return plain };
    let name = if first == last { name + " fires" } else { format!("stage {step} fires") };
    let firing = subject.ruler.label(Text::words(name), Font::FiringHeading);
    let width = firing.width.max(plain.width);
    Label { width, ..if (first.0..=last.0).contains(&step) { firing } else { plain } }
}

fn is_bit_reversal(wires: &[(usize, usize)]) -> bool {
    let n = wires.len();
    let reversed = |slot: usize| slot.reverse_bits() >> (usize::BITS - n.ilog2());
    n >= 4 && n.is_power_of_two() && wires.iter().all(|&(from, to)| reversed(from) == to)
}
