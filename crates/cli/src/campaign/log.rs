//! `campaign -o`: one CSV row for each trial.

use std::path::Path;

use anyhow::{Result, ensure};
use fft_circuit::campaign::{Setting, Trial};

use crate::shared::command_line::CommandLine;
use crate::shared::output::{Output, extension};

/// The command that repeats one trial. `shared` has the options that all trials have.
fn replay(shared: &CommandLine, setting: &Setting, trial: &Trial) -> CommandLine {
    let mut line = shared.clone().options("inject", &trial.causes);
    if trial.causes.is_empty() {
        line = line.option("inject", "random:0");
    }
    line = line.options("probes", setting.probes);
    if trial.noise > 0.0 {
        line = line.option("noise", trial.noise).option("trial", trial.number);
    }
    line
}

pub(super) struct Log {
    csv: csv::Writer<Output>,
    replay: CommandLine,
}

impl Log {
    pub(super) fn create(path: &Path, replay: CommandLine) -> Result<Self> {
        ensure!(
            matches!(extension(path).as_str(), "csv" | "txt" | ""),
            "the trials are written as CSV; name a file that ends in .csv"
        );
        let mut csv = csv::Writer::from_writer(Output::create(Some(path))?);
        csv.write_record(Trial::COLUMNS.iter().chain(&["replay"]))?;
        Ok(Self { csv, replay })
    }

    pub(super) fn write(&mut self, setting: &Setting, trial: &Trial) -> Result<()> {
        let replay = replay(&self.replay, setting, trial).to_string();
        Ok(self.csv.serialize((trial.row(setting), replay))?)
    }

    pub(super) fn finish(self) -> Result<()> {
        self.csv.into_inner().map_err(|error| error.into_error())?.commit()
    }
}
