//! What the caller knows and the file does not say.

use std::path::PathBuf;
use std::str::FromStr;

use super::error::{Error, Result, quote, refuse};
use super::hex::HexFormat;
use super::message::{Spelling, plain};
use super::radix::Radix;

/// How to read vectors. An option that means nothing to a source is ignored by it.
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(super) len: usize,
    pub(super) last_axis: Option<usize>,
    pub(super) pad: bool,
    pub(super) column: Option<String>,
    pub(super) channel: Option<Channel>,
    pub(super) decimal: Option<Decimal>,
    pub(super) layout: Option<Layout>,
    pub(super) hex: Option<HexFormat>,
    pub(super) word: Option<HexFormat>,
    pub(super) radix: Option<Radix>,
    pub(super) packed: Option<Packing>,
    pub(super) valid: Option<String>,
    pub(super) clock: Option<String>,
    pub(super) imag: Option<PathBuf>,
    pub(super) skip: Option<u64>,
    pub(super) read_as: Option<String>,
    pub(super) any_length: bool,
    /// Whether samples are exact integers. The reader sets this, by its type.
    pub(super) integers: bool,
    pub(super) seed: u64,
    pub(super) modulus: Option<u64>,
    pub(super) root: Option<u64>,
    pub(super) amplitude: f64,
    pub(super) is_real: bool,
    pub(super) range: Option<f64>,
    pub(super) spelling: Spelling,
}

impl Options {
    /// Reads vectors of `len` samples each.
    pub fn new(len: usize) -> Self {
        Self {
            len,
            last_axis: None,
            pad: false,
            column: None,
            channel: None,
            decimal: None,
            layout: None,
            hex: None,
            word: None,
            radix: None,
            packed: None,
            valid: None,
            clock: None,
            imag: None,
            skip: None,
            read_as: None,
            any_length: false,
            integers: false,
            seed: 0,
            modulus: None,
            root: None,
            amplitude: 1.0,
            is_real: false,
            range: None,
            spelling: plain,
        }
    }

    /// Also takes a vector as a matrix with rows of `len` samples, as `fft:4x8` has rows of 8.
    pub fn last_axis(self, len: usize) -> Self {
        Self { last_axis: Some(len), ..self }
    }

    /// Fills a short vector with zeros instead of refusing it.
    pub fn pad(self, pad: bool) -> Self {
        Self { pad, ..self }
    }

    /// Picks a column, signal or array by name, or a column by number from 1. `A,B` picks a real
    /// and an imaginary part, and a longer list several samples from each row.
    pub fn column(self, column: impl Into<String>) -> Self {
        Self { column: Some(column.into()), ..self }
    }

    /// Picks the channel of a WAV file.
    pub fn channel(self, channel: Channel) -> Self {
        Self { channel: Some(channel), ..self }
    }

    /// Says whether `1,5` is one number or two.
    pub fn decimal(self, decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Says what a row of numbers is.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Gives the format of the circuit's words. It is assumed for words in hexadecimal or binary,
    /// in memory files and in captures, with as many bits as the file shows them to have.
    pub fn hex(self, format: HexFormat) -> Self {
        Self { hex: Some(format), ..self }
    }

    /// Says that the file holds raw words of this format, however they are written.
    pub fn word(self, format: HexFormat) -> Self {
        Self { word: Some(format), ..self }
    }

    /// Says how words are written, whatever the file is called.
    pub fn radix(self, radix: Radix) -> Self {
        Self { radix: Some(radix), ..self }
    }

    /// Says that a word holds both parts of a sample.
    pub fn packed(self, packing: Packing) -> Self {
        Self { packed: Some(packing), ..self }
    }

    /// Keeps the rows, or the clock edges, on which this column is 1. With `A,B`, both must be.
    pub fn valid(self, column: impl Into<String>) -> Self {
        Self { valid: Some(column.into()), ..self }
    }

    /// Names the signal on whose rising edges a waveform is sampled.
    pub fn clock(self, signal: impl Into<String>) -> Self {
        Self { clock: Some(signal.into()), ..self }
    }

    /// Takes the imaginary parts from a second file, which is read in the same way.
    pub fn imag(self, path: impl Into<PathBuf>) -> Self {
        Self { imag: Some(path.into()), ..self }
    }

    /// Drops so many samples from the start.
    pub fn skip(self, samples: u64) -> Self {
        Self { skip: Some(samples), ..self }
    }

    /// Names the format, such as `vcd` or `cs16`, where neither name nor contents tell it.
    pub fn read_as(self, format: impl Into<String>) -> Self {
        Self { read_as: Some(format.into()), ..self }
    }

    /// Lets the last vector be short, for a capture in which the vectors are yet to be found.
    pub fn any_length(self) -> Self {
        Self { any_length: true, ..self }
    }

    /// Seeds `random`. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes `random` integers range over `0..modulus`, and is the modulus of `tone:K`.
    pub fn modulus(self, modulus: u64) -> Self {
        Self { modulus: Some(modulus), ..self }
    }

    /// Gives `tone:K` in integers its root of unity, whose order is the length of a vector.
    pub fn root(self, root: u64) -> Self {
        Self { root: Some(root), ..self }
    }

    /// Sets the height of complex `impulse`, `ones`, `tone:K` and `random`. The default is 1.
    pub fn amplitude(self, amplitude: f64) -> Self {
        Self { amplitude, ..self }
    }

    /// Keeps only the real parts of `random` and `tone:K`, which is then a cosine.
    pub fn real(self, is_real: bool) -> Self {
        Self { is_real, ..self }
    }

    /// Halves a complex `ramp` until it is at most `max`, and keeps `integers` within ±`max`.
    pub fn range(self, max: f64) -> Self {
        Self { range: Some(max), ..self }
    }

    /// How errors and notes write an option. The function gets its name and, if the message
    /// suggests one, a value. The default writes `` `pad` `` and `` `rows=joined` ``.
    ///
    /// The names are those of these methods, except that `rows` is [`layout`](Self::layout), and
    /// `arith` is the arithmetic that gives [`hex`](Self::hex), [`modulus`](Self::modulus) and
    /// [`root`](Self::root).
    pub fn spelling(self, spelling: fn(&str, Option<&str>) -> String) -> Self {
        Self { spelling, ..self }
    }
}

/// The order of the two parts in one word, from its high half down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// The real part is in the high half.
    ReIm,
    /// The imaginary part is in the high half, as on an AXI4-Stream.
    ImRe,
}

impl FromStr for Packing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.replace(' ', "").to_lowercase().as_str() {
            "re,im" | "i,q" => Ok(Self::ReIm),
            "im,re" | "q,i" => Ok(Self::ImRe),
            _ => refuse!("{} is not re,im or im,re", quote(text)),
        }
    }
}

/// Which part of a WAV file holds the samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Channel {
    /// One channel, counted from 1: left is 1 and right is 2.
    Number(u16),
    /// The first channel is the real part and the second the imaginary part.
    Iq,
}

impl FromStr for Channel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "left" => Ok(Self::Number(1)),
            "right" => Ok(Self::Number(2)),
            "iq" | "i/q" => Ok(Self::Iq),
            other => match other.parse() {
                Ok(number @ 1..) => Ok(Self::Number(number)),
                _ => refuse!("{} is not left, right, iq or a number from 1", quote(text)),
            },
        }
    }
}

/// The mark between the whole part of a number and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Decimal {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => refuse!("{} is not point or comma", quote(text)),
        }
    }
}

/// What a row of numbers is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Each row is one sample.
    Samples,
    /// Each row is one vector.
    Vectors,
    /// Rows mean nothing: the samples run on from one to the next, as in a row-major matrix.
    Joined,
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "samples" => Ok(Self::Samples),
            "vectors" => Ok(Self::Vectors),
            "joined" => Ok(Self::Joined),
            _ => refuse!("{} is not samples, vectors or joined", quote(text)),
        }
    }
}
