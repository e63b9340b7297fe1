//! A chart of several panels, which show different measures of the same curves.

use super::axes::{Axis, Frame, Region};
use super::canvas::Canvas;
use super::series::{Series, Style};

#[derive(Clone, Copy)]
pub(crate) enum Scale {
    /// With ticks at the powers of this base.
    Logarithmic(f64),
    Linear,
    Percent,
}

/// A panel's title, the name and the scale of its y axis, and the value that it shows, if defined.
pub(crate) type Panel<T> = (&'static str, &'static str, Scale, fn(&T) -> Option<f64>);

/// A name, and what was counted at each size.
pub(crate) type Curve<T> = (String, Vec<(usize, T)>);

/// Rows of panels of one size, each with a logarithmic x axis, above one key.
pub(crate) fn panels<T>(
    title: &str,
    x_name: &str,
    curves: &[Curve<T>],
    rows: &[&[Panel<T>]],
    (width, height): (f64, f64),
) -> Canvas {
    const TITLE_HEIGHT: f64 = 40.0;
    let mut canvas =
        Canvas::new(width * rows[0].len() as f64, TITLE_HEIGHT + height * rows.len() as f64);
    canvas.title(title);
    let sizes = curves.iter().flat_map(|curve| &curve.1).map(|point| (point.0 as f64).log2());
    let x = Axis::logarithmic(x_name, 2.0, sizes);
    let mut series = Vec::new();
    for (row, panels) in rows.iter().enumerate() {
        for (column, &(title, y_name, scale, measure)) in panels.iter().enumerate() {
            series = all_series(curves, scale, measure);
            let values = series.iter().flat_map(|one| &one.points).map(|point| point.1);
            let y = match scale {
                Scale::Logarithmic(base) => Axis::logarithmic(y_name, base, values),
                Scale::Linear => Axis::linear(y_name, values.chain([0.0, 1.0]), 6, 1.0),
                Scale::Percent => Axis::percent(y_name),
            };
            let is_empty = series.iter().all(|one| one.points.is_empty());
            let title = &format!("{title}{}", if is_empty { ": none" } else { "" });
            let (left, top) = (width * column as f64, TITLE_HEIGHT + height * row as f64);
            let frame =
                Frame::draw(&mut canvas, Region { left, top, width, height }, title, &x, &y);
            Style::Lines.draw(&mut canvas, &frame, &series);
        }
    }
    Style::Lines.append_key(&mut canvas, &series);
    canvas
}

/// A count of zero has no place on a logarithmic scale, and is left out.
fn all_series<T>(curves: &[Curve<T>], scale: Scale, measure: fn(&T) -> Option<f64>) -> Vec<Series> {
    let point = |(size, counts): &(usize, T)| {
        let value = measure(counts)?;
        // Rounded, so that a power of the base is exactly on its tick.
        let y = match scale {
            Scale::Logarithmic(base) => (1e9 * value.log(base)).round() / 1e9,
            _ => value,
        };
        y.is_finite().then_some(((*size as f64).log2(), y))
    };
    let series = |(index, (name, sizes)): (usize, &Curve<T>)| Series {
        name: name.clone(),
        index,
        points: sizes.iter().filter_map(point).collect(),
    };
    curves.iter().enumerate().map(series).collect()
}
