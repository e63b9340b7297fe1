//! Charts, as SVG.

use std::path::Path;

use anyhow::{Result, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;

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

/// A chart of lines.
pub(crate) struct Lines<'a> {
    pub(crate) title: &'a str,
    pub(crate) x: Axis<'a>,
    pub(crate) y: Axis<'a>,
    pub(crate) series: Vec<(String, Vec<(f64, f64)>)>,
    pub(crate) legend: SeriesLabelPosition,
}

pub(crate) struct Axis<'a> {
    pub(crate) name: &'a str,
    /// Where the ticks stand, from the first to the last. The axis ends a little beyond them.
    pub(crate) ticks: Vec<f64>,
    pub(crate) label: &'a dyn Fn(&f64) -> String,
}

impl Axis<'_> {
    fn range(&self) -> std::ops::Range<f64> {
        let (first, last) = (self.ticks.first().unwrap_or(&0.0), self.ticks.last().unwrap_or(&1.0));
        let margin = if last > first { 0.04 * (last - first) } else { 1.0 };
        first - margin..last + margin
    }
}

impl Lines<'_> {
    /// Each line has its own marker as well as its own colour.
    pub(crate) fn draw(self, area: &Area) -> Result<()> {
        let ticked = |axis: &Axis| Ticked { range: axis.range().into(), ticks: axis.ticks.clone() };
        let mut chart = ChartBuilder::on(area)
            .caption(self.title, (FONT, 20))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(80)
            .build_cartesian_2d(ticked(&self.x), ticked(&self.y))?;
        chart
            .configure_mesh()
            .x_desc(self.x.name)
            .y_desc(self.y.name)
            .x_label_formatter(self.x.label)
            .y_label_formatter(self.y.label)
            .label_style((FONT, 16))
            .bold_line_style(BLACK.mix(0.1))
            .light_line_style(TRANSPARENT)
            .draw()?;
        for (index, (name, points)) in self.series.into_iter().enumerate() {
            let (line, fill) = (colour(index).stroke_width(2), colour(index).filled());
            chart.draw_series(LineSeries::new(points.iter().copied(), line))?;
            let markers = points
                .into_iter()
                .map(|at| EmptyElement::at(at) + Polygon::new(marker(index), fill));
            chart.draw_series(markers)?.label(name).legend(move |(x, y)| {
                EmptyElement::at((x + 10, y))
                    + PathElement::new([(-10, 0), (10, 0)], line)
                    + Polygon::new(marker(index), fill)
            });
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(self.legend)
            .label_font((FONT, 16))
            .background_style(WHITE)
            .border_style(BLACK.mix(0.3))
            .draw()?;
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
struct Ticked {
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
