//! Measuring the grid: how far apart the rows are, and where each column and stage lies.

use super::captions::captions;
use super::grid::Grid;
use super::heights::Heights;
use super::processors;
use super::ruler::Ruler;
use super::stamp::Stamp;
use super::subject::Subject;
use crate::build::{Purpose, reverse_bits};
use crate::circuit::Stage;
use crate::draw::gates::Gate;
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
    pub heights: Heights,
}

impl Sheet {
    pub fn new(subject: &Subject, grid: &Grid) -> Self {
        let captions = captions(subject, grid);
        let heights = Heights::new(subject, grid, &captions);
        let pairs = subject.gates.iter().zip(&captions);
        let stamps =
            pairs.map(|(gate, captions)| Stamp::new(subject, gate, captions, heights.pitch));
        let (columns, sections) = Default::default();
        let mut sheet = Self { stamps: stamps.collect(), columns, sections, heights };
        sheet.spread(subject, grid);
        sheet
    }

    /// The first slot is at y = 0.
    pub fn y(&self, slot: usize) -> f64 {
        slot as f64 * self.heights.pitch
    }

    pub fn width(&self) -> f64 {
        self.columns.last().map_or(0.0, |column| column.right)
    }

    /// Places the columns from left to right, each after the band that leads into it.
    fn spread(&mut self, subject: &Subject, grid: &Grid) {
        let ruler = subject.ruler;
        let first_gate = |column: usize| grid.columns.get(column).map(|c| &subject.gates[c[0]]);
        for (column, (gates, wires)) in grid.columns.iter().zip(grid.bands()).enumerate() {
            let gate = &subject.gates[gates[0]];
            let has_junction = gates.iter().any(|&gate| subject.gates[gate].is_junction());
            let is_outer = column == 1 || column + 1 == grid.columns.len();
            let mut band = self.band(subject, &wires, has_junction);
            if is_outer
                && !has_junction
                && grid.keeps_rows(column)
                && is_bit_reversal(subject, &wires)
            {
                band = self.name_shuffle(ruler, band);
            }
            if gate.is_staged() {
                self.open_stage(subject, gate, (!has_junction).then_some(band));
            }

            let left = if column == 0 { ruler.margin } else { self.width() + band };
            let mut span = self.fill(subject, grid, gates, left);
            if let Some(section) = self.sections.last_mut().filter(|_| gate.is_staged()) {
                if first_gate(column + 1).is_none_or(|next| next.stage != gate.stage) {
                    let room = section.heading.width.ceil() + ruler.space;
                    span.right = span.right.max(section.span.left + room);
                }
                section.span.right = span.right + ruler.padding / 2.0;
            }
            self.columns.push(span);
        }
    }

    /// The width of the band in which these wires go from slot to slot.
    fn band(&self, subject: &Subject, wires: &[(usize, usize)], into_junctions: bool) -> f64 {
        let ruler = subject.ruler;
        match wires.iter().map(|&(from, to)| from.abs_diff(to)).max().unwrap_or(0) {
            // A −1 has to fit under its branch, clear of the wire that falls to the next row.
            rise if into_junctions && subject.is_signal_flow() && !ruler.cells => {
                let gain = ruler.gain_label();
                let below = self.heights.pitch - gain.height - 2.0 * ruler.leading;
                let run = (gain.width + ruler.node + ruler.space) * self.heights.pitch / below;
                (rise.max(1) as f64 * run).ceil().max(ruler.band(self.y(rise)))
            }
            rise if into_junctions => ruler.band(self.y(rise.max(1))) + ruler.space,
            0 => ruler.gutter(),
            rise => ruler.band(self.y(rise)),
        }
    }

    /// Heads the next band as the bit reversal, and returns the width that it then needs.
    fn name_shuffle(&mut self, ruler: &Ruler, band: f64) -> f64 {
        let heading = ruler.label(Text::words("bit reversal"), Font::Heading);
        let band = band.max(heading.width.ceil() + ruler.gutter());
        let span = Span { left: self.width(), right: self.width() + band };
        self.sections.push(Section { span, heading, stages: None });
        band
    }

    /// Starts the section of a gate's stage, unless that is under way. A `shuffle` of that width
    /// stays outside it, but the wires that slant into a stage of plain adders belong to it.
    fn open_stage(&mut self, subject: &Subject, gate: &Gate, shuffle: Option<f64>) {
        let (ruler, stages) = (subject.ruler, Some((gate.stage, gate.last_stage())));
        if self.sections.last().is_some_and(|section| section.stages == stages) {
            return;
        }
        if let Some(previous) = self.columns.last_mut().filter(|_| shuffle.is_none()) {
            previous.right += ruler.gutter();
        }
        let left = match self.columns.last() {
            Some(previous) => previous.right + shuffle.unwrap_or(0.0) - ruler.padding,
            None => ruler.margin / 2.0,
        };
        let heading = heading(subject, gate.stage, gate.last_stage());
        self.sections.push(Section { span: Span { left, right: left }, heading, stages });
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
                gate if gate.is_box() || gate.results.is_empty() => left + ruler.lead,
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

fn heading(subject: &Subject, first: Stage, last: Stage) -> Label {
    let name =
        if first == last { format!("stage {first}") } else { format!("stages {first}–{last}") };
    let words = processors::words_in(subject, first);
    let mut plain = subject.ruler.label(Text::words(name.clone() + &words), Font::Heading);
    if matches!(subject.symbols.statement.purpose, Purpose::Product(_)) {
        // The name of a part of a convolution may stand over this stage alone.
        plain.width =
            plain.width.max(subject.ruler.label(Text::words("multiply"), Font::Heading).width);
    }
    let Some(step) = subject.options.step else { return plain };
    let name = match subject.options.slide {
        Some(_) => name,
        None if first == last => name + " fires",
        None => format!("stage {step} fires"),
    };
    let firing = subject.ruler.label(Text::words(name + &words), Font::FiringHeading);
    let width = firing.width.max(plain.width);
    Label { width, ..if (first.0..=last.0).contains(&step) { firing } else { plain } }
}

/// Other circuits have this permutation by chance, as a Haar wavelet of four points does. So there
/// must also be as many adders as in an FFT of that size.
fn is_bit_reversal(subject: &Subject, wires: &[(usize, usize)]) -> bool {
    let program = subject.program;
    let adders = || program.nets().filter(|&net| program.is_adder(net)).count();
    let n = wires.len();

    n >= 4
        && n.is_power_of_two()
        && wires.iter().all(|&(from, to)| reverse_bits(from, n) == to)
        && adders() >= n * n.ilog2() as usize
}
