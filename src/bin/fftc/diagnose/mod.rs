//! `fftc diagnose`: from files of outputs, from a chip that it breaks itself, or from a program.

mod device;
mod report;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::ArgGroup;
use fft_circuit::campaign::{Rig, random_faults};
use fft_circuit::diagnose::Verdict;
use fft_circuit::draw::Drawing;
use fft_circuit::fault::Class;
use fft_circuit::{Circuit, Diagnoser, Fault, Simulator};

use crate::draw;
use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::input::{ReadArgs, SOURCES};
use crate::shared::machine::{ArithArg, Machine, Side, Value, heading, with_simulator};
use crate::shared::output::ReportArgs;

/// Find what is broken, from a chip's inputs and outputs alone
#[derive(clap::Args)]
#[command(
    group(ArgGroup::new("chip").required(true).args(["observed", "inject", "device"])),
    after_help = "Examples:\n  fftc diagnose fft:8 --inject s2.add5 --draw fault.svg\n  \
                  fftc diagnose fft:8 --input probe.csv --observed outputs.csv"
)]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    #[arg(short, long, value_name = "VECTORS", allow_hyphen_values = true, help = SOURCES)]
    input: Option<String>,
    /// What the chip gave for those inputs
    #[arg(long, value_name = "VECTORS", allow_hyphen_values = true, requires = "input")]
    observed: Option<String>,
    /// Break a simulated chip first: a fault such as s2.add5, or random[:K] dead adders (repeatable)
    #[arg(long, value_name = "FAULT")]
    inject: Vec<String>,
    /// A shell command that reads vectors as CSV on standard input and prints its outputs
    #[arg(long, value_name = "CMD")]
    device: Option<String>,
    /// How long the device may take for each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, requires = "device")]
    timeout: Duration,
    /// Send just this many probes [default: one, and more while in doubt]
    #[arg(long, value_name = "M", conflicts_with = "input")]
    probes: Option<NonZeroUsize>,
    /// Send only the vectors of --input, and no probe to confirm what they show
    #[arg(long, requires = "input")]
    once: bool,
    /// Look for up to this many faults at once
    #[arg(long, value_name = "K", default_value_t = 8)]
    max_faults: usize,
    /// The root-mean-square noise on each output; with --inject, that much is added
    #[arg(long, value_name = "SIGMA", default_value_t = 0.0, allow_negative_numbers = true)]
    noise: f64,
    /// With --inject, draw the noise of this trial of a campaign
    #[arg(long, value_name = "T", default_value_t = 0, requires = "inject")]
    trial: u64,
    #[command(flatten)]
    arith: ArithArg,
    /// Draw the circuit with the faults and all that they spoil
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    read: ReadArgs,
}

fn seconds(text: &str) -> Result<Duration> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e6);
    seconds
        .map(Duration::from_secs_f64)
        .context("give a number of seconds above 0, up to a million")
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let circuit = args.circuit.load()?;
    if let Some(path) = &args.draw {
        draw::check(&Drawing::new(&circuit), path)
            .context("--draw cannot show this; `fftc draw --fault` can show a part")?;
    }
    let machine = Machine::new(&circuit, args.arith.arith)?;
    let circuit = args.draw.is_some().then_some(circuit); // otherwise its memory is better spent
    with_simulator!(machine, simulator => diagnose(args, simulator, circuit.as_ref()))
}

fn diagnose<V: Value>(
    args: &Args,
    simulator: &Simulator<V>,
    circuit: Option<&Circuit>,
) -> Result<Answer> {
    let injected = injected(args, simulator)?;
    let rig = Rig::new(simulator, &injected)?.noise(args.noise, args.read.seed, args.trial);
    let diagnoser = Diagnoser::new(simulator)
        .max_faults(args.max_faults)
        .noise(args.noise)
        .seed(args.read.seed);

    ensure!(
        args.input.as_deref() != Some("-") || args.observed.as_deref() != Some("-"),
        "only one of --input and --observed can be standard input"
    );
    let mut inputs = match &args.input {
        Some(source) => {
            simulator.quantise(&args.read.read_all(source, simulator, Side::Input)?)?
        }
        None => diagnoser.probes(args.probes.map(usize::from))?,
    };
    let mut observed = Vec::new();
    let mut ask = |inputs: &[V]| -> Result<Vec<V>> {
        observed = match (&args.observed, &args.device) {
            (Some(source), _) => args.read.read_all(source, simulator, Side::Output)?,
            (_, Some(command)) => {
                device::ask(command, args.timeout, inputs, simulator, &args.read)?
            }
            _ => rig.respond(inputs)?,
        };
        Ok(observed.clone())
    };
    let diagnosis = if args.observed.is_some() || args.probes.is_some() || args.once {
        diagnoser.diagnose(&inputs, &ask(&inputs)?)?
    } else {
        // On inputs as regular as a ramp, two faults can pass for one. A random probe shows that up.
        let count = inputs.len() / simulator.inputs() + usize::from(args.input.is_some());
        inputs = diagnoser.extend(inputs, count.max(rig.vectors_needed()))?;
        diagnoser.interrogate(&mut inputs, ask)?
    };

    if let Some((path, circuit)) = args.draw.as_ref().zip(circuit) {
        draw::save(&Drawing::new(circuit).faults(&diagnosis.faults), path)?;
    }
    let text = || {
        Ok(heading(simulator)
            + &report::injection(&injected)
            + &diagnoser.explain(&inputs, &observed, &diagnosis)?)
    };
    args.report.write(|| report::json(&diagnosis, &injected), text)?;
    Ok(if matches!(diagnosis.verdict, Verdict::Healthy | Verdict::Located) {
        Answer::Clear
    } else {
        Answer::Unclear
    })
}

fn injected<V: Value>(args: &Args, simulator: &Simulator<V>) -> Result<Vec<Fault>> {
    let (mut faults, mut random) = (Vec::new(), 0usize);
    for text in &args.inject {
        match text
            .to_lowercase()
            .strip_prefix("random")
            .map(|count| (count, count.strip_prefix(':').map(str::parse)))
        {
            None => faults.push(text.parse()?),
            Some(("", _)) => random = random.saturating_add(1),
            Some((_, Some(Ok(count)))) => random = random.saturating_add(count),
            Some(_) => bail!("'{text}' is not random, or a count of them such as random:3"),
        }
    }
    if random > 0 {
        faults.extend(random_faults(simulator, &Class::default(), random, args.read.seed)?);
    }
    Ok(faults)
}
