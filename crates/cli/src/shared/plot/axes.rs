//! Axes, and the frame that maps their values to a part of the canvas.

use fft_circuit::number::tidy;

use super::canvas::{Align, Canvas, Colour, Point, Shape};

/// Values are clamped to this size, so that the difference of any two is finite.
const MAX_VALUE: f64 = 1e300;

#[derive(Clone)]
pub(crate) struct Axis {
    name: String,
    /// The value and the label of each tick, in rising order.
    pub ticks: Vec<(f64, String)>,
    ends: (f64, f64),
}

impl Axis {
    /// From the first tick to the last.
    pub fn with_ticks(name: &str, ticks: impl IntoIterator<Item = (f64, String)>) -> Self {
        let ticks = Vec::from_iter(ticks);
        Self { name: name.into(), ends: extremes(ticks.iter().map(|tick| tick.0)), ticks }
    }

    /// The same ticks between other ends.
    pub fn spanning(self, low: f64, high: f64) -> Self {
        Self { ends: (low, high), ..self }
    }

    /// Spans the values in at most `steps` steps of 1, 2 or 5 times a power of ten.
    pub fn linear(
        name: &str,
        values: impl IntoIterator<Item = f64>,
        steps: u32,
        min_step: f64,
    ) -> Self {
        let (low, high) = extremes(values);
        let least = ((high - low) / f64::from(steps)).max(min_step).max(1e-9 * high.abs());
        let least = if least.is_normal() { least } else { 1.0 };
        let power = 10f64.powf(least.log10().floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|k| k * power >= least).unwrap_or(10.0);
        let (low, high) =
            if high - low < step { (low - step / 2.0, high + step / 2.0) } else { (low, high) };
        let multiples = (low / step - 0.02).ceil() as i64..=(high / step + 0.02).floor() as i64;
        let ticks = multiples.map(|k| (k as f64 * step, number(k as f64 * step))).collect();
        Self { name: name.into(), ticks, ends: (low, high) }
    }

    /// For values that are logarithms. At most nine powers of the base span them.
    pub fn logarithmic(name: &str, base: f64, logarithms: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extremes(logarithms);
        let (low, high) = (low.floor() as i32, high.ceil() as i32);
        let step = ((high - low + 7) / 8).max(1);
        let tick = |exponent: i32| (f64::from(exponent), base.powi(exponent).to_string());
        Self::with_ticks(name, (low..high + step).step_by(step as usize).map(tick))
    }

    pub fn percent(name: &str) -> Self {
        Self::with_ticks(name, (0..=5).map(|k| (f64::from(20 * k), format!("{}%", 20 * k))))
    }

    /// The pixel of a value, between those of the axis's ends.
    fn pixel(&self, value: f64, from: f64, to: f64) -> f64 {
        let (low, high) = self.ends;
        let share = if high > low { (value - low) / (high - low) } else { 0.5 };
        from + share.clamp(-0.02, 1.02) * (to - from)
    }
}

/// The lowest and the highest value, or zeros if there are none.
fn extremes(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let values = values.into_iter().map(|value| value.clamp(-MAX_VALUE, MAX_VALUE));
    values.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

/// A number as a label.
pub(crate) fn number(value: f64) -> String {
    match value.abs() {
        size if size >= 1e7 || (size < 1e-4 && size > 0.0) => {
            format!("{:e}", format!("{value:.5e}").parse().unwrap_or(value))
        }
        _ => tidy(value.into(), 0.0, 6),
    }
}

/// A rectangular part of the canvas.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Region {
    /// Adds a left-aligned region at the bottom of the canvas, which grows to hold it.
    pub fn append(canvas: &mut Canvas, width: f64, height: f64) -> Self {
        canvas.height += height;
        Self { left: 0.0, top: canvas.height - height, width, height }
    }
}

/// A pair of axes, and the pixels at which they start and end.
pub(crate) struct Frame<'a> {
    x: &'a Axis,
    y: &'a Axis,
    bottom_left: Point,
    top_right: Point,
}

impl<'a> Frame<'a> {
    /// Draws the title, the axes and the grid.
    pub fn draw(
        canvas: &mut Canvas,
        region: Region,
        title: &str,
        x: &'a Axis,
        y: &'a Axis,
    ) -> Self {
        /// Pixels between the ends of an axis and the edges of the grid, where markers have room.
        const INSET: f64 = 10.0;
        let (left, right) = (region.left + 84.0, region.left + region.width - 24.0);
        let (top, bottom) = (region.top + 52.0, region.top + region.height - 50.0);
        let (bottom_left, top_right) =
            ((left + INSET, bottom - INSET), (right - INSET, top + INSET));
        let frame = Self { x, y, bottom_left, top_right };
        let centre = (left + right) / 2.0;
        canvas.text(title, (centre, region.top + 16.0), 16, Align::Centre);
        canvas.text(&y.name, (left - 40.0, top - 12.0), 13, Align::Left);
        canvas.text(&x.name, (centre, bottom + 34.0), 13, Align::Centre);
        let mut grid = Vec::new();
        for (value, label) in &x.ticks {
            let x = frame.pixel((*value, 0.0)).0;
            canvas.text(label, (x, bottom + 14.0), 13, Align::Centre);
            grid.push(vec![(x, top), (x, bottom + 4.0)]);
        }
        for (value, label) in &y.ticks {
            let y = frame.pixel((0.0, *value)).1;
            canvas.text(label, (left - 8.0, y), 13, Align::Right);
            grid.push(vec![(left - 4.0, y), (right, y)]);
        }
        for line in grid {
            canvas.add(Colour::BLACK.tint(0.12).stroke(1.0), Shape::Line(line));
        }
        let axes = vec![(left, top), (left, bottom), (right, bottom)];
        canvas.add(Colour::BLACK.stroke(1.0), Shape::Line(axes));
        frame
    }

    pub fn pixel(&self, (x, y): Point) -> Point {
        let (from, to) = (self.bottom_left, self.top_right);
        (self.x.pixel(x, from.0, to.0), self.y.pixel(y, from.1, to.1))
    }
}
