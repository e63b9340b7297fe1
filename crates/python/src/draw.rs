//! `Circuit.draw`.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use fft_circuit::Simulator;
use fft_circuit::arith::AnyArithmetic;
use fft_circuit::draw::{Drawing, FileFormat, Format, Style};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use pyo3::prelude::*;

use crate::design::Design;
use crate::samples::{Value, causes, copied, with_simulator};
use crate::workers::interruptible;

/// The arguments of `Circuit.draw` other than the input.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    faults: Vec<String>,
    style: String,
    theme: String,
    twiddles: Option<String>,
    notation: String,
    letters: Option<String>,
    font_size: Option<f64>,
    exact: bool,
    symbols: bool,
    blank: Vec<String>,
    title: Option<String>,
    labels: bool,
    caption: bool,
    step: Option<u32>,
    critical_path: bool,
    processors: Option<NonZeroUsize>,
    layout: String,
    names: bool,
    binary: bool,
    binding: bool,
    only_stages: Option<(u32, u32)>,
    only_rows: Option<(u32, u32)>,
    cone: Option<String>,
    heat: Vec<(String, f64)>,
    heat_legend: String,
}

/// The picture in the `format` that is named, or else in that of the `path`'s extension.
#[pyfunction]
pub(crate) fn draw(
    py: Python,
    design: &Design,
    input: Option<Bound<PyAny>>,
    options: Options,
    format: Option<&str>,
    path: PathBuf,
) -> PyResult<Cow<'static, [u8]>> {
    let format = || match format {
        Some(format) => format.parse().map(FileFormat::Own),
        None => FileFormat::of(&path),
    };
    let render = |format: FileFormat, drawing: Drawing| Ok(format.contents(&drawing)?.into());
    match (&design.simulator, input) {
        (AnySimulator::Modular(simulator), None) => interruptible(py, |_| {
            // A page computes modulo M only if it is given residues to start from.
            let (format, modulus) = (format()?, simulator.modulus().unwrap_or(u64::MAX));
            let ramp = || (0..simulator.inputs() as u64).map(|j| j % modulus).collect();
            let is_page = format == FileFormat::Own(Format::Html)
                && options.style.parse::<Style>()?.shows_every_node();
            let input = is_page.then(ramp);
            render(format, drawing(design, simulator, input, &options)?)
        }),
        (any, input) => with_simulator!(*any, simulator => {
            let input = input.as_ref().map(copied).transpose()?;
            interruptible(py, |_| render(format()?, drawing(design, simulator, input, &options)?))
        }),
    }
}

fn drawing<'a, V: Value>(
    design: &'a Design,
    simulator: &Simulator<V>,
    input: Option<Vec<V>>,
    options: &Options,
) -> Result<Drawing<'a>> {
    design.check_memory(MemoryEstimate::SIMULATION.beside(MemoryEstimate::PICTURE))?;
    let causes = causes(&options.faults, &design.circuit)?;
    let chip = simulator.inject(&simulator.faults_of(&causes)?)?;
    let arithmetic = AnyArithmetic::for_simulation(design.hardware.asked, &design.circuit);
    let mut drawing = Drawing::new(&design.circuit)
        .binding(options.binding)
        .style(options.style.parse()?)
        .theme(options.theme.parse()?)
        .notation(options.notation.parse()?)
        .arithmetic(arithmetic)
        .exact(options.exact)
        .symbols(options.symbols)
        .labels(options.labels)
        .caption(options.caption)
        .causes(&causes)
        .critical_path(options.critical_path)
        .names(options.names)
        .binary(options.binary);
    let range = |(first, last): (u32, u32)| first..=last;
    drawing = options.title.iter().fold(drawing, Drawing::title);
    drawing = options.step.into_iter().fold(drawing, Drawing::step);
    drawing = options.only_stages.map(range).into_iter().fold(drawing, Drawing::stages);
    drawing = options.only_rows.map(range).into_iter().fold(drawing, Drawing::rows);
    drawing = options.font_size.into_iter().fold(drawing, Drawing::font_size);
    if let Some(twiddles) = &options.twiddles {
        drawing = drawing.twiddles(twiddles.parse()?);
    }
    if let Some(letters) = &options.letters {
        drawing = drawing.letters(letters.parse()?);
    }
    for blank in &options.blank {
        drawing = drawing.blank(blank.parse()?);
    }
    if let Some((unit, words)) = design.mark.as_ref().filter(|_| causes.is_empty()) {
        drawing = drawing.mark(*unit, words);
    }
    if let Some(processors) = options.processors {
        drawing = drawing.processors(options.layout.parse()?, processors);
    }
    if let Some(unit) = &options.cone {
        drawing = drawing.cone(design.circuit.parse_unit(unit)?);
    }
    if let Some(folding) = design.hardware.folding {
        drawing = drawing.folded(folding, arithmetic);
    }
    if !options.heat.is_empty() {
        let shares = options.heat.iter().map(|(unit, share)| Ok((unit.parse()?, *share)));
        drawing = drawing.heat(&options.heat_legend, shares.collect::<Result<Vec<_>>>()?);
    }
    Ok(match input {
        Some(input) => drawing.values(&chip, &input)?,
        None => drawing,
    })
}
