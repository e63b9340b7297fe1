//! `fftc probe`.

use std::num::NonZeroUsize;

use anyhow::Result;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::probes::Probes;
use fft_circuit::{Diagnoser, Simulator};

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::lanes::LanesArg;
use crate::shared::machine::{ArithArg, Side, Value, heading, with_simulator};
use crate::shared::report::note;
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
    /// Add vectors on which any stuck bit of an adder changes an output, in fixed point or modulo M
    #[arg(long, conflicts_with = "count")]
    bits: bool,
    #[command(flatten)]
    arith: ArithArg,
    #[command(flatten)]
    lanes: LanesArg,
    /// The seed of the random phases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    results: ResultArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    args.results.declare_with(&[])?;
    let estimate = MemoryEstimate::DIAGNOSIS
        .in_arithmetic(args.arith.or_double())
        .with_folding(args.lanes.folding());
    let circuit = args.circuit.load(estimate)?;
    let machine = args.lanes.simulator(&circuit, args.arith.of(&circuit))?;
    args.circuit.check_digits(&machine)?;
    drop(circuit);
    with_simulator!(machine, simulator => probe(args, simulator))?;
    Ok(Answer::Clear)
}

fn probe<V: Value>(args: &Args, simulator: &Simulator<V>) -> Result<()> {
    let diagnoser = Diagnoser::new(simulator).seed(args.seed);
    let mut probes = if args.bits {
        Probes::for_bits(&diagnoser)?
    } else {
        Probes::new(&diagnoser, args.count.map(usize::from))?
    };
    let (inputs, untested) = (std::mem::take(&mut probes.inputs), probes.untested);
    if untested > 0 {
        note(format!(
            "adders that these leave untested: {untested}; try a larger --count, or longer words"
        ));
    }
    if let Some(bits @ 1..) = probes.untested_bits {
        note(format!("stuck bits that no vector was found to show: {bits}"));
    }
    let (len, hex) = (simulator.inputs(), Side::Input.hex(simulator));
    let mut results = args.results.open(Shape {
        key: "inputs",
        letter: 'a',
        len,
        hex,
        heading: heading(simulator),
    })?;
    results.write(&inputs, &[])?;
    results.finish(&probes.to_json(simulator), &format!("# probes: {}\n", inputs.len() / len))
}
