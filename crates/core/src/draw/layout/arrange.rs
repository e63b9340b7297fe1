//! The layout of a circuit from start to finish.

use super::frame::Picture;
use super::grid::Grid;
use super::sheet::Sheet;
use super::subject::Subject;
use super::wires::Router;
use super::{gate_key, headings, reveal};
use crate::draw::error::DrawError;
use crate::draw::scene::{Panel, Pen, Scene};

pub fn arrange(subject: &Subject) -> Result<Picture, DrawError> {
    let ruler = subject.ruler;
    let grid = Grid::new(subject.gates)?;
    let sheet = Sheet::new(subject, &grid);
    let mut scene = Scene::default();
    Router { subject, grid: &grid, sheet: &sheet }.draw(&mut scene);

    let stamps = &sheet.stamps;
    scene.glyphs.extend(stamps.iter().map(|stamp| stamp.glyph.clone()));
    let labels = stamps.iter().flat_map(|stamp| &stamp.labels);
    scene.labels.extend(labels.filter(|label| !label.text.0.is_empty()).cloned());
    reveal::up_to_the_step(subject, &sheet, &mut scene);

    let last = sheet.y(grid.slots.saturating_sub(1));
    let (top, bottom) = headings::draw(subject, &sheet, last, &mut scene);
    for glyph in scene.glyphs.iter().filter(|glyph| glyph.pen == Pen::BrokenUnit) {
        let radius = glyph.rect.width() / 2.0 + ruler.space;
        scene.panels.push(Panel::circle(glyph.rect.centre(), radius, Pen::Halo));
    }
    let key = gate_key::entries(subject);
    Ok(Picture { scene, top, right: sheet.width(), bottom, key, formula: None })
}
