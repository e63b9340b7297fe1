//! `fftc schedule`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fft_circuit::analysis::Schedule;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::{Circuit, limits};
use tabwriter::Alignment;

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::plot::{self, Align, Canvas};
use crate::shared::report::{ReportArgs, table};

/// Schedule a circuit's nodes on a number of processors
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc schedule fft:16 --processors 3 --plot schedule.svg")]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// How many nodes can run in one step
    #[arg(short, long, value_name = "P")]
    processors: NonZeroUsize,
    /// Also chart the processors against time, in this .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    args.report.declare_with(&[("--plot", args.plot.as_deref())])?;
    args.plot.as_deref().map(plot::check).transpose()?;
    let circuit = args.circuit.load(MemoryEstimate::SCHEDULE)?;
    let schedule = Schedule::greedy(&circuit, args.processors);
    if let Some(path) = &args.plot {
        chart(&circuit, &schedule, args.processors.get(), path)?;
    }
    args.report.write(
        || schedule.to_json(&circuit),
        || text(&circuit, &schedule, args.processors.get()),
    )?;
    Ok(Answer::Clear)
}

fn text(circuit: &Circuit, schedule: &Schedule, processors: usize) -> Result<String> {
    let names = schedule
        .steps()
        .iter()
        .map(|step| step.iter().map(|&node| circuit.graph()[node].name()).collect());
    let steps: Vec<Vec<String>> = names.collect();
    let rows: String = (1..)
        .zip(&steps)
        .map(|(step, names)| format!("step {step}\t{}\t\n", names.join("\t")))
        .collect();
    let summary = format!(
        "work W\t{} nodes\ndepth D\t{} nodes\nprocessors p\t{processors}\n\
         at least max(W/p, D)\t{:.2} steps\nthis schedule\t{} steps\nat most W/p + D\t{:.2} steps\n\
         speed-up\t{:.2}\nefficiency\t{:.0}%\n",
        schedule.work(),
        schedule.depth(),
        schedule.lower_bound(),
        steps.len(),
        schedule.upper_bound(),
        schedule.speedup(),
        100.0 * schedule.efficiency(),
    );
    table(&format!("{rows}\n{summary}"), Alignment::Left)
}

/// A box for each node, named and coloured by its stage. Gaps are idle processors.
fn chart(circuit: &Circuit, schedule: &Schedule, processors: usize, path: &Path) -> Result<()> {
    const CELL: (i32, i32) = (72, 32);
    const CORNER: (i32, i32) = (124, 50);
    let (steps, lanes) = (schedule.steps().len(), processors.min(schedule.work()));
    ensure!(
        steps.saturating_mul(lanes) <= limits::CHART_CELLS,
        "a chart of {steps} steps on {lanes} processors is past the limit of {} cells; choose a smaller circuit",
        limits::CHART_CELLS
    );
    let corner = |step: usize, lane: usize| {
        (CORNER.0 + step as i32 * CELL.0, CORNER.1 + lane as i32 * CELL.1)
    };
    let centre = |step: usize, lane: usize| {
        (corner(step, lane).0 + CELL.0 / 2, corner(step, lane).1 + CELL.1 / 2)
    };
    let (right, bottom) = corner(steps, lanes);

    let mut canvas = Canvas::new(right.max(780) + 20, bottom + 40);
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    canvas.title(&format!(
        "Schedule of {} on {processors} processor{}: {steps} step{}, speed-up {:.2}",
        circuit.name(),
        plural(processors),
        plural(steps),
        schedule.speedup()
    ));
    for lane in 0..lanes {
        let at = (CORNER.0 - 8, centre(0, lane).1);
        canvas.text(&format!("processor {}", lane + 1), at, 13, Align::Right);
    }
    for (step, nodes) in schedule.steps().iter().enumerate() {
        canvas.text(&format!("step {}", step + 1), centre(step, lanes), 13, Align::Centre);
        for (lane, node) in nodes.iter().map(|&node| &circuit.graph()[node]).enumerate() {
            let ((x, y), colour) = (corner(step, lane), plot::colour(node.stage().0 as usize - 1));
            let cell = [(x + 2, y + 2), (x + CELL.0 - 2, y + CELL.1 - 2)];
            canvas.rectangle(cell, colour.tint(0.25).fill());
            canvas.rectangle(cell, colour.stroke(1.0));
            canvas.text(&node.name(), centre(step, lane), 13, Align::Centre);
        }
    }
    plot::save(&canvas, path)
}
