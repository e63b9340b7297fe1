//! Charts, as SVG.

use std::path::Path;

use anyhow::{Result, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::output::{self, extension};

/// Okabe and Ito's colours, which stay distinct to colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

pub(crate) const FONT: &str = "sans-serif";

pub(crate) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub(crate) fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

/// Refuses a path early, before the work whose result would be plotted.
pub(crate) fn check(path: &Path) -> Result<()> {
    ensure!(
        extension(path) == "svg",
        "a chart is written as SVG; name a file that ends in .svg, not '{}'",
        path.display()
    );
    Ok(())
}

pub(crate) fn save(
    path: &Path,
    size: (u32, u32),
    draw: impl FnOnce(&Area) -> Result<()>,
) -> Result<()> {
    check(path)?;
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        area.fill(&WHITE)?;
        draw(&area)?;
        area.present()?;
    }
    // XML has no way to write control characters, which a circuit's name may hold.
    output::write(
        Some(path),
        svg.replace(
            |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}'),
            " ",
        ),
    )
}

/// Saves charts of [`Lines`] with one key under them, where it hides nothing.
pub(crate) fn save_with_key(
    path: &Path,
    (width, height): (u32, u32),
    names: &[&str],
    draw: impl FnOnce(&Area) -> Result<()>,
) -> Result<()> {
    let longest = names.iter().map(|name| name.chars().count() as u32).max().unwrap_or(0);
    let (entry, row) = (9 * longest + 56, 24);
    let columns = (width / entry).min(names.len() as u32).max(1);
    let left = width.saturating_sub(columns * entry) / 2 + 24;
    save(path, (width, height + row * (names.len() as u32).div_ceil(columns) + 8), |area| {
        let (charts, key) = area.split_vertically(height);
        for (index, name) in names.iter().enumerate() {
            let place = index as u32;
            let (x, y) = (left + place % columns * entry, place / columns * row + row / 2);
            let sample = EmptyElement::at((x as i32, y as i32))
                + PathElement::new([(-12, 0), (12, 0)], colour(index).stroke_width(2))
                + Polygon::new(marker(index), colour(index).filled());
            key.draw(&sample)?;
            text(&key, name, (x as i32 + 20, y as i32), 16, HPos::Left)?;
        }
        draw(&charts)
    })
}

/// From white at 0 to a dark red at 1, so that it reads in grey too.
pub(crate) fn shade(level: f64) -> RGBColor {
    let channel =
        |end: f64, power: f64| (255.0 - (255.0 - end) * level.clamp(0.0, 1.0).powf(power)) as u8;
    RGBColor(channel(130.0, 3.0), channel(20.0, 1.3), channel(10.0, 0.8))
}

pub(crate) fn text(
    area: &Area,
    words: &str,
    at: (i32, i32),
    size: i32,
    anchor: HPos,
) -> Result<()> {
    let style = TextStyle::from((FONT, size)).pos(Pos::new(anchor, VPos::Center));
    Ok(area.draw_text(words, &style, at)?)
}

/// A chart of lines.
pub(crate) struct Lines<'a> {
    pub(crate) title: &'a str,
    pub(crate) x: Axis<'a>,
    pub(crate) y: Axis<'a>,
    pub(crate) series: Vec<Vec<(f64, f64)>>,
}

pub(crate) struct Axis<'a> {
    pub(crate) name: &'a str,
    /// Where the ticks stand, from the first to the last.
    pub(crate) ticks: Vec<f64>,
    /// The axis ends a little beyond these values, or else beyond its ticks.
    pub(crate) ends: Option<(f64, f64)>,
    pub(crate) label: &'a dyn Fn(&f64) -> String,
}

impl Axis<'_> {
    fn range(&self) -> std::ops::Range<f64> {
        let (first, last) = (self.ticks.first().unwrap_or(&0.0), self.ticks.last().unwrap_or(&1.0));
        let (first, last) = self.ends.unwrap_or((*first, *last));
        let share = if self.ends.is_some() { 0.015 } else { 0.04 };
        let margin = if last > first { share * (last - first) } else { 1.0 };
        first - margin..last + margin
    }
}

pub(crate) type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Ticked, Ticked>>;

/// An empty chart, with its title, axes and grid.
pub(crate) fn frame<'a, 'b>(
    area: &'a Area<'b>,
    title: &str,
    x: &Axis,
    y: &Axis,
) -> Result<Chart<'a, 'b>> {
    let ticked = |axis: &Axis| Ticked { range: axis.range().into(), ticks: axis.ticks.clone() };
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 20))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(80)
        .build_cartesian_2d(ticked(x), ticked(y))?;
    chart
        .configure_mesh()
        .x_desc(x.name)
        .y_desc(y.name)
        .x_label_formatter(x.label)
        .y_label_formatter(y.label)
        .label_style((FONT, 16))
        .bold_line_style(BLACK.mix(0.1))
        .light_line_style(TRANSPARENT)
        .draw()?;
    Ok(chart)
}

impl Lines<'_> {
    /// Each line has its own marker as well as its own colour.
    pub(crate) fn draw(self, area: &Area) -> Result<()> {
        let mut chart = frame(area, self.title, &self.x, &self.y)?;
        for (index, points) in self.series.into_iter().enumerate() {
            let (line, fill) = (colour(index).stroke_width(2), colour(index).filled());
            chart.draw_series(LineSeries::new(points.iter().copied(), line))?;
            let markers = points
                .into_iter()
                .map(|at| EmptyElement::at(at) + Polygon::new(marker(index), fill));
            chart.draw_series(markers)?;
        }
        Ok(())
    }
}

fn marker(index: usize) -> Vec<(i32, i32)> {
    match index % 4 {
        0 => vec![(-4, -4), (4, -4), (4, 4), (-4, 4)],
        1 => vec![(0, -6), (6, 4), (-6, 4)],
        2 => vec![(0, -6), (6, 0), (0, 6), (-6, 0)],
        _ => vec![(0, 6), (6, -4), (-6, -4)],
    }
}

/// A linear axis whose ticks are ours to choose.
pub(crate) struct Ticked {
    range: plotters::coord::types::RangedCoordf64,
    ticks: Vec<f64>,
}

impl Ranged for Ticked {
    type FormatOption = plotters::coord::ranged1d::DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        self.range.map(value, limit)
    }

    fn key_points<Hint: plotters::coord::ranged1d::KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.clone()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.range.range()
    }
}
