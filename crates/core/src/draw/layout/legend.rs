//! The key under the picture: a sample of each mark in use, and what it means.

use super::subject::Subject;

use crate::draw::marks::LISTED;
use crate::draw::scene::{Align, Font, Glyph, Head, Line, Pen, Point, Rect, Scene, Symbol, Text};

pub type Entry = (Sample, Text);

#[derive(Clone, Copy)]
pub enum Sample {
    Line(Pen, Head),
    Glyph(Symbol, Pen),
    None,
}

/// Draws the key from `top` down, within `width` if it can: the marks that the scene has, and
/// then the picture's `own` entries. Returns where it ends.
pub fn draw(subject: &Subject, own: Vec<Entry>, scene: &mut Scene, top: f64, width: f64) -> f64 {
    let ruler = subject.ruler;
    let (sample_width, line) = match ruler.cells {
        true => (3.0, 1.0),
        false => (22.0, (ruler.sizes.of(Font::Caption) * 5.0 / 3.0).max(20.0)),
    };
    let (mut x, mut bottom) = (f64::INFINITY, top);
    for (sample, text) in marks(subject, scene).into_iter().chain(own) {
        let label = ruler.label(text, Font::Caption);
        let indent = if matches!(sample, Sample::None) {
            0.0
        } else {
            sample_width + ruler.space + ruler.leading
        };
        if x + indent + label.width > width || indent == 0.0 {
            (x, bottom) = (ruler.margin, bottom + line);
        }
        let at = Point::new(x, bottom - (line / 2.0).ceil());
        match sample {
            Sample::Line(pen, head) => {
                let points = vec![at, at.shifted(sample_width - f64::from(ruler.cells), 0.0)];
                scene.lines.push(Line { head, ..Line::new(points, pen) });
            }
            Sample::Glyph(symbol, pen) => {
                let is_small = matches!(symbol, Symbol::Dot | Symbol::Node | Symbol::Gain);
                let centre = at.shifted((sample_width / 2.0).floor(), 0.0);
                scene.glyphs.push(Glyph::new(
                    symbol,
                    Rect::around(centre, if is_small { ruler.node } else { 0.85 * ruler.adder }),
                    pen,
                ));
            }
            Sample::None => {}
        }
        scene.labels.push(label.placed(x + indent, at.y, Align::Left));
        x += indent + label.width.ceil() + 3.0 * ruler.space;
    }
    bottom
}

fn marks(subject: &Subject, scene: &Scene) -> Vec<Entry> {
    let Subject { options, ruler, marks, .. } = subject;
    let pens = scene.pens();
    let mut entries = Vec::new();
    let mut add = |sample, words: &str| entries.push((sample, Text::words(words)));

    for (index, words) in marks.descriptions(options).iter().enumerate() {
        let nets = marks.causes.iter().take(LISTED).nth(index).map(|(_, nets)| nets);
        let mut broken = scene.glyphs.iter().filter(|glyph| glyph.pen == Pen::BrokenUnit);
        let drawn = nets
            .and_then(|nets| broken.find(|glyph| glyph.nets.iter().any(|net| nets.contains(net))));
        add(drawn.map_or(Sample::None, |glyph| Sample::Glyph(glyph.symbol, glyph.pen)), words);
    }
    let lines = [
        (Pen::SpoiledWire, "spoiled wire"),
        (Pen::CrossingWire, "from one processor to another"),
        (Pen::Critical, "critical path"),
        (Pen::Stub, "from a part that is not shown"),
    ];
    for (pen, words) in lines.into_iter().filter(|(pen, _)| pens.contains(pen)) {
        add(Sample::Line(pen, Head::None), words);
    }
    if scene.lines.iter().any(|line| line.head == Head::Hollow) {
        add(Sample::Line(Pen::Wire, Head::Hollow), "the operand that is subtracted");
    }
    if subject.program.binding.is_some() && options.shows_binding {
        let owner = if subject.program.in_place().is_some() { "the" } else { "the stage's" };
        add(Sample::None, &format!("sum0@7: {owner} physical adder sum0 does this on tick 7"));
    }
    if let Some(legend) = &options.heat_legend {
        add(Sample::None, &legend.chars().take(120).collect::<String>());
        let levels = ["under 25%", "25–49%", "50–74%", "75–99%", "100%"];
        for (level, words) in (0..).zip(levels).filter(|_| !ruler.cells) {
            add(Sample::Glyph(Symbol::Plus, Pen::Heat(level)), words);
        }
    }
    entries
}
