//! Reading raw samples, as radios record them: words of one type, with no header.

use super::machine::{self, End, Kind, Word};
use crate::vectors::error::{Result, advise};
use crate::vectors::grid::Pick;
use crate::vectors::input::Input;
use crate::vectors::options::Options;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::Notes;

pub(in crate::vectors) const NAMES: &str =
    "cf32, cs16, cs8, cu8 or a SigMF datatype such as ri16_be";

/// The type of a sample.
#[derive(Clone, Copy)]
pub(in crate::vectors) struct Datatype {
    word: Word,
    /// Whether I and Q are a word each.
    has_parts: bool,
}

impl Datatype {
    /// SigMF's names, such as `ci16_le`, and the extensions that radio programs use.
    pub fn named(name: &str) -> Option<Self> {
        let name = match name {
            "fc32" | "cfile" => "cf32",
            "sc16" => "cs16",
            other => other,
        };
        let (name, big_endian) = match name.split_once('_') {
            None => (name, false),
            Some((name, "le")) => (name, false),
            Some((name, "be")) => (name, true),
            Some(_) => return None,
        };
        let is_complex = match name.get(..1)? {
            "c" => true,
            "r" => false,
            _ => return None,
        };
        let (kind, bytes) = match (name.get(1..2)?, name.get(2..)?.parse::<usize>().ok()?) {
            ("f", bits @ (32 | 64)) if is_complex => (Kind::Complex, bits / 4),
            ("f", bits @ (32 | 64)) => (Kind::Float, bits / 8),
            ("i" | "s", bits @ (8 | 16 | 32)) => (Kind::Signed, bits / 8),
            ("u", bits @ (8 | 16 | 32)) => (Kind::Unsigned, bits / 8),
            _ => return None,
        };
        let has_parts = is_complex && kind != Kind::Complex;
        Some(Self { word: Word::new(kind, bytes, big_endian)?, has_parts })
    }
}

pub(in crate::vectors) fn open(
    input: Input,
    datatype: Datatype,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    open_channels(input, datatype, 1, options, notes)
}

/// Samples of so many channels take turns.
pub(super) fn open_channels(
    input: Input,
    Datatype { word, has_parts }: Datatype,
    channels: usize,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let pick = match (channels, has_parts) {
        (1, false) => Pick::One(0),
        (1, true) => Pick::Turns,
        (_, false) => Pick::of_channels(channels, options)?,
        (_, true) => match Pick::of_channels(channels, options)? {
            Pick::One(channel) => Pick::Pair(2 * channel, 2 * channel + 1),
            _ => advise!("each channel is I and Q already; give `channel` a number"),
        },
    };
    let width = channels << usize::from(has_parts);
    let frame = word.bytes() * width as u64;
    let end = match input.size {
        Some(size) if !size.is_multiple_of(frame) => {
            advise!("{} bytes are no whole number of samples of {}; check `read_as`", size, frame)
        }
        Some(size) => End::After(size / word.bytes()),
        None => End::Open,
    };
    let word = word.as_level(8 * word.bytes() as u32, options, notes);
    machine::sheet(input.read, word, end, width, pick)
}
