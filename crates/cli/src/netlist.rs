//! `fftc netlist`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::{Circuit, netlist};

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::output::{self, extension};

/// Write a circuit as a netlist, one node a line
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc netlist fft:8 -o fft8.net")]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    #[command(flatten)]
    netlist: NetlistArgs,
}

/// Where a netlist goes, and in what format.
#[derive(clap::Args)]
pub(crate) struct NetlistArgs {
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
pub(crate) enum Format {
    Net,
    Json,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let format = args.netlist.format()?;
    let estimate = match format {
        Format::Net => MemoryEstimate::TEXT_NETLIST,
        Format::Json => MemoryEstimate::JSON_NETLIST,
    };
    args.netlist.write(&args.circuit.load(estimate)?, format)
}

impl NetlistArgs {
    pub(crate) fn format(&self) -> Result<Format> {
        let asked = self.format.or(self.json.then_some(Format::Json));
        match (asked, self.output.as_deref().map(extension).as_deref()) {
            (Some(Format::Json), _) | (None, Some("json")) => Ok(Format::Json),
            (Some(Format::Net), _) | (None, None | Some("" | "net" | "txt")) => Ok(Format::Net),
            (None, Some(other)) => bail!(
                "a netlist cannot be written as .{other}; use .net or .json, or give --format"
            ),
        }
    }

    pub(crate) fn write(&self, circuit: &Circuit, format: Format) -> Result<Answer> {
        let text = match format {
            Format::Net => netlist::to_text(circuit),
            Format::Json => netlist::to_json(circuit),
        };
        output::write(self.output.as_deref(), text)?;
        Ok(Answer::Clear)
    }
}
