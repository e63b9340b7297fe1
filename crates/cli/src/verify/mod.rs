//! `fftc verify`.

mod table;

use std::borrow::Borrow;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use fft_circuit::Circuit;
use fft_circuit::analysis::Stats;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use fft_circuit::verify::Grade;

use self::table::Row;
use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::machine::ArithArg;
use crate::shared::output::{self, extension};

/// Check whether circuits compute the same thing as another
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fftc verify class/*.net --against fft:8 --tolerance 1e-3 -o grades.csv"
)]
pub(crate) struct Args {
    /// Netlists' paths, or specs such as fft:8,dif
    #[arg(value_name = "CIRCUIT", required = true)]
    circuits: Vec<OsString>,
    /// The circuit to compare them with
    #[arg(long, value_name = "CIRCUIT")]
    against: String,
    #[command(flatten)]
    arith: ArithArg,
    /// Allow this absolute error in an output
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// The seed of the random inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the result to this .txt, .csv or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format, where no file name gives it
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Print one JSON value and nothing else
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Json,
}

impl Args {
    fn format(&self) -> Result<Format> {
        let of_file = match self.output.as_deref().map(extension).as_deref() {
            Some("json") => Some(Format::Json),
            Some("csv") => Some(Format::Csv),
            None | Some("" | "txt" | "log" | "out") => None,
            Some(other) => {
                bail!("this report cannot be written as .{other}; use .txt, .csv or .json")
            }
        };
        if let (Some(of_file), Some(asked)) = (of_file, self.format) {
            ensure!(
                of_file == asked,
                "--format contradicts the name of the file after -o; drop one"
            );
        }
        Ok(of_file.or(self.format).unwrap_or(if self.json { Format::Json } else { Format::Text }))
    }

    fn load(&self, circuit: &CircuitArg) -> Result<Circuit> {
        circuit.load(MemoryEstimate::SIMULATION.in_arithmetic(self.arith.or_double()))
    }
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let (format, against) = (args.format()?, CircuitArg::named(&args.against));
    let are_equal = match &args.circuits[..] {
        [name] if format != Format::Csv => {
            verify_one(args, format, &circuit_named(name)?, &against)?
        }
        _ => verify_several(args, format, &against)?,
    };
    Ok(if are_equal { Answer::Clear } else { Answer::Unclear })
}

fn circuit_named(name: &OsStr) -> Result<CircuitArg> {
    Ok(CircuitArg::named(name.to_str().context("the file's name is not UTF-8; rename it")?))
}

fn verify_one(
    args: &Args,
    format: Format,
    circuit: &CircuitArg,
    against: &CircuitArg,
) -> Result<bool> {
    let grade = grade(args, (circuit, args.load(circuit)?), (against, args.load(against)?))?;
    let report = match format {
        Format::Json => format!("{}\n", grade.to_json()),
        _ => grade.to_text(&circuit.circuit, &against.circuit),
    };
    output::write(args.output.as_deref(), report)?;
    Ok(grade.is_equal)
}

fn verify_several(args: &Args, format: Format, against: &CircuitArg) -> Result<bool> {
    let reference = args.load(against)?;
    // An error in the reference or the options must not be reported as an error in every circuit.
    grade(args, (against, &reference), (against, &reference))?;

    let row = |name: &OsString| {
        let mut own_modulus = None;
        let grade = circuit_named(name).and_then(|circuit| {
            // A submission that is named 8 must not be graded as fft:8.
            if let Some(advice) = circuit.hidden_file() {
                bail!(advice);
            }
            let graph = args.load(&circuit)?;
            let is_own = reference.modulus().is_none() && args.arith.arith.is_none();
            own_modulus = graph.modulus().filter(|_| is_own);
            grade(args, (&circuit, graph), (against, &reference))
        });
        Row::new(name.to_string_lossy().into(), grade, own_modulus)
    };
    let rows: Vec<Row> = args.circuits.iter().map(row).collect();
    let report = match format {
        Format::Text => table::to_text(&rows)?.into_bytes(),
        Format::Csv => table::to_csv(&rows)?,
        Format::Json => table::to_json(&rows).into_bytes(),
    };
    output::write(args.output.as_deref(), report)?;
    if args.json && format == Format::Csv {
        output::write(None, table::to_json(&rows))?;
    }
    let [_, wrong, unchecked] = table::counts(&rows);
    ensure!(
        unchecked == 0,
        "{unchecked} of {} circuits could not be checked; the report says why",
        rows.len()
    );
    Ok(wrong == 0)
}

/// Makes simulators of a circuit and the reference in one arithmetic, and compares them. A graph
/// that is passed by value is freed before the comparison.
fn grade(
    args: &Args,
    (circuit, our_graph): (&CircuitArg, impl Borrow<Circuit>),
    (against, their_graph): (&CircuitArg, impl Borrow<Circuit>),
) -> Result<Grade> {
    let has_modulus = our_graph.borrow().modulus().is_some();
    let arithmetic =
        args.arith.of(if has_modulus { our_graph.borrow() } else { their_graph.borrow() });
    let stats = Stats::of(our_graph.borrow());
    let ours = AnySimulator::new(our_graph.borrow(), arithmetic)?;
    drop(our_graph);
    let theirs = AnySimulator::new(their_graph.borrow(), arithmetic)?;
    drop(their_graph);
    circuit.check_digits(&ours)?;
    against.check_digits(&theirs)?;
    Ok(Grade::new(&ours, stats, &theirs, args.seed, args.tolerance)?)
}
