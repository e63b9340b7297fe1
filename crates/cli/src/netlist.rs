//! `fftc netlist`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::netlist;

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::output::{self, extension};

/// Write a circuit as a netlist, one node a line
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc netlist fft:8 -o fft8.net")]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// Write it to this .net or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format, where no file name gives it [default: net]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Net,
    Json,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let path = args.output.as_deref();
    let format =
        match (args.format.or(args.json.then_some(Format::Json)), path.map(extension).as_deref()) {
            (Some(Format::Json), _) | (None, Some("json")) => Format::Json,
            (Some(Format::Net), _) | (None, None | Some("" | "net" | "txt")) => Format::Net,
            (None, Some(other)) => bail!(
                "a netlist cannot be written as .{other}; use .net or .json, or give --format"
            ),
        };
    let text = match format {
        Format::Net => netlist::to_text(&args.circuit.load(MemoryEstimate::TEXT_NETLIST)?),
        Format::Json => netlist::to_json(&args.circuit.load(MemoryEstimate::JSON_NETLIST)?),
    };
    output::write(path, text)?;
    Ok(Answer::Clear)
}
