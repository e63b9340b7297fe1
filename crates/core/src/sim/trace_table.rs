//! The value on every wire with every digit, as a table for programs.

use std::io::{self, BufWriter, Write};

use super::chip::{Chip, whole_vectors};
use super::engine::Engine;
use super::run::SimError;
use crate::arith::{Overflows, Sample};
use crate::circuit::Stage;
use crate::number::exact_real;

/// Writes a row for each vector and wire, in memory that does not grow with the number of vectors.
///
/// The columns are `vector`, `tick`, `stage`, `wire`, and then `re` and `im`, or `value` modulo M.
/// A vector's rows are its inputs, the wires of each stage in turn, and its outputs. A folded chip
/// has the same rows, with the ticks of its own schedule.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Simulator, arith::Modular, sim::TraceTable};
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:2")?, &"mod:17".parse::<Modular>()?)?;
/// let (chip, mut csv) = (simulator.healthy(), Vec::new());
/// let mut table = TraceTable::csv(&chip, &mut csv);
/// table.feed(&[1, 2])?;
/// table.finish()?;
/// assert!(String::from_utf8(csv)?.lines().any(|row| row == "0,1,1,s1.add1,16"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct TraceTable<'a, V, W: Write> {
    engine: Engine<'a, V>,
    out: BufWriter<W>,
    is_json: bool,
    has_rows: bool,
    vectors: u64,
}

impl<'a, V: Sample, W: Write> TraceTable<'a, V, W> {
    /// CSV with a header. Nothing is written before the first vector is fed.
    pub fn csv(chip: &'a Chip<'a, V>, out: W) -> Self {
        let (engine, out) = (chip.engine(), BufWriter::with_capacity(1 << 16, out));
        Self { engine, out, is_json: false, has_rows: false, vectors: 0 }
    }

    /// A JSON list with an object for each row. A part that is not finite is `null`.
    pub fn json(chip: &'a Chip<'a, V>, out: W) -> Self {
        Self { is_json: true, ..Self::csv(chip, out) }
    }

    /// Runs the next whole vectors of the stream, and writes their rows.
    pub fn feed(&mut self, inputs: &[V]) -> Result<(), SimError> {
        let engine = self.engine;
        let (program, timing) = (engine.program, engine.program.timing());
        whole_vectors(inputs, program.inputs())?;
        let (mut nets, mut outputs) = (Vec::new(), vec![V::default(); program.outputs().len()]);
        for input in inputs.chunks(program.inputs()) {
            engine.evaluate(self.vectors, input, &mut nets)?;
            engine.unload(self.vectors, &nets, &mut outputs, &mut Overflows::default());
            for net in program.nets() {
                let (tick, stage) = (timing.tick(self.vectors, net), program.place(net).stage);
                let value = engine.datapath.shown((net, nets[net as usize]));
                self.row(tick, stage, &program.net_name(net), value)?;
            }
            for (k, &value) in outputs.iter().enumerate() {
                let tick = timing.output_tick(self.vectors, k);
                self.row(tick, Stage(program.stages()), &format!("y{k}"), value)?;
            }
            self.vectors += 1;
        }
        Ok(())
    }

    /// Completes and flushes the table. JSON ends with no line break, so that it can be part of a
    /// larger value.
    pub fn finish(mut self) -> io::Result<()> {
        if !self.has_rows {
            self.start()?;
        }
        if self.is_json {
            self.out.write_all(b"]")?;
        }
        self.out.flush()
    }

    fn start(&mut self) -> io::Result<()> {
        self.has_rows = true;
        if self.is_json {
            return self.out.write_all(b"[");
        }
        let value = if V::as_complex(&[]).is_some() { "re,im" } else { "value" };
        writeln!(self.out, "vector,tick,stage,wire,{value}")
    }

    /// The name of a wire has no character that CSV or JSON would have to escape.
    fn row(&mut self, tick: u64, Stage(stage): Stage, wire: &str, value: V) -> io::Result<()> {
        if !self.has_rows {
            self.start()?;
        } else if self.is_json {
            self.out.write_all(b",")?;
        }
        let (vector, is_json, out) = (self.vectors, self.is_json, &mut self.out);
        let part = |x: f64| if is_json && !x.is_finite() { "null".into() } else { exact_real(x) };
        let value = match (V::as_complex(&[value]), is_json) {
            (Some(&[z]), false) => format!("{},{}", part(z.re), part(z.im)),
            (Some(&[z]), true) => format!(r#""re":{},"im":{}"#, part(z.re), part(z.im)),
            (_, false) => format!("{value:?}"),
            (_, true) => format!(r#""value":{value:?}"#),
        };
        if is_json {
            write!(
                out,
                r#"{{"vector":{vector},"tick":{tick},"stage":{stage},"wire":"{wire}",{value}}}"#
            )
        } else {
            writeln!(out, "{vector},{tick},{stage},{wire},{value}")
        }
    }
}

impl<V, W: Write> std::fmt::Debug for TraceTable<'_, V, W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "TraceTable({}, {} vectors)", self.engine.program.name(), self.vectors)
    }
}
