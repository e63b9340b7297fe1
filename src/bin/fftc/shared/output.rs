//! Where results go: standard output, or a file that is replaced only once it is complete.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fft_circuit::Fault;
use tabwriter::{Alignment, TabWriter};
use tempfile::TempPath;

/// Unbuffered. Nothing replaces a file until [`commit`](Self::commit).
pub(crate) enum Output {
    Stdout,
    File { file: File, path: PathBuf, draft: Option<TempPath> },
}

impl Output {
    /// No path, or `-`, is standard output.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self> {
        match path.filter(|path| *path != Path::new("-")) {
            None => Ok(Self::Stdout),
            Some(path) => {
                Self::file(path).with_context(|| format!("cannot write '{}'", path.display()))
            }
        }
    }

    fn file(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            // A device or a pipe cannot be replaced, only written to.
            return Ok(Self::File { file: File::create(path)?, path: path.into(), draft: None });
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into()); // write through a link
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::metadata(folder)?;
        let (file, draft) = tempfile::Builder::new()
            .prefix(".fftc")
            .make_in(folder, |draft| File::create_new(draft))?
            .into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self::File { file, path, draft: Some(draft) })
    }

    pub(crate) fn commit(mut self) -> Result<()> {
        self.flush()?;
        if let Self::File { path, draft: Some(draft), .. } = self {
            draft
                .persist(&path)
                .map_err(|e| e.error)
                .with_context(|| format!("cannot write '{}'", path.display()))?;
        }
        Ok(())
    }

    fn blame(&self, error: io::Error) -> io::Error {
        io::Error::new(
            error.kind(),
            match self {
                Self::Stdout => format!("cannot write to standard output: {error}"),
                Self::File { path, .. } => format!("cannot write '{}': {error}", path.display()),
            },
        )
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = match self {
            Self::Stdout => io::stdout().write(bytes),
            Self::File { file, .. } => file.write(bytes),
        };
        result.map_err(|error| self.blame(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().map_err(|error| Self::Stdout.blame(error))
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let result = match self {
            Self::Stdout => Err(io::ErrorKind::NotSeekable.into()),
            Self::File { file, .. } => file.seek(to),
        };
        result.map_err(|error| self.blame(error))
    }
}

/// Writes a whole result to a file, or with no path to standard output.
pub(crate) fn write(path: Option<&Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::create(path)?;
    output.write_all(bytes.as_ref())?;
    output.commit()
}

/// Tells the user something on standard error. If that is closed, there is nobody to tell.
pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "note: {text}");
}

/// Faults as `--fault` takes them, with spaces between.
pub(crate) fn names(faults: &[Fault]) -> String {
    faults.iter().map(Fault::to_string).collect::<Vec<String>>().join(" ")
}

/// A path's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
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
