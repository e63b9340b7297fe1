//! Upsets: one bit of a core's register or memory word changes on one tick, and stays so until the
//! word is written again.
//!
//! On that tick the word either holds one value of one vector, or is unused. So an upset is a fault on
//! the graph: a [`Strike`] on a net, which the readers after that word see.

mod inside;
mod strike;

use std::fmt;

use super::model::{Bit, BitWord, FaultError, Model};
use crate::arith::Kind;
use crate::fold::storage::{Parts, Storage};
use crate::program::Program;
use crate::suggest::did_you_mean;
pub(crate) use inside::fire_inside;
pub(crate) use strike::Strike;

/// A bit of a register or of a memory's word, and what happens to it on one tick. A
/// [`Cause`](super::Cause) such as `s3.delay0.word5:re3=flip@40` stands for such a fault.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Upset {
    /// The name in the Verilog.
    storage: Box<str>,
    address: Option<u32>,
    bit: StorageBit,
}

/// One bit of a word, and what happens to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StorageBit {
    pub(crate) part: BitWord,
    pub(crate) index: u32,
    pub(crate) change: Bit,
}

impl Upset {
    pub(crate) fn new(storage: &Storage, word: u32, bit: StorageBit) -> Self {
        Self { storage: storage.name.as_str().into(), address: storage.words.map(|_| word), bit }
    }

    /// `name` is in lower case. It may have the Verilog spelling, `s3_delay0[5]`.
    pub(super) fn parse(name: &str, bit: StorageBit) -> Option<Self> {
        let name = name.replace('.', "_");
        let indexed = name.strip_suffix(']').and_then(|name| name.split_once('['));
        let indexed = indexed.or(name.rsplit_once("_word"));
        let (storage, address) =
            match indexed.and_then(|(memory, word)| Some((memory, word.parse().ok()?))) {
                Some((memory, word)) => (memory, Some(word)),
                None => (&name[..], None),
            };
        let is_name =
            !storage.is_empty() && storage.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        is_name.then(|| Self { storage: storage.into(), address, bit })
    }

    /// Whether a name has the form of those of the last memory, or of a register after a unit.
    pub(super) fn is_register_name(name: &str) -> bool {
        let mut fields = name.split(['.', '_']);
        let is_register = |last: &str| last.trim_end_matches(|c: char| c.is_ascii_digit()) == "q";
        fields.next() == Some("y") && name.len() > 1 || fields.next_back().is_some_and(is_register)
    }

    /// The register or the word, such as `s2.add5.q` or `s3.delay0.word5`.
    pub fn name(&self) -> String {
        let word = self.address.map(|word| format!(".word{word}"));
        self.storage.replace('_', ".") + &word.unwrap_or_default()
    }

    /// What happens to which bit.
    pub(super) fn model(&self) -> Model {
        Model::Bit(self.bit.part, self.bit.index, self.bit.change)
    }

    /// What it does on a tick, in a core with this storage.
    pub(crate) fn strikes(
        &self,
        tick: u64,
        program: &Program,
        all: &[Storage],
    ) -> Result<Vec<Strike>, FaultError> {
        let unfit = |why: String| FaultError::Unfit(format!("{}: {why}", self.name()));
        let storage = self.find(program, all).map_err(unfit)?;
        if tick == 0 {
            return Err(unfit("ticks count from 1".into()));
        }
        Ok(Strike::all(program, storage, self.address.unwrap_or(0), self.bit, tick).collect())
    }

    fn find<'a>(&self, program: &Program, all: &'a [Storage]) -> Result<&'a Storage, String> {
        let Some(storage) = all.iter().find(|storage| storage.name == *self.storage) else {
            let core = match &program.binding {
                Some(binding) => format!("{} on {}", program.name(), binding.size_in_words()),
                None => format!("the parallel core of {}", program.name()),
            };
            let dotted = |storage: &Storage| storage.name.replace('_', ".");
            let units = program.units().map(|net| program.net_name(net));
            let names = all.iter().map(dotted).chain(units);
            let mut near = did_you_mean(&self.storage.replace('_', "."), names);
            let mut memories =
                all.iter().filter(|storage| storage.words.is_some() && self.address.is_some());
            if let (true, Some(first)) = (near.is_empty(), memories.next()) {
                near = format!(
                    "; its memories go from {} to {}",
                    dotted(first),
                    dotted(memories.next_back().unwrap_or(first))
                );
            }
            return Err(format!(
                "{core} has no such unit, and no register or memory of data by that name{near}"
            ));
        };
        let (StorageBit { part, index, .. }, name) = (self.bit, storage.name.replace('_', "."));
        match (self.address, storage.words, storage.parts) {
            (None, Some(_), _) => Err(format!("name one word, as in {name}.word0")),
            (Some(_), None, _) => Err(format!("{name} is one register, and has no words")),
            (Some(word), Some(words), _) if word >= words => {
                Err(format!("{name} has words 0 to {}", words - 1))
            }
            (.., Parts::Complex) if part == BitWord::Residue => {
                Err(format!("it has two parts; write re{index} or im{index}"))
            }
            (.., Parts::Real) if part != BitWord::Real => {
                Err(format!("it has only a real part; write re{index}"))
            }
            (.., Parts::Plain) if part != BitWord::Residue => {
                Err(format!("it is one word; write bit{index}"))
            }
            _ if index >= storage.width => Err(format!("it has bits 0 to {}", storage.width - 1)),
            _ => Ok(storage),
        }
    }
}

/// All the storage of a core, for looking upsets up in.
pub(crate) fn storage_of(program: &Program, kind: Kind) -> Result<Vec<Storage>, FaultError> {
    if kind.levels().is_some() && program.binding.is_none() {
        let why = "only an in-place core works in block floating point; use scale=half, or give it butterflies";
        return Err(FaultError::Unfit(why.into()));
    }
    Storage::all(program, kind).map_err(FaultError::Unfit)
}

impl fmt::Display for Upset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {}", self.model(), self.name())
    }
}
