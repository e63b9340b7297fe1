//! `--device`: a program in the place of a chip.
//!
//! Each of its three pipes has a thread, so a program that answers as it reads, or says a lot on
//! standard error, never blocks.

use std::io::{Cursor, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use fft_circuit::Simulator;
use fft_circuit::vectors::{Format, Reader, Writer};
use wait_timeout::ChildExt;

use crate::shared::input::{ReadArgs, Source, for_circuit};
use crate::shared::machine::{Side, Value};

/// Runs the program once on all the inputs, and returns its outputs.
pub(super) fn ask<V: Value>(
    command: &str,
    limit: Duration,
    inputs: &[V],
    simulator: &Simulator<V>,
    read: &ReadArgs,
) -> Result<Vec<V>> {
    let mut csv = Writer::new(Vec::new(), Format::Csv, simulator.inputs(), None)?;
    V::store(inputs, |stored| csv.write(stored))?;
    let vectors = inputs.len() / simulator.inputs();
    let wanted = vectors * simulator.outputs();
    let answer = exchange(command, limit, csv.finish()?, (1 << 20) + 256 * wanted as u64)?;
    ensure!(
        !answer.trim_ascii().is_empty(),
        "the device printed nothing; it should print {wanted} samples"
    );

    let parse = |len: usize| {
        let options = for_circuit(read.options(len).pad(false), simulator, Side::Output);
        Source::new(
            Reader::from_read(Cursor::new(answer.clone()), "the device's output", &options)?,
            simulator,
        )
        .read_all()
    };
    // Read as single samples, an answer of the wrong length can at least be counted.
    let outputs = parse(simulator.outputs())
        .or_else(|error| parse(1).ok().filter(|all| all.len() != wanted).ok_or(error))?;
    ensure!(
        outputs.len() == wanted,
        "the device answered with {} samples, but its input of {} calls for {wanted}",
        outputs.len(),
        inputs.len()
    );
    Ok(outputs)
}

fn exchange(command: &str, limit: Duration, question: Vec<u8>, most: u64) -> Result<Vec<u8>> {
    let deadline = Instant::now() + limit;
    let pipes =
        shell(command).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut device = Device(pipes.context("cannot start the device")?);
    let child = &mut device.0;
    let (mut stdin, stdout, stderr) =
        (child.stdin.take().context("no pipe")?, child.stdout.take(), child.stderr.take());
    // A device that stops reading is judged by its exit status and its answer.
    std::thread::spawn(move || stdin.write_all(&question));
    let (answer, complaints) = (collect(stdout, most + 1, false), collect(stderr, 1 << 16, true));

    let left = || deadline.saturating_duration_since(Instant::now());
    let too_slow = || {
        format!(
            "the device did not finish within the time limit of {} s, and was stopped; --timeout allows more",
            limit.as_secs_f64()
        )
    };
    let answer = answer.recv_timeout(left()).ok().with_context(too_slow)?;
    ensure!(
        answer.len() as u64 <= most,
        "the device printed more than {most} bytes, far more than its outputs need, and was stopped"
    );
    let status = child.wait_timeout(left())?.with_context(too_slow)?;
    if !status.success() {
        let complaints = complaints.recv_timeout(Duration::from_secs(1)).unwrap_or_default();
        let complaints = String::from_utf8_lossy(&complaints);
        let last: Vec<&str> = complaints.lines().rev().take(5).collect();
        bail!(
            "the device failed ({status}){}",
            last.iter().rev().flat_map(|line| ["\n  ", line]).collect::<String>()
        );
    }
    Ok(answer)
}

/// The first `most` bytes of a pipe, once it closes or, unless it is to be `drained`, has given them.
fn collect(
    pipe: Option<impl Read + Send + 'static>,
    most: u64,
    drained: bool,
) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let (mut pipe, mut bytes) = (pipe?, Vec::new());
        pipe.by_ref().take(most).read_to_end(&mut bytes).ok()?;
        if drained {
            std::io::copy(&mut pipe, &mut std::io::sink()).ok()?;
        }
        sender.send(bytes).ok()
    });
    receiver
}

/// A running program, which is stopped, with all that it started, if it is dropped unfinished.
struct Device(Child);

impl Drop for Device {
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::KILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[cfg(unix)]
fn shell(line: &str) -> Command {
    let mut command = Command::new("sh");
    std::os::unix::process::CommandExt::process_group(&mut command, 0).args(["-c", line]);
    command
}

#[cfg(not(unix))]
fn shell(line: &str) -> Command {
    let mut command = Command::new("cmd");
    command.args(["/C", line]);
    command
}
