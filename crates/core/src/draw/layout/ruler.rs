//! The sizes of things. The same layout serves paper and terminals by changing its ruler.

use crate::draw::scene::{Align, Font, FontSizes, Label, Point, Text};

#[derive(Clone, Copy)]
pub struct Ruler {
    /// Whether lengths are whole character cells rather than points.
    pub cells: bool,
    pub sizes: FontSizes,
    pub margin: f64,
    /// The least distance between rows.
    pub pitch: f64,
    /// The radius of an adder, of a constant multiplier, of a node of a signal-flow graph, and of
    /// the dot at a fork.
    pub adder: f64,
    pub multiplier: f64,
    pub node: f64,
    pub dot: f64,
    /// Half the length of the arrowhead that stands for a gain.
    pub gain: f64,
    /// Between neighbours in a row, and between neighbours one above the other.
    pub space: f64,
    pub leading: f64,
    /// Between the extents of two rows. In a terminal they may overlap a little, since a round glyph
    /// is one line tall though three columns wide.
    pub clearance: f64,
    /// The height of the strip that holds the stages' headings.
    pub heading: f64,
    /// The level piece of wire that an arrowhead needs after a bend.
    pub lead: f64,
    /// How far to the left of an adder, and how far above or below it, a stub starts.
    pub stub: (f64, f64),
    /// How far a box reaches past its outer ports, and a stage's panel past its gates.
    pub overhang: f64,
    pub padding: f64,
    /// The width that a caption may take under a narrow picture.
    pub measure: f64,
}

impl Ruler {
    pub const POINTS: Self = Self {
        cells: false,
        sizes: FontSizes::USUAL,
        margin: 14.0,
        pitch: 42.0,
        adder: 8.5,
        multiplier: 6.0,
        node: 3.6,
        dot: 2.2,
        gain: 4.5,
        space: 5.0,
        leading: 2.0,
        clearance: 4.0,
        heading: 22.0,
        lead: 15.0,
        stub: (23.0, 14.0),
        overhang: 13.0,
        padding: 9.0,
        measure: 300.0,
    };

    pub const CELLS: Self = Self {
        cells: true,
        sizes: FontSizes::USUAL,
        margin: 0.0,
        pitch: 2.0,
        adder: 1.0,
        multiplier: 1.0,
        node: 1.0,
        dot: 0.0,
        gain: 1.0,
        space: 1.0,
        leading: 0.0,
        clearance: -0.5,
        heading: 2.0,
        lead: 2.0,
        stub: (3.0, 2.0),
        overhang: 1.0,
        padding: 0.0,
        measure: 76.0,
    };

    /// For paper, with text of other sizes. Most symbols grow a little with it, and rows make room.
    pub fn with_fonts(sizes: FontSizes) -> Self {
        let Self { heading, measure, node, gain, dot, .. } = Self::POINTS;
        let scale = sizes.scale();
        let [node, gain, dot] = [node, gain, dot].map(|radius| radius * scale.clamp(1.0, 1.5));
        Self {
            sizes,
            adder: Self::POINTS.adder * scale.max(1.0).sqrt(),
            overhang: (Self::POINTS.overhang * scale.max(1.0)).ceil(),
            heading: heading * scale,
            measure: measure * scale,
            node,
            gain,
            dot,
            ..Self::POINTS
        }
    }

    /// A label of the right size, not yet placed.
    pub(super) fn label(&self, text: Text, font: Font) -> Label {
        let size = self.sizes.of(font);
        let (width, height) = match self.cells {
            true => (text.plain().chars().count() as f64, 1.0),
            false => {
                let weight = if font.is_bold() { 1.16 } else { 1.0 };
                let tall = if font == Font::Twiddle { 1.3 } else { 1.1 };
                (text.ems() * size * weight, size * tall)
            }
        };
        let (at, align) = (Point::default(), Align::Left);
        Label { text, font, size, at, align, width, height, net: None, blank: None }
    }

    /// The −1 of a signal-flow graph. It has no scripts, so it is less tall than a twiddle.
    pub(super) fn gain_label(&self) -> Label {
        let label = self.label(Text::number("-1"), Font::Twiddle);
        Label { height: if self.cells { 1.0 } else { 0.8 * label.size }, ..label }
    }

    /// The height of the middle of a heading, in a strip that starts at `top`.
    pub(super) fn heading_at(&self, top: f64) -> f64 {
        if self.cells { top } else { top + self.heading / 2.0 + self.leading }
    }

    /// How far from a row the middle of a label is, when it has to clear a glyph of this radius.
    pub(super) fn offset(&self, label: &Label, radius: f64) -> f64 {
        if self.cells { 1.0 } else { radius + self.leading + label.height / 2.0 }
    }

    /// The width of a band whose steepest wire rises or falls this far. On paper that wire must
    /// clear the adder on the next row; in a terminal it can only run at one column a line.
    pub(super) fn band(&self, rise: f64) -> f64 {
        if self.cells { rise } else { (34.0 + 0.42 * rise).round() }
    }

    /// The width of a band in which no wire changes rows.
    pub(super) fn gutter(&self) -> f64 {
        2.0 * (self.padding + self.space)
    }

    /// The distance between rows that need this much. Diagonals cross in a cell if it is even.
    pub(super) fn pitch_for(&self, needed: f64) -> f64 {
        (needed.max(self.pitch) / 2.0).ceil() * 2.0
    }

    /// Where a wire from `from` meets a round glyph.
    pub(super) fn rim(&self, centre: Point, radius: f64, from: Point) -> Point {
        if self.cells { centre.shifted(-radius, 0.0) } else { centre.towards(from, radius + 0.5) }
    }
}
