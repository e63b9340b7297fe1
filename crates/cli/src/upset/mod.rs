//! `fftc upset`: random bit flips in a core, and what a check makes of them.

mod chart;

use std::path::PathBuf;

use anyhow::Result;
use fft_circuit::Simulator;
use fft_circuit::campaign::Shard;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::upset::{Experiment, Magnitude, Setting, Trial};

use crate::shared::circuit::CircuitArg;
use crate::shared::command_line::CommandLine;
use crate::shared::input::ReadArgs;
use crate::shared::lanes::LanesArg;
use crate::shared::machine::{ArithArg, Value, heading, with_simulator};
use crate::shared::trial_log::TrialLog;
use crate::shared::work::{ThreadsArg, progress};
use crate::shared::{Answer, output, plot};

/// Flip random bits of a core on random ticks, and count the harm and the alarms
#[derive(clap::Args)]
#[command(
    after_help = "A size is a magnitude in the units of the outputs, such as 1e-9, or in fixed point a number of last bits, such as 64lsb. \
                  Every combination of a tolerance and a threshold gets a row.\n\n\
                  Example:\n  fftc upset fft:256,check=1 --arith q1.15,scale=half --tolerance 64lsb"
)]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// The number of trials
    #[arg(long, value_name = "T", default_value_t = Setting::default().trials)]
    trials: u64,
    /// The different bits that flip in each trial, all on one tick
    #[arg(long, visible_alias = "faults", value_name = "K", default_value_t = 1)]
    flips: usize,
    /// The largest error in an output that does no harm [default: 0]
    #[arg(long, value_name = "SIZE", value_delimiter = ',', allow_hyphen_values = true)]
    tolerance: Vec<Magnitude>,
    /// The largest checksum that raises no alarm [default: 3.5 times the root-mean-square checksum of a healthy core]
    #[arg(long, value_name = "SIZE", value_delimiter = ',', allow_hyphen_values = true)]
    threshold: Vec<Magnitude>,
    /// The stream that the core works on, and that false alarms are counted on [default: random vectors at half scale]
    #[arg(short, long, value_name = "VECTORS", allow_hyphen_values = true)]
    input: Option<String>,
    /// Count false alarms on this many random vectors [default: 10000, or fewer for a large circuit]
    #[arg(long, value_name = "V", conflicts_with = "input")]
    healthy_vectors: Option<u64>,
    /// Run only the I-th of N shares of the trials
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    arith: ArithArg,
    #[command(flatten)]
    lanes: LanesArg,
    /// Write a row for each trial, with the command that replays it, to this .csv file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Chart detection against false alarms, and the harm by stage, part and bit: .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print one JSON value and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub(crate) threads: ThreadsArg,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    output::declare(&[
        output::on_stdout(true),
        ("-o", args.output.as_deref()),
        ("--plot", args.plot.as_deref()),
    ])?;
    args.plot.as_deref().map(plot::check).transpose()?;
    let estimate = MemoryEstimate::upsets(rayon::current_num_threads());
    let estimate =
        estimate.in_arithmetic(args.arith.or_double()).with_folding(args.lanes.folding());
    let circuit = args.circuit.load(estimate)?;
    let machine = args.lanes.simulator(&circuit, args.arith.of(&circuit))?;
    drop(circuit);
    args.circuit.check_digits(&machine)?;
    with_simulator!(machine, simulator => upset(args, simulator))?;
    Ok(Answer::Clear)
}

fn upset<V: Value>(args: &Args, simulator: &Simulator<V>) -> Result<()> {
    let mut setting = Setting::default();
    (setting.trials, setting.flips, setting.healthy_vectors) =
        (args.trials, args.flips, args.healthy_vectors);
    (setting.tolerances, setting.thresholds) = (args.tolerance.clone(), args.threshold.clone());
    (setting.seed, setting.shard) = (args.read.seed, args.shard.unwrap_or_default());
    let read = |source: &String| args.read.open(source, simulator)?.read_all();
    let experiment =
        Experiment::new(simulator, &setting, args.input.as_ref().map(read).transpose()?)?;

    let replay =
        CommandLine::new("sim", &args.circuit.circuit).option("arith", simulator.arithmetic());
    let mut replay = args.lanes.add_to(replay).option("seed", setting.seed);
    if args.input.is_some() {
        replay = args.read.given.add_to(replay);
    }
    let mut log = TrialLog::create(args.output.as_deref(), Trial::COLUMNS)?;
    let bar = progress(Some(experiment.trials()), "trials")?;
    let report = experiment.run(&mut |trial: &Trial| {
        bar.inc(1);
        let Some(log) = &mut log else { return anyhow::Ok(()) };
        let input = args.input.clone().or_else(|| experiment.generator(trial.vectors()));
        log.write(
            trial.row(),
            &replay.clone().options("input", input).options("fault", trial.causes()),
        )
    })?;
    bar.finish_and_clear();
    log.map(TrialLog::finish).transpose()?;

    if let Some(path) = &args.plot {
        chart::save(&core_in_words(simulator), &report, path)?;
    }
    let text = if args.json {
        format!("{}\n", report.to_json())
    } else {
        heading(simulator) + &report.to_text()?
    };
    output::write(None, text)
}

fn core_in_words<V: Value>(simulator: &Simulator<V>) -> String {
    let kind = match (simulator.butterflies(), simulator.lanes()) {
        (Some(butterflies), _) => format!("in-place core, butterflies: {butterflies}"),
        (None, Some(lanes)) => format!("streaming core, lanes: {lanes}"),
        (None, None) => "parallel core".into(),
    };
    format!("{} in {} ({kind})", simulator.name(), simulator.arithmetic())
}
