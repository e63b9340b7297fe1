//! The names of wires in a netlist.

use super::error::Mistake;
use super::statement::Word;
use crate::circuit::{Place, Row, Stage, Unit};

/// What a name points at. `s2.add5`, `s2.mul5` and `s2.r5` all point at row 5 of stage 2.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum WireName {
    Input(u32),
    Inner(Place),
    Output(u32),
}

impl WireName {
    pub(super) fn parse(word: &Word) -> Result<Self, Mistake> {
        let text = word.text.to_lowercase();
        let port = |letter: char| text.strip_prefix(letter)?.parse().ok();
        let by_row = || {
            let (stage, row) = text.strip_prefix('s')?.split_once(".r")?;
            Some(Place { stage: Stage(stage.parse().ok()?), row: Row(row.parse().ok()?) })
        };
        let by_unit = || {
            let unit = text.parse::<Unit>().ok().filter(|unit| unit.part == 0)?;
            Some(Place { stage: unit.stage, row: unit.row })
        };
        let name = port('a')
            .map(Self::Input)
            .or(port('y').map(Self::Output))
            .or(by_row().or_else(by_unit).map(Self::Inner));
        name.ok_or_else(|| {
            word.mistake(format!(
                "'{}' is not the name of a wire, such as a0, s2.add5, s2.mul7, s2.r5 or y0",
                word.text
            ))
        })
    }
}

/// Whether a name says which kind of unit drives it, and is wrong about that.
pub(super) fn misnames(word: &Word, right: &str) -> bool {
    word.text.parse::<Unit>().is_ok_and(|unit| unit.to_string() != right)
}
