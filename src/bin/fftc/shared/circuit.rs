//! The CIRCUIT argument: a spec, or the path of a netlist.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use fft_circuit::build::Spec;
use fft_circuit::{Circuit, netlist};

use super::failure::BadNetlist;

#[derive(clap::Args)]
pub(crate) struct CircuitArg {
    /// A spec such as fft:8, ifft:12,dif or conv:4x4, or the path of a netlist
    #[arg(value_name = "CIRCUIT")]
    pub(crate) circuit: String,
}

impl CircuitArg {
    pub(crate) fn load(&self) -> Result<Circuit> {
        load(&self.circuit)
    }
}

/// A valid spec wins over a file of the same name, which can be had as `./8`.
pub(crate) fn load(text: &str) -> Result<Circuit> {
    let spec = text.parse::<Spec>();
    let looks_like_path = text == "-"
        || Path::new(text).exists()
        || (!text.contains(':') && text.contains(['.', '/', '\\']));
    if spec.is_ok() || !looks_like_path {
        return Ok(spec?.build()?);
    }
    let bytes = read(text).with_context(|| format!("cannot read the netlist '{text}'"))?;
    Ok(netlist::parse(bytes).map_err(|error| BadNetlist { path: text.into(), error })?)
}

fn read(path: &str) -> Result<Vec<u8>> {
    let limit = fft_circuit::limits::NETLIST_BYTES;
    let too_large = || anyhow::anyhow!("it is past the limit of {limit} bytes");
    let mut bytes = Vec::new();
    if path == "-" {
        std::io::stdin().take(limit + 1).read_to_end(&mut bytes)?;
    } else if std::fs::metadata(path)?.len() > limit {
        return Err(too_large());
    } else {
        std::fs::File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}
