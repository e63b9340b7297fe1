//! `fftc diagnose`: from files of outputs, from a chip that it breaks itself, or from a program.

mod chart;
mod command;
mod device;

mod matrix_chart;
mod observed;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::ArgGroup;
use fft_circuit::campaign::{Rig, random_causes};
use fft_circuit::diagnose::{Access, Advice, Diagnosis, Examination, Verdict};
use fft_circuit::draw::{Drawing, FileFormat, check_outline};
use fft_circuit::fault::{Cause, Class};
use fft_circuit::load::MemoryEstimate;

use fft_circuit::{Circuit, Diagnoser, Simulator};

use crate::draw;
use crate::shared::Answer;
use crate::shared::circuit::{CircuitArg, faults_of};
use crate::shared::exchange::seconds;
use crate::shared::input::{ReadArgs, SOURCES};
use crate::shared::lanes::LanesArg;
use crate::shared::machine::{ArithArg, Value, heading, with_simulator};
use crate::shared::plot;
use crate::shared::python::PythonFunction;
use crate::shared::reading::Given;
use crate::shared::report::{ReportArgs, names, note};
use crate::shared::work::Spinner;

/// Find what is broken, from a chip's inputs and outputs alone
#[derive(clap::Args)]
#[command(
    group(ArgGroup::new("chip").required(true).args(["observed", "inject", "device", "python"])),
    group(ArgGroup::new("program").args(["device", "python"])),
    after_help = "Examples:\n  fftc diagnose fft:8 --inject s2.add5 --draw fault.svg\n  \
                  fftc diagnose fft:8 --input probe.csv --observed outputs.csv"
)]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    #[arg(short, long, value_name = "VECTORS", allow_hyphen_values = true, help = SOURCES)]
    input: Option<String>,
    /// The chip's outputs for those inputs, or a longer capture that contains them
    #[arg(long, value_name = "VECTORS", allow_hyphen_values = true, requires = "input")]
    observed: Option<String>,
    /// Break a simulated chip first: a fault such as s2.add5, a cause such as s3.mul:conj, or random[:K] dead adders (repeatable)
    #[arg(long, value_name = "FAULT")]
    inject: Vec<String>,
    /// A shell command that reads vectors as CSV on standard input and prints its outputs
    #[arg(long, value_name = "CMD")]
    device: Option<String>,
    /// A Python function that takes a sequence and returns one; it is traced to its first wrong operation
    #[arg(long, value_name = "FILE.py:FUNCTION", conflicts_with = "folding")]
    python: Option<PythonFunction>,
    /// How long the device or the function may take for each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, requires = "program")]
    timeout: Duration,
    /// The device takes its size from FFTC_N, so find the smallest that fails [default: if CMD mentions FFTC_N]
    #[arg(long, requires = "program", conflicts_with_all = ["probes", "once"])]
    shrink: bool,
    /// Send just this many probes [default: one, and more if that is ambiguous]
    #[arg(long, value_name = "M", conflicts_with = "input")]
    probes: Option<NonZeroUsize>,
    /// Send only the vectors of --input, and no probe to confirm what they show
    #[arg(long, requires = "input")]
    once: bool,
    /// Look for up to this many faults at once
    #[arg(long, value_name = "K", default_value_t = 8)]
    max_faults: usize,
    /// Give the verdict under whichever sign, order, scale and structure fit
    #[arg(long)]
    any_convention: bool,
    /// The device should match the circuit's words bit for bit, so any difference counts
    #[arg(long, conflicts_with = "noise")]
    bit_exact: bool,
    /// The root-mean-square noise on each output; with --inject, that much is added
    #[arg(long, value_name = "SIGMA", default_value_t = 0.0, allow_negative_numbers = true)]
    noise: f64,
    /// With --inject, draw the noise of this trial of a campaign
    #[arg(long, value_name = "T", default_value_t = 0, requires = "inject")]
    trial: u64,
    #[command(flatten)]
    arith: ArithArg,
    #[command(flatten)]
    lanes: LanesArg,
    /// Draw the circuit, with the faults and the wires that they affect
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    /// Chart the matrix that was measured, or else the residual by stage and row: .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    twins: Given<true>,
}

impl Args {
    fn access(&self) -> Access {
        match &self.device {
            _ if self.observed.is_some() => Access::Recorded,
            _ if self.probes.is_some() || self.once => Access::Once,
            _ if !self.inject.is_empty() => Access::Probed,
            Some(command) if !self.shrink && !command.contains(device::SIZE_VARIABLE) => {
                Access::Measured
            }
            _ => Access::Shrunk,
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    const TOO_LARGE: &str = "--draw cannot show this; `fftc draw --fault` can show a part";
    args.report
        .declare_with(&[("--draw", args.draw.as_deref()), ("--plot", args.plot.as_deref())])?;
    args.plot.as_deref().map(plot::check).transpose()?;
    let estimate = MemoryEstimate::DIAGNOSIS
        .in_arithmetic(args.arith.or_double())
        .with_folding(args.lanes.folding());
    // A function is drawn at the smallest size that fails.
    let draws_whole = args.draw.as_ref().filter(|_| args.python.is_none());
    args.draw.as_deref().map(FileFormat::of).transpose()?;
    let circuit = args.circuit.load_if(estimate, &|size| match draws_whole {
        Some(_) if !args.lanes.is_given() => check_outline(size, None, None).context(TOO_LARGE),
        _ => Ok(()),
    })?;
    if draws_whole.is_some() {
        drawing(args, &circuit).check().context(TOO_LARGE)?;
    }
    let machine = args.lanes.simulator(&circuit, args.arith.of(&circuit))?;
    args.circuit.check_digits(&machine)?;
    let injected = with_simulator!(machine, simulator => injected(args, simulator, &circuit))?;
    let circuit = args.draw.is_some().then_some(circuit); // otherwise its memory is better spent
    with_simulator!(machine, simulator => diagnose(args, simulator, &injected, circuit.as_ref()))
}

fn diagnose<V: Value>(
    args: &Args,
    simulator: &Simulator<V>,
    injected: &[Cause],
    circuit: Option<&Circuit>,
) -> Result<Answer> {
    let faults = faults_of(simulator, injected)?;
    let rig = Rig::new(simulator, &faults)?.noise(args.noise, args.read.seed, args.trial);
    let spinner = Spinner::new("faults in the set being tried")?;
    let show_progress = |faults: usize| spinner.show(faults as u64);
    let diagnoser = Diagnoser::new(simulator)
        .on_progress(&show_progress)
        .max_faults(args.max_faults)
        .any_convention(args.any_convention)
        .bit_exact(args.bit_exact)
        .noise(args.noise)
        .seed(args.read.seed);

    ensure!(
        args.input.as_deref() != Some("-") || args.observed.as_deref() != Some("-"),
        "only one of --input and --observed can be standard input"
    );
    let mut inputs = match &args.input {
        Some(source) => simulator.quantise(&args.read.open(source, simulator)?.read_all()?)?,
        None => diagnoser.probes(args.probes.map(usize::from))?,
    };
    if args.access().may_probe() {
        if args.input.is_some() {
            inputs = diagnoser.with_confirming_probe(inputs)?;
        }
        inputs = diagnoser.extend(inputs, rig.vectors_needed())?;
    }
    let chip = |design: &Simulator<V>, inputs: &[V], only_measures: bool| {
        // A device may want the terminal.
        spinner.clear();
        match (&args.observed, &args.device) {
            (Some(source), _) => observed::read(args, source, &diagnoser, design, inputs),
            (_, Some(command)) if only_measures => {
                Ok(device::run(args, command, inputs, design)?.0)
            }
            (_, Some(command)) => device::ask(args, command, inputs, design),
            _ => Ok(rig.respond(inputs)?),
        }
    };
    let examination = match &args.python {
        Some(function) => {
            function.open(args.timeout)?.examine(&diagnoser, inputs, args.access())?
        }
        None => diagnoser.examine(inputs, args.access(), chip)?,
    };
    spinner.clear();

    let Examination { diagnosis, inputs, observed, .. } = &examination;
    if let Some((path, circuit)) = args.draw.as_ref().zip(circuit) {
        match examination.drawing() {
            Some(drawing) => draw::save(&drawing, path)?,
            None if args.python.is_some()
                && (observed.is_empty() || drawing(args, circuit).check().is_err()) =>
            {
                note("--draw wrote nothing, since the function has no circuit to show")
            }
            None => draw_findings(args, circuit, diagnosis, path)?,
        }
    }
    if let Some(path) = &args.plot {
        match diagnosis.measured.as_ref().and_then(|measured| measured.picture.as_ref()) {
            Some(picture) => matrix_chart::save(picture, simulator.modulus().is_some(), path)?,
            None if observed.is_empty() => {
                note("--plot wrote nothing, since the function gave no outputs")
            }
            None => chart::save(
                simulator,
                diagnosis,
                &diagnoser.residual_map(inputs, observed, diagnosis)?,
                path,
            )?,
        }
    }
    let arithmetic = simulator.arithmetic();
    let text = || {
        let advice = |advice: &Advice| command::sentence(args, &arithmetic, advice);
        let explanation = examination.explain_with(&diagnoser, &advice)?;
        let hidden = match names(injected).as_str() {
            "" => String::new(),
            names => format!("# injected, and hidden from the diagnosis: {names}\n"),
        };
        Ok(format!("{}{hidden}\n{explanation}", heading(simulator)))
    };
    let json = || {
        let mut json = diagnosis.to_json(simulator, &args.circuit.circuit, &faults);
        let next_step = diagnosis.next_step.as_ref();
        json["command"] =
            next_step.and_then(|step| command::command(args, &arithmetic, step)).into();
        json
    };
    args.report.write(json, text)?;
    Ok(if matches!(diagnosis.verdict, Verdict::Healthy | Verdict::Located) {
        Answer::Clear
    } else {
        Answer::Unclear
    })
}

/// Faults that were found under a convention are drawn in its circuit.
fn draw_findings(args: &Args, circuit: &Circuit, diagnosis: &Diagnosis, path: &Path) -> Result<()> {
    let spec = diagnosis.convention.as_ref().and_then(|convention| convention.spec.as_ref());
    let other = spec.map(|spec| spec.build()).transpose()?;
    let found = diagnosis.under_convention.as_deref().unwrap_or(diagnosis);
    let causes: Vec<Cause> = found.causes.iter().map(|finding| finding.cause.clone()).collect();
    let drawing = other.as_ref().map_or(drawing(args, circuit), |other| {
        Drawing::new(other).arithmetic(args.arith.of(other))
    });
    draw::save(&drawing.faults(&found.faults).causes(&causes), path)
}

fn drawing<'a>(args: &Args, circuit: &'a Circuit) -> Drawing<'a> {
    args.lanes.draw(Drawing::new(circuit), args.arith.of(circuit))
}

fn injected<V: Value>(
    args: &Args,
    simulator: &Simulator<V>,
    circuit: &Circuit,
) -> Result<Vec<Cause>> {
    let (mut faults, mut random) = (Vec::new(), 0usize);
    for text in &args.inject {
        match text
            .to_lowercase()
            .strip_prefix("random")
            .map(|count| (count, count.strip_prefix(':').map(str::parse)))
        {
            Some(("", _)) => random = random.saturating_add(1),
            Some((_, Some(Ok(count)))) => random = random.saturating_add(count),
            Some(_) => faults.push(Cause::parse_in(text, circuit).map_err(|_| {
                anyhow!("'{text}' is not random, or a count of them such as random:3")
            })?),
            None => faults.push(Cause::parse_in(text, circuit)?),
        }
    }
    if random > 0 {
        faults.extend(random_causes(simulator, &Class::default(), random, args.read.seed)?);
    }
    Ok(faults)
}
