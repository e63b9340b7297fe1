//! What both formats say, before it is checked: words, and where each was found.

use std::borrow::Cow;
use std::ops::Range;

use super::error::Mistake;

/// What a netlist calls itself.
pub(super) const FORMAT: &str = "fft-circuit netlist";
/// The version of a netlist that needs nothing newer, so that every release reads it.
pub(super) const VERSION: u32 = 1;
/// The version that added `conjugate`, real inputs, checksums, free names and `source`. It is the newest that this release reads.
pub(super) const VERSION_WITH_PARTS: u32 = 2;

/// The words that start a line of text that is not a node.
pub(super) const PROPERTIES: [&str; 3] = ["name", "about", "modulus"];

/// Each operation, with the settings that it takes.
pub(super) const OPERATIONS: [(&str, &[&str]); 9] = [
    ("input", &["row", "kind"]),
    ("output", &["kind"]),
    ("constant", &["value"]),
    ("butterfly", &["twiddle", "side", "sign"]),
    ("multiply", &["by"]),
    ("add", &[]),
    ("subtract", &[]),
    ("product", &[]),
    ("conjugate", &[]),
];

#[derive(Debug, Clone)]
pub(super) struct Word<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Range<usize>,
}

impl<'a> Word<'a> {
    /// `part` must be a slice of `source`.
    pub(super) fn of(part: &'a str, source: &str) -> Self {
        let start = part.as_ptr().addr() - source.as_ptr().addr();
        Self { text: part.into(), span: start..start + part.len() }
    }

    pub(super) fn mistake(&self, message: impl Into<String>) -> Mistake {
        Mistake { message: message.into(), span: self.span.clone() }
    }

    pub(super) fn modulus(&self) -> Result<u64, Mistake> {
        let modulus = self.text.parse().ok().filter(|&modulus| modulus >= 2);
        modulus.ok_or_else(|| self.mistake("a modulus is a whole number from 2 to 2^64 - 1"))
    }

    pub(super) fn check_version(&self) -> Result<(), Mistake> {
        match self.text.parse::<u64>() {
            Ok(version) if (VERSION.into()..=VERSION_WITH_PARTS.into()).contains(&version) => Ok(()),
            Ok(version @ 1..) => Err(self.mistake(format!(
                "this netlist is version {version}, but this release reads only up to version {VERSION_WITH_PARTS}; upgrade fftc"
            ))),
            _ => Err(self.mistake(format!("'{}' is not a version; write {VERSION}", self.text))),
        }
    }
}

/// Where the lines of a source end.
pub(super) struct Lines(Vec<usize>);

impl Lines {
    pub(super) fn new(source: &str) -> Self {
        Self(source.match_indices('\n').map(|(at, _)| at).collect())
    }

    /// The number of a word's line, from 1.
    pub(super) fn of(&self, word: &Word) -> u32 {
        self.0.partition_point(|&end| end < word.span.start) as u32 + 1
    }
}

/// One node: `wires = op inputs key=value`.
pub(super) struct Statement<'a> {
    pub(super) wires: Vec<Word<'a>>,
    pub(super) op: Word<'a>,
    pub(super) inputs: Vec<Word<'a>>,
    pub(super) settings: Vec<(Word<'a>, Word<'a>)>,
}

pub(super) struct Document<'a> {
    /// Where to point when the netlist as a whole is to blame.
    pub(super) heading: Word<'a>,
    pub(super) name: Option<String>,
    pub(super) about: Option<String>,
    pub(super) modulus: Option<Word<'a>>,
    pub(super) statements: Vec<Statement<'a>>,
}
