//! The names of a folded core's hardware: `s3.sum0`, `s3.diff0`, `s3.rot0`, `s3.delay0.word5`.

use std::fmt;

use crate::circuit::Stage;

/// One piece of a folded core, displayed as `s3.sum0` or `s3.delay0.word5`.
/// Each kind is numbered from 0 in each stage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    pub(crate) stage: Stage,
    pub(crate) kind: PartKind,
    pub(crate) number: u32,
    /// One word of a delay line, or of a rotator's ROM.
    pub(crate) word: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PartKind {
    Delay,
    Sum,
    Difference,
    /// A multiplier by the constants in a table.
    Rotator,
}

impl PartKind {
    pub(crate) const ALL: [Self; 4] = [Self::Delay, Self::Sum, Self::Difference, Self::Rotator];

    pub(crate) fn name(self) -> &'static str {
        ["delay", "sum", "diff", "rot"][self as usize]
    }
}

impl Part {
    /// `text` is in lower case. It may have the Verilog spelling, `s3_sum0`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let number = |prefix: &str, text: &str| text.strip_prefix(prefix)?.parse::<u32>().ok();
        let (stage, name, word) = match text.split(['.', '_']).collect::<Vec<&str>>()[..] {
            [stage, name] => (stage, name, None),
            [stage, name, word] => (stage, name, Some(number("word", word)?)),
            _ => return None,
        };
        let kind = PartKind::ALL.into_iter().find(|kind| name.starts_with(kind.name()))?;
        Some(Self {
            stage: Stage(number("s", stage)?),
            kind,
            number: number(kind.name(), name)?,
            word,
        })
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
        write!(f, "s{}.{}", self.stage, self.name_in_stage())?;
        self.word.map_or(Ok(()), |word| write!(f, ".word{word}"))
    }
}
