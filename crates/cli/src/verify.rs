//! `fftc verify`.

use std::borrow::Borrow;

use anyhow::{Result, bail, ensure};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use fft_circuit::verify::{Comparison, compare, compare_within, first_wrong};
use fft_circuit::{Circuit, Simulator};
use serde_json::{Value as Json, json};

use crate::shared::circuit::CircuitArg;
use crate::shared::machine::{ArithArg, Value};
use crate::shared::report::ReportArgs;
use crate::shared::{Answer, failure};

/// Check whether circuits compute the same thing as another
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc verify my.net --against fft:8")]
pub(crate) struct Args {
    /// Netlists' paths, or specs such as fft:8,dif
    #[arg(value_name = "CIRCUIT", required = true)]
    circuits: Vec<String>,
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
    #[command(flatten)]
    report: ReportArgs,
}

/// How one circuit compares with the reference.
struct Outcome {
    is_equal: bool,
    json: Json,
    text: String,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let against = CircuitArg::named(&args.against);
    let are_equal = match &args.circuits[..] {
        [name] => verify_one(args, &CircuitArg::named(name), &against)?,
        _ => verify_several(args, &against)?,
    };
    Ok(if are_equal { Answer::Clear } else { Answer::Unclear })
}

fn load(args: &Args, circuit: &CircuitArg) -> Result<Circuit> {
    circuit.load(MemoryEstimate::SIMULATION.in_arithmetic(args.arith.or_double()))
}

fn verify_one(args: &Args, circuit: &CircuitArg, against: &CircuitArg) -> Result<bool> {
    let outcome = check(args, (circuit, load(args, circuit)?), (against, load(args, against)?))?;
    args.report.write(|| outcome.json, || Ok(outcome.text))?;
    Ok(outcome.is_equal)
}

fn verify_several(args: &Args, against: &CircuitArg) -> Result<bool> {
    let reference = load(args, against)?;
    // An error in the reference or the options must not be reported as an error in every circuit.
    check(args, (against, &reference), (against, &reference))?;

    let (mut rows, mut text, mut equal, mut unchecked) = (Vec::new(), String::new(), 0, 0);
    for name in &args.circuits {
        let circuit = CircuitArg::named(name);
        let outcome = load(args, &circuit)
            .and_then(|ours| check(args, (&circuit, ours), (against, &reference)));
        let mut row = json!({
            "circuit": name, "equal": null, "counterexample": null, "output": null, "first_wrong": null, "mistake": null, "error": null,
        });
        match outcome {
            Ok(outcome) => {
                equal += usize::from(outcome.is_equal);
                text += &outcome.text;
                for (key, value) in outcome.json.as_object().into_iter().flatten() {
                    row[key] = value.clone();
                }
            }
            Err(error) => {
                unchecked += 1;
                let message = failure::message(&error);
                let cause = message.strip_prefix(&format!("{name}: ")).unwrap_or(&message);
                // The message may quote a netlist, whose text must not control the terminal.
                text += &format!("not checked: {name}: {cause}").replace(char::is_control, " ");
                text += "\n";
                row["error"] = message.into();
            }
        }
        rows.push(row);
    }
    let (total, different) = (rows.len(), rows.len() - equal - unchecked);
    text += &format!(
        "\n{total} circuits: {equal} equal, {different} different, {unchecked} not checked\n"
    );
    args.report.write(|| rows.into(), || Ok(text))?;
    ensure!(
        unchecked == 0,
        "{unchecked} of {total} circuits could not be checked; the report says why"
    );
    Ok(different == 0)
}

/// Makes simulators of a circuit and the reference in one arithmetic, and compares them. A graph
/// that is passed by value is freed before the comparison.
fn check(
    args: &Args,
    (circuit, our_graph): (&CircuitArg, impl Borrow<Circuit>),
    (against, their_graph): (&CircuitArg, impl Borrow<Circuit>),
) -> Result<Outcome> {
    let has_modulus = our_graph.borrow().modulus().is_some();
    let arithmetic =
        args.arith.of(if has_modulus { our_graph.borrow() } else { their_graph.borrow() });
    let ours = AnySimulator::new(our_graph.borrow(), arithmetic)?;
    drop(our_graph);
    let theirs = AnySimulator::new(their_graph.borrow(), arithmetic)?;
    drop(their_graph);
    circuit.check_digits(&ours)?;
    against.check_digits(&theirs)?;
    match (ours, theirs) {
        (AnySimulator::Complex(ours), AnySimulator::Complex(theirs)) => {
            compare_with_reference(args, &circuit.circuit, &ours, &theirs)
        }
        (AnySimulator::Modular(ours), AnySimulator::Modular(theirs))
            if ours.modulus() == theirs.modulus() =>
        {
            compare_with_reference(args, &circuit.circuit, &ours, &theirs)
        }
        _ => bail!(
            "mod:auto picks another prime for each of these circuits; name one that fits both"
        ),
    }
}

fn compare_with_reference<V: Value>(
    args: &Args,
    name: &str,
    ours: &Simulator<V>,
    theirs: &Simulator<V>,
) -> Result<Outcome> {
    let comparison = match args.tolerance {
        Some(tolerance) => compare_within(ours, theirs, args.seed, tolerance)?,
        None => compare(ours, theirs, args.seed)?,
    };
    let (first, second) = (name, &args.against);
    let mut text = match &comparison {
        Comparison::Equal => {
            let within = args.tolerance.map_or(String::new(), |x| format!(", to within {x:?}"));
            let arithmetic = ours.arithmetic();
            format!("equal: {first} and {second} compute the same thing in {arithmetic}{within}\n")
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
    let is_equal = comparison == Comparison::Equal;
    let wrong = if is_equal { None } else { first_wrong(ours, theirs) };
    text.extend(wrong.iter().map(|wrong| format!("first wrong wire: {wrong}\n")));
    Ok(Outcome { is_equal, json: comparison.to_json_with(wrong.as_ref()), text })
}
