//! `fftc sim`: vectors stream through the circuit, in memory that does not grow with their number.

mod chart;
mod panel;
mod recording;
mod sides;
mod spectrum;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use fft_circuit::arith::AnyArithmetic;
use fft_circuit::campaign::Rig;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::{Chip, Run, Sqnr, TraceTable};
use fft_circuit::waveform::Waveform;
use fft_circuit::{Circuit, Fault, Simulator};

use self::recording::Recording;
use crate::shared::Answer;
use crate::shared::circuit::{CircuitArg, causes, faults_of, report_lost_digits};
use crate::shared::input::{ReadArgs, SOURCES, Source};
use crate::shared::lanes::LanesArg;
use crate::shared::machine::{ArithArg, Side, Value, heading, with_simulator};
use crate::shared::output::{self, Output, Spool, extension, on_stdout};
use crate::shared::plot;
use crate::shared::report::{names, note};
use crate::shared::results::{ResultArgs, Results, Shape, TraceForms};
use crate::shared::work::{ThreadsArg, progress};

/// Samples in one batch: enough to share among threads, and few enough to stay in the cache.
const BATCH: usize = 1 << 17;

/// Run vectors through a circuit, healthy or broken
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc sim fft:4 --input 0,18,-15,3 --trace")]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    #[arg(short, long, value_name = "VECTORS", allow_hyphen_values = true, help = SOURCES)]
    input: String,
    /// Break a unit: s2.add5, s2.add5:stuck=1, s2.mul7:twiddle=3, s2.add5:re3=flip@4; or upset a register: s2.add5.q:re3=flip@4 (repeatable)
    #[arg(long, value_name = "FAULT")]
    fault: Vec<String>,
    #[command(flatten)]
    arith: ArithArg,
    #[command(flatten)]
    lanes: LanesArg,
    /// Print every wire after every step; with --format csv or --json, as a table with every digit
    #[arg(long)]
    trace: bool,
    /// Also write the clock and every wire to this file, for a waveform viewer such as GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// With scale=block, also write each vector's exponent to this file, one on each line
    #[arg(long, value_name = "FILE")]
    exponents: Option<PathBuf>,
    /// Also chart the input and the output, in this .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Samples a second, for the chart's axes [default: what the file says]
    #[arg(long, value_name = "HZ", value_parser = hertz, requires = "plot")]
    rate: Option<f64>,
    /// Chart the phase of the spectrum too
    #[arg(long, requires = "plot")]
    phase: bool,
    /// Chart the magnitude of a spectrum or spectrogram on a linear scale, not in dB
    #[arg(long, requires = "plot")]
    linear: bool,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    pub(crate) threads: ThreadsArg,
    #[command(flatten)]
    read: ReadArgs,
}

fn hertz(text: &str) -> Result<f64> {
    let rate = text.parse::<f64>().ok().filter(|rate| (1e-15..=1e15).contains(rate));
    rate.context("give a number of samples a second, such as 48000 or 2.4e6")
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let trace = if args.trace { args.results.trace_forms()? } else { TraceForms::default() };
    args.results.declare_with(&[
        ("--vcd", args.vcd.as_deref()),
        ("--exponents", args.exponents.as_deref()),
        ("--plot", args.plot.as_deref()),
        on_stdout(trace.text),
    ])?;
    args.plot.as_deref().map(plot::check).transpose()?;
    let is_clocked = trace.text || args.vcd.is_some();
    let estimate = if is_clocked { MemoryEstimate::WAVEFORM } else { MemoryEstimate::SIMULATION };
    let estimate =
        estimate.in_arithmetic(args.arith.or_double()).with_folding(args.lanes.folding());
    // A chart needs a second simulator for a moment, as `f32` does throughout.
    let estimate =
        if args.plot.is_some() { estimate.in_arithmetic(AnyArithmetic::F32) } else { estimate };
    let circuit = args.circuit.load(estimate)?;
    let machine = args.lanes.simulator(&circuit, args.arith.of(&circuit))?;
    // A spec is judged on each of its own inputs instead.
    if args.circuit.spec().is_none() {
        args.circuit.check_digits(&machine)?;
    }
    with_simulator!(machine, simulator => simulate(args, trace, simulator, circuit))?;
    if trace.text && args.results.path().is_some_and(|path| extension(path) == "csv") {
        note(
            "the CSV file has only the outputs; add --format csv to write the trace there instead",
        );
    }
    Ok(Answer::Clear)
}

fn simulate<V: Value>(
    args: &Args,
    trace: TraceForms,
    simulator: &Simulator<V>,
    circuit: Circuit,
) -> Result<()> {
    let causes = causes(&args.fault, &circuit)?;
    if args.exponents.is_some() && !simulator.has_exponents() {
        bail!("--exponents needs block floating point, as in --arith q1.15,scale=block");
    }
    let sqnr = Sqnr::new(&circuit, simulator)?;
    let source = args.read.open(&args.input, simulator)?;
    let rate = args.rate.or(source.rate());
    let record = || Recording::new(&circuit, simulator, rate, !args.fault.is_empty(), args.phase);
    let recording = args.plot.is_some().then(record).transpose()?;
    drop(circuit); // its memory is better spent on the run
    let faults = faults_of(simulator, &causes)?;
    let chip = simulator.inject(&faults)?;
    let bar = progress(source.vectors(), "vectors")?;
    let batch = if trace.text { fft_circuit::limits::SAMPLES as usize } else { BATCH }
        .div_ceil(simulator.inputs());
    if args.vcd.as_ref().is_some_and(|path| path.as_os_str() == "-") {
        bail!("--vcd needs a file, since the outputs go to standard output; use --vcd wave.vcd");
    }
    let mut vcd = args.vcd.as_deref().map(|path| Output::create(Some(path))).transpose()?;
    let mut csv = trace.csv.then(|| Output::create(args.results.path())).transpose()?;
    // In JSON the trace follows the outputs, so it is buffered until they are complete.
    let mut json_trace = trace.json.then(Spool::new);
    let table = match (&mut csv, &mut json_trace) {
        (Some(output), _) => Some(TraceTable::csv(&chip, output as TableOutput)),
        (_, Some(spool)) => Some(TraceTable::json(&chip, spool as TableOutput)),
        _ => None,
    };
    let mut stream = Stream {
        circuit: &args.circuit,
        is_text: args.results.is_text(),
        simulator,
        chip: &chip,
        waveform: vcd.as_mut().map(|file| Waveform::new(&chip, file)).transpose()?,
        table,
        source,
        batch,
        sqnr,
        recording,
        inputs: Vec::new(),
        run: Run::default(),
        vectors: 0,
        exponents: Vec::new(),
    };

    // Nothing is written until the first batch is known to be good.
    let mut more = stream.advance()?;
    if trace.text {
        stream.chip.trace(&stream.inputs, Output::stdout())?;
    }
    let mut heading = heading(simulator);
    if !args.fault.is_empty() {
        heading += &format!("# faults: {}\n", names(&causes));
    }
    let shape = Shape {
        key: "outputs",
        letter: 'y',
        len: simulator.outputs(),
        hex: Side::Output.hex(simulator),
        heading,
    };
    let mut results =
        if trace.csv { Results::discarding(shape) } else { args.results.open::<V>(shape)? };

    let (mut outputs, wants_errors) = (Vec::new(), results.is_for_people());
    let mut errors = stream.rounding_errors(wants_errors)?;
    while more {
        std::mem::swap(&mut outputs, &mut stream.run.outputs);
        bar.set_position(stream.vectors);
        let advance = || Ok((stream.advance()?, stream.rounding_errors(wants_errors)?));
        let (written, advanced) = rayon::join(|| results.write(&outputs, &errors), advance);
        (more, errors) = written.and(advanced)?;
    }
    bar.finish_and_clear();
    results.write(&std::mem::take(&mut stream.run.outputs), &errors)?;
    note_if_too_late(simulator, &faults, stream.vectors)?;
    stream.run.exponents = std::mem::take(&mut stream.exponents);
    let (json, summary) = stream.summary();
    if let Some(path) = &args.exponents {
        output::write(
            Some(path),
            String::from_iter(stream.run.exponents.iter().map(|own| format!("{own}\n"))),
        )?;
    } else if simulator.has_exponents() && !results.has_summary() {
        note(
            "this format has the words without their exponents; add --exponents FILE, or use --json",
        );
    }
    if let Some((path, recording)) = args.plot.as_deref().zip(stream.recording.as_ref()) {
        chart::save(recording, simulator.name(), args, path)?;
    }
    stream.finish()?;
    vcd.into_iter().chain(csv).try_for_each(Output::commit)?;
    if let Some(spool) = json_trace {
        results.attach("trace", spool);
    }
    results.finish(&json, &summary)
}

/// A fault on one tick does nothing if the input ends before the vector that it would strike.
fn note_if_too_late<V: Value>(simulator: &Simulator<V>, faults: &[Fault], sent: u64) -> Result<()> {
    if faults.iter().any(|fault| fault.tick().is_some()) {
        // A rig sends one vector more, to see the fault pass.
        let needed = Rig::new(simulator, faults)?.vectors_needed() as u64 - 1;
        if needed > sent {
            note(format!(
                "a fault's tick was never reached: that takes {needed} vectors, not {sent}"
            ));
        }
    }
    Ok(())
}

type TableOutput<'a> = &'a mut (dyn Write + Send);

struct Stream<'a, V: Value> {
    circuit: &'a CircuitArg,
    /// Whether the outputs are only printed for people.
    is_text: bool,
    simulator: &'a Simulator<V>,
    chip: &'a Chip<'a, V>,
    waveform: Option<Waveform<'a, V, &'a mut Output>>,
    table: Option<TraceTable<'a, V, TableOutput<'a>>>,
    source: Source<V>,
    /// Vectors to read at once.
    batch: usize,
    /// If the arithmetic is coarser than f64.
    sqnr: Option<Sqnr<'a, V>>,
    recording: Option<Recording>,
    inputs: Vec<V>,
    run: Run<V>,
    vectors: u64,
    /// In block floating point, the exponent of every vector so far.
    exponents: Vec<i32>,
}

impl<V: Value> Stream<'_, V> {
    /// Reads and runs the next batch. Returns whether there may be another.
    fn advance(&mut self) -> Result<bool> {
        let count = self.source.read(&mut self.inputs, self.batch)?;
        let resume =
            if self.simulator.lanes().is_some() { Chip::resume_folded } else { Chip::resume };
        resume(self.chip, self.vectors, &self.inputs, &mut self.run)?;
        report_lost_digits(self.circuit.source()?.lost_digits_in_run(
            self.simulator,
            self.chip,
            self.vectors,
            &self.inputs,
            &self.run,
        )?)?;
        if let Some(at) = self.run.first_not_finite().filter(|_| !self.is_text) {
            let len = self.simulator.outputs();
            let (output, vector) = (at % len, self.vectors + (at / len) as u64);
            bail!(
                "a flipped bit makes y{output} of vector {vector} infinite or NaN, which only --format text can show"
            );
        }
        if let Some(waveform) = &mut self.waveform {
            waveform.feed(&self.inputs)?;
        }
        if let Some(table) = &mut self.table {
            table.feed(&self.inputs)?;
        }
        self.exponents.extend(&self.run.exponents);
        let results = self.run.with_exponents();
        if let Some(sqnr) = &mut self.sqnr {
            sqnr.add(&self.inputs, &results)?;
        }
        if let Some(recording) = &mut self.recording {
            recording.add(self.simulator, self.chip, &self.inputs, &results)?;
        }
        self.vectors += count as u64;
        Ok(count == self.batch)
    }

    fn finish(self) -> Result<()> {
        self.source.finish();
        self.table.map_or(Ok(()), TraceTable::finish)?;
        Ok(self.waveform.map_or(Ok(()), Waveform::finish)?)
    }

    /// Those of the last batch, if they are wanted.
    fn rounding_errors(&self, are_wanted: bool) -> Result<Vec<f64>> {
        if !are_wanted {
            return Ok(Vec::new());
        }
        let earlier = self.vectors - (self.inputs.len() / self.simulator.inputs()) as u64;
        Ok(self.chip.rounding_errors(earlier, &self.inputs)?)
    }

    fn summary(&self) -> (serde_json::Value, String) {
        let (run, simulator) = (&self.run, self.simulator);
        let sqnr = self.sqnr.as_ref().map(Sqnr::decibels);
        let mut text = format!("# vectors: {}, cycles: {}\n", self.vectors, run.cycles);
        if simulator.has_exponents() {
            text += &format!("# exponents: {}\n", names(&run.exponents));
        }
        if let Some(sqnr) = sqnr {
            let ratio = if sqnr == f64::INFINITY {
                "no noise at all".into()
            } else {
                format!("{sqnr:.1} dB")
            };
            text += &format!("# signal to quantisation noise against f64: {ratio}\n");
        }
        match run.first_overflow {
            _ if run.overflows == 0 => {}
            Some(unit) => text += &format!("# overflows: {}, the first in {unit}\n", run.overflows),
            None => text += &format!("# overflows: {}\n", run.overflows),
        }
        (run.to_json(simulator, sqnr), text)
    }
}
