//! `FILE.py:FUNCTION`: a Python function, which runs in a process of its own.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fft_circuit::limits;
use fft_circuit::trace::{Function, RECORDER};

use serde_json::json;

use super::exchange::{Request, exchange};

/// The environment variable that names the interpreter.
const INTERPRETER_VARIABLE: &str = "FFTC_PYTHON";
const LOADER: &str = include_str!("loader.py");
/// The recorder enforces the time limit and names the line. Python is stopped this much later.
const GRACE: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub(crate) struct PythonFunction {
    pub(crate) file: PathBuf,
    name: String,
}

impl FromStr for PythonFunction {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
        let parts = text
            .rsplit_once(':')
            .filter(|(file, name)| !file.is_empty() && !name.is_empty() && is_name(name));
        let (file, name) =
            parts.context("give a file and a function in it, such as mine.py:fft")?;
        Ok(Self { file: file.into(), name: name.into() })
    }
}

impl fmt::Display for PythonFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file.display(), self.name)
    }
}

impl PythonFunction {
    /// Each request starts Python again, so no state carries over from one to the next.
    pub(crate) fn open(&self, timeout: Duration) -> Result<Function<'_>> {
        ensure!(self.file.is_file(), "there is no file {}", self.file.display());
        let interpreter = interpreter()?;
        let ask = move |request: &str| -> Result<String> {
            let mut command = Command::new(&interpreter);
            command.args(["-c", LOADER]).arg(&self.file).arg(&self.name);
            let reply = exchange(Request {
                command,
                name: "Python",
                input: format!("{}\n{request}", json!(RECORDER)).into(),
                limit: timeout + GRACE,
                max_bytes: limits::NETLIST_BYTES as usize,
                is_whole: &|reply| serde_json::from_slice::<serde_json::Value>(reply).is_ok(),
            })?;
            Ok(String::from_utf8(reply)?)
        };
        Ok(Function::new(
            move |request| ask(request).map_err(|error| format!("{error:#}")),
            timeout,
        ))
    }
}

/// The interpreter's own path. A launcher such as pyenv's would take longer than most requests.
fn interpreter() -> Result<OsString> {
    let path_of = |name: &OsStr| {
        let script = "import os, sys; sys.stdout.buffer.write(os.fsencode(sys.executable)); sys.exit(sys.version_info < (3, 10))";
        let output = Command::new(name).args(["-c", script]).stdin(Stdio::null()).output().ok()?;
        let path = String::from_utf8(output.stdout).ok().filter(|path| !path.is_empty());
        output.status.success().then(|| path.map_or(name.into(), OsString::from))
    };
    match std::env::var_os(INTERPRETER_VARIABLE) {
        Some(named) => path_of(&named).with_context(|| format!("{INTERPRETER_VARIABLE} is {}, which does not run as Python 3.10 or later", named.display())),
        None => ["python3", "python"].map(OsStr::new).into_iter().find_map(path_of).with_context(|| {
            format!("neither python3 nor python runs as Python 3.10 or later; install one, or name it in {INTERPRETER_VARIABLE}")
        }),
    }
}
