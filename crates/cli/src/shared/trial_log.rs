//! `-o` of `campaign` and `upset`: one CSV row for each trial, with the command that repeats it.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::command_line::CommandLine;
use super::output::{Output, extension};

pub(crate) struct TrialLog(csv::Writer<Output>);

impl TrialLog {
    /// `None` if there is no path.
    pub(crate) fn create(path: Option<&Path>, columns: &[&str]) -> Result<Option<Self>> {
        let Some(path) = path else { return Ok(None) };
        ensure!(
            matches!(extension(path).as_str(), "csv" | "txt" | ""),
            "the trials are written as CSV; name a file that ends in .csv"
        );
        let mut csv = csv::Writer::from_writer(Output::create(Some(path))?);
        csv.write_record(columns.iter().chain(&["replay"]))?;
        Ok(Some(Self(csv)))
    }

    pub(crate) fn write(&mut self, row: impl Serialize, replay: &CommandLine) -> Result<()> {
        Ok(self.0.serialize((row, replay.to_string()))?)
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.0.into_inner().map_err(|error| error.into_error())?.commit()
    }
}
