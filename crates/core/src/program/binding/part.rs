//! The names of a folded core's hardware: `s3.sum0`, `s3.diff0`, `s3.rot0`, `s3.delay0.word5`;
//! and in an in-place core `sum0`, `rot0.word5`, `bank1.word5`.

use std::fmt;

use crate::circuit::Stage;

/// One piece of a folded core, displayed as `s3.sum0` or `s3.delay0.word5`.
/// Each kind is numbered from 0 in each stage. The parts of an in-place core have no stage: `sum0`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Part {
    pub(crate) stage: Option<Stage>,
    pub(crate) kind: PartKind,
    pub(crate) number: u32,
    /// One word of a delay line, of a bank, or of a rotator's ROM.
    pub(crate) word: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum PartKind {
    Delay,
    Sum,
    Difference,
    /// A multiplier by the constants in a table.
    Rotator,
    /// A memory of an in-place core.
    Bank,
}

impl PartKind {
    pub(crate) const ALL: [Self; 5] =
        [Self::Delay, Self::Sum, Self::Difference, Self::Rotator, Self::Bank];

    pub(crate) fn name(self) -> &'static str {
        ["delay", "sum", "diff", "rot", "bank"][self as usize]
    }

    /// Whether it stores nets, and computes none.
    pub(crate) fn is_memory(self) -> bool {
        matches!(self, Self::Delay | Self::Bank)
    }
}

impl Part {
    /// A part that serves every stage.
    pub(crate) fn shared(kind: PartKind, number: u32) -> Self {
        Self { stage: None, kind, number, word: None }
    }

    /// `text` is in lower case. It may have the Verilog spelling, `s3_sum0`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let number = |prefix: &str, text: &str| text.strip_prefix(prefix)?.parse::<u32>().ok();
        let mut fields = text.split(['.', '_']).peekable();
        let stage = fields.peek().and_then(|field| number("s", field)).map(Stage);
        let name = fields.nth(usize::from(stage.is_some()))?;
        let word = match Vec::from_iter(fields)[..] {
            [] => None,
            [word] => Some(number("word", word)?),
            _ => return None,
        };
        let kind = PartKind::ALL.into_iter().find(|kind| name.starts_with(kind.name()))?;
        Some(Self { stage, kind, number: number(kind.name(), name)?, word })
    }

    /// The part that has it as a word, or else itself.
    pub(crate) fn whole(self) -> Self {
        Self { word: None, ..self }
    }

    /// `sum0`.
    pub(crate) fn name_in_stage(self) -> String {
        format!("{}{}", self.kind.name(), self.number)
    }

    /// What its signals' names start with, in Verilog and in a waveform.
    pub(crate) fn stem(self) -> String {
        self.to_string().replace('.', "_")
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stage.map_or(Ok(()), |stage| write!(f, "s{stage}."))?;
        f.write_str(&self.name_in_stage())?;
        self.word.map_or(Ok(()), |word| write!(f, ".word{word}"))
    }
}
