//! The formats that vectors are written in, and the extensions that name them.

use std::path::Path;

use super::error::{Error, Result};

/// A format that a [`Writer`](super::Writer) writes and a [`Reader`](super::Reader) reads back.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One sample a row, under the header `re,im`, or `value` for integers.
    Csv,
    /// A bare list of vectors on one line; a sample is `[re, im]` or an integer.
    Json,
    /// A NumPy array of shape (vectors, samples).
    Npy,
    /// One sample a row, as Verilog's `$readmemh` reads it.
    Hex,
}

impl Format {
    /// The format that the extension of `path` names, in any letter case.
    pub fn from_path(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "csv" | "txt" => Ok(Self::Csv),
            "json" => Ok(Self::Json),
            "npy" => Ok(Self::Npy),
            "hex" => Ok(Self::Hex),
            _ => Err(Error::new("vectors are written as .csv, .txt, .json, .npy or .hex")
                .in_file(&path.display().to_string())),
        }
    }
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
