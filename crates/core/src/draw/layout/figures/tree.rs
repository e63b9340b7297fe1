//! The tree of recursive calls, with the whole circuit at the top.

use super::card::Card;
use crate::circuit::Stage;
use crate::draw::calls::{Call, Calls};
use crate::draw::error::DrawError;
use crate::draw::gates::Part;
use crate::draw::layout::frame::Picture;
use crate::draw::layout::legend::Sample;
use crate::draw::layout::subject::Subject;
use crate::draw::scene::{Font, Label, Line, Pen, Point, Rect, Scene, Text};
use crate::draw::values::Of;
use crate::sorting::sort_by_key;

/// A call with its labels, and the width that it and all below it need.
struct Subtree {
    card: Card,
    children: Vec<Subtree>,
    width: f64,
}

pub fn tree(subject: &Subject, part: &Part) -> Result<Picture, DrawError> {
    let (ruler, calls) = (subject.ruler, Calls::of(subject.circuit)?);
    let root = subtree(subject, part, &calls.root, calls.by_outputs);
    let mut heights = Vec::new();
    root.measure(subject, 0, &mut heights);
    let mut scene = Scene::default();
    root.draw(subject, ruler.margin, 0.0, &heights, &mut scene);

    let (side, other) =
        if calls.by_outputs { ("outputs", "arguments") } else { ("inputs", "results") };
    let part = if calls.has_moved_twiddles {
        "an independent part of the circuit"
    } else {
        "one recursive call"
    };
    let mut words = format!("each box is {part}, with its {side}");
    if subject.numbers.has_values() {
        words += &format!(" and below them its {other}");
        words += if calls.by_outputs { "; a leaf has its result" } else { "" };
    }
    let bottom =
        scene.glyphs.iter().map(|glyph| glyph.rect.bottom).fold(0.0, f64::max) + ruler.space;
    let (right, key) = (ruler.margin + root.width, vec![(Sample::None, Text::words(words))]);
    Ok(Picture { scene, top: 0.0, right, bottom, key, formula: None })
}

fn subtree(subject: &Subject, part: &Part, call: &Call, by_outputs: bool) -> Subtree {
    let Subject { program, options, symbols, numbers, ruler, .. } = subject;
    let (side, mut ports) = (usize::from(by_outputs), call.ports.clone());
    sort_by_key(&mut ports, |&port| symbols.statement.index(side, port as usize));
    let bits = options.binary.then(|| subject.index_bits());
    let name =
        |port| if by_outputs { symbols.output(port, bits) } else { symbols.input(port, bits) };
    let names = Text::joined(ports.into_iter().map(name), ", ");

    let mut wires: Vec<(Of, Stage)> = Vec::new();
    for net in call.wires.iter().map(|&wire| part.net(wire)) {
        wires.push(match call.ports[..] {
            [k] if by_outputs => (Of::Output(k), Stage(program.stages())),
            _ => (Of::Net(net), program.place(net).stage),
        });
    }
    wires.retain(|&(_, stage)| !options.symbols || stage > Stage(0) || by_outputs);
    let value = |(index, &(of, stage)): (usize, &(Of, Stage))| {
        let comma = Text::words(if index + 1 < wires.len() && !options.symbols { "," } else { "" });
        Some(subject.value_label(numbers.value(of)?.then(comma), Font::Value, stage))
    };
    let values: Vec<Label> = wires.iter().enumerate().filter_map(value).collect();
    // Numbers stand in a row, and formulas one under the other.
    let mut card = Card(vec![vec![ruler.label(names, Font::Port)]]);
    card.0.extend(values.chunks(if options.symbols { 1 } else { usize::MAX }).map(<[_]>::to_vec));
    let children: Vec<Subtree> =
        call.children.iter().map(|child| subtree(subject, part, child, by_outputs)).collect();
    let own = card.size(ruler).0 + 2.0 * ruler.space;
    Subtree {
        width: children.iter().map(|child| child.width).sum::<f64>().max(own),
        card,
        children,
    }
}

impl Subtree {
    /// Finds the height of the tallest box on each level.
    fn measure(&self, subject: &Subject, level: usize, heights: &mut Vec<f64>) {
        heights.resize(heights.len().max(level + 1), 0.0);
        heights[level] = heights[level].max(self.card.size(subject.ruler).1);
        self.children.iter().for_each(|child| child.measure(subject, level + 1, heights));
    }

    /// Draws it from its top left corner, and returns the middle of the top of its own box.
    fn draw(
        &self,
        subject: &Subject,
        left: f64,
        top: f64,
        heights: &[f64],
        scene: &mut Scene,
    ) -> Point {
        let ruler = subject.ruler;
        let (middle, half) = ((left + self.width / 2.0).floor(), self.card.size(ruler).0 / 2.0);
        let rect =
            Rect { left: middle - half, top, right: middle + half, bottom: top + heights[0] };
        let pen = if self.children.is_empty() { Pen::Unit } else { Pen::Block };
        self.card.draw(ruler, rect, pen, scene);

        let used: f64 = self.children.iter().map(|child| child.width).sum();
        let (mut x, from) =
            (left + ((self.width - used) / 2.0).floor(), Point::new(middle, rect.bottom));
        for child in &self.children {
            let below = rect.bottom + if ruler.cells { 2.0 } else { 0.75 * ruler.pitch };
            let to = child.draw(subject, x, below, &heights[1..], scene);
            let corners = [from.shifted(0.0, 1.0), to.shifted(0.0, -1.0)];
            let corners = if ruler.cells { &corners[..] } else { &[] };
            scene.lines.push(Line::new([&[from], corners, &[to]].concat(), Pen::Link));
            x += child.width;
        }
        Point::new(middle, top)
    }
}
