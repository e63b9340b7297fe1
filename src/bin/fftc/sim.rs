//! `fftc sim`: vectors stream through the circuit, in memory that does not grow with their number.

use std::path::PathBuf;

use anyhow::{Result, bail};
use fft_circuit::arith::{AnyArithmetic, F64};
use fft_circuit::sim::{Chip, Run};
use fft_circuit::waveform::Waveform;
use fft_circuit::{Complex64, Fault, Simulator};
use serde_json::{Map, json};

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::input::{ReadArgs, SOURCES, Source};
use crate::shared::machine::{ArithArg, Machine, Side, Value, heading, with_simulator};
use crate::shared::output::{Output, names};
use crate::shared::results::{ResultArgs, Shape};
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
    /// Break a unit: s2.add5, s2.add5:stuck=1, s2.mul7:twiddle=3, s2.add5:re3=flip@4 (repeatable)
    #[arg(long, value_name = "FAULT")]
    fault: Vec<Fault>,
    #[command(flatten)]
    arith: ArithArg,
    /// Print every wire after every step
    #[arg(long, conflicts_with_all = ["json", "format"])]
    trace: bool,
    /// Also write the clock and every wire to this file, for a waveform viewer such as GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    threads: ThreadsArg,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    args.threads.apply()?;
    let circuit = args.circuit.load()?;
    let machine = Machine::new(&circuit, args.arith.arith)?;
    let rounds = matches!(args.arith.arith, AnyArithmetic::F32 | AnyArithmetic::Fixed(_));
    let reference = rounds.then(|| Simulator::new(&circuit, &F64)).transpose()?;
    drop(circuit);
    with_simulator!(machine, simulator => simulate(args, simulator, reference))?;
    Ok(Answer::Clear)
}

fn simulate<V: Value>(
    args: &Args,
    simulator: &Simulator<V>,
    reference: Option<Simulator<Complex64>>,
) -> Result<()> {
    let chip = simulator.inject(&args.fault)?;
    let source = args.read.open(&args.input, simulator, Side::Input)?;
    let bar = progress(source.vectors(), "vectors")?;
    let batch = if args.trace { fft_circuit::limits::SAMPLES as usize } else { BATCH }
        .div_ceil(simulator.inputs());
    if args.vcd.as_ref().is_some_and(|path| path.as_os_str() == "-") {
        bail!("--vcd needs a file, since the outputs go to standard output; use --vcd wave.vcd");
    }
    let mut vcd = args.vcd.as_deref().map(|path| Output::create(Some(path))).transpose()?;
    let mut stream = Stream {
        simulator,
        chip: &chip,
        waveform: vcd.as_mut().map(|file| Waveform::new(&chip, file)).transpose()?,
        source,
        batch,
        reference,
        inputs: Vec::new(),
        run: Run::default(),
        vectors: 0,
        signal: 0.0,
        noise: 0.0,
    };

    // Nothing is written until the first batch is known to be good.
    let mut more = stream.advance()?;
    if args.trace {
        stream.chip.trace(&stream.inputs, Output::Stdout)?;
    }
    let mut heading = heading(simulator);
    if !args.fault.is_empty() {
        heading += &format!("# faults: {}\n", names(&args.fault));
    }
    let shape = Shape {
        key: "outputs",
        letter: 'y',
        len: simulator.outputs(),
        hex: Side::Output.hex(simulator),
        heading,
    };
    let mut results = args.results.open::<V>(shape)?;

    let mut outputs = Vec::new();
    while more {
        std::mem::swap(&mut outputs, &mut stream.run.outputs);
        bar.set_position(stream.vectors);
        let (written, advanced) = rayon::join(|| results.write(&outputs), || stream.advance());
        more = written.and(advanced)?;
    }
    bar.finish_and_clear();
    results.write(&stream.run.outputs)?;
    let (keys, summary) = stream.summary();
    stream.finish()?;
    vcd.map(Output::commit).transpose()?;
    results.finish(&keys, &summary)
}

struct Stream<'a, V: Value> {
    simulator: &'a Simulator<V>,
    chip: &'a Chip<'a, V>,
    waveform: Option<Waveform<'a, V, &'a mut Output>>,
    source: Source<V>,
    /// Vectors to read at once.
    batch: usize,
    /// The healthy circuit in f64, if the arithmetic is a coarser one.
    reference: Option<Simulator<Complex64>>,
    inputs: Vec<V>,
    run: Run<V>,
    vectors: u64,
    signal: f64,
    noise: f64,
}

impl<V: Value> Stream<'_, V> {
    /// Reads and runs the next batch. Returns whether there may be another.
    fn advance(&mut self) -> Result<bool> {
        let count = self.source.read(&mut self.inputs, self.batch)?;
        self.chip.resume(self.vectors, &self.inputs, &mut self.run)?;
        self.check_finite()?;
        if let Some(waveform) = &mut self.waveform {
            waveform.feed(&self.inputs)?;
        }
        self.measure_noise()?;
        self.vectors += count as u64;
        Ok(count == self.batch)
    }

    fn finish(self) -> Result<()> {
        self.source.finish();
        Ok(self.waveform.map_or(Ok(()), Waveform::finish)?)
    }

    fn check_finite(&self) -> Result<()> {
        let (outputs, len) =
            (V::complex(&self.run.outputs).unwrap_or_default(), self.simulator.outputs());
        // A fold with no early exit is one that the compiler can vectorise.
        if !outputs.iter().fold(true, |all, y| all & y.re.is_finite() & y.im.is_finite()) {
            let at = outputs.iter().take_while(|y| y.is_finite()).count();
            let (k, vector) = (at % len, self.vectors + (at / len) as u64);
            bail!(
                "output y{k} of vector {vector} is not finite: it overflows {}; scale the input down",
                self.simulator.arithmetic()
            );
        }
        Ok(())
    }

    /// The reference gets the rounded inputs, so that only the circuit's own noise is counted.
    fn measure_noise(&mut self) -> Result<()> {
        let Some((reference, outputs)) = self.reference.as_ref().zip(V::complex(&self.run.outputs))
        else {
            return Ok(());
        };
        let rounded = self.simulator.quantise(&self.inputs)?;
        let ideal = reference.run(V::complex(&rounded).unwrap_or_default())?.outputs;
        for (y, ideal) in outputs.iter().zip(ideal) {
            self.signal += ideal.norm_sqr();
            self.noise += (y / self.simulator.scale() - ideal).norm_sqr();
        }
        Ok(())
    }

    fn summary(&self) -> (Map<String, serde_json::Value>, String) {
        let (run, simulator) = (&self.run, self.simulator);
        let sqnr = 10.0 * (self.signal / self.noise).log10();
        let mut text = format!("# vectors: {}, cycles: {}\n", self.vectors, run.cycles);
        if self.reference.is_some() {
            let ratio =
                if self.noise == 0.0 { "no noise at all".into() } else { format!("{sqnr:.1} dB") };
            text += &format!("# signal to quantisation noise against f64: {ratio}\n");
        }
        match run.first_overflow {
            _ if run.overflows == 0 => {}
            Some(unit) => text += &format!("# overflows: {}, the first in {unit}\n", run.overflows),
            None => text += &format!("# overflows: {}\n", run.overflows),
        }
        let keys = [
            ("cycles", json!(run.cycles)),
            ("scale", json!(simulator.scale())),
            ("overflows", json!(run.overflows)),
            ("first_overflow", json!(run.first_overflow.map(|unit| unit.to_string()))),
            ("sqnr_db", json!(sqnr)),
            ("circuit", json!(simulator.name())),
            ("arithmetic", json!(simulator.arithmetic())),
        ];
        (keys.into_iter().map(|(key, value)| (key.into(), value)).collect(), text)
    }
}
