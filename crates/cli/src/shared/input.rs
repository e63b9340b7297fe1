//! Reading vectors for a circuit.

use anyhow::Result;
use fft_circuit::Simulator;
use fft_circuit::build::Spec;
use fft_circuit::circuit::Constant;
use fft_circuit::vectors::{HexFormat, Options, Reader};

use super::machine::{Side, Value};
use super::reading::{Given, flag};
use super::report::note;

#[derive(clap::Args)]
pub(crate) struct ReadArgs {
    /// The seed of everything random
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    #[command(flatten)]
    pub(crate) given: Given<false>,
}

/// The help text of `--input`.
pub(crate) const SOURCES: &str = "A file, - for standard input, a list such as 0,2,3,-1, or impulse[:K], ones, ramp, tone:K[,LEVELdB], random[:COUNT[,LEVELdB]], integers[:COUNT]";

impl ReadArgs {
    /// The options for vectors of `len` samples, whatever the circuit is.
    pub(crate) fn options(&self, len: usize) -> Result<Options> {
        self.given.apply(Options::new(len).seed(self.seed), &|_| false)
    }

    /// Opens a circuit's inputs.
    pub(crate) fn open<V: Value>(
        &self,
        source: &str,
        simulator: &Simulator<V>,
    ) -> Result<Source<V>> {
        let options = self.options(simulator.inputs())?;
        let options = for_circuit(options, simulator, Side::Input);
        Ok(Source::new(Reader::open(source, &options)?, simulator, Side::Input))
    }
}

/// Tells the reader what it needs to know of the circuit and the arithmetic.
pub(crate) fn for_circuit<V: Value>(
    mut options: Options,
    simulator: &Simulator<V>,
    side: Side,
) -> Options {
    options = side.hex(simulator).into_iter().fold(options, Options::hex);
    options = options.real(matches!(side, Side::Input) && simulator.has_real_inputs());
    if let Ok(spec) = simulator.name().parse::<Spec>()
        && let [_, .., last] = *spec.sizes()
        && spec.is_array_of(side.len(simulator))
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
    side: Side,
    /// In fixed point, until the first samples have been looked at: a word's format, and its
    /// largest size.
    word: Option<(HexFormat, f64)>,
}

impl<V: Value> Source<V> {
    pub(crate) fn new(reader: Reader<V::Stored>, simulator: &Simulator<V>, side: Side) -> Self {
        let format = simulator.word_formats().map(|formats| formats[side as usize]);
        let top = format.map(|word| 2f64.powi(word.width as i32 - 1 - word.fraction_bits as i32));
        let word = side.hex(simulator).zip(top);
        Self { reader, modulus: simulator.modulus(), reduced: 0, side, word }
    }

    /// How many vectors there are, if that is known beforehand.
    pub(crate) fn vectors(&self) -> Option<u64> {
        self.reader.vectors_hint()
    }

    /// Samples a second, if the file says so.
    pub(crate) fn rate(&self) -> Option<f64> {
        self.reader.rate()
    }

    /// Replaces `values` with up to `vectors` more, and returns how many that is.
    pub(crate) fn read(&mut self, values: &mut Vec<V>, vectors: usize) -> Result<usize> {
        let (count, reduced) =
            V::load(values, self.modulus, |stored| self.reader.read(stored, vectors));
        self.reduced += reduced;
        self.suspect_raw_words(values);
        Ok(count?)
    }

    /// All the vectors, one after another.
    pub(crate) fn read_all(mut self) -> Result<Vec<V>> {
        let values = self.read_all_quietly()?;
        self.finish();
        Ok(values)
    }

    /// The same, with the notes left for [`finish`](Self::finish).
    pub(crate) fn read_all_quietly(&mut self) -> Result<Vec<V>> {
        let mut values = Vec::new();
        let read = |stored: &mut Vec<V::Stored>| self.reader.read_all().map(|all| *stored = all);
        let (result, reduced) = V::load(&mut values, self.modulus, read);
        result?;
        self.reduced = reduced;
        self.suspect_raw_words(&values);
        Ok(values)
    }

    /// Whole numbers that are too large for the format are most likely its raw words.
    fn suspect_raw_words(&mut self, values: &[V]) {
        let Some(((format, top), values)) = self.word.take().zip(V::as_complex(values)) else {
            return;
        };
        let parts = || values.iter().flat_map(|z| [z.re, z.im]);
        if parts().all(|part| part.fract() == 0.0) && parts().any(|part| part.abs() > 4.0 * top) {
            let flag = if self.side == Side::Output { flag::<true> } else { flag::<false> };
            note(format!(
                "these are whole numbers, too large for {format}; if they are raw words, pass {}, \
                 and {} if each holds both parts",
                flag("word", Some(&format.to_string())),
                flag("packed", Some("im,re"))
            ));
        }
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
