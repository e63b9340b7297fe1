//! The scene as text. It has been laid out in character cells, so this only fills them in.

use crate::draw::scene::{Glyph, Head, Line, Pen, Point, Scene, Symbol};

pub fn write(scene: &Scene) -> String {
    let mut canvas = Canvas(vec![vec![' '; scene.width as usize + 1]; scene.height as usize + 1]);
    // Slanted wires go over level ones, and marked wires over plain ones.
    for marked in [false, true] {
        for slanted in [false, true] {
            let lines = scene.lines.iter().filter(|line| is_marked(line.pen) == marked);
            lines.for_each(|line| canvas.line(line, slanted));
        }
    }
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
    matches!(pen, Pen::SpoiledWire | Pen::Critical)
}

/// The characters for a wire that is level, that falls, and that rises.
fn strokes(pen: Pen) -> [char; 3] {
    match pen {
        Pen::SpoiledWire => ['#', '#', '#'],
        Pen::Critical => ['═', '*', '*'],
        Pen::Stub => ['┄', '⋱', '⋰'],
        _ => ['─', '╲', '╱'],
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
        if let [start, corner, other, _] = line.points[..]
            && corner.x == other.x
        {
            return self.bracket(cell(start).0, cell(corner), cell(other).1, line.pen);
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

    /// A wire that goes out from the column `edge`, turns two corners, and comes back to it.
    fn bracket(&mut self, edge: i64, (x, y0): Cell, y1: i64, pen: Pen) {
        let (top, bottom) = (y0.min(y1), y0.max(y1));
        let [upper, side, lower] = match x > edge {
            _ if is_marked(pen) => strokes(pen),
            true => ['┐', '│', '┘'],
            false => ['┌', '│', '└'],
        };
        (top..bottom).for_each(|y| self.put((x, y), side));
        for (y, corner) in [(top, upper), (bottom, lower)] {
            (edge.min(x)..edge.max(x)).for_each(|x| self.put((x, y), strokes(pen)[0]));
            self.put((x, y), corner);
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
            Symbol::Box => return self.frame(glyph),
            Symbol::Plus => '+',
            Symbol::Minus => '-',
            Symbol::Times => '×',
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
