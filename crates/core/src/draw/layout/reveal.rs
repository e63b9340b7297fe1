//! On a slide, the circuit is drawn only as far as the stage that fires.

use super::sheet::Sheet;
use super::subject::Subject;
use crate::draw::options::Slide;
use crate::draw::scene::{Align, Font, Head, Line, Point, Scene};
use crate::draw::values::Of;
use crate::sorting;

pub fn up_to_the_step(subject: &Subject, sheet: &Sheet, scene: &mut Scene) {
    let Subject { options, ruler, .. } = subject;
    let mut staged = sheet.sections.iter().filter_map(|section| Some((section.stages?.0, section)));
    let next = staged.find(|(stage, _)| !subject.has_fired(*stage));
    let Some(((_, next), slide)) = next.zip(options.slide) else { return };
    // The last column before that stage ends here, with every wire level.
    let ends = sheet.columns.iter().map(|column| column.right);
    let edge = ends.filter(|&right| right <= next.span.left + ruler.padding).fold(0.0, f64::max);
    // Before the first stage, the wires go on through the shuffle.
    let edge = if options.step == Some(0) { next.span.left + ruler.padding } else { edge };

    scene.glyphs.retain(|glyph| glyph.rect.centre().x < edge);
    scene.labels.retain(|label| label.rect().left < edge);
    scene.lines.retain(|line| line.points[0].x < edge);
    let cut = scene.lines.iter_mut().filter_map(|line| Some((cut_at(line, edge)?, line.net?)));
    let ends = sorting::set(cut.map(|(y, net)| (y as i64, net)));
    for (y, net) in ends.into_iter().filter(|_| slide == Slide::LatestValues) {
        let Some(value) = subject.numbers.value(Of::Net(net)) else { break };
        let font = if subject.marks.is_spoiled(net) { Font::SpoiledValue } else { Font::Value };
        let label = subject.value_label(value, font, subject.program.place(net).stage);
        scene.labels.push(label.placed(edge + 3.0 * ruler.space, y as f64, Align::Left));
    }
}

/// Ends a line at `x`, if it goes further. Returns the height at which it then ends.
fn cut_at(line: &mut Line, x: f64) -> Option<f64> {
    let beyond = line.points.iter().position(|point| point.x > x)?;
    let (from, to) = (line.points[beyond - 1], line.points[beyond]);
    let y = (from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x)).round();
    line.points.truncate(if from.x < x { beyond } else { beyond - 1 });
    line.points.push(Point::new(x, y));
    line.head = Head::None;
    Some(y)
}
