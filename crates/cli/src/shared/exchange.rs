//! Running a program once: bytes in, bytes out, within a time limit.
//!
//! Each of its three pipes has a thread, so a program that answers as it reads, or says a lot on
//! standard error, never blocks.

use std::io::{Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use super::interrupt;

/// So much of the end of standard error is kept, and so many of its lines are shown.
const KEPT_BYTES: usize = 1 << 16;
const SHOWN_LINES: usize = 5;
const SHOWN_COLUMNS: usize = 400;
/// How often to look whether the program has ended.
const POLL: Duration = Duration::from_millis(2);
/// A child in the background may hold the pipes open for good. So once the program itself has
/// ended, a whole answer is taken when nothing has been added for this long.
const QUIET: Duration = Duration::from_millis(250);

/// One run of a program.
pub(crate) struct Request<'a> {
    pub(crate) command: Command,
    /// What messages call it, such as "the device".
    pub(crate) name: &'a str,
    pub(crate) input: Vec<u8>,
    pub(crate) limit: Duration,
    /// The most that it may print.
    pub(crate) max_bytes: usize,
    /// Whether what it has printed is a whole answer.
    pub(crate) is_whole: &'a dyn Fn(&[u8]) -> bool,
}

/// Parses a time limit.
pub(crate) fn seconds(text: &str) -> Result<Duration> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e6);
    seconds
        .map(Duration::from_secs_f64)
        .context("give a number of seconds above 0, up to a million")
}

/// What the program prints on standard output.
pub(crate) fn exchange(request: Request) -> Result<Vec<u8>> {
    let Request { command, name, input, limit, max_bytes, is_whole } = request;
    let deadline = Instant::now() + limit;
    let mut device =
        Device::start(command, input).with_context(|| format!("cannot start {name}"))?;
    let status = loop {
        device.listen();
        ensure!(
            device.answer.len() <= max_bytes,
            "{name} printed more than {max_bytes} bytes, far more than its outputs need, and was stopped"
        );
        let is_late = Instant::now() >= deadline;
        match device.status()? {
            Some(status) if is_late || device.has_finished(status, is_whole) => break status,
            None if is_late => bail!(
                "{name} did not finish within the time limit of {} s, and was stopped; --timeout allows more{}",
                limit.as_secs_f64(),
                device.last_lines()
            ),
            _ => {}
        }
    };
    ensure!(status.success(), "{name} failed ({status}){}", device.last_lines());
    ensure!(
        !device.answer.trim_ascii().is_empty(),
        "{name} printed nothing on standard output{}",
        device.last_lines()
    );
    Ok(std::mem::take(&mut device.answer))
}

/// A running program. When this is dropped it is stopped, with all that it started.
struct Device {
    child: Child,
    printed: Receiver<Printed>,
    pipes_are_open: bool,
    answer: Vec<u8>,
    complaints: Vec<u8>,
    /// When it ended, or last added to its answer after that.
    quiet_since: Option<Instant>,
}

enum Printed {
    Answer(Vec<u8>),
    Complaint(Vec<u8>),
}

impl Device {
    fn start(mut command: Command, question: Vec<u8>) -> Result<Self> {
        interrupt::watch();
        #[cfg(unix)]
        super::children::prepare();
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn()?;

        let (sender, printed) = mpsc::sync_channel(16);
        let (stdin, stdout, stderr) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (answer, complaints) = (Vec::new(), Vec::new());
        // If a thread cannot start, dropping this stops the child.
        let device =
            Self { child, printed, pipes_are_open: true, answer, complaints, quiet_since: None };
        forward(stdout, Printed::Answer, sender.clone())?;
        forward(stderr, Printed::Complaint, sender)?;
        // A device that stops reading is judged by its exit status and its answer.
        in_background(move || drop(stdin.map(|mut stdin| stdin.write_all(&question))))?;
        Ok(device)
    }

    /// Takes in the next piece that it prints, if one comes soon.
    fn listen(&mut self) {
        match self.printed.recv_timeout(POLL) {
            Ok(Printed::Answer(bytes)) => {
                self.answer.extend(bytes);
                self.quiet_since = None;
            }
            Ok(Printed::Complaint(bytes)) => {
                self.complaints.extend(bytes);
                self.complaints.drain(..self.complaints.len().saturating_sub(KEPT_BYTES));
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if self.pipes_are_open => {
                self.pipes_are_open = false;
            }
            Err(RecvTimeoutError::Disconnected) => std::thread::sleep(POLL),
        }
    }

    fn status(&mut self) -> Result<Option<ExitStatus>> {
        let status = self.child.try_wait()?;
        if status.is_some() {
            self.quiet_since.get_or_insert_with(Instant::now);
        }
        Ok(status)
    }

    /// Whether a program that has ended has nothing more to say. If it succeeded, the rest of its
    /// answer may yet come from the background.
    fn has_finished(&mut self, status: ExitStatus, is_whole: &dyn Fn(&[u8]) -> bool) -> bool {
        let is_quiet = self.quiet_since.take_if(|since| since.elapsed() >= QUIET).is_some();
        !self.pipes_are_open || (is_quiet && (!status.success() || is_whole(&self.answer)))
    }

    fn last_lines(&self) -> String {
        let complaints = String::from_utf8_lossy(&self.complaints);
        let last: Vec<&str> = complaints.lines().rev().take(SHOWN_LINES).collect();
        let shown = |line: &&str| match line.char_indices().nth_back(SHOWN_COLUMNS) {
            Some((start, _)) => format!("\n  …{}", &line[start..]),
            None => format!("\n  {line}"),
        };
        last.iter().rev().map(shown).collect()
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        #[cfg(unix)]
        super::children::stop_all();
        // Where the system lists no processes, the program itself can still be stopped.
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill().and_then(|()| self.child.wait());
        }
    }
}

/// Sends on what comes out of a pipe, until it closes or nobody listens.
fn forward(
    pipe: Option<impl Read + Send + 'static>,
    label: fn(Vec<u8>) -> Printed,
    sender: SyncSender<Printed>,
) -> Result<()> {
    let Some(mut pipe) = pipe else { return Ok(()) };
    in_background(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = pipe.read(&mut buffer) {
            if sender.send(label(buffer[..count].to_vec())).is_err() {
                break;
            }
        }
    })
}

fn in_background(work: impl FnOnce() + Send + 'static) -> Result<()> {
    std::thread::Builder::new().spawn(work).context("the system has no room for another thread")?;
    Ok(())
}
