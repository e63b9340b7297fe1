//! `fftc stats`.

mod chart;
mod folded;

use std::path::PathBuf;

use anyhow::Result;
use fft_circuit::Circuit;
use fft_circuit::analysis::{Checks, Stats};
use fft_circuit::arith::AnyArithmetic;
use fft_circuit::load::MemoryEstimate;
use serde_json::Value;
use tabwriter::Alignment;

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::plot;
use crate::shared::report::{ReportArgs, table};

/// Count the work and the depth of circuits
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("folding").args(["lanes", "butterflies"]),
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
    /// Count the hardware of an in-place core with B butterflies; a list gives a row for each
    #[arg(long, value_name = "B", value_delimiter = ',', conflicts_with = "feedback")]
    butterflies: Vec<usize>,
    /// The folded core's arithmetic, which decides its multipliers, memory and latency [default: q1.15]
    #[arg(long, value_name = "ARITHMETIC", requires = "folding")]
    arith: Option<AnyArithmetic>,
    /// Also chart work and depth against N, or the hardware against P or B: .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

#[derive(Clone)]
struct Row<'a> {
    name: &'a str,
    inputs: usize,
    stats: Stats,
    checks: Option<Checks>,
}

impl<'a> Row<'a> {
    fn of(name: &'a str, circuit: &Circuit) -> Self {
        Self {
            name,
            inputs: circuit.inputs(),
            stats: Stats::of(circuit),
            checks: Checks::of(circuit),
        }
    }

    /// The JSON of the graph.
    fn to_json(&self) -> Value {
        let mut object = self.stats.to_json(self.name);
        self.checks.iter().for_each(|checks| checks.add_to_json(&mut object));
        object
    }
}

/// A line about what a circuit's checks add to its other `[adders, multipliers]`, given their own.
fn overhead(name: &str, own: [usize; 2], all: [usize; 2]) -> String {
    let [adders, multipliers] = [0, 1].map(|k| match all[k] - own[k] {
        0 => String::new(),
        others => format!(" ({:.1}%)", 100.0 * own[k] as f64 / others as f64),
    });
    format!(
        "# {name}: checks add {} adders{adders} and {} multipliers{multipliers}",
        own[0], own[1]
    )
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    args.report.declare_with(&[("--plot", args.plot.as_deref())])?;
    args.plot.as_deref().map(plot::check).transpose()?;
    if !args.lanes.is_empty() || !args.butterflies.is_empty() {
        folded::run(args)?;
        return Ok(Answer::Clear);
    }
    let mut rows = Vec::new();
    for name in &args.circuits {
        let circuit = CircuitArg::named(name).load(MemoryEstimate::PROGRAM)?;
        rows.push(Row::of(name, &circuit));
    }
    if let Some(path) = &args.plot {
        chart::growth(&rows, path)?;
    }
    args.report.write(|| rows.iter().map(Row::to_json).collect(), || text(&rows))?;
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
    let mut text = table(&text, Alignment::Right)?;
    for Row { name, stats, checks, .. } in rows {
        if let Some(own) = checks {
            let cost =
                overhead(name, [own.adders, own.multipliers], [stats.adders, stats.multipliers]);
            text += &format!("{cost}; {own}\n");
        }
    }
    Ok(text)
}
