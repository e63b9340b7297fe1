//! Series of points as lines or stems, drawn so that none hides another, and their key.

use super::axes::Frame;
use super::canvas::{Align, CHARACTER_WIDTH, Canvas, Point, Shape, colour};

/// In pixels: lines that are closer than this would hide each other, and share their dashes.
const MIN_LINE_DISTANCE: f64 = 2.5;
const DASH_WIDTH: f64 = 7.0;
/// In pixels: a marker's radius, and what it gains for each later marker within that radius.
const MARKER_RADIUS: f64 = 3.5;
const MARKER_GROWTH: f64 = 3.0;

#[derive(Clone)]
pub(crate) struct Series {
    pub name: String,
    /// Chooses the colour and the marker.
    pub index: usize,
    /// From left to right.
    pub points: Vec<Point>,
}

#[derive(Clone, Copy)]
pub(crate) enum Style {
    /// Lines with a marker on each point.
    Lines,
    /// One series of many points, as a thin line.
    Trace,
    /// Up to two series, as a vertical line from `base` to a marker on each point.
    Stems { base: f64 },
}

impl Style {
    pub fn draw(self, canvas: &mut Canvas, frame: &Frame, series: &[Series]) {
        let in_pixels = |one: &Series| one.points.iter().map(|&at| frame.pixel(at)).collect();
        let all: Vec<Vec<Point>> = series.iter().map(in_pixels).collect();
        for (position, (Series { index, .. }, points)) in series.iter().zip(&all).enumerate() {
            match self {
                Self::Lines => line(canvas, *index, &all, position),
                Self::Trace => canvas.add(colour(*index).stroke(1.0), Shape::Line(points.clone())),
                Self::Stems { base } => {
                    let is_behind = position + 1 < all.len();
                    stems(canvas, *index, points, frame.pixel((0.0, base)).1, is_behind);
                }
            }
        }
    }

    /// Adds a key under all that the canvas has, where it hides nothing.
    pub fn append_key(self, canvas: &mut Canvas, series: &[Series]) {
        const ROW_HEIGHT: f64 = 24.0;
        let longest = series.iter().map(|one| one.name.chars().count()).max().unwrap_or(0);
        let entry_width = 13.0 * CHARACTER_WIDTH * longest as f64 + 60.0;
        let columns = ((canvas.width / entry_width) as usize).min(series.len()).max(1);
        let left = (canvas.width - columns as f64 * entry_width).max(0.0) / 2.0 + 30.0;
        for (position, Series { name, index, .. }) in series.iter().enumerate() {
            let x = left + (position % columns) as f64 * entry_width;
            let y = canvas.height + ((position / columns) as f64 + 0.5) * ROW_HEIGHT;
            if let Self::Stems { .. } = self {
                stems(canvas, *index, &[(x + 6.0, y - 4.0)], y + 9.0, position + 1 < series.len());
            } else {
                let sample = vec![(x - 14.0, y), (x + 14.0, y)];
                canvas.add(colour(*index).stroke(2.0), Shape::Line(sample));
                marker(canvas, *index, (x, y), MARKER_RADIUS);
            }
            canvas.text(name, (x + 20.0, y), 13, Align::Left);
        }
        canvas.height += series.len().div_ceil(columns) as f64 * ROW_HEIGHT + 8.0;
    }
}

/// Stems behind others are wide and pale and end in rings, so that both show where they coincide.
fn stems(canvas: &mut Canvas, index: usize, tips: &[Point], base: f64, is_behind: bool) {
    let colour = colour(index);
    let (stem, head, radius) = match tips.len() {
        _ if is_behind => (colour.tint(0.45).stroke(5.0), colour.stroke(1.5), 5.0),
        0..=128 => (colour.stroke(1.5), colour.fill(), 2.8),
        _ => (colour.tint(0.55).stroke(1.0), colour.fill(), 1.5),
    };
    for &(x, y) in tips.iter().filter(|tip| tip.1 != base) {
        canvas.add(stem, Shape::Line(vec![(x, base), (x, y)]));
    }
    for &tip in tips {
        canvas.add(head, Shape::Circle(tip, radius));
    }
}

/// Draws one of the lines. Those that coincide alternate in dashes, and their markers are nested.
fn line(canvas: &mut Canvas, index: usize, all: &[Vec<Point>], own: usize) {
    for segment in all[own].windows(2) {
        for piece in visible_pieces([segment[0], segment[1]], all, own) {
            canvas.add(colour(index).stroke(2.0), Shape::Line(piece.into()));
        }
    }
    for &(x, y) in &all[own] {
        let is_near = |other: &Point| (other.0 - x).hypot(other.1 - y) < MARKER_RADIUS;
        let inside = all[own + 1..].iter().filter(|later| later.iter().any(is_near)).count();
        marker(canvas, index, (x, y), MARKER_RADIUS + MARKER_GROWTH * inside as f64);
    }
}

/// The plot is divided into columns of one dash, which lines that coincide there use in turn.
fn visible_pieces([from, to]: [Point; 2], all: &[Vec<Point>], own: usize) -> Vec<[Point; 2]> {
    if to.0 <= from.0 {
        return vec![[from, to]];
    }
    let slope = (to.1 - from.1) / (to.0 - from.0);
    let at = |x: f64| (x, from.1 + slope * (x - from.0));
    let tolerance = MIN_LINE_DISTANCE * slope.hypot(1.0);
    let mut pieces: Vec<[Point; 2]> = Vec::new();
    for column in (from.0 / DASH_WIDTH) as usize..(to.0 / DASH_WIDTH).ceil() as usize {
        let ends = [column, column + 1].map(|k| at((k as f64 * DASH_WIDTH).clamp(from.0, to.0)));
        let coincides = |line: &&Vec<Point>| {
            ends.iter().all(|&(x, y)| height(line, x).is_some_and(|h| (h - y).abs() < tolerance))
        };
        let [earlier, later] =
            [&all[..own], &all[own + 1..]].map(|lines| lines.iter().filter(coincides).count());
        if column % (earlier + later + 1) != earlier {
            continue;
        }
        match pieces.last_mut() {
            Some(last) if last[1] == ends[0] => last[1] = ends[1],
            _ => pieces.push(ends),
        }
    }
    pieces
}

/// A line's y at `x`, if it reaches that far.
fn height(line: &[Point], x: f64) -> Option<f64> {
    let pair = line.windows(2).find(|pair| (pair[0].0..=pair[1].0).contains(&x))?;
    Some(pair[0].1 + (pair[1].1 - pair[0].1) * (x - pair[0].0) / (pair[1].0 - pair[0].0))
}

/// An outline, through which other markers show.
fn marker(canvas: &mut Canvas, index: usize, (x, y): Point, radius: f64) {
    let polygon = |corners: &[Point]| {
        Shape::Polygon(corners.iter().map(|(dx, dy)| (x + dx * radius, y + dy * radius)).collect())
    };
    let shape = match index % 4 {
        0 => polygon(&[(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]),
        1 => Shape::Circle((x, y), radius),
        2 => polygon(&[(0.0, -1.25), (1.25, 0.0), (0.0, 1.25), (-1.25, 0.0)]),
        _ => polygon(&[(0.0, -1.4), (1.2, 0.7), (-1.2, 0.7)]),
    };
    canvas.add(colour(index).stroke(1.5), shape);
}
