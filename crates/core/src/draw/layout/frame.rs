//! What surrounds any picture: the title above, and the key and the caption below.

use super::blanks;
use super::legend::{self, Entry};
use super::ruler::Ruler;
use super::subject::Subject;
use crate::draw::notation::{caption, lines, words};
use crate::draw::scene::{Align, Font, Label, Scene, Text, printable};

/// A picture before it is framed. It starts at the left margin, and its other edges are these.
#[derive(Default)]
pub struct Picture {
    pub scene: Scene,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
    /// What its key explains, beside the marks that any picture may have.
    pub key: Vec<Entry>,
    /// What its caption says in place of the circuit's formula.
    pub formula: Option<String>,
}

/// Adds the title, the key, the caption and the margins, and then any blanks.
pub fn frame(subject: &Subject, picture: Picture) -> Scene {
    let Subject { program, options, symbols, numbers, ruler, live, .. } = *subject;
    let Picture { mut scene, mut top, right, mut bottom, key, formula } = picture;
    (scene.theme, scene.sizes) = (options.theme, ruler.sizes);
    scene.title = printable(options.title.as_deref().unwrap_or(program.name()));
    // A page and a slide set the title and the caption themselves.
    let is_alone = !live && options.slide.is_none();

    let width = right.max(ruler.measure);
    if let Some(title) = options.title.as_ref().filter(|_| is_alone) {
        top -= ruler.space + ruler.leading;
        for line in wrap(ruler, &words(title), Font::Title, width).iter().rev() {
            top -= line.height;
            let y = top + (line.height / 2.0).floor();
            scene.labels.push(line.placed((width + ruler.margin) / 2.0, y, Align::Centre));
        }
    }
    if !options.uncaptioned {
        bottom = legend::draw(subject, key, &mut scene, bottom + ruler.space, width);
    }
    let shown =
        scene.labels.iter().filter(|label| label.font != Font::Title).map(|label| &label.text);
    scene.caption = caption((program, options), (symbols, numbers), formula.as_deref(), shown);
    scene.description = scene.caption.iter().map(Text::plain).collect::<String>().trim_end().into();
    if is_alone && !options.uncaptioned && !options.unlabelled {
        bottom += ruler.leading;
        for line in wrap(ruler, &scene.caption, Font::Caption, width) {
            let is_tall = !ruler.cells && line.text.has_scripts();
            let line = Label { height: line.height * if is_tall { 1.3 } else { 1.0 }, ..line };
            let y = bottom + (line.height / 2.0).floor();
            scene.labels.push(line.placed(ruler.margin, y, Align::Left));
            bottom += line.height + ruler.leading;
        }
    }

    // A caption may be wider than the circuit.
    let right = scene.labels.iter().map(|label| label.rect().right).fold(right, f64::max);
    let margin = (ruler.margin / 2.0).ceil();
    scene.shift(0.0, margin - top.floor());
    scene.width = (right + margin).ceil();
    scene.height = (bottom - top.floor() + 2.0 * margin).ceil();
    blanks::replace_labels(ruler, &options.blanks, &mut scene);
    scene
}

/// Lines that end before `right`.
fn wrap(ruler: &Ruler, words: &[Text], font: Font, right: f64) -> Vec<Label> {
    let fits = |line: &Text| ruler.label(line.clone(), font).width <= right - ruler.margin;
    lines(words, &fits).into_iter().map(|line| ruler.label(line, font)).collect()
}
