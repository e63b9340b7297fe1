//! `fftc stats`.

mod folded;

use std::path::{Path, PathBuf};

use anyhow::Result;
use fft_circuit::analysis::Stats;
use fft_circuit::arith::AnyArithmetic;
use fft_circuit::build::Spec;
use fft_circuit::load::MemoryEstimate;
use tabwriter::Alignment;

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::plot::{self, Axis, Lines};
use crate::shared::report::{ReportArgs, table};

/// Count the work and the depth of circuits
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fftc stats fft:64 dft:64 horner:64 --plot growth.svg\n  fftc stats fft:1024,r22 --lanes 1,2,4"
)]
pub(crate) struct Args {
    /// Specs such as fft:64, or paths of netlists
    #[arg(value_name = "CIRCUIT", required = true)]
    circuits: Vec<String>,
    /// Count the hardware of the circuit folded onto P lanes; a list gives a row for each
    #[arg(long, value_name = "P", value_delimiter = ',')]
    lanes: Vec<usize>,
    /// With several lanes, use feedback butterflies, not commutators: less memory, more units
    #[arg(long, requires = "lanes")]
    feedback: bool,
    /// The folded core's arithmetic, which decides its multipliers and latency [default: q1.15]
    #[arg(long, value_name = "ARITHMETIC", requires = "lanes")]
    arith: Option<AnyArithmetic>,
    /// Also chart work and depth against N, or with --lanes the hardware against P, in this .svg file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

struct Row<'a> {
    name: &'a str,
    inputs: usize,
    stats: Stats,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    args.report.declare_with(&[("--plot", args.plot.as_deref())])?;
    if !args.lanes.is_empty() {
        folded::run(args)?;
        return Ok(Answer::Clear);
    }
    let mut rows = Vec::new();
    for name in &args.circuits {
        let circuit = CircuitArg::named(name).load(MemoryEstimate::PROGRAM)?;
        rows.push(Row { name, inputs: circuit.inputs(), stats: Stats::of(&circuit) });
    }
    if let Some(path) = &args.plot {
        chart(&rows, path)?;
    }
    let json = |row: &Row| row.stats.to_json(row.name);
    args.report.write(|| rows.iter().map(json).collect(), || text(&rows))?;
    Ok(Answer::Clear)
}

fn text(rows: &[Row]) -> Result<String> {
    let mut text = String::from(
        "circuit\tbutterflies\tstages\tadders\tmultipliers\tnon-trivial\twork\tdepth\tparallelism\tflops\t\n",
    );
    for Row { name, stats: s, .. } in rows {
        let counts = [
            s.butterflies,
            s.stages,
            s.adders,
            s.multipliers,
            s.nontrivial_multipliers,
            s.work,
            s.depth,
        ];
        text += &format!(
            "{name}\t{}\t{:.1}\t{}\t\n",
            counts.map(|count| count.to_string()).join("\t"),
            s.parallelism(),
            s.flops
        );
    }
    table(&text, Alignment::Right)
}

/// The family at each power of its radix below its size, and at that size. A netlist is one point.
fn growth(row: &Row) -> Vec<(usize, Stats)> {
    let Ok(spec) = row.name.parse::<Spec>() else { return vec![(row.inputs, row.stats)] };
    let last = spec.sizes().iter().copied().max().unwrap_or(1);
    let base = (2..=last).find(|&n| spec.with_size(n).is_ok()).unwrap_or(2);
    let sizes =
        std::iter::successors(Some(base), |n| n.checked_mul(base)).take_while(|&n| n < last);
    let smaller =
        sizes.filter_map(|n| Some((n, Stats::of(&spec.with_size(n).ok()?.build().ok()?))));
    smaller.chain([(last, row.stats)]).collect()
}

fn chart(rows: &[Row], path: &Path) -> Result<()> {
    plot::check(path)?;
    let curves: Vec<Vec<(usize, Stats)>> = rows.iter().map(growth).collect();
    let panel = |title: &'static str, count: fn(&Stats) -> usize| {
        let point = |(n, stats): &(usize, Stats)| {
            ((*n as f64).log2(), (count(stats).max(1) as f64).log10())
        };
        let series: Vec<Vec<(f64, f64)>> =
            curves.iter().map(|curve| curve.iter().map(point).collect()).collect();
        let points = || series.iter().flatten();
        Lines {
            title,
            x: Axis {
                name: "N",
                ticks: whole_ticks(points().map(|p| p.0)),
                ends: None,
                label: &|x| x.exp2().round().to_string(),
            },
            y: Axis {
                name: "adders and multipliers",
                ticks: whole_ticks(points().map(|p| p.1)),
                ends: None,
                label: &|y| 10f64.powf(*y).round().to_string(),
            },
            series,
        }
    };
    let names: Vec<&str> = rows.iter().map(|row| row.name).collect();
    plot::save_with_key(path, (1000, 440), &names, |area| {
        let (left, right) = area.split_horizontally(500);
        panel("Work", |stats| stats.work).draw(&left)?;
        panel("Depth", |stats| stats.depth).draw(&right)
    })
}

/// At most about eight whole numbers that span the values.
fn whole_ticks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let (low, high) =
        values.fold((u32::MAX, 0), |(low, high), x| (low.min(x as u32), high.max(x.ceil() as u32)));
    let step = (high - low).div_ceil(8).max(1);
    (low..high + step).step_by(step as usize).map(f64::from).collect()
}
