//! The four kinds of thing in a scene.

use std::collections::BTreeSet;

use super::geometry::{Point, Rect};
use super::paint::{Font, FontSizes, Pen};
use super::text::Text;
use crate::circuit::Stage;
use crate::draw::options::{Blank, Theme};
use crate::program::Net;
use crate::sorting;

/// A finished picture, to be painted in the order of its fields.
#[derive(Debug, Default)]
pub struct Scene {
    pub theme: Theme,
    pub sizes: FontSizes,
    /// What it is called and what it shows, for readers who cannot see it.
    pub title: String,
    pub description: String,
    /// The same, set as mathematics, word by word.
    pub caption: Vec<Text>,
    pub width: f64,
    pub height: f64,
    pub panels: Vec<Panel>,
    pub lines: Vec<Line>,
    pub glyphs: Vec<Glyph>,
    pub labels: Vec<Label>,
}

impl Scene {
    /// The pens in use, so that a file defines no others.
    pub fn pens(&self) -> BTreeSet<Pen> {
        let panels = self.panels.iter().map(|panel| panel.pen);
        let lines = self.lines.iter().map(|line| line.pen);
        sorting::set(panels.chain(lines).chain(self.glyphs.iter().map(|glyph| glyph.pen)))
    }

    /// Moves everything to the right and down.
    pub fn shift(&mut self, dx: f64, dy: f64) {
        let glyphs = self.glyphs.iter_mut().map(|glyph| &mut glyph.rect);
        for rect in glyphs.chain(self.panels.iter_mut().map(|panel| &mut panel.rect)) {
            *rect = rect.shifted(dx, dy);
        }
        let points = self.lines.iter_mut().flat_map(|line| &mut line.points);
        let points = points.chain(self.labels.iter_mut().map(|label| &mut label.at));
        points.for_each(|point| *point = point.shifted(dx, dy));
    }

    pub fn fonts(&self) -> BTreeSet<Font> {
        sorting::set(self.labels.iter().map(|label| label.font))
    }
}

/// A patch of background, with rounded corners; or if they meet, a circle.
#[derive(Debug)]
pub struct Panel {
    pub rect: Rect,
    pub corner: f64,
    pub pen: Pen,
    /// The first and last of the stages that it lies behind.
    pub stages: Option<(Stage, Stage)>,
}

impl Panel {
    pub fn circle(centre: Point, radius: f64, pen: Pen) -> Self {
        Self { rect: Rect::around(centre, radius), corner: radius, pen, stages: None }
    }

    pub fn is_circle(&self) -> bool {
        2.0 * self.corner > self.rect.width().max(self.rect.height()) - 1e-6
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Head {
    None,
    Solid,
    /// On the operand that a subtractor takes away.
    Hollow,
}

#[derive(Debug)]
pub struct Line {
    /// At least two; from left to right, but for the loop of a feedback butterfly.
    pub points: Vec<Point>,
    pub pen: Pen,
    pub head: Head,
    pub net: Option<Net>,
    /// The names of the glyphs that it joins, if it joins two.
    pub ends: Option<[String; 2]>,
}

impl Line {
    pub fn new(points: Vec<Point>, pen: Pen) -> Self {
        Self { points, pen, head: Head::None, net: None, ends: None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    /// Nothing to see: a named end for lines.
    Anchor,
    Dot,
    /// A small ring: a node of a signal-flow graph.
    Node,
    /// An arrowhead on a wire: a branch with a gain.
    Gain,
    Box,
    Plus,
    Minus,
    Times,
    Sigma,
    /// A z with a bar, or where there is only one character, an asterisk.
    Conjugate,
}

#[derive(Debug, Clone)]
pub struct Glyph {
    pub symbol: Symbol,
    pub rect: Rect,
    pub pen: Pen,
    pub name: Option<String>,
    /// The nets of the units in it; or for a dot, of its wire.
    pub nets: Vec<Net>,
}

impl Glyph {
    pub fn new(symbol: Symbol, rect: Rect, pen: Pen) -> Self {
        Self { symbol, rect, pen, name: None, nets: Vec::new() }
    }

    /// The corners of a [`Symbol::Gain`].
    pub fn arrowhead(&self) -> [Point; 3] {
        let (rect, y, half) = (self.rect, self.rect.centre().y, 0.36 * self.rect.height());
        [
            Point::new(rect.left, y - half),
            Point::new(rect.right, y),
            Point::new(rect.left, y + half),
        ]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
}

#[derive(Debug, Clone)]
pub struct Label {
    pub text: Text,
    pub font: Font,
    pub size: f64,
    /// Where its left end, its centre or its right end is, half-way up.
    pub at: Point,
    pub align: Align,
    pub width: f64,
    pub height: f64,
    /// The net that it names or gives the value of.
    pub net: Option<Net>,
    /// The kind of blank that a worksheet can have in its place.
    pub blank: Option<Blank>,
}

impl Label {
    pub fn placed(&self, x: f64, y: f64, align: Align) -> Self {
        Self { at: Point::new(x, y), align, ..self.clone() }
    }

    pub fn blanked_as(self, blank: Blank) -> Self {
        Self { blank: Some(blank), ..self }
    }

    pub fn rect(&self) -> Rect {
        let left = match self.align {
            Align::Left => self.at.x,
            Align::Centre => self.at.x - self.width / 2.0,
            Align::Right => self.at.x - self.width,
        };
        let top = self.at.y - self.height / 2.0;
        Rect { left, top, right: left + self.width, bottom: top + self.height }
    }

    /// The line that its letters stand on.
    pub fn baseline(&self) -> f64 {
        self.at.y + 0.27 * self.size
    }
}
