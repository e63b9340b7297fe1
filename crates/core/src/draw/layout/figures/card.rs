//! A box around some lines of labels.

use crate::draw::layout::ruler::Ruler;
use crate::draw::scene::{Align, Glyph, Label, Pen, Point, Rect, Scene, Symbol};

/// Each line has its labels from left to right.
#[derive(Default)]
pub struct Card(pub Vec<Vec<Label>>);

impl Card {
    fn width_of(ruler: &Ruler, line: &[Label]) -> f64 {
        line.iter().map(|label| label.width.ceil() + ruler.space).sum::<f64>() - ruler.space
    }

    fn height_of(ruler: &Ruler, line: &[Label]) -> f64 {
        line.iter().map(|label| label.height).fold(0.0, f64::max) + 2.0 * ruler.leading
    }

    /// The width and the height of the lines alone.
    pub fn text_size(&self, ruler: &Ruler) -> (f64, f64) {
        let width = self.0.iter().map(|line| Self::width_of(ruler, line)).fold(0.0, f64::max);
        (width, self.0.iter().map(|line| Self::height_of(ruler, line)).sum())
    }

    /// Those of the box. The width is even, so that its middle is in a cell of a terminal.
    pub fn size(&self, ruler: &Ruler) -> (f64, f64) {
        let (width, height) = self.text_size(ruler);
        (
            2.0 * (width / 2.0 + ruler.space).ceil() + 2.0 * ruler.leading.max(1.0),
            (height + ruler.space).ceil(),
        )
    }

    /// Writes the lines, each centred on a point.
    pub fn write(&self, ruler: &Ruler, centre: Point, scene: &mut Scene) {
        let mut y = centre.y - self.text_size(ruler).1 / 2.0;
        for line in &self.0 {
            let own = Self::width_of(ruler, line);
            let (mut x, height) = ((centre.x - own / 2.0).ceil(), Self::height_of(ruler, line));
            for label in line {
                let (at, align) = match line.len() {
                    1 if !ruler.cells => (centre.x, Align::Centre),
                    _ => (x, Align::Left),
                };
                if !label.text.0.is_empty() {
                    scene.labels.push(label.placed(at, y + height / 2.0, align));
                }
                x += label.width.ceil() + ruler.space;
            }
            y += height;
        }
    }

    pub fn draw(&self, ruler: &Ruler, rect: Rect, pen: Pen, scene: &mut Scene) {
        scene.glyphs.push(Glyph::new(Symbol::Box, rect, pen));
        self.write(ruler, rect.centre(), scene);
    }
}
