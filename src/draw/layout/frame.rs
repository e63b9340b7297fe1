//! What surrounds the circuit: the title and the stages' headings above, the key and the caption
//! below.

use super::legend;
use super::ruler::Ruler;
use super::sheet::Sheet;
use super::subject::Subject;
use crate::draw::scene::{Align, Font, Label, Panel, Pen, Rect, Scene, Text};

/// Characters of a title or a caption, and of one word in it, past which it is cut.
const LONGEST_TEXT: usize = 1000;
const LONGEST_WORD: usize = 40;

/// Frames a circuit whose last slot is at `last`. Returns the top and the bottom of it all.
pub fn draw(subject: &Subject, sheet: &Sheet, last: f64, scene: &mut Scene) -> (f64, f64) {
    let Subject { ruler, options, .. } = subject;
    let heading = if options.unlabelled { 0.0 } else { ruler.heading };
    let mut top = -sheet.heights.above - heading - ruler.padding / 2.0;
    let mut bottom = last + sheet.heights.below + ruler.padding;

    for section in &sheet.sections {
        let rect = Rect { left: section.span.left, top, right: section.span.right, bottom };
        if !options.unlabelled {
            let y = if ruler.cells { top } else { top + 13.0 };
            scene.labels.push(section.heading.placed(rect.centre().x, y, Align::Centre));
        }
        if section.stages.is_some() {
            let fires = section.heading.font == Font::FiringHeading;
            let pen = if fires { Pen::FiringStage } else { Pen::Stage };
            scene.panels.push(Panel { rect, corner: 6.0, pen, stages: section.stages });
        }
    }

    let width = sheet.width().max(ruler.measure);
    if let Some(title) = options.title.as_ref().filter(|_| !subject.live) {
        top -= ruler.space + ruler.leading;
        for line in wrap(ruler, title, Font::Title, width).iter().rev() {
            top -= line.height;
            let y = top + (line.height / 2.0).floor();
            scene.labels.push(line.placed((width + ruler.margin) / 2.0, y, Align::Centre));
        }
    }
    if !options.uncaptioned {
        bottom = legend::draw(subject, scene, bottom + ruler.space, width);
    }
    if !(options.uncaptioned || options.unlabelled || subject.live) {
        bottom += ruler.leading;
        for line in wrap(ruler, &scene.description, Font::Caption, width) {
            let y = bottom + (line.height / 2.0).floor();
            scene.labels.push(line.placed(ruler.margin, y, Align::Left));
            bottom += line.height + ruler.leading;
        }
    }
    (top, bottom)
}

/// What the picture shows, in words: the circuit, any part of it, and the arithmetic.
pub fn description(subject: &Subject) -> String {
    let Subject { program, options, values, .. } = subject;
    let mut parts = vec![program.name().to_owned()];
    for (name, range) in [("stages", &options.stages), ("rows", &options.rows)] {
        parts.extend(range.iter().map(|range| format!("{name} {}–{}", range.start(), range.end())));
    }
    parts.extend(options.cone.map(|unit| format!("the cone of {unit}")));
    let arithmetic = values.map(|values| &values.arithmetic).filter(|name| *name != "f64");
    parts.extend(arithmetic.map(|name| format!("in {name}")));
    match program.about() {
        "" => parts.join(", "),
        about => format!("{}: {about}", parts.join(", ")),
    }
}

/// Breaks text into lines that end before `right`: after a semicolon, or failing that a word.
fn wrap(ruler: &Ruler, text: &str, font: Font, right: f64) -> Vec<Label> {
    let mut text: Vec<char> = text.chars().take(LONGEST_TEXT + 1).collect();
    if let Some(last) = text.get_mut(LONGEST_TEXT) {
        *last = '…';
    }
    let label = |line: &str| ruler.label(Text::words(line.trim()), font);
    let fits = |line: &str| label(line).width <= right - ruler.margin;
    let mut lines: Vec<String> = Vec::new();
    for clause in text.split_inclusive(|&c| c == ';') {
        let words = clause.split_inclusive(|c| c.is_whitespace());
        let pieces = match fits(&String::from_iter(clause)) {
            true => vec![clause],
            false => words.flat_map(|word| word.chunks(LONGEST_WORD)).collect(),
        };
        for piece in pieces.into_iter().map(String::from_iter) {
            match lines.last_mut() {
                Some(line) if fits(&format!("{line}{piece}")) => *line += &piece,
                _ => lines.push(piece),
            }
        }
    }
    lines.iter().map(|line| label(line)).collect()
}
