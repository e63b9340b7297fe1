//! Names. They come from stages and rows, never from the graph's indices.

use std::fmt;
use std::str::FromStr;

use crate::suggest::did_you_mean;

/// A column of the circuit and a tick of the clock. Inputs are stage 0; nodes count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stage(pub u32);

/// A horizontal line of the circuit, from 0 at the top.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub u32);

/// Where a wire starts: `s2.r5` is row 5 as it leaves stage 2.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// The stage that drives the wire.
    pub stage: Stage,
    /// The row it leaves that stage on.
    pub row: Row,
}

/// The kinds of hardware that can break.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum UnitKind {
    /// Adds or subtracts.
    Adder,
    /// Multiplies by a constant or by another signal.
    Multiplier,
    /// An input port, `a5`. It does no work, and is in no list of a circuit's units.
    Input,
    /// Negates the imaginary part, `s5.conj3`.
    Conjugator,
}

/// The name of an adder or a multiplier.
///
/// `s2.add5` drives row 5 out of stage 2, and `s2.mul7` is the twiddle multiplier on row 7. The
/// units deep inside a butterfly of radix 3 or more are numbered along their row: `s2.add5_1`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit {
    pub(crate) stage: Stage,
    pub(crate) kind: UnitKind,
    pub(crate) row: Row,
    pub(crate) part: u32,
}

impl Unit {
    pub(crate) fn input(k: u32) -> Self {
        Self { stage: Stage(0), kind: UnitKind::Input, row: Row(k), part: 0 }
    }

    /// The stage it works in.
    pub fn stage(self) -> Stage {
        self.stage
    }

    /// The row it sits on.
    pub fn row(self) -> Row {
        self.row
    }

    /// Adder or multiplier.
    pub fn kind(self) -> UnitKind {
        self.kind
    }
}

/// Some text is not the name of a unit.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("'{text}' is not a unit such as s2.add5 or s2.mul7{suggestion}")]
pub struct UnitError {
    text: String,
    suggestion: String,
}

impl FromStr for Unit {
    type Err = UnitError;

    /// Takes any letter case, and the Verilog spelling `s2_add5`.
    fn from_str(text: &str) -> Result<Self, UnitError> {
        let lower = text.trim().to_lowercase();
        parse_unit(&lower).ok_or_else(|| {
            let mut numbers = lower.split(|c: char| !c.is_ascii_digit()).filter(|n| !n.is_empty());
            let near = numbers
                .next()
                .zip(numbers.next())
                .map(|(stage, row)| ["add", "mul"].map(|kind| format!("s{stage}.{kind}{row}")));
            let near = near.into_iter().flatten().filter(|name| *name != lower);
            let misspelt = lower.replace("sub", "add").replace("adder", "add");
            UnitError { text: text.into(), suggestion: did_you_mean(&misspelt, near) }
        })
    }
}

fn parse_unit(text: &str) -> Option<Unit> {
    let (stage, rest) = text.strip_prefix('s')?.split_once(['.', '_'])?;
    let kinds =
        [(UnitKind::Adder, "add"), (UnitKind::Multiplier, "mul"), (UnitKind::Conjugator, "conj")];
    let (kind, rest) =
        kinds.iter().find_map(|&(kind, word)| Some((kind, rest.strip_prefix(word)?)))?;
    let (row, part) = rest.split_once('_').unwrap_or((rest, "0"));
    let (stage, row) = (Stage(stage.parse().ok()?), Row(row.parse().ok()?));
    Some(Unit { stage, kind, row, part: part.parse().ok()? })
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            UnitKind::Adder => "add",
            UnitKind::Multiplier => "mul",
            UnitKind::Conjugator => "conj",
            UnitKind::Input => return write!(f, "a{}", self.row),
        };
        write!(f, "s{}.{kind}{}", self.stage, self.row)?;
        if self.part > 0 {
            write!(f, "_{}", self.part)?;
        }
        Ok(())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "s{}.r{}", self.stage, self.row)
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
