//! `fftc draw`, and saving a picture for the other commands that make one.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fft_circuit::Simulator;
use fft_circuit::analysis::Layout;
use fft_circuit::arith::AnyArithmetic;
use fft_circuit::draw::{
    Blank, Drawing, FileFormat, Format, Letters, Notation, Style, Theme, Twiddles, check_outline,
};
use fft_circuit::fault::Cause;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;

use crate::shared::circuit::{CircuitArg, causes};
use crate::shared::input::{ReadArgs, SOURCES};
use crate::shared::lanes::LanesArg;
use crate::shared::machine::{ArithArg, Value, with_simulator};
use crate::shared::output;
use crate::shared::report::note;
use crate::shared::{Answer, interrupt};

const LOOK: &str = "Look";
const OVERLAYS: &str = "Overlays";
const PART: &str = "Part of a large circuit";

/// The `--input` that stands for any input, unless a file has this name.
const SYMBOLS: &str = "symbols";

/// Slides with smaller labels, in points, get a note. Beamer's own text has 11.
const SMALLEST_ON_A_SLIDE: f64 = 7.0;

/// Draw a circuit, or make a page on which to play with it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc draw fft:8 --input ramp --fault s2.add5 -o fft8.svg")]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// Write it to this .svg, .dot, .tex, .txt or .html file; or through Graphviz, .png or .pdf
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format, where no file name gives it [default: text on a terminal, otherwise svg]
    #[arg(long, value_name = "dot|svg|tikz|beamer|text|html")]
    format: Option<Format>,
    /// Write a Beamer document that builds the picture, with an overlay for each step
    #[arg(long, conflicts_with = "format")]
    beamer: bool,
    #[command(flatten)]
    arith: ArithArg,
    #[command(flatten)]
    lanes: LanesArg,

    /// The circuit as flow, signal-flow, box or recursive; as a graph for Graphviz to lay out; or
    /// another figure of it: tree, roots, butterfly or outline
    #[arg(long, value_name = "STYLE", default_value = "flow", help_heading = LOOK)]
    style: Style,
    /// algorithms: a_j, y_k and ω_N = e^(+2πi/N); dsp: x[n], X[k] and W_N = e^(−j2π/N)
    #[arg(long, value_name = "NAME", default_value = "algorithms", help_heading = LOOK)]
    #[allow(rustdoc::broken_intra_doc_links)]
    notation: Notation,
    /// Your own letters for the inputs and the outputs, such as f,F; for a convolution, a,b,c
    #[arg(long, value_name = "IN,OUT", help_heading = LOOK)]
    letters: Option<Letters>,
    /// The size of the ports' labels in points; other text is in proportion [default: 12]
    #[arg(long, value_name = "POINTS", help_heading = LOOK)]
    font_size: Option<f64>,
    /// Colour, or black and white
    #[arg(long, value_name = "colour|mono", default_value = "colour", help_heading = LOOK)]
    theme: Theme,
    /// Twiddles as powers of each stage's root, as powers of the one common root, or as numbers
    /// [default: stage, or with --notation dsp, common]
    #[arg(long, value_name = "stage|common|numbers", help_heading = LOOK)]
    twiddles: Option<Twiddles>,
    /// A heading above the picture
    #[arg(long, value_name = "TEXT", help_heading = LOOK)]
    title: Option<String>,
    /// Leave ports, twiddles and stages unlabelled
    #[arg(long, conflicts_with = "binary", help_heading = LOOK)]
    no_labels: bool,
    /// Leave out the key and the definition under the picture
    #[arg(long, help_heading = LOOK)]
    no_caption: bool,

    #[arg(short, long, value_name = "VECTOR", allow_hyphen_values = true, help = format!("{SOURCES}; or symbols, for a formula on each wire"), help_heading = OVERLAYS)]
    input: Option<String>,
    /// Write values exactly, such as -4 - (4 + 4√2)i
    #[arg(long, help_heading = OVERLAYS)]
    exact: bool,
    /// Draw boxes to fill in; the same command without this is the key (repeatable)
    #[arg(long, value_name = "values|twiddles", value_delimiter = ',', help_heading = OVERLAYS)]
    blank: Vec<Blank>,
    /// Stop the clock after K ticks, and mark the stage that fires
    #[arg(long, value_name = "K", help_heading = OVERLAYS)]
    step: Option<u32>,
    /// Break a unit, and mark the wires it affects: s2.add5, s2.mul7:twiddle=3 (repeatable)
    #[arg(long, value_name = "FAULT", help_heading = OVERLAYS)]
    fault: Vec<String>,
    /// Highlight the longest chain of units
    #[arg(long, help_heading = OVERLAYS)]
    critical_path: bool,
    /// Colour the rows by processor, and mark the wires that cross between processors
    #[arg(short, long, value_name = "P", help_heading = OVERLAYS)]
    processors: Option<NonZeroUsize>,
    /// How the rows are given to the processors: block, cyclic or transpose [default: block]
    #[arg(long, value_name = "LAYOUT", requires = "processors", help_heading = OVERLAYS)]
    layout: Option<Layout>,
    /// Write each unit's name beside it
    #[arg(long, help_heading = OVERLAYS)]
    names: bool,
    /// Write indices in binary, to show the bit reversal
    #[arg(long, help_heading = OVERLAYS)]
    binary: bool,
    /// With --lanes or --butterflies, draw the graph and not the block diagram, with the unit and the tick that run each node
    #[arg(long, requires = "folding", help_heading = OVERLAYS)]
    binding: bool,

    /// Only these stages, counted from 1
    #[arg(long, value_name = "FIRST-LAST", value_parser = range, help_heading = PART)]
    only_stages: Option<RangeInclusive<u32>>,
    /// Only these rows, counted from 0
    #[arg(long, value_name = "FIRST-LAST", value_parser = range, help_heading = PART)]
    only_rows: Option<RangeInclusive<u32>>,
    /// Only this unit, all that feeds it and all that it feeds; in --style butterfly, its butterfly
    #[arg(long, value_name = "UNIT", help_heading = PART)]
    cone: Option<String>,

    #[command(flatten, next_help_heading = None)]
    read: ReadArgs,
}

fn range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("write one number, or a rising range such as 0-15"),
    }
}

fn target(args: &Args, path: Option<&Path>) -> Result<FileFormat> {
    let format = args.format.or(args.beamer.then_some(Format::Beamer));
    if let Some(path) = path.filter(|path| args.beamer && path.extension().is_some()) {
        ensure!(
            FileFormat::of(path)? == FileFormat::Own(Format::Tikz),
            "--beamer writes LaTeX; name a file that ends in .tex, and run pdflatex on it"
        );
    }
    Ok(FileFormat::Own(match (format, path) {
        (Some(format), _) => format,
        (None, Some(path)) => return Ok(FileFormat::of(path)?),
        (None, None) if args.style == Style::Graph => Format::Dot,
        (None, None) if io::stdout().is_terminal() => Format::Text,
        (None, None) => Format::Svg,
    }))
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let path = args.output.as_deref().filter(|path| !output::is_stdout(path));
    let target = target(args, path)?;
    let is_symbolic = args.input.as_deref() == Some(SYMBOLS) && !Path::new(SYMBOLS).is_file();
    let input = args.input.as_deref().filter(|_| !is_symbolic);
    let is_simulated = input.is_some() || !args.fault.is_empty();
    // What can only be shown on the graph brings the graph with it.
    let shows_binding = args.binding
        || args.input.is_some()
        || args.critical_path
        || args.binary
        || args.only_rows.is_some()
        || args.cone.is_some()
        || !args.blank.is_empty();
    let mut estimate = MemoryEstimate::PICTURE;
    if is_simulated || args.lanes.is_given() {
        estimate = MemoryEstimate::SIMULATION
            .in_arithmetic(args.arith.or_double())
            .with_folding(args.lanes.folding())
            .beside(estimate);
    }
    let circuit = args.circuit.load_if(estimate, &|size| match args.cone {
        Some(_) => Ok(()), // its size is known only once it has been traced
        None if !args.style.shows_every_node() => Ok(()),
        None if args.lanes.is_given() && !shows_binding => Ok(()),
        None => Ok(check_outline(size, args.only_stages.clone(), args.only_rows.clone())?),
    })?;
    let causes = causes(&args.fault, &circuit)?;
    let mut drawing = args
        .lanes
        .draw(Drawing::new(&circuit), args.arith.of(&circuit))
        .binding(shows_binding)
        .style(args.style)
        .notation(args.notation)
        .exact(args.exact)
        .symbols(is_symbolic)
        .theme(args.theme)
        .labels(!args.no_labels)
        .caption(!args.no_caption)
        .causes(&causes)
        .critical_path(args.critical_path)
        .names(args.names)
        .binary(args.binary);
    drawing = args.title.iter().fold(drawing, Drawing::title);
    drawing = args.letters.iter().cloned().fold(drawing, Drawing::letters);
    drawing = args.font_size.into_iter().fold(drawing, Drawing::font_size);
    drawing = args.twiddles.into_iter().fold(drawing, Drawing::twiddles);
    drawing = args.only_stages.iter().cloned().fold(drawing, Drawing::stages);
    drawing = args.only_rows.iter().cloned().fold(drawing, Drawing::rows);
    if let Some(name) = &args.cone {
        let unit = circuit.parse_unit(name);
        drawing = drawing
            .cone(unit.with_context(|| format!("invalid value '{name}' for '--cone <UNIT>'"))?);
    }
    if let Some(processors) = args.processors {
        drawing = drawing.processors(args.layout.unwrap_or_default(), processors);
    }

    // A page computes modulo M only if it is given residues to start from.
    let is_modular = matches!(args.arith.of(&circuit), AnyArithmetic::Modular(_));
    let is_page = target == FileFormat::Own(Format::Html) && args.style.shows_every_node();
    let input = input.or((is_page && is_modular).then_some("ramp"));
    if is_simulated || input.is_some() {
        drawing.check()?;
        let machine = args.lanes.simulator(&circuit, args.arith.of(&circuit))?;
        drawing = with_simulator!(machine, simulator => simulate(args, input, &causes, simulator, drawing))?;
    } else if is_modular
        && !args.lanes.is_given()
        && let Err(error) = AnySimulator::new(&circuit, args.arith.of(&circuit))
    {
        note(format!("the picture is not modular, since {error}"));
        drawing = drawing.arithmetic(AnyArithmetic::for_simulation(None, &circuit));
    }
    drawing = args.step.into_iter().fold(drawing, Drawing::step);
    drawing = args.blank.iter().copied().fold(drawing, Drawing::blank);
    let is_rounded = !is_modular && args.arith.or_double() != Default::default();
    if args.input.is_none() && !args.lanes.is_given() && is_rounded {
        note("--arith shows only in values; give an --input too");
    }
    let shows_numbers = args.input.is_some() || args.twiddles == Some(Twiddles::Numbers);
    if args.exact && !shows_numbers && args.style != Style::Roots {
        note("--exact shows only in numbers; give an --input, or --twiddles numbers");
    }
    write(target, &drawing, path)?;
    if target == FileFormat::Own(Format::Beamer) {
        let size = drawing.smallest_font_on_slides()?;
        if size < SMALLEST_ON_A_SLIDE {
            let remedy = match args.style.shows_every_node() {
                true => "draw a smaller circuit, or a part with --only-stages or --only-rows",
                false => "draw a smaller circuit",
            };
            note(format!(
                "the slides have labels of {size:.1} points, too small for a room; {remedy}"
            ));
        }
    }
    Ok(Answer::Clear)
}

/// Adds the values, if there is an input. Either way, the faults must fit the arithmetic.
fn simulate<'a, V: Value>(
    args: &Args,
    input: Option<&str>,
    causes: &[Cause],
    simulator: &Simulator<V>,
    drawing: Drawing<'a>,
) -> Result<Drawing<'a>> {
    let chip = simulator.inject(&simulator.faults_of(causes)?)?;
    let Some(input) = input else { return Ok(drawing) };
    let (mut source, mut vectors) = (args.read.open(input, simulator)?, Vec::new());
    if source.read(&mut vectors, 2)? > 1 {
        note("the input has several vectors; the picture shows the first");
        vectors.truncate(simulator.inputs());
    }
    source.finish();
    Ok(drawing.values(&chip, &vectors)?)
}

/// Refuses a picture early, before the work whose result it would show.
pub(crate) fn check(drawing: &Drawing, path: &Path) -> Result<()> {
    FileFormat::of(path)?;
    Ok(drawing.check()?)
}

/// Writes a picture in the format that the file's extension names.
pub(crate) fn save(drawing: &Drawing, path: &Path) -> Result<()> {
    write(FileFormat::of(path)?, drawing, Some(path))
}

fn write(format: FileFormat, drawing: &Drawing, path: Option<&Path>) -> Result<()> {
    // Graphviz gets the same Ctrl-C, and its failure is then no error to report.
    interrupt::watch();
    output::write(path, format.contents(drawing)?)
}
