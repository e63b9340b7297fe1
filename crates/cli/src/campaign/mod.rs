//! `fftc campaign`: a row for each combination of the settings listed.

mod chart;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use fft_circuit::campaign::{self, Campaign, Setting, Shard, Trial};
use fft_circuit::circuit::Unit;
use fft_circuit::draw::{Drawing, check_outline};
use fft_circuit::fault::Class;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::{Circuit, Simulator};

use crate::draw;
use crate::shared::circuit::CircuitArg;
use crate::shared::command_line::CommandLine;
use crate::shared::input::ReadArgs;
use crate::shared::lanes::LanesArg;
use crate::shared::machine::{ArithArg, Value, heading, with_simulator};
use crate::shared::trial_log::TrialLog;
use crate::shared::work::{ThreadsArg, progress};
use crate::shared::{Answer, output, plot};

/// Inject many faults, diagnose each, and count how it went
#[derive(clap::Args)]
#[command(
    after_help = "--model, --faults, --snr and --probes each take a list, and every combination gets a row.\n\n\
                  Example:\n  fftc campaign fft:64 --snr 0,10,20 --probes 1,4,8 --trials 200 --plot noise.svg"
)]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// zero, stuck, offset, gain, twiddle, bit, arbitrary, or one in full such as offset=0.1@4; mul: or
    /// all: in front moves it from the adders to the multipliers, or to both; join models with + to mix them, as in zero+twiddle, or say mixed.
    /// Or a shared cause, with * for each stage, entry or port: s*.mul:conj, rom*:conj, a*, swap. With
    /// --lanes or --butterflies the units are the physical ones, and delay:bit, bank:bit and rom:bit try each bit of each word
    #[arg(long, value_name = "MODEL", value_delimiter = ',', default_value = "zero")]
    model: Vec<Class>,
    /// Faults at once; 0 counts false alarms
    #[arg(long, value_name = "K", value_delimiter = ',', default_value = "1")]
    faults: Vec<usize>,
    /// Sample this many at random [default: every set of faults once]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u64).range(1..))]
    trials: Option<u64>,
    /// Probes in each trial [default: as many as it asks for]
    #[arg(long, value_name = "M", value_delimiter = ',', conflicts_with = "input")]
    probes: Vec<std::num::NonZeroUsize>,
    /// Add noise this far below the signal
    #[arg(long, value_name = "DB", value_delimiter = ',', allow_hyphen_values = true)]
    snr: Vec<f64>,
    /// Grade these vectors in place of the probes, and list the faults that they miss
    #[arg(short, long, value_name = "VECTORS", allow_hyphen_values = true)]
    input: Option<String>,
    /// Look for up to this many faults [default: 8, or --faults if that is more]
    #[arg(long, value_name = "K")]
    max_faults: Option<usize>,
    /// Count any difference from a healthy chip's words, even one that rounding could cause
    #[arg(long, conflicts_with = "snr")]
    bit_exact: bool,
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
    /// Chart success against the swept setting; with none, shade the circuit: .svg, .png or .pdf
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

impl Args {
    fn settings(&self) -> Result<Vec<Setting>> {
        let probes: Vec<usize> = self.probes.iter().copied().map(usize::from).collect();
        Ok(Setting::combinations(&self.model, &self.faults, &self.snr, &probes, self.trials)?)
    }
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    output::declare(&[
        output::on_stdout(true),
        ("-o", args.output.as_deref()),
        ("--plot", args.plot.as_deref()),
    ])?;
    let settings = args.settings()?;
    let shades_circuit = args.plot.is_some() && settings.len() == 1;
    // Each thread diagnoses a chip of its own.
    let estimate = MemoryEstimate::DIAGNOSIS.on_threads(rayon::current_num_threads());
    let circuit = args.circuit.load_if(
        estimate.in_arithmetic(args.arith.or_double()).with_folding(args.lanes.folding()),
        &|size| {
            if shades_circuit {
                check_outline(size, None, None)?;
            }
            Ok(())
        },
    )?;
    match &args.plot {
        Some(path) if shades_circuit => draw::check(&Drawing::new(&circuit), path)?,
        Some(path) => plot::check(path)?,
        None => {}
    }
    let machine = args.lanes.simulator(&circuit, args.arith.of(&circuit))?;
    args.circuit.check_digits(&machine)?;
    let circuit = shades_circuit.then_some(circuit);
    with_simulator!(machine, simulator => campaign(args, simulator, settings, circuit.as_ref()))?;
    Ok(Answer::Clear)
}

fn campaign<V: Value>(
    args: &Args,
    simulator: &Simulator<V>,
    settings: Vec<Setting>,
    to_shade: Option<&Circuit>,
) -> Result<()> {
    let max_faults = args.max_faults.unwrap_or_else(|| Setting::default_max_faults(&settings));
    let mut campaign = Campaign::new(simulator)
        .seed(args.read.seed)
        .shard(args.shard.unwrap_or_default())
        .max_faults(max_faults)
        .bit_exact(args.bit_exact);
    if let Some(source) = &args.input {
        campaign = campaign.inputs(args.read.open(source, simulator)?.read_all()?);
    }
    let total = campaign.total_trials(&settings)?;

    let replay = CommandLine::new("diagnose", &args.circuit.circuit)
        .option("arith", simulator.arithmetic())
        .option("max-faults", max_faults)
        .options("input", &args.input)
        .flag("once", args.input.is_some())
        .flag("bit-exact", args.bit_exact);
    let replay = args.read.given.add_to(args.lanes.add_to(replay).option("seed", args.read.seed));
    let mut log = TrialLog::create(args.output.as_deref(), Trial::COLUMNS)?;
    let (bar, mut rows) = (progress(Some(total), "trials")?, Vec::new());
    // For each unit: the trials that found it, and those that broke it.
    let mut found: BTreeMap<Unit, (u32, u32)> = BTreeMap::new();
    for setting in settings {
        let summary = campaign.run(&setting, |trial: &Trial| {
            bar.inc(1);
            for fault in trial.injected.iter().filter(|_| to_shade.is_some()) {
                let (successes, trials) = found.entry(fault.unit()).or_default();
                (*successes, *trials) =
                    (*successes + u32::from(trial.outcome.is_success()), *trials + 1);
            }
            log.as_mut().map_or(Ok(()), |log| {
                log.write(trial.row(&setting), &replay_of(&replay, &setting, trial))
            })
        })?;
        rows.push((setting, summary));
    }
    bar.finish_and_clear();
    log.map(TrialLog::finish).transpose()?;

    match (&args.plot, to_shade) {
        (Some(path), Some(circuit)) => {
            let shares = found.into_iter().map(|(unit, (successes, trials))| {
                (unit, f64::from(successes) / f64::from(trials))
            });
            draw::save(
                &Drawing::new(circuit)
                    .title(format!("Faults located in {}, by unit", circuit.name()))
                    .arithmetic(args.arith.of(circuit))
                    .heat("trials in which the unit was located", shares),
                path,
            )?;
        }
        (Some(path), None) => chart::save(simulator.name(), &rows, path)?,
        (None, _) => {}
    }
    output::write(
        None,
        if args.json {
            format!("{}\n", campaign::to_json(&rows))
        } else {
            heading(simulator) + &campaign::to_text(&rows, "--bit-exact")?
        },
    )
}

/// The command that repeats one trial. `shared` has the options that all trials have.
fn replay_of(shared: &CommandLine, setting: &Setting, trial: &Trial) -> CommandLine {
    let mut line = shared.clone().options("inject", &trial.causes);
    if trial.causes.is_empty() {
        line = line.option("inject", "random:0");
    }
    line = line.options("probes", setting.probes);
    if trial.noise > 0.0 {
        line = line.option("noise", trial.noise).option("trial", trial.number);
    }
    line
}
