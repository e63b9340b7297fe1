//! The key under the picture: a sample of each mark in use, and what it means.

use super::subject::Subject;
use crate::draw::gates::Kind;
use crate::draw::scene::{Align, Font, Glyph, Head, Line, Pen, Point, Rect, Scene, Symbol, Text};
use crate::fault::{Cause, Model};

/// The most faults that are spelt out.
const LISTED: usize = 4;

enum Sample {
    Line(Pen, Head),
    Glyph(Symbol, Pen),
    None,
}

/// Draws the key from `top` down, within `width` if it can. Returns where it ends.
pub fn draw(subject: &Subject, scene: &mut Scene, top: f64, width: f64) -> f64 {
    let ruler = subject.ruler;
    let (sample_width, line) = if ruler.cells { (3.0, 1.0) } else { (22.0, 20.0) };
    let (mut x, mut bottom) = (f64::INFINITY, top);
    for (sample, text) in entries(subject, scene) {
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
                let centre = at.shifted((sample_width / 2.0).floor(), 0.0);
                scene.glyphs.push(Glyph::new(
                    symbol,
                    Rect::around(centre, 0.85 * ruler.adder),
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

fn entries(subject: &Subject, scene: &Scene) -> Vec<(Sample, Text)> {
    let Subject { options, gates, ruler, marks, .. } = subject;
    let pens = scene.pens();
    let mut entries = Vec::new();
    let mut add = |sample, words: &str| entries.push((sample, Text::words(words)));

    for (cause, nets) in marks.causes.iter().take(LISTED) {
        let mut broken = scene.glyphs.iter().filter(|glyph| glyph.pen == Pen::BrokenUnit);
        let drawn = broken.find(|glyph| glyph.nets.iter().any(|net| nets.contains(net)));
        let sample = drawn.map_or(Sample::None, |glyph| Sample::Glyph(glyph.symbol, glyph.pen));
        add(sample, &options.note.clone().unwrap_or_else(|| describe(cause)));
    }
    if let Some(note) = options.note.as_ref().filter(|_| marks.causes.is_empty()) {
        add(Sample::None, note);
    }
    if marks.causes.len() > LISTED {
        add(Sample::None, &format!("and {} more faults", marks.causes.len() - LISTED));
    }
    let lines = [
        (Pen::SpoiledWire, "spoiled wire"),
        (Pen::Critical, "critical path"),
        (Pen::Stub, "from a part that is not shown"),
    ];
    for (pen, words) in lines.into_iter().filter(|(pen, _)| pens.contains(pen)) {
        add(Sample::Line(pen, Head::None), words);
    }
    if scene.lines.iter().any(|line| line.head == Head::Hollow) {
        add(Sample::Line(Pen::Wire, Head::Hollow), "the operand that is subtracted");
    }
    if gates.iter().any(|gate| gate.kind == Kind::Sum) {
        let words = "one point of the small Fourier transform of its wires";
        add(Sample::Glyph(Symbol::Sigma, Pen::Unit), words);
    }
    if gates.iter().any(|gate| gate.kind == Kind::Conjugator) {
        add(Sample::Glyph(Symbol::Conjugate, Pen::Unit), "complex conjugate");
    }
    if subject.program.binding.is_some() && options.shows_binding {
        add(Sample::None, "sum0@7: the stage's physical adder sum0 does this on tick 7");
    } else if pens.contains(&Pen::Block) && gates.is_empty() {
        let sample =
            if ruler.cells { Sample::None } else { Sample::Glyph(Symbol::Box, Pen::Block) };
        add(
            sample,
            if ruler.cells {
                "a box with a number: a delay line, or a RAM, of so many words"
            } else {
                "a delay line, or a RAM, of so many words"
            },
        );
    }
    if pens.contains(&Pen::Switched) {
        add(Sample::Line(Pen::Switched, Head::None), "a switch's other position");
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

fn describe(cause: &Cause) -> String {
    let Some(fault) = cause.as_fault() else {
        return format!("{}: {}", cause.name(), cause.sentence());
    };
    let unit = fault.unit();
    match (fault.model(), fault.tick()) {
        (Model::Zero, None) => format!("{unit} is stuck at zero"),
        (Model::Arbitrary(_), _) => format!("{unit} gives wrong values"),
        _ => format!("{unit} is broken: {}", fault.behaviour()),
    }
}
