//! The circuit's roots of unity on the unit circle.

use crate::circuit::{Constant, Stage};
use crate::draw::error::{DrawError, at_most_points};
use crate::draw::layout::frame::Picture;
use crate::draw::layout::legend::Sample;
use crate::draw::layout::subject::Subject;
use crate::draw::options::{Blank, Twiddles};
use crate::draw::scene::{
    Align, Font, Glyph, Label, Line, Panel, Pen, Point, Rect, Scene, Symbol, Text,
};
use crate::program::Instruction;
use crate::sorting;

/// One root: where it is on the circle, whether the circuit multiplies by it, and its labels.
struct Root {
    direction: Point,
    is_used: bool,
    labels: Vec<Label>,
}

pub fn roots(subject: &Subject) -> Result<Picture, DrawError> {
    let Subject { program, numbers, ruler, .. } = subject;
    let order = numbers.common_order.unwrap_or(u64::MAX);
    if order == 1 {
        return Err(DrawError::Unfit(format!("{} has no roots of unity to draw", program.name())));
    }
    at_most_points("the unit circle", "roots", order)?;
    let roots = labelled(subject, order as i32);

    // The circle grows until its labels are apart.
    let mut radius = if ruler.cells { 5.0 } else { 100.0 * ruler.sizes.scale().max(1.0) };
    let mut scene = circle(subject, &roots, radius);
    while has_overlaps(&scene.labels, ruler.space) {
        radius = (1.1 * radius).ceil();
        scene = circle(subject, &roots, radius);
    }
    let rects = scene.labels.iter().map(Label::rect).chain(scene.panels.iter().map(|p| p.rect));
    let all = rects.reduce(Rect::union).unwrap_or(Rect::around(Point::default(), 0.0));
    let dx = (ruler.margin - all.left).ceil();
    scene.shift(dx, 0.0);

    let mut key = Vec::new();
    if roots.iter().any(|root| !root.is_used) {
        let sample = |symbol, pen, words| (Sample::Glyph(symbol, pen), Text::words(words));
        key.push(sample(Symbol::Dot, Pen::Fork, "a twiddle of the circuit"));
        key.push(sample(Symbol::Node, Pen::Unit, "another root"));
    }
    let mut formula = format!("the {order} roots of z^{order} = 1");
    if numbers.residues.is_some() {
        formula = format!("the {order} powers of one root of unity, in order around a circle");
    }
    let (top, right, bottom) = (all.top, all.right + dx, (all.bottom + ruler.space).ceil());
    Ok(Picture { scene, top, right, bottom, key, formula: Some(formula) })
}

fn labelled(subject: &Subject, order: i32) -> Vec<Root> {
    let Subject { program, options, symbols, numbers, ruler, .. } = subject;
    let power = |instruction: Instruction| match instruction {
        Instruction::Multiply(_, number) => match program.constants()[number as usize] {
            Constant::Root { order: own, power } => Some(power % own as i32 * (order / own as i32)),
            _ => None,
        },
        _ => None,
    };
    let data = program.nets().filter(|&net| !program.is_check(net));
    let powers = sorting::set(data.map(|net| program.instruction(net)).filter_map(power));
    // The exponents have the sign of the circuit's own, or where it has both, of the notation's.
    let sign = match (powers.first() < Some(&0), powers.last() > Some(&0)) {
        (true, false) => -1,
        (false, true) => 1,
        _ => symbols.base(order).1,
    };
    let has_numbers =
        options.twiddles() == Twiddles::Numbers || options.exact || numbers.residues.is_some();
    let root = |k: i32| {
        let constant = Constant::root(order as u32, sign * k);
        let name = ruler.label(symbols.root(order, sign * k), Font::Twiddle);
        let mut labels = vec![name.clone().blanked_as(Blank::Twiddles)];
        let number = numbers.number(constant);
        if has_numbers && number != name.text {
            labels.push(subject.value_label(Text::words("= ").then(number), Font::Value, Stage(1)));
        }
        let (z, is_used) =
            (constant.to_complex(), powers.iter().any(|p| (p - sign * k) % order == 0));
        Root { direction: Point::new(z.re, -z.im), is_used, labels }
    };
    (0..order).map(root).collect()
}

/// The figure around the origin. A terminal's cells are twice as tall as they are wide.
fn circle(subject: &Subject, roots: &[Root], radius: f64) -> Scene {
    let Subject { numbers, ruler, .. } = subject;
    let stretch = if ruler.cells { 2.0 } else { 1.0 };
    let at = |direction: Point, radius: f64| {
        let point = Point::new(direction.x * radius * stretch, direction.y * radius);
        if ruler.cells { Point::new(point.x.round(), point.y.round()) } else { point }
    };
    let mut scene = Scene::default();
    let rect = Rect::around(Point::default(), radius).grown((stretch - 1.0) * radius, 0.0);
    scene.panels.push(Panel { rect, corner: stretch * radius, pen: Pen::Guide, stages: None });

    // Residues have no real and imaginary axes.
    for quarter in (0..4).filter(|_| numbers.residues.is_none()) {
        let unit = Constant::root(4, quarter);
        let direction = Point::new(unit.to_complex().re, -unit.to_complex().im);
        let end = at(direction, radius);
        scene.lines.push(Line::new(vec![Point::default(), end], Pen::Guide));
        let label = ruler.label(numbers.number(unit), Font::Note);
        let (dx, dy) =
            (label.width / 2.0 + ruler.node + ruler.space, ruler.offset(&label, ruler.dot));
        let (dx, dy) = match quarter {
            0 | 2 => (-direction.x * dx, -dy),
            _ => (dx - ruler.node, -direction.y * dy),
        };
        scene.labels.push(label.placed(end.x + dx, end.y + dy, Align::Centre));
    }
    for Root { direction, is_used, labels } in roots {
        let centre = at(*direction, radius);
        let (symbol, pen) =
            if *is_used { (Symbol::Dot, Pen::Fork) } else { (Symbol::Node, Pen::Unit) };
        scene.glyphs.push(Glyph::new(symbol, Rect::around(centre, ruler.node), pen));

        let width: f64 =
            labels.iter().map(|label| label.width + ruler.space).sum::<f64>() - ruler.space;
        let side = if direction.x.abs() < 1e-9 { 0.0 } else { direction.x.signum() };
        let gap = ruler.node + ruler.space;
        let mut x = centre.x + side * (width / 2.0 + gap * direction.x.abs().sqrt()) - width / 2.0;
        let y = centre.y + (direction.y * ruler.offset(&labels[0], ruler.node)).round();
        for label in labels {
            scene.labels.push(label.placed(x.ceil(), y, Align::Left));
            x += label.width + ruler.space;
        }
    }
    scene
}

fn has_overlaps(labels: &[Label], space: f64) -> bool {
    let rects: Vec<Rect> =
        labels.iter().map(|label| label.rect().grown(0.4 * space, 0.0)).collect();
    rects.iter().enumerate().any(|(k, rect)| rects[..k].iter().any(|other| rect.overlaps(*other)))
}
