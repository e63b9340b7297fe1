//! `campaign -o`: one CSV row for each trial.

use std::path::Path;

use anyhow::{Result, ensure};
use fft_circuit::campaign::{Setting, Trial};

use crate::shared::output::{Output, extension};
use crate::shared::report::names;

const COLUMNS: [&str; 14] = [
    "model",
    "faults",
    "snr",
    "probes",
    "trial",
    "injected",
    "noise",
    "probes_sent",
    "verdict",
    "found",
    "outcome",
    "rank",
    "resolution",
    "replay",
];

/// The words that all trials' `fftc diagnose` commands start with.
pub(super) struct Replay(Vec<String>);

impl Replay {
    pub(super) fn new(
        circuit: &str,
        arithmetic: String,
        max_faults: usize,
        input: Option<&str>,
        others: Vec<String>,
    ) -> Self {
        let mut words: Vec<String> =
            ["fftc", "diagnose", circuit, "--arith", &arithmetic].map(String::from).into();
        words.extend(["--max-faults".into(), max_faults.to_string()]);
        words.extend(
            input.into_iter().flat_map(|source| ["--input", source, "--once"]).map(String::from),
        );
        words.extend(others);
        Self(words)
    }

    fn of(&self, setting: &Setting, trial: &Trial) -> Result<String> {
        let mut words = self.0.clone();
        let mut option = |name: &str, value: String| words.extend([name.into(), value]);
        trial.causes.iter().for_each(|fault| option("--inject", fault.to_string()));
        if trial.causes.is_empty() {
            option("--inject", "random:0".into());
        }
        if let Some(probes) = setting.probes {
            option("--probes", probes.to_string());
        }
        if trial.noise > 0.0 {
            option("--noise", trial.noise.to_string());
            option("--trial", trial.number.to_string());
        }
        Ok(shlex::try_join(words.iter().map(String::as_str))?)
    }
}

pub(super) struct Log {
    csv: csv::Writer<Output>,
    replay: Replay,
}

impl Log {
    pub(super) fn create(path: &Path, replay: Replay) -> Result<Self> {
        ensure!(
            matches!(extension(path).as_str(), "csv" | "txt" | ""),
            "the trials are written as CSV; name a file that ends in .csv"
        );
        let mut csv = csv::Writer::from_writer(Output::create(Some(path))?);
        csv.write_record(COLUMNS)?;
        Ok(Self { csv, replay })
    }

    pub(super) fn write(&mut self, setting: &Setting, trial: &Trial) -> Result<()> {
        let diagnosis = &trial.diagnosis;
        let settings = (setting.model.to_string(), setting.faults, setting.snr, setting.probes);
        let truth = (trial.number, names(&trial.causes), trial.noise);
        let causes: Vec<_> = diagnosis.causes.iter().map(|finding| &finding.cause).collect();
        let found = if causes.is_empty() { names(&diagnosis.faults) } else { names(&causes) };
        let verdict = (diagnosis.probes, diagnosis.verdict.to_string(), found);
        let score = (trial.outcome.to_string(), trial.rank(), trial.resolution());
        Ok(self.csv.serialize((
            settings,
            truth,
            verdict,
            score,
            self.replay.of(setting, trial)?,
        ))?)
    }

    pub(super) fn finish(self) -> Result<()> {
        self.csv.into_inner().map_err(|error| error.into_error())?.commit()
    }
}
