//! `fftc schedule`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fft_circuit::analysis::Schedule;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::{Circuit, limits};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use tabwriter::Alignment;

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::plot::{self, FONT};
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
    /// Also chart the processors against time, in this .svg file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    args.report.declare_with(&[("--plot", args.plot.as_deref())])?;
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
    const CORNER: (i32, i32) = (100, 50);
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
    let label = TextStyle::from((FONT, 16)).pos(Pos::new(HPos::Center, VPos::Center));

    plot::save(path, (right.max(600) as u32 + 20, bottom as u32 + 50), |area| {
        let title = format!(
            "{}, p = {processors}: {steps} steps, speed-up {:.2}",
            circuit.name(),
            schedule.speedup()
        );
        area.draw(&Text::new(title, (CORNER.0, 16), (FONT, 20)))?;
        for lane in 0..lanes {
            area.draw(&Text::new(
                format!("processor {}", lane + 1),
                (CORNER.0 / 2, centre(0, lane).1),
                label.clone(),
            ))?;
        }
        for (step, nodes) in schedule.steps().iter().enumerate() {
            area.draw(&Text::new(
                format!("step {}", step + 1),
                centre(step, lanes),
                label.clone(),
            ))?;
            for (lane, node) in nodes.iter().map(|&node| &circuit.graph()[node]).enumerate() {
                let ((x, y), colour) =
                    (corner(step, lane), plot::colour(node.stage().0 as usize - 1));
                let cell = [(x + 2, y + 2), (x + CELL.0 - 2, y + CELL.1 - 2)];
                area.draw(&Rectangle::new(cell, colour.mix(0.25).filled()))?;
                area.draw(&Rectangle::new(cell, colour))?;
                area.draw(&Text::new(node.name(), centre(step, lane), label.clone()))?;
            }
        }
        Ok(())
    })
}
