//! `fftc verify`.

use anyhow::{Result, bail};
use fft_circuit::Simulator;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use fft_circuit::verify::{Comparison, compare};

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::machine::{ArithArg, Value};
use crate::shared::report::ReportArgs;

/// Check whether two circuits compute the same thing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc verify my.net --against fft:8")]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// The circuit to compare it with
    #[arg(long, value_name = "CIRCUIT")]
    against: String,
    #[command(flatten)]
    arith: ArithArg,
    /// The seed of the random inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let estimate = MemoryEstimate::SIMULATION.in_arithmetic(args.arith.or_double());
    let ours = args.circuit.load(estimate)?;
    let against = CircuitArg::named(&args.against);
    let theirs = against.load(estimate)?;
    let arithmetic = args.arith.of(if ours.modulus().is_some() { &ours } else { &theirs });
    let [ours, theirs] = [ours, theirs].map(|circuit| AnySimulator::new(&circuit, arithmetic));
    let (ours, theirs) = (ours?, theirs?);
    args.circuit.check_digits(&ours)?;
    against.check_digits(&theirs)?;
    match (ours, theirs) {
        (AnySimulator::Complex(ours), AnySimulator::Complex(theirs)) => {
            report(args, &ours, &theirs)
        }
        (AnySimulator::Modular(ours), AnySimulator::Modular(theirs))
            if ours.modulus() == theirs.modulus() =>
        {
            report(args, &ours, &theirs)
        }
        _ => bail!(
            "mod:auto picks another prime for each of these circuits; name one that fits both"
        ),
    }
}

fn report<V: Value>(args: &Args, ours: &Simulator<V>, theirs: &Simulator<V>) -> Result<Answer> {
    let comparison = compare(ours, theirs, args.seed)?;
    let (first, second) = (&args.circuit.circuit, &args.against);
    let text = match &comparison {
        Comparison::Equal => {
            format!("equal: {first} and {second} compute the same thing in {}\n", ours.arithmetic())
        }
        Comparison::Different { input, output, values, .. } => {
            let error = |simulator: &Simulator<V>| -> Result<f64> {
                Ok(simulator.healthy().rounding_errors(0, input)?[*output])
            };
            let mut shown = V::tidy_all(values, &[error(ours)?, error(theirs)?]);
            if shown[0] == shown[1] {
                shown = values.map(|value| value.json().to_string()).into();
            }
            format!(
                "different: y{output} is {} in {first}, but {} in {second}, on this input:\n{}\n",
                shown[0],
                shown[1],
                V::tidy_all(input, &[]).join(",")
            )
        }
        _ => format!(
            "different: {first} has {} inputs and {} outputs, but {second} has {} and {}\n",
            ours.inputs(),
            ours.outputs(),
            theirs.inputs(),
            theirs.outputs()
        ),
    };
    args.report.write(|| comparison.to_json(), || Ok(text))?;
    Ok(if comparison == Comparison::Equal { Answer::Clear } else { Answer::Unclear })
}
