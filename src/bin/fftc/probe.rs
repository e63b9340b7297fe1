//! `fftc probe`.

use std::num::NonZeroUsize;

use anyhow::Result;
use fft_circuit::{Diagnoser, Simulator};
use serde_json::{Map, json};

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::machine::{ArithArg, Machine, Side, Value, heading, with_simulator};
use crate::shared::output::note;
use crate::shared::results::{ResultArgs, Shape};

/// Make input vectors that exercise every adder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc probe fft:8 -o probe.csv")]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// How many vectors [default: as few as will do]
    #[arg(long, value_name = "M")]
    count: Option<NonZeroUsize>,
    #[command(flatten)]
    arith: ArithArg,
    /// The seed of the random phases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    results: ResultArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let machine = Machine::new(&args.circuit.load()?, args.arith.arith)?;
    with_simulator!(machine, simulator => probe(args, simulator))?;
    Ok(Answer::Clear)
}

fn probe<V: Value>(args: &Args, simulator: &Simulator<V>) -> Result<()> {
    let diagnoser = Diagnoser::new(simulator).seed(args.seed);
    let probes = diagnoser.probes(args.count.map(usize::from))?;
    let untested = diagnoser.untested(&probes)?.len();
    if untested > 0 {
        note(format!(
            "adders that these leave untested: {untested}; try a larger --count, or longer words"
        ));
    }
    let (len, hex) = (simulator.inputs(), Side::Input.hex(simulator));
    let mut results = args.results.open(Shape {
        key: "inputs",
        letter: 'a',
        len,
        hex,
        heading: heading(simulator),
    })?;
    results.write(&probes)?;
    results.finish(
        &Map::from_iter([("untested".into(), json!(untested))]),
        &format!("# probes: {}\n", probes.len() / len),
    )
}
