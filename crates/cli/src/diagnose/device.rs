//! `--device`: a program in the place of a chip.

use std::io::Cursor;
use std::process::Command;

use anyhow::{Result, bail};
use fft_circuit::Simulator;
use fft_circuit::vectors::{Format, Reader, Writer};

use super::{Args, observed};
use crate::shared::exchange::{Request, exchange};
use crate::shared::input::Source;
use crate::shared::machine::{Side, Value};

/// The environment variable that holds the size of the transform.
pub(super) const SIZE_VARIABLE: &str = "FFTC_N";

/// Runs the program once on all the inputs, and returns its outputs.
pub(super) fn ask<V: Value>(
    args: &Args,
    command: &str,
    inputs: &[V],
    simulator: &Simulator<V>,
) -> Result<Vec<V>> {
    let (outputs, source) = run(args, command, inputs, simulator)?;
    source.finish();
    let vectors = inputs.len() / simulator.inputs();
    match observed::length_hint(simulator, vectors, outputs.len()) {
        None => Ok(outputs),
        Some(hint) => bail!(
            "the device answered with {} samples, but its input of {} calls for {}; {hint}",
            outputs.len(),
            inputs.len(),
            vectors * simulator.outputs()
        ),
    }
}

/// The same, but the answer may have any length, and the notes on reading it are not printed yet.
pub(super) fn run<V: Value>(
    args: &Args,
    command: &str,
    inputs: &[V],
    simulator: &Simulator<V>,
) -> Result<(Vec<V>, Source<V>)> {
    let mut csv = Writer::new(Vec::new(), Format::Csv, simulator.inputs(), None)?;
    V::store(inputs, |stored| csv.write(stored))?;
    let vectors = inputs.len() / simulator.inputs();
    let wanted = vectors * simulator.outputs();
    let parse = |answer: &[u8], len: usize| -> Result<(Vec<V>, Source<V>)> {
        let options = observed::options(args, len, simulator)?.pad(false);
        let reader =
            Reader::from_read(Cursor::new(answer.to_vec()), "the device's output", &options)?;
        let mut source = Source::new(reader, simulator, Side::Output);
        Ok((source.read_all_quietly()?, source))
    };
    let is_whole = |answer: &[u8]| {
        parse(answer, simulator.outputs()).is_ok_and(|(all, _)| all.len() >= wanted)
    };
    let mut command = shell(command);
    command.env(SIZE_VARIABLE, simulator.points().to_string());
    let answer = exchange(Request {
        command,
        name: "the device",
        input: csv.finish()?,
        limit: args.timeout,
        max_bytes: (1 << 20) + 256 * wanted,
        is_whole: &is_whole,
    })?;

    // Read as single samples, an answer of the wrong length can at least be counted.
    parse(&answer, simulator.outputs())
        .or_else(|error| parse(&answer, 1).ok().filter(|(all, _)| all.len() != wanted).ok_or(error))
}

#[cfg(not(windows))]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", command]);
    shell
}

/// `cmd` does not understand the backslashes with which `Command::arg` escapes quotes. With `/S`,
/// it removes the outer pair of quotes and leaves the rest of the command as it was typed.
#[cfg(windows)]
fn shell(command: &str) -> Command {
    use std::os::windows::process::CommandExt;

    let mut shell = Command::new("cmd");
    shell.args(["/S", "/C"]).raw_arg(format!("\"{command}\""));
    shell
}
