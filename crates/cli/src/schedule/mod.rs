//! `fftc schedule`.

mod chart;
mod row;
mod text;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use fft_circuit::Circuit;
use fft_circuit::analysis::{Communication, Layout, Schedule, Tasks};
use fft_circuit::load::MemoryEstimate;
use serde_json::Value as Json;

use self::row::Row;
use crate::shared::circuit::CircuitArg;
use crate::shared::report::ReportArgs;
use crate::shared::{Answer, plot};

/// Schedule a circuit on processors, and count the words that they send
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fftc schedule fft:16 --processors 3 --plot schedule.svg\n  fftc schedule fft:64 --processors 1,2,4,8 --layout block,transpose"
)]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// The number of processors, or a list such as 1,2,4,8
    #[arg(short, long, value_name = "P", required = true, value_delimiter = ',', value_parser = processor_count)]
    processors: Vec<NonZeroUsize>,
    /// Whether a task is a node, such as a butterfly, or a unit: an adder or a multiplier
    #[arg(long, value_name = "nodes|units", default_value_t)]
    tasks: Tasks,
    /// Also count the words sent with this layout of the rows: block, cyclic, transpose, or a list
    #[arg(long, value_name = "LAYOUT", value_delimiter = ',')]
    layout: Vec<Layout>,
    /// Also chart the steps, the words sent, or for a list the speed-up against Brent's bounds, in this
    /// .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

fn processor_count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.trim()
        .parse()
        .map_err(|_| "write whole numbers from 1 up, with commas between, as in 1,2,4,8")
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    args.report.declare_with(&[("--plot", args.plot.as_deref())])?;
    args.plot.as_deref().map(plot::check).transpose()?;
    let reports = args.processors.len() * args.layout.len().max(1);
    let listed = if args.report.is_json() { reports } else { 1 };
    let circuit = args.circuit.load(MemoryEstimate::schedules(args.tasks, listed))?;
    let mut json = Vec::new();
    let mut analyse = |processors: NonZeroUsize| {
        let schedule = Schedule::of(&circuit, args.tasks, processors);
        let layouts = args.layout.iter().map(|&one| Communication::of(&circuit, one, processors));
        let row = Row::new(&schedule, layouts.collect());
        if args.report.is_json() {
            json.extend(objects(&circuit, &schedule, &row.layouts));
        }
        (schedule, row)
    };

    if let ([processors], []) = (&args.processors[..], &args.layout[..]) {
        let (schedule, row) = analyse(*processors);
        if let Some(path) = &args.plot {
            plot::save(&chart::steps(&circuit, &schedule)?, path)?;
        }
        args.report.write(|| json.remove(0), || text::of_one(&schedule.names(&circuit), row))?;
    } else {
        let rows = Vec::from_iter(args.processors.iter().map(|&count| analyse(count).1));
        if let Some(path) = &args.plot {
            let canvas = match &rows[..] {
                [row] => chart::words_by_stage(&circuit, row),
                _ => chart::against_processors(&circuit, &rows),
            };
            plot::save(&canvas, path)?;
        }
        let json = || if reports == 1 { json.remove(0) } else { json.into() };
        args.report.write(json, || text::of_several(&rows))?;
    }
    Ok(Answer::Clear)
}

/// One for each layout, or one if there is none.
fn objects(circuit: &Circuit, schedule: &Schedule, layouts: &[Communication]) -> Vec<Json> {
    match layouts {
        [] => vec![schedule.to_json(circuit)],
        _ => layouts.iter().map(|layout| schedule.to_json_with(circuit, layout)).collect(),
    }
}
