//! A spec, or the path of a netlist.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::str::FromStr;

use super::estimate::MemoryEstimate;
use crate::analysis::Checks;
use crate::build::{Spec, SpecError};
use crate::circuit::{Circuit, Size};
use crate::limits::NETLIST_BYTES;
use crate::memory::{self, NotEnoughMemory};
use crate::netlist::{self, NetlistError};

/// Parsing a netlist uses this many bytes of memory for each byte of its text.
const MEMORY_PER_NETLIST_BYTE: u64 = 24;

/// Where a circuit comes from: a spec such as `fft:8`, the path of a netlist, or `-` for a netlist
/// on standard input. A valid spec has priority over a file of the same name; write `./8` for that.
#[derive(Debug, Clone)]
pub struct Source {
    pub(super) text: String,
    spec: Option<Spec>,
}

/// Why a circuit cannot be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum LoadError {
    #[error(transparent)]
    Spec(#[from] SpecError),
    #[error("cannot read the netlist '{path}': {error}")]
    #[non_exhaustive]
    Read { path: String, error: io::Error },
    #[error("{path}: {error}")]
    #[non_exhaustive]
    Netlist { path: String, error: NetlistError },
    #[error("{circuit}: {error}")]
    #[non_exhaustive]
    Memory { circuit: String, error: NotEnoughMemory },
}

impl FromStr for Source {
    type Err = LoadError;

    fn from_str(text: &str) -> Result<Self, LoadError> {
        let looks_like_path = text == "-"
            || Path::new(text).exists()
            || (!text.contains(':') && text.contains(['.', '/', '\\']));
        let spec = match text.parse() {
            Err(_) if looks_like_path => None,
            spec => Some(spec?),
        };
        Ok(Self { text: text.into(), spec })
    }
}

impl Source {
    /// The netlist at this path, even if the path is also a spec. For a circuit that is already in
    /// memory, any name will do, since only [`load`](Self::load) reads the file.
    pub fn netlist(path: &str) -> Self {
        Self { text: path.into(), spec: None }
    }

    /// Parses a netlist that is in memory, within the limits that a file has. Errors give `name` as its path.
    pub fn parse_netlist(name: &str, bytes: &[u8]) -> Result<Circuit, LoadError> {
        admit(bytes).map_err(|error| LoadError::Read { path: name.into(), error })?;
        netlist::parse(bytes).map_err(|error| LoadError::Netlist { path: name.into(), error })
    }

    /// `None` for a netlist.
    pub fn spec(&self) -> Option<&Spec> {
        self.spec.as_ref()
    }

    /// The [warnings](Checks::warnings) about a user's own weights, in a spec or a netlist. The
    /// default weights have none.
    pub fn check_warnings(&self, circuit: &Circuit) -> Vec<String> {
        if self.spec.as_ref().is_some_and(|spec| !spec.has_weights()) {
            return Vec::new();
        }
        Checks::of(circuit).iter().flat_map(Checks::warnings).collect()
    }

    /// Builds or reads the circuit, unless too little memory is available for the estimated work.
    pub fn load(&self, estimate: MemoryEstimate) -> Result<Circuit, LoadError> {
        self.load_if(estimate, &|_| Ok(()))
    }

    /// As [`load`](Self::load), but `admit` may refuse the circuit by its size, before a spec is built.
    pub fn load_if<E: From<LoadError> + From<SpecError>>(
        &self,
        estimate: MemoryEstimate,
        admit: &dyn Fn(&Size) -> Result<(), E>,
    ) -> Result<Circuit, E> {
        let check = |size: &Size, held: u64| {
            admit(size)?;
            let refusal = |error| LoadError::Memory { circuit: self.text.clone(), error };
            Ok(estimate.check(size, held).map_err(refusal)?)
        };
        if let Some(spec) = &self.spec {
            return spec.build_if(|size| check(size, 0));
        }
        let circuit = read_netlist(&self.text)?;
        check(circuit.size(), circuit.size().graph_bytes())?;
        Ok(circuit)
    }
}

fn read_netlist(path: &str) -> Result<Circuit, LoadError> {
    let bytes = read(path).map_err(|error| LoadError::Read { path: path.into(), error })?;
    Source::parse_netlist(path, &bytes)
}

fn read(path: &str) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if path == "-" {
        io::stdin().take(NETLIST_BYTES + 1).read_to_end(&mut bytes)?;
    } else if fs::metadata(path)?.len() > NETLIST_BYTES {
        return Err(too_large());
    } else {
        File::open(path)?.take(NETLIST_BYTES + 1).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn admit(bytes: &[u8]) -> io::Result<()> {
    if bytes.len() as u64 > NETLIST_BYTES {
        return Err(too_large());
    }
    memory::check(MEMORY_PER_NETLIST_BYTE * bytes.len() as u64)
        .map_err(|error| io::Error::new(io::ErrorKind::OutOfMemory, error))
}

fn too_large() -> io::Error {
    let message = format!("it is past the limit of {NETLIST_BYTES} bytes");
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}
