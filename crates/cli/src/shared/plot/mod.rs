//! Charts. Each is drawn on a [`Canvas`], which is written as SVG, or through Graphviz as PNG or PDF.

mod axes;
mod canvas;
mod panels;
mod series;
mod svg;
mod xdot;

use std::path::Path;

use anyhow::{Result, bail};
use fft_circuit::draw::FileFormat;

pub(crate) use self::axes::{Axis, Frame, Region, number};
pub(crate) use self::canvas::{Align, Canvas, Colour, Point, colour, shade};
pub(crate) use self::panels::{Curve, Panel, Scale, panels};
pub(crate) use self::series::{Series, Style};
use super::interrupt;
use super::output::{self, extension};

/// Refuses a path early, before the work whose result would be plotted.
pub(crate) fn check(path: &Path) -> Result<()> {
    if let Some(format) = converted_format(path)? {
        convert(&Canvas::new(1, 1), format)?;
    }
    Ok(())
}

pub(crate) fn save(canvas: &Canvas, path: &Path) -> Result<()> {
    match converted_format(path)? {
        Some(format) => output::write(Some(path), convert(canvas, format)?),
        None => output::write(Some(path), svg::write(canvas)),
    }
}

/// `None` for SVG, which needs no conversion.
fn converted_format(path: &Path) -> Result<Option<FileFormat>> {
    match extension(path).as_str() {
        "svg" => Ok(None),
        "png" => Ok(Some(FileFormat::Png)),
        "pdf" => Ok(Some(FileFormat::Pdf)),
        _ => bail!("a chart's file must end in .svg, .png or .pdf, not '{}'", path.display()),
    }
}

fn convert(canvas: &Canvas, format: FileFormat) -> Result<Vec<u8>> {
    // Graphviz gets the same Ctrl-C, and its failure is then no error to report.
    interrupt::watch();
    Ok(format.convert_dot(&xdot::write(canvas))?)
}
