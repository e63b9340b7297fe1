//! The names of wires in a netlist.

use super::error::Mistake;
use super::statement::{OPERATIONS, PROPERTIES, Word};
use crate::circuit::{Constant, Place, Row, Stage, Unit};
use crate::suggest::did_you_mean;

/// What a name points at. `s2.add5`, `s2.mul5` and `s2.r5` all point at row 5 of stage 2.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum WireName {
    Input(u32),
    Inner(Place),
    Output(u32),
}

impl WireName {
    /// `None` for a free name, such as `t`, which says nothing of where its wire is.
    pub(super) fn parse(word: &Word) -> Result<Option<Self>, Mistake> {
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
            .or_else(|| by_row().or_else(by_unit).map(Self::Inner));
        if name.is_none() {
            check_free_name(word, &text)?;
        }
        Ok(name)
    }
}

/// `text` is the word in lower case.
fn check_free_name(word: &Word, text: &str) -> Result<(), Mistake> {
    let is_allowed = |c: char| c.is_alphanumeric() || "_'’′[]".contains(c);
    let is_keyword = PROPERTIES.contains(&text)
        || OPERATIONS.iter().any(|(name, keys)| *name == text || keys.contains(&text));
    let problem = if is_keyword {
        "is a keyword, and cannot name a wire; choose another name".into()
    } else if let Some(spellings) = positional_spellings(text) {
        let near = did_you_mean(&text.replace("sub", "add"), spellings);
        format!("is not the name of a wire, such as a0, s2.add5, s2.mul7, s2.r5 or y0{near}")
    } else if text.parse::<Constant>().is_ok() && !text.starts_with(is_letter) {
        format!(
            "is a number, not a wire; make it one with 'c = constant value={text}', or write 'multiply U by={text}'"
        )
    } else if !text.starts_with(is_letter) || !text.chars().all(is_allowed) {
        "is not the name of a wire: a name starts with a letter, and has only letters, digits, _, ' and [ ]".into()
    } else {
        return Ok(());
    };
    Err(word.mistake(format!("'{}' {problem}", word.text)))
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// If a text has the form of a positional name, the right names with the same stage and row. The
/// form is `a` or `y` and a number, `s` and a number with a dot later, or a misspelling of `s2_add5`.
fn positional_spellings(text: &str) -> Option<Vec<String>> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
    if text.strip_prefix(['a', 'y']).is_some_and(is_number) {
        return Some(Vec::new());
    }
    let rest =
        text.strip_prefix('s').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
    let mut numbers = rest.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
    let (stage, row) = (numbers.next()?, numbers.next().unwrap_or("0"));
    let kinds = ["add", "mul", "conj", "r"];
    let letters: String = rest.chars().filter(|c| c.is_alphabetic()).collect();
    let is_like = |kind: &&str| kind.starts_with(&letters) || letters.starts_with(kind);
    let is_misspelt = letters.len() > 1
        && kinds[..3].iter().any(is_like)
        && rest.ends_with(|c: char| c.is_ascii_digit());
    (rest.contains('.') || is_misspelt)
        .then(|| kinds.map(|kind| format!("s{stage}.{kind}{row}")).into())
}

/// Whether a name says which kind of unit drives it, and is wrong about that.
pub(super) fn misnames(word: &Word, right: &str) -> bool {
    word.text.parse::<Unit>().is_ok_and(|unit| unit.to_string() != right)
}
