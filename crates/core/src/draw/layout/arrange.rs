//! The layout of a circuit from start to finish.

use super::frame::Picture;
use super::grid::Grid;
use super::sheet::Sheet;
use super::subject::Subject;
use super::wires::Router;
use super::{gate_key, headings, processors, reveal};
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

    let (top, bottom) = headings::draw(subject, &grid, &sheet, &mut scene);
    for glyph in scene.glyphs.iter().filter(|glyph| glyph.pen == Pen::BrokenUnit) {
        let radius = glyph.rect.width() / 2.0 + ruler.space;
        scene.panels.push(Panel::circle(glyph.rect.centre(), radius, Pen::Halo));
    }
    let key = [processors::key(subject), gate_key::entries(subject)].concat();
    Ok(Picture { scene, top, right: sheet.width(), bottom, key, formula: None })
}
