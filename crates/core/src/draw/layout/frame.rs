//! What surrounds the circuit: the title and the stages' headings above, the key and the caption
//! below.

use super::legend;
use super::ruler::Ruler;
use super::sheet::Sheet;
use super::subject::Subject;
use super::typeset::typeset;
use crate::draw::scene::{Align, Font, Label, Panel, Pen, Rect, Scene, Span, Text, printable};

/// Characters of a title or a caption, and of one word in it, past which it is cut.
const LONGEST_TEXT: usize = 1000;
const LONGEST_WORD: usize = 40;

/// Frames a circuit whose last slot is at `last`. Returns the top and the bottom of it all.
pub fn draw(subject: &Subject, sheet: &Sheet, last: f64, scene: &mut Scene) -> (f64, f64) {
    let Subject { ruler, options, .. } = subject;
    let heading = if options.unlabelled { 0.0 } else { ruler.heading };
    let top = -sheet.heights.above - heading - ruler.padding / 2.0;
    let bottom = last + sheet.heights.below + ruler.padding;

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
    title_and_caption(subject, sheet.width(), (top, bottom), scene)
}

/// A scene with its title and its description, and nothing to see yet.
pub fn blank(subject: &Subject) -> Scene {
    let Subject { options, program, .. } = subject;
    Scene {
        theme: options.theme,
        title: printable(options.title.as_deref().unwrap_or(program.name())),
        description: printable(&description(subject, subject.program.about())),
        caption: caption(subject),
        ..Scene::default()
    }
}

/// Gives a finished scene its margins and its size.
pub fn crop(ruler: &Ruler, width: f64, (top, bottom): (f64, f64), scene: &mut Scene) {
    // A caption may be wider than the circuit.
    let right = scene.labels.iter().map(|label| label.rect().right).fold(width, f64::max);
    let margin = (ruler.margin / 2.0).ceil();
    scene.lower(margin - top.floor());
    scene.width = (right + margin).ceil();
    scene.height = (bottom - top.floor() + 2.0 * margin).ceil();
}

/// Puts them above and below a picture. Returns the top and the bottom of it all.
pub fn title_and_caption(
    subject: &Subject,
    width: f64,
    (mut top, mut bottom): (f64, f64),
    scene: &mut Scene,
) -> (f64, f64) {
    let Subject { ruler, options, .. } = subject;
    let width = width.max(ruler.measure);
    if let Some(title) = options.title.as_ref().filter(|_| !subject.live) {
        top -= ruler.space + ruler.leading;
        for line in wrap(ruler, &words(title), Font::Title, width).iter().rev() {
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
        for line in wrap(ruler, &scene.caption, Font::Caption, width) {
            let has_scripts = line.text.0.iter().any(|span| matches!(span, Span::Symbol { .. }));
            let line = Label { height: line.height * if has_scripts { 1.3 } else { 1.0 }, ..line };
            let y = bottom + (line.height / 2.0).floor();
            scene.labels.push(line.placed(ruler.margin, y, Align::Left));
            bottom += line.height + ruler.leading;
        }
    }
    (top, bottom)
}

/// Only a family's own description is set as mathematics. An author's text stays as it is, and so
/// does anything on a terminal.
fn caption(subject: &Subject) -> Vec<Text> {
    let about = subject.program.about();
    if subject.program.spec().is_none() || subject.ruler.cells {
        return words(&description(subject, about));
    }
    let mut caption = words(&(description(subject, "") + ": "));
    caption.extend(typeset(about).into_iter().map(|word| word.then(Text::words(" "))));
    caption
}

/// What the picture shows, in words: the circuit, any part of it, and the arithmetic.
fn description(subject: &Subject, about: &str) -> String {
    let Subject { program, options, values, .. } = subject;
    let mut parts = vec![program.name().to_owned()];
    for (name, range) in [("stages", &options.stages), ("rows", &options.rows)] {
        parts.extend(range.iter().map(|range| format!("{name} {}–{}", range.start(), range.end())));
    }
    if let Some(binding) = &program.binding {
        let s = |count: usize| if count == 1 { "" } else { "s" };
        let (lanes, beats) = (binding.lanes, binding.beats);
        parts.push(format!("on {lanes} lane{} in {beats} beat{}", s(lanes), s(beats)));
    }
    parts.extend(options.cone.map(|unit| format!("the cone of {unit}")));
    let arithmetic = values.map(|values| &values.arithmetic).filter(|name| *name != "f64");
    parts.extend(arithmetic.map(|name| format!("in {name}")));
    match about {
        "" => parts.join(", "),
        about => format!("{}: {about}", parts.join(", ")),
    }
}

/// Each with the space after it.
fn words(text: &str) -> Vec<Text> {
    let mut text: Vec<char> = text.chars().take(LONGEST_TEXT + 1).collect();
    if let Some(last) = text.get_mut(LONGEST_TEXT) {
        *last = '…';
    }
    let words =
        text.split_inclusive(|c| c.is_whitespace()).flat_map(|word| word.chunks(LONGEST_WORD));
    words.map(|word| Text::words(String::from_iter(word))).collect()
}

/// Breaks words into lines that end before `right`: after a semicolon, or failing that a word.
fn wrap(ruler: &Ruler, words: &[Text], font: Font, right: f64) -> Vec<Label> {
    let label = |words: &[Text]| {
        let mut line = words.iter().cloned().fold(Text::default(), Text::then);
        if let Some(Span::Words(last)) = line.0.last_mut() {
            last.truncate(last.trim_end().len());
        }
        ruler.label(line, font)
    };
    let fits = |words: &[Text]| label(words).width <= right - ruler.margin;
    let mut lines: Vec<Vec<Text>> = Vec::new();
    for clause in words.split_inclusive(|word| word.plain().trim_end().ends_with(';')) {
        for piece in clause.chunks(if fits(clause) { clause.len() } else { 1 }) {
            match lines.last_mut() {
                Some(line) if fits(&[line, piece].concat()) => line.extend_from_slice(piece),
                _ => lines.push(piece.to_vec()),
            }
        }
    }
    lines.iter().map(|line| label(line)).collect()
}
