//! Routing the wires: level through the columns, and straight across the bands.

use rustc_hash::FxHashSet;

use super::grid::{Grid, Reader};
use super::processors;
use super::sheet::Sheet;
use super::subject::Subject;
use crate::draw::gates::{Kind, Pin};
use crate::draw::scene::{Glyph, Head, Line, Pen, Point, Rect, Scene, Symbol};
use crate::sorting::sort_by_key;

/// A node of a signal-flow graph is too small for two arrowheads, so they stand this far before it.
const ARROW_SETBACK: f64 = 10.0;

pub struct Router<'a> {
    pub subject: &'a Subject<'a>,
    pub grid: &'a Grid<'a>,
    pub sheet: &'a Sheet,
}

impl Router<'_> {
    pub fn draw(&self, scene: &mut Scene) {
        self.critical_path(scene);
        for (gate, shown) in self.subject.gates.iter().enumerate() {
            (0..shown.results.len()).for_each(|port| self.tree(Pin { gate, port }, scene));
            let outside = shown.operands.iter().enumerate().filter(|(_, o)| o.from.is_none());
            scene.lines.extend(outside.map(|(operand, _)| self.stub(Reader { gate, operand })));
        }
        // Where wires cross, the spoiled one is on top.
        sort_by_key(&mut scene.lines, |line| line.pen == Pen::SpoiledWire);
    }

    /// The wire out of one pin: a trunk to its last reader, and a branch to each of the others.
    fn tree(&self, pin: Pin, scene: &mut Scene) {
        let Self { subject, grid, sheet } = self;
        let driver = &subject.gates[pin.gate];
        let net = driver.results[pin.port];
        let (pen, dot) = match subject.marks.is_spoiled(net) {
            true => (Pen::SpoiledWire, Pen::SpoiledFork),
            false => (Pen::Wire, Pen::Fork),
        };
        let mut readers = grid.readers.get(&pin).cloned().unwrap_or_default();
        let crosses =
            |reader: Reader| processors::crosses(subject, driver, &subject.gates[reader.gate]);
        sort_by_key(&mut readers, |&reader| {
            let rise = grid.end(reader).abs_diff(grid.start(pin));
            (std::cmp::Reverse(grid.column[reader.gate]), crosses(reader), rise)
        });
        if readers.is_empty() {
            let start = self.start(pin);
            let end = Point::new(start.x + 2.0 * subject.ruler.space, start.y);
            scene.lines.push(Line { net: Some(net), ..Line::new(vec![start, end], pen) });
        }
        let mut forks = FxHashSet::default();
        for (nth, &reader) in readers.iter().enumerate() {
            let before = grid.column[reader.gate] - 1;
            let fork = Point::new(sheet.columns[before].right, sheet.y(grid.leaving(pin, before)));
            let mut points = self.route(pin, reader);
            if nth > 0 {
                points.retain(|point| point.x > fork.x);
                points.insert(0, fork);
                if forks.insert(before) {
                    let glyph = Glyph::new(Symbol::Dot, Rect::around(fork, subject.ruler.dot), dot);
                    scene.glyphs.push(Glyph { nets: vec![net], ..glyph });
                }
            }
            let ends = Some([driver.name.clone(), subject.gates[reader.gate].name.clone()]);
            let pen = if pen == Pen::Wire && crosses(reader) { Pen::CrossingWire } else { pen };
            let mut line = Line { points, pen, head: self.head(reader), net: Some(net), ends };
            if sheet.stamps[reader.gate].glyph.symbol == Symbol::Node && !subject.ruler.cells {
                scene.lines.push(arrow_on(&line, ARROW_SETBACK));
                line.head = Head::None;
            }
            scene.lines.push(line);
        }
    }

    fn start(&self, pin: Pin) -> Point {
        let x = self.sheet.stamps[pin.gate].glyph.rect.right;
        Point::new(x, self.sheet.y(self.grid.start(pin)))
    }

    /// The corners of the whole way from a pin to one of its readers.
    fn route(&self, pin: Pin, reader: Reader) -> Vec<Point> {
        let Self { grid, sheet, .. } = self;
        let (first, last) = (grid.column[pin.gate], grid.column[reader.gate]);
        let mut points = vec![self.start(pin)];
        for column in first..last {
            let (span, y) = (sheet.columns[column], sheet.y(grid.leaving(pin, column)));
            points.extend((column > first).then_some(Point::new(span.left, y)));
            points.push(Point::new(span.right, y));
        }
        points.extend(self.arrival(reader, points[points.len() - 1]));

        let is_corner = |k: usize| match (k.checked_sub(1), points.get(k + 1)) {
            (Some(before), Some(after)) => {
                points[before].y != points[k].y || after.y != points[k].y
            }
            _ => true,
        };
        (0..points.len()).filter(|&k| is_corner(k)).map(|k| points[k]).collect()
    }

    /// The last points of a wire that comes across the band from `from`.
    fn arrival(&self, reader: Reader, from: Point) -> Vec<Point> {
        let rect = self.sheet.stamps[reader.gate].glyph.rect;
        if self.subject.gates[reader.gate].is_junction() {
            return vec![self.subject.ruler.rim(rect.centre(), rect.width() / 2.0, from)];
        }
        let y = self.sheet.y(self.grid.end(reader));
        let edge = self.sheet.columns[self.grid.column[reader.gate]].left;
        vec![Point::new(edge, y), Point::new(rect.left, y)]
    }

    fn head(&self, reader: Reader) -> Head {
        let gate = &self.subject.gates[reader.gate];
        match gate.kind {
            Kind::Subtractor if reader.operand == 1 => Head::Hollow,
            Kind::Tap | Kind::Index | Kind::Negation => Head::None,
            Kind::Multiplier(_) | Kind::Conjugator => Head::None,
            // So many heads would run together.
            Kind::Sum => Head::None,
            _ => Head::Solid,
        }
    }

    /// The end of a wire from outside the picture, pointing back the way that it comes.
    fn stub(&self, reader: Reader) -> Line {
        let Self { subject, grid, sheet } = self;
        let gate = &subject.gates[reader.gate];
        let operand = gate.operands[reader.operand];
        let (back, aside) = subject.ruler.stub;
        let edge =
            Point::new(sheet.columns[grid.column[reader.gate]].left, sheet.y(grid.end(reader)));
        let from = match gate.is_junction() {
            true => edge.shifted(-back, aside * f64::from(operand.row.cmp(&gate.row) as i8)),
            false => edge.shifted(-subject.ruler.space, 0.0),
        };
        let points = [vec![from], self.arrival(reader, from)].concat();
        let pen = if subject.marks.is_spoiled(operand.net) { Pen::SpoiledWire } else { Pen::Stub };
        Line { head: self.head(reader), ..Line::new(points, pen) }
    }

    /// Walks back along the path. A gate is on it if one of its results is, but a tap or a terminal
    /// shares its net with others, so it counts only where the path has come through it.
    fn critical_path(&self, scene: &mut Scene) {
        let (gates, path) = (self.subject.gates, &self.subject.marks.critical);
        let mut reached = FxHashSet::default();
        for (index, gate) in gates.iter().enumerate().rev() {
            let on_path = match gate.kind {
                Kind::Tap | Kind::Index | Kind::Negation => reached.contains(&index),
                Kind::Output(_) => path.last() == Some(&gate.operands[0].net),
                Kind::Sink => true,
                _ => gate.results.iter().any(|net| path.contains(net)),
            };
            let operands = gate.operands.iter().enumerate().filter(|(_, o)| path.contains(&o.net));
            let latest = operands.max_by_key(|(_, operand)| operand.net).filter(|_| on_path);
            if let Some((operand, pin)) = latest.and_then(|(k, operand)| Some((k, operand.from?))) {
                reached.insert(pin.gate);
                let points = self.route(pin, Reader { gate: index, operand });
                scene.lines.push(Line::new(points, Pen::Critical));
            }
        }
    }
}

/// A short piece of a line that has its arrowhead, some way before its end.
fn arrow_on(line: &Line, setback: f64) -> Line {
    let (from, to) = (line.points[line.points.len() - 2], line.points[line.points.len() - 1]);
    let points = vec![to.towards(from, 2.0 * setback), to.towards(from, setback)];
    Line { points, ends: None, ..*line }
}
