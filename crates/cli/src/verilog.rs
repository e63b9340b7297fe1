//! `fftc verilog`: a core, and a testbench for it.

use std::borrow::Cow;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use fft_circuit::arith::{AnyArithmetic, Sample};
use fft_circuit::build::Spec;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use fft_circuit::upset::Magnitude;
use fft_circuit::verilog::{Core, Framing, check_outline, module_name};
use fft_circuit::{Circuit, Simulator};

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::command_line::CommandLine;
use crate::shared::lanes::LanesArg;
use crate::shared::machine::{heading, of_hardware, with_simulator};
use crate::shared::output::{self, Output, extension};
use crate::shared::report::note;

/// Write a circuit as a Verilog core, with a self-checking testbench
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fftc verilog fft:8 --arith q1.15 -o rtl --name fft8\n  fftc verilog fft:1024,r22 --lanes 1 -o rtl\n  fftc verilog fft:1024 --arith q1.15,scale=block --butterflies 1 -o rtl"
)]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// Fixed point such as q1.15,scale=half, or mod:17, mod:17,root=2, mod:auto [default: q1.15, or the circuit's own mod=]
    #[arg(long, value_name = "ARITHMETIC")]
    arith: Option<AnyArithmetic>,
    #[command(flatten)]
    lanes: LanesArg,
    /// Also write MODULE_axis.v, the core with AXI4-Stream ports and back-pressure, and its testbench; with no folder, print that core
    #[arg(long, requires = "folding")]
    axis: bool,
    /// Give that core s_axis_tlast: it pads a short frame, cuts a long one, and flags both in m_axis_tuser
    #[arg(long, requires = "axis")]
    tlast: bool,
    /// Give an in-place core a pin, inverse, that chooses the inverse transform for each vector
    #[arg(long, requires = "butterflies", conflicts_with = "lanes")]
    bidirectional: bool,
    /// With check=, the largest checksum that does not raise alarm, such as 0.001 or 40lsb [default: 3.5 times the root-mean-square checksum of a healthy core]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    threshold: Option<Magnitude>,
    /// Write MODULE.v and MODULE_tb.v into this folder [default: print the core alone]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The module's name [default: from the circuit's, such as fft8]
    #[arg(long, value_name = "MODULE")]
    name: Option<String>,
    /// The seed of the testbench's random vectors
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print the latency and the formats as one JSON value, and nothing else
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let circuit = match args.lanes.folding() {
        Some(_) => args.circuit.load(MemoryEstimate::FOLDED_CORE)?,
        None => args.circuit.load_if(MemoryEstimate::CORE, &|size| Ok(check_outline(size)?))?,
    };
    let arithmetic = of_hardware(args.arith, &circuit)?;
    let machine = args.lanes.simulator(&circuit, arithmetic)?;
    let inverse =
        args.bidirectional.then(|| args.lanes.simulator(&inverse_of(&args.circuit)?, arithmetic));
    match (&machine, &inverse.transpose()?) {
        (AnySimulator::Complex(own), Some(AnySimulator::Complex(inverse))) => {
            export(args, own, Some(inverse))
        }
        (AnySimulator::Modular(own), Some(AnySimulator::Modular(inverse))) => {
            export(args, own, Some(inverse))
        }
        _ => with_simulator!(machine, simulator => export(args, simulator, None)),
    }?;
    Ok(Answer::Clear)
}

fn inverse_of(circuit: &CircuitArg) -> Result<Circuit> {
    let Some(inverse) = circuit.spec().and_then(Spec::inverse) else {
        bail!("--bidirectional needs a spec of fft or ifft, not {}", circuit.circuit);
    };
    CircuitArg::named(&inverse.to_string()).load(MemoryEstimate::FOLDED_CORE)
}

fn export<V: Sample>(
    args: &Args,
    simulator: &Simulator<V>,
    inverse: Option<&Simulator<V>>,
) -> Result<()> {
    let name = args.name.clone().unwrap_or_else(|| module_name(simulator.name()));
    // The folder is left out, so that the core is the same wherever it is written.
    let arithmetic = simulator.arithmetic();
    let command = CommandLine::new("verilog", &args.circuit.circuit)
        .option("arith", &arithmetic)
        .option("name", &name);
    let command = args.lanes.add_to(command).flag("axis", args.axis).flag("tlast", args.tlast);
    let threshold = args.threshold.map(|size| size.value(simulator)).transpose()?;
    let command = command.flag("bidirectional", args.bidirectional).options("threshold", threshold);
    let core = Core::with_threshold(simulator, &name, &command.to_string(), threshold)?;
    let core = inverse.map(|inverse| core.bidirectional(inverse)).transpose()?.unwrap_or(core);
    let framing = if args.tlast { Framing::Tlast } else { Framing::Counted };
    let axis = args.axis.then(|| core.with_axis(framing)).transpose()?;

    let files = match args.output.as_deref().filter(|folder| !output::is_stdout(folder)) {
        Some(folder) => save(&core, axis.as_ref(), folder, args.seed)?,
        None => Vec::new(),
    };
    if args.json {
        return output::write(None, format!("{}\n", core.to_json(&files, args.axis)));
    }
    let [verilog, testbench, others @ ..] = &files[..] else {
        return output::write(None, axis.as_ref().unwrap_or(&core).verilog());
    };
    let mut summary = format!(
        "{verilog}: module {name}, latency {}, words of {} bits in and {} out\n\
         {testbench}: its testbench\n",
        core.latency(),
        core.input().width,
        core.output().width
    );
    if let Some((threshold, cycles)) = core.threshold().zip(core.alarm_latency()) {
        summary += &format!(
            "alarm: for a checksum above {threshold}, {cycles} cycles after the last output\n"
        );
    }
    if let Some(verilog) = others.first() {
        summary +=
            &format!("{verilog}: module {name}_axis, the same core with AXI4-Stream ports\n");
    }
    if let Some(testbench) = others.get(1) {
        summary += &format!("{testbench}: its testbench\n");
    }
    output::write(None, heading(simulator) + &summary)
}

/// Writes each core and its testbench, and gives their paths. No file changes until all are ready.
fn save<V: Sample>(
    core: &Core<V>,
    axis: Option<&Core<V>>,
    folder: &Path,
    seed: u64,
) -> Result<Vec<String>> {
    if !folder.is_dir() && (folder.exists() || matches!(&*extension(folder), "v" | "sv")) {
        bail!(
            "-o takes a folder for the core and its testbench, not a file such as '{}'; \
             use -o DIR --name MODULE",
            folder.display()
        );
    }
    let mut files: Vec<(String, Cow<str>)> = Vec::new();
    for core in std::iter::once(core).chain(axis) {
        files.push((format!("{}.v", core.name()), core.verilog().into()));
        files.push((format!("{}_tb.v", core.name()), core.testbench(seed)?.into()));
    }
    // Release 1.1.0 wrote no testbench for the AXI form, so a user may have given theirs its name.
    if let Some((name, _)) =
        files.pop_if(|(name, _)| axis.is_some() && is_another_testbench(&folder.join(name)))
    {
        note(format!("kept {name}, which fftc did not write; rename it to get a generated one"));
    }
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder '{}'", folder.display()))?;
    let paths: Vec<PathBuf> = files.iter().map(|(name, _)| folder.join(name)).collect();
    let named = files.iter().zip(&paths).map(|((name, _), path)| (&name[..], Some(path.as_path())));
    output::declare(&Vec::from_iter(named.chain([output::on_stdout(true)])))?;

    let mut outputs = Vec::new();
    for ((_, text), path) in files.iter().zip(&paths) {
        let mut output = Output::create(Some(path))?;
        output.write_all(text.as_bytes())?;
        outputs.push(output);
    }
    Output::commit_all(outputs)?;
    Ok(paths.iter().map(|path| path.display().to_string()).collect())
}

/// Whether a file exists, and does not start as every generated testbench does.
fn is_another_testbench(path: &Path) -> bool {
    path.is_file()
        && fs::read(path).is_ok_and(|text| !text.starts_with(b"// A self-checking testbench for "))
}
