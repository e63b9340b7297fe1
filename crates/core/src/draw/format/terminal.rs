//! The scene as text. It has been laid out in character cells, so this only fills them in.

use crate::circuit::Constant;
use crate::draw::scene::{Glyph, Head, Line, Pen, Point, Rect, Scene, Symbol};

pub fn write(scene: &Scene) -> String {
    let mut canvas = Canvas(vec![vec![' '; scene.width as usize + 1]; scene.height as usize + 1]);
    for panel in scene.panels.iter().filter(|panel| panel.pen == Pen::Guide) {
        canvas.ellipse(panel.rect);
    }
    // Slanted wires go over level ones, and marked wires over plain ones.
    for marked in [false, true] {
        for slanted in [false, true] {
            let lines = scene.lines.iter().filter(|line| is_marked(line.pen) == marked);
            lines.for_each(|line| canvas.line(line, slanted));
        }
    }
    canvas.0.iter_mut().flatten().for_each(|character| *character = whole(*character));
    scene.glyphs.iter().for_each(|glyph| canvas.glyph(glyph));
    for line in scene.lines.iter().filter(|line| line.head == Head::Hollow) {
        canvas.hollow_head(line);
    }
    for label in &scene.labels {
        canvas.write(cell(Point::new(label.rect().left, label.at.y)), &label.text.plain());
    }
    let lines: Vec<String> =
        canvas.0.iter().map(|line| String::from_iter(line).trim_end().to_owned()).collect();
    lines.join("\n").trim_end().to_owned() + "\n"
}

/// A column and a line.
type Cell = (i64, i64);

fn cell(point: Point) -> Cell {
    ((point.x + 0.5).floor() as i64, (point.y + 0.5).floor() as i64)
}

fn is_marked(pen: Pen) -> bool {
    matches!(pen, Pen::SpoiledWire | Pen::Critical | Pen::CrossingWire)
}

/// The characters for a wire that is level, that falls, and that rises.
fn strokes(pen: Pen) -> [char; 3] {
    match pen {
        Pen::SpoiledWire => ['#', '#', '#'],
        Pen::Critical => ['═', '*', '*'],
        Pen::CrossingWire => ['~', '~', '~'],
        Pen::Stub => ['┄', '⋱', '⋰'],
        _ => ['─', '╲', '╱'],
    }
}

/// The character for each set of ways out of a cell: left is 1, right 2, up 4 and down 8. The ends
/// of lines are half lines until [`whole`] replaces them.
const JOINTS: [char; 16] =
    [' ', '╴', '╶', '─', '╵', '┘', '└', '┴', '╷', '┐', '┌', '┬', '│', '┤', '├', '┼'];

/// The number of the bit for the way from a cell to its neighbour.
fn way(from: Cell, to: Cell) -> usize {
    if from.1 == to.1 { usize::from(to.0 > from.0) } else { 2 + usize::from(to.1 > from.1) }
}

fn whole(character: char) -> char {
    match character {
        '╴' | '╶' => '─',
        '╵' | '╷' => '│',
        other => other,
    }
}

struct Canvas(Vec<Vec<char>>);

impl Canvas {
    fn at(&mut self, (x, y): Cell) -> Option<&mut char> {
        self.0.get_mut(usize::try_from(y).ok()?)?.get_mut(usize::try_from(x).ok()?)
    }

    fn put(&mut self, cell: Cell, new: char) {
        if let Some(old) = self.at(cell) {
            let crosses = matches!((*old, new), ('╲' | '╳', '╱') | ('╱' | '╳', '╲'));
            *old = if crosses { '╳' } else { new };
        }
    }

    fn write(&mut self, (x, y): Cell, text: &str) {
        (x..).zip(text.chars()).for_each(|(x, c)| self.put((x, y), c));
    }

    /// Draws either the level or the slanted pieces of a line.
    fn line(&mut self, line: &Line, slanted: bool) {
        let [level, falling, rising] = strokes(line.pen);
        let is_upright = |piece: &[Point]| piece[0].x == piece[1].x && piece[0].y != piece[1].y;
        if matches!(line.pen, Pen::Link | Pen::Guide) || line.points.windows(2).any(is_upright) {
            return if slanted {
                self.orthogonal(line)
            };
        }
        for (piece, ends) in line.points.windows(2).enumerate() {
            let ((x0, y0), (x1, y1)) = (cell(ends[0]), cell(ends[1]));
            let (rise, down) = ((y1 - y0).abs(), (y1 - y0).signum());
            // A diagonal takes one column a line, and the wire then runs level for the rest. But
            // the row before an adder belongs to its other operand, so there it has to stretch.
            let stretches = piece + 2 == line.points.len() && rise > 0;
            let run = if stretches { x1 - x0 } else { rise };
            if slanted {
                let slope = if down > 0 { falling } else { rising };
                (1..rise).for_each(|k| self.put((x0 + k * run / rise, y0 + k * down), slope));
            } else {
                (x0 + run..=x1).for_each(|x| self.put((x, y1), level));
            }
        }
    }

    /// Draws a line of level and upright pieces. It joins any others that it meets.
    fn orthogonal(&mut self, line: &Line) {
        let mut cells = vec![cell(line.points[0])];
        for &end in &line.points[1..] {
            let (end, mut at) = (cell(end), cells[cells.len() - 1]);
            while at != end {
                at = (at.0 + (end.0 - at.0).signum(), at.1 + (end.1 - at.1).signum());
                cells.push(at);
            }
        }
        for pair in cells.windows(2).flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]]) {
            let way = way(pair[0], pair[1]);
            let Some(old) = self.at(pair[0]) else { continue };
            let ways = JOINTS.iter().position(|joint| joint == old).unwrap_or(0);
            *old = if is_marked(line.pen) { strokes(line.pen)[0] } else { JOINTS[ways | 1 << way] };
        }
        if let (Pen::Link, Head::Solid, &[.., last, tip]) = (line.pen, line.head, &cells[..]) {
            self.put(last, ['<', '>', '^', 'v'][way(last, tip)]);
        }
    }

    fn ellipse(&mut self, rect: Rect) {
        let steps = 2 * rect.width() as u32;
        for step in 0..steps {
            let z = Constant::root(steps, step as i32).to_complex();
            self.put(
                cell(rect.centre().shifted(z.re * rect.width() / 2.0, z.im * rect.height() / 2.0)),
                '·',
            );
        }
    }

    /// Marks the last cell before the glyph that a line points at.
    fn hollow_head(&mut self, line: &Line) {
        if let [.., from, to] = line.points[..] {
            let ((x, y), from) = (cell(to), cell(from));
            self.put((x - 1, y - (y - from.1).signum()), 'o');
        }
    }

    fn glyph(&mut self, glyph: &Glyph) {
        let (x, y) = cell(glyph.rect.centre());
        let sign = match glyph.symbol {
            Symbol::Anchor => return,
            Symbol::Dot => return self.put((x, y), '•'),
            Symbol::Node if glyph.pen != Pen::BrokenUnit => return self.put((x, y), 'o'),
            Symbol::Gain if glyph.pen != Pen::BrokenUnit => return self.put((x, y), '>'),
            Symbol::Box => return self.frame(glyph),
            Symbol::Plus | Symbol::Node => '+',
            Symbol::Minus => '-',
            Symbol::Times | Symbol::Gain => '×',
            Symbol::Sigma => 'Σ',
            Symbol::Conjugate => '*',
        };
        let text = if glyph.pen == Pen::BrokenUnit { "[X]".into() } else { format!("({sign})") };
        self.write((x - 1, y), &text);
    }

    fn frame(&mut self, glyph: &Glyph) {
        let (left, top) = cell(Point::new(glyph.rect.left, glyph.rect.top));
        let (right, bottom) = cell(Point::new(glyph.rect.right, glyph.rect.bottom));
        let pieces = match glyph.pen {
            Pen::BrokenBlock => [['╔', '═', '╗'], ['║', ' ', '║'], ['╚', '═', '╝']],
            _ => [['┌', '─', '┐'], ['│', ' ', '│'], ['└', '─', '┘']],
        };
        let third = |k: i64, first: i64, last: i64| usize::from(k > first) + usize::from(k == last);
        for y in top..=bottom {
            for x in left..=right {
                self.put((x, y), pieces[third(y, top, bottom)][third(x, left, right)]);
            }
        }
    }
}
