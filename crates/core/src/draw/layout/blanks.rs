//! Worksheets: boxes in place of the labels of a finished scene, so that nothing else moves.

use rustc_hash::FxHashMap;

use super::ruler::Ruler;
use crate::draw::options::Blank;
use crate::draw::scene::{Align, Glyph, Label, Pen, Rect, Scene, Symbol, Text};

pub fn replace_labels(ruler: &Ruler, blanks: &[Blank], scene: &mut Scene) {
    let is_blank = |label: &Label| label.blank.is_some_and(|blank| blanks.contains(&blank));
    let (answers, others): (Vec<Label>, _) = scene.labels.drain(..).partition(is_blank);
    scene.labels = others;

    // The boxes of a column are equally wide, so that none tells how long its answer is.
    let column = |label: &Label| (label.at.x.to_bits(), label.blank == Some(Blank::Values));
    let mut widest = FxHashMap::default();
    for label in &answers {
        let width = widest.entry(column(label)).or_insert(0.0);
        *width = label.width.max(*width);
    }
    for label in answers {
        let label = Label { width: widest[&column(&label)], ..label };
        let equals = ruler.label(label.text.equals_sign(), label.font);
        let rect = Rect { left: label.rect().left + equals.width, ..label.rect() };
        if !equals.text.0.is_empty() {
            scene.labels.push(equals.placed(label.rect().left, label.at.y, Align::Left));
        }
        if ruler.cells {
            let line = ruler.label(Text::words("_".repeat(rect.width() as usize)), label.font);
            scene.labels.push(line.placed(rect.left, label.at.y, Align::Left));
        } else {
            scene.glyphs.push(Glyph::new(Symbol::Box, rect.grown(2.0, 1.0), Pen::Blank));
        }
    }
}
