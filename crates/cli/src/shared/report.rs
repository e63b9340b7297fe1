//! Text for people: notes, tables, and a report that can also be JSON.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::Result;
use tabwriter::{Alignment, TabWriter};

use super::output::{Declaration, declare, extension, on_stdout, write};

/// Tells the user something on standard error, once. If that is closed, there is nobody to tell.
pub(crate) fn note(text: impl Display) {
    static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if TOLD.lock().is_ok_and(|mut told| told.insert(text.to_string())) {
        let _ = writeln!(io::stderr(), "note: {text}");
    }
}

/// Faults or causes as `--fault` takes them, with spaces between.
pub(crate) fn names(faults: &[impl ToString]) -> String {
    faults.iter().map(ToString::to_string).collect::<Vec<String>>().join(" ")
}

/// Lines up tab-separated cells, each of which must end in a tab.
pub(crate) fn table(rows: &str, alignment: Alignment) -> Result<String> {
    let mut table = TabWriter::new(Vec::new()).alignment(alignment);
    table.write_all(rows.as_bytes())?;
    let text = String::from_utf8(table.into_inner()?)?;
    Ok(text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
}

/// `-o` and `--json`, for a command whose result is a report.
#[derive(clap::Args)]
pub(crate) struct ReportArgs {
    /// Write the result to this file: as JSON if it ends in .json
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON value and nothing else
    #[arg(long)]
    json: bool,
}

impl ReportArgs {
    /// [Declares](declare) the report's destination, with those of the command's other results.
    pub(crate) fn declare_with(&self, others: &[Declaration]) -> Result<()> {
        let own = [on_stdout(self.output.is_none()), ("-o", self.output.as_deref())];
        declare(&[&own, others].concat())
    }

    /// Whether [`write`](Self::write) will ask for the JSON.
    pub(crate) fn is_json(&self) -> bool {
        self.json || self.output.as_deref().is_some_and(|path| extension(path) == "json")
    }

    pub(crate) fn write(
        &self,
        json: impl FnOnce() -> serde_json::Value,
        text: impl FnOnce() -> Result<String>,
    ) -> Result<()> {
        let path = self.output.as_deref();
        match path.map(extension).as_deref() {
            Some("json") => write(path, format!("{}\n", json())),
            None | Some("" | "txt" | "log" | "out") => {
                write(path, if self.json { format!("{}\n", json()) } else { text()? })
            }
            Some(other) => {
                anyhow::bail!("this report cannot be written as .{other}; use .txt or .json")
            }
        }
    }
}
