//! The outline of polynomial multiplication: coefficients above, and values below.

use super::card::Card;
use crate::circuit::Stage;
use crate::draw::error::{DrawError, at_most_points};
use crate::draw::layout::frame::Picture;
use crate::draw::layout::subject::Subject;
use crate::draw::product::Product;
use crate::draw::scene::{Font, Head, Label, Line, Pen, Point, Rect, Scene, Text};
use crate::draw::values::Of;
use crate::plural::counted;

use crate::program::Net;

/// Without values, a list has at most this many entries before it is cut short.
const LISTED: usize = 4;

/// A name, and the net or the output that it is the name of.
type Entry = (Text, Of);

/// The `first` inputs are the coefficients of one polynomial, and the rest of the other.
pub fn outline(subject: &Subject, first: usize) -> Result<Picture, DrawError> {
    let Subject { program, ruler, .. } = subject;
    let product = Product::of(program, first, subject.symbols.base(1).1)?;
    if subject.numbers.has_values() {
        at_most_points("an outline", "values", product.points.len().max(program.inputs()) as u64)?;
    }
    let boxes = boxes(subject, first, &product);
    let [direct, evaluate, multiply, interpolate] = arrows(subject, first, &product);

    let size = |card: &Card| card.size(ruler);
    let [left, right] = [0, 1].map(|side| size(&boxes[side]).0.max(size(&boxes[side + 2]).0));
    let [upper, lower] = [0, 2].map(|row| size(&boxes[row]).1.max(size(&boxes[row + 1]).1));
    let text = |card: &Card| card.text_size(ruler);
    // The words of the two upright arrows are beside them, on the inside.
    let inside =
        text(&evaluate).0 + text(&interpolate).0 - (left + right) / 2.0 + 4.0 * ruler.space;
    let across = (text(&direct).0.max(text(&multiply).0).max(inside) + 2.0 * ruler.lead).ceil();
    let down = (text(&evaluate).1 + 2.0 * ruler.lead + text(&multiply).1 / 2.0).ceil();
    let (xs, ys) = ([ruler.margin, ruler.margin + left + across], [0.0, upper + down]);
    let rects = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(column, row): (usize, usize)| {
        let (x, y) = (xs[column], ys[row]);
        Rect { left: x, top: y, right: x + [left, right][column], bottom: y + [upper, lower][row] }
    });

    let mut scene = Scene::default();

    for (card, rect) in boxes.iter().zip(rects) {
        card.draw(ruler, rect, Pen::Block, &mut scene);
    }
    let mut arrow = |from: Point, to: Point, words: &Card, centre: Point| {
        scene.lines.push(Line { head: Head::Solid, ..Line::new(vec![from, to], Pen::Link) });
        words.write(ruler, centre, &mut scene);
    };
    for (row, words) in [(0, &direct), (2, &multiply)] {
        let (y, from, to) = (rects[row].centre().y.ceil(), rects[row].right, rects[row + 1].left);
        let above = y - text(words).1 / 2.0 - ruler.space / 2.0;
        arrow(Point::new(from, y), Point::new(to, y), words, Point::new((from + to) / 2.0, above));
    }
    let (from, to) = (rects[0].bottom, rects[2].top);
    for (column, words, ends, side) in
        [(0, &evaluate, [from, to], 1.0), (1, &interpolate, [to, from], -1.0)]
    {
        let x = rects[column].centre().x;
        let beside = x + side * (text(words).0 / 2.0 + 2.0 * ruler.space);
        let centre = Point::new(beside, from + ruler.lead + text(words).1 / 2.0);
        arrow(Point::new(x, ends[0]), Point::new(x, ends[1]), words, centre);
    }
    let top = scene.labels.iter().map(|label| label.rect().top).fold(0.0, f64::min);
    let (right, bottom) = (rects[3].right, rects[3].bottom + ruler.space);
    Ok(Picture { scene, top, right, bottom, ..Picture::default() })
}

/// The operands and their product: as coefficients, and then as values.
fn boxes(subject: &Subject, first: usize, product: &Product) -> [Card; 4] {
    let Subject { program, symbols, .. } = subject;
    let inputs = |nets: std::ops::Range<usize>| -> Vec<Entry> {
        nets.map(|net| (symbols.input(net as Net, None), Of::Net(net as Net))).collect()
    };
    let outputs =
        (0..program.outputs().len() as u32).map(|k| (symbols.output(k, None), Of::Output(k)));
    let values = |side: usize| -> Vec<Entry> {
        let letter = symbols.letter(['A', 'B', 'Y'][side]);
        let name = |k: usize| match &product.roots {
            Some((order, powers)) => {
                let point = symbols.root(order, powers[k]);
                Text::symbol(letter, "", "")
                    .then(Text::number("("))
                    .then(point)
                    .then(Text::number(")"))
            }
            None => Text::symbol(letter, "", format!("({k})")),
        };
        product.points.iter().enumerate().map(|(k, nets)| (name(k), Of::Net(nets[side]))).collect()
    };
    let second = if product.roots.is_some() { "point values" } else { "linear combinations" };
    [
        card(subject, "coefficients", &[inputs(0..first), inputs(first..program.inputs())]),
        card(subject, "coefficients", &[outputs.collect()]),
        card(subject, second, &[values(0), values(1)]),
        card(subject, if product.roots.is_some() { second } else { "products" }, &[values(2)]),
    ]
}

/// A line for each list; or with values, a column for each.
fn card(subject: &Subject, heading: &str, lists: &[Vec<Entry>]) -> Card {
    let Subject { program, options, numbers, ruler, .. } = subject;
    let mut card = Card(vec![vec![ruler.label(Text::words(heading), Font::Heading)]]);
    for list in lists.iter().filter(|_| !numbers.has_values()) {
        let mut names: Vec<Text> = list.iter().map(|(name, _)| name.clone()).collect();
        if names.len() > LISTED {
            names.splice(2..names.len() - 1, [Text::words("…")]);
        }
        card.0.push(vec![ruler.label(Text::joined(names, ", "), Font::Port)]);
    }
    let mut columns: Vec<Vec<Label>> = Vec::new();
    for list in lists.iter().filter(|_| numbers.has_values()) {
        let value = |&(_, of): &Entry| {
            let stage = match of {
                Of::Net(net) => program.place(net).stage,
                _ => Stage(program.stages()),
            };
            let number = numbers.value(of).filter(|_| !options.symbols || stage > Stage(0));
            let text = number.map(|number| Text::words("= ").then(number));
            subject.value_label(text.unwrap_or_default(), Font::Value, stage)
        };
        columns.push(list.iter().map(|(name, _)| ruler.label(name.clone(), Font::Port)).collect());
        columns.push(list.iter().map(value).collect());
    }
    for row in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
        let cell = |(index, column): (usize, &Vec<Label>)| {
            let label =
                column.get(row).cloned().unwrap_or(ruler.label(Text::default(), Font::Port));
            let gap = if index == 1 && columns.len() > 2 { 2.0 * ruler.space } else { 0.0 };
            Label {
                width: column.iter().map(|label| label.width).fold(0.0, f64::max) + gap,
                ..label
            }
        };
        card.0.push(columns.iter().enumerate().map(cell).collect());
    }
    card
}

/// The words of the direct way, and of the three parts, each with what it costs in this circuit.
fn arrows(subject: &Subject, first: usize, product: &Product) -> [Card; 4] {
    let Subject { program, symbols, ruler, .. } = subject;
    let units = |[adders, multipliers]: [usize; 2]| {
        let counts = [(adders, "addition"), (multipliers, "multiplication")].into_iter();
        counts.filter(|&(n, _)| n > 0).map(|(n, noun)| counted(n, noun)).collect::<Vec<_>>()
    };
    let terms = first * (program.inputs() - first);
    let parts = [
        ("multiply term by term", units([0, terms]), "n^2"),
        ("evaluate", units(product.evaluation), "n lg n"),
        ("multiply pointwise", units([0, product.points.len()]), "n"),
        ("interpolate", units(product.interpolation), "n lg n"),
    ];
    parts.map(|(name, costs, growth)| {
        let mut name = Text::words(name);
        // These rates hold for evaluation at roots of unity.
        if product.roots.is_some() {
            name = name.then(symbols.formula(&format!(", Θ({growth})")));
        }
        let costs = costs.iter().map(|cost| vec![ruler.label(Text::words(cost), Font::Caption)]);
        Card([vec![ruler.label(name, Font::Twiddle)]].into_iter().chain(costs).collect())
    })
}
