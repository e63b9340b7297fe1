//! `fftc trace`.

use std::time::Duration;

use anyhow::Result;
use fft_circuit::arith::AnyArithmetic;

use crate::netlist::NetlistArgs;
use crate::shared::Answer;
use crate::shared::exchange::seconds;
use crate::shared::python::PythonFunction;

/// Turn a Python function into a circuit, and write its netlist
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc trace mine.py:fft --size 8 -o mine.net")]
pub(crate) struct Args {
    /// A function that takes a sequence and returns one
    #[arg(value_name = "FILE.py:FUNCTION")]
    function: PythonFunction,
    /// The number of inputs
    #[arg(long, value_name = "N")]
    size: usize,
    /// mod:M for integers [default: complex, or the M of `% M`]
    #[arg(long, value_name = "ARITH")]
    arith: Option<AnyArithmetic>,
    /// How long the function may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    #[command(flatten)]
    netlist: NetlistArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let format = args.netlist.format()?;
    let circuit = args.function.open(args.timeout)?.trace(args.size, args.arith)?;
    args.netlist.write(&circuit, format)
}
