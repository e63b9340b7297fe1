//! The layout from start to finish.

use super::frame;
use super::grid::Grid;
use super::sheet::Sheet;
use super::subject::Subject;
use super::wires::Router;
use crate::draw::error::DrawError;
use crate::draw::scene::{Panel, Pen, Rect, Scene};

pub fn arrange(subject: &Subject) -> Result<Scene, DrawError> {
    let ruler = subject.ruler;
    let grid = Grid::new(subject.gates)?;
    let sheet = Sheet::new(subject, &grid);
    let mut scene = frame::blank(subject);
    Router { subject, grid: &grid, sheet: &sheet }.draw(&mut scene);

    let (last, width) = (sheet.y(grid.slots.saturating_sub(1)), sheet.width());
    let stamps = &sheet.stamps;
    scene.glyphs.extend(stamps.iter().map(|stamp| stamp.glyph.clone()));
    let labels = stamps.iter().flat_map(|stamp| &stamp.labels);
    scene.labels.extend(labels.filter(|label| !label.text.0.is_empty()).cloned());
    let (top, bottom) = frame::draw(subject, &sheet, last, &mut scene);
    for glyph in stamps.iter().map(|stamp| &stamp.glyph).filter(|g| g.pen == Pen::BrokenUnit) {
        let corner = glyph.rect.width() / 2.0 + ruler.space;
        let rect = Rect::around(glyph.rect.centre(), corner);
        scene.panels.push(Panel { rect, corner, pen: Pen::Halo, stages: None });
    }
    frame::crop(ruler, width, (top, bottom), &mut scene);
    Ok(scene)
}
