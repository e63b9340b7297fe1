//! Reading vectors for a circuit, and the options that settle how.

use anyhow::Result;
use fft_circuit::Simulator;
use fft_circuit::build::Spec;
use fft_circuit::circuit::Constant;
use fft_circuit::vectors::{Channel, Decimal, Layout, Options, Reader};

use super::machine::{Side, Value};
use super::output::note;

#[derive(clap::Args)]
pub(crate) struct ReadArgs {
    /// The seed of everything random
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Fill a short last vector with zeros
    #[arg(long, help_heading = HEADING)]
    pad: bool,
    /// The column that holds the samples, by name or from 1; or two, as RE,IM
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    column: Option<String>,
    /// Whether each row is one of the samples, one of the vectors, or joined to the next
    #[arg(long, value_name = "samples|vectors|joined", help_heading = HEADING)]
    rows: Option<Layout>,
    /// The decimal mark
    #[arg(long, value_name = "point|comma", help_heading = HEADING)]
    decimal: Option<Decimal>,
    /// The channel of a WAV file; iq makes two into one complex signal
    #[arg(long, value_name = "left|right|N|iq", help_heading = HEADING)]
    channel: Option<Channel>,
}

const HEADING: &str = "Reading vectors";

/// The help text of `--input`.
pub(crate) const SOURCES: &str = "A file, - for standard input, a list such as 0,2,3,-1, or impulse[:K], ones, ramp, tone:K, random[:COUNT]";

impl ReadArgs {
    /// These options, as they would be typed.
    pub(crate) fn words(&self) -> Vec<String> {
        let name = |choice: &dyn std::fmt::Debug| format!("{choice:?}").to_lowercase();
        let channel = |channel| match channel {
            Channel::Number(number) => number.to_string(),
            other => name(&other),
        };
        let options = [
            ("--seed", Some(self.seed.to_string())),
            ("--column", self.column.clone()),
            ("--rows", self.rows.map(|rows| name(&rows))),
            ("--decimal", self.decimal.map(|mark| name(&mark))),
            ("--channel", self.channel.map(channel)),
        ];
        let given = options.into_iter().filter_map(|(option, value)| Some([option.into(), value?]));
        given.flatten().chain(self.pad.then(|| "--pad".into())).collect()
    }

    /// The options for vectors of `len` samples, whatever they are for.
    pub(crate) fn options(&self, len: usize) -> Options {
        let mut options = Options::new(len).seed(self.seed).pad(self.pad);
        options = self.column.iter().fold(options, Options::column);
        options = self.rows.into_iter().fold(options, Options::layout);
        options = self.decimal.into_iter().fold(options, Options::decimal);
        self.channel.into_iter().fold(options, Options::channel)
    }

    pub(crate) fn open<V: Value>(
        &self,
        source: &str,
        simulator: &Simulator<V>,
        side: Side,
    ) -> Result<Source<V>> {
        let options = for_circuit(self.options(side.len(simulator)), simulator, side);
        Ok(Source::new(Reader::open(source, &options)?, simulator))
    }

    /// All the vectors of a source, one after another.
    pub(crate) fn read_all<V: Value>(
        &self,
        source: &str,
        simulator: &Simulator<V>,
        side: Side,
    ) -> Result<Vec<V>> {
        self.open(source, simulator, side)?.read_all()
    }
}

/// Tells the reader what it needs to know of the circuit and the arithmetic.
pub(crate) fn for_circuit<V: Value>(
    mut options: Options,
    simulator: &Simulator<V>,
    side: Side,
) -> Options {
    options = side.hex(simulator).into_iter().fold(options, Options::hex);
    if let Ok(spec) = simulator.name().parse::<Spec>()
        && let [_, .., last] = *spec.sizes()
        && spec.sizes().iter().try_fold(1usize, |points, &n| points.checked_mul(n))
            == Some(side.len(simulator))
    {
        options = options.last_axis(last);
    }
    match (simulator.modulus(), simulator.word_formats()) {
        (Some(modulus), _) => {
            let root = simulator.evaluate(Constant::root(side.len(simulator) as u32, 1));
            root.and_then(|root| root.json().as_u64())
                .into_iter()
                .fold(options.modulus(modulus), Options::root)
        }
        (None, Some([word, _])) => {
            let top =
                (2f64.powi(word.width as i32 - 1) - 1.0) / 2f64.powi(word.fraction_bits as i32);
            // With no fraction bits to speak of, samples below 1 would all round to 0 or ±1.
            options.amplitude(if word.fraction_bits < 4 { top } else { top.min(1.0) }).range(top)
        }
        (None, None) => options,
    }
}

/// A stream of vectors in a simulator's arithmetic.
pub(crate) struct Source<V: Value> {
    reader: Reader<V::Stored>,
    modulus: Option<u64>,
    reduced: usize,
}

impl<V: Value> Source<V> {
    pub(crate) fn new(reader: Reader<V::Stored>, simulator: &Simulator<V>) -> Self {
        Self { reader, modulus: simulator.modulus(), reduced: 0 }
    }

    /// How many vectors there are, if that is known beforehand.
    pub(crate) fn vectors(&self) -> Option<u64> {
        self.reader.vectors_hint()
    }

    /// Replaces `values` with up to `vectors` more, and returns how many that is.
    pub(crate) fn read(&mut self, values: &mut Vec<V>, vectors: usize) -> Result<usize> {
        let (count, reduced) =
            V::load(values, self.modulus, |stored| self.reader.read(stored, vectors));
        self.reduced += reduced;
        Ok(count?)
    }

    pub(crate) fn read_all(mut self) -> Result<Vec<V>> {
        let mut values = Vec::new();
        let read = |stored: &mut Vec<V::Stored>| self.reader.read_all().map(|all| *stored = all);
        let (result, reduced) = V::load(&mut values, self.modulus, read);
        result?;
        self.reduced = reduced;
        self.finish();
        Ok(values)
    }

    /// Says what was skipped, padded or reduced.
    pub(crate) fn finish(self) {
        self.reader.notes().iter().for_each(note);
        if let Some(modulus) = self.modulus.filter(|_| self.reduced > 0) {
            note(format!(
                "samples outside 0 to {} were reduced modulo {modulus}: {} of them",
                modulus - 1,
                self.reduced
            ));
        }
    }
}
