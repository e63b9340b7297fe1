//! The one error of reading vectors: what was found, where, and what to do about it.

use std::fmt::Display;
use std::io;

use super::message::{Message, Spelling, message, plain};
use super::radix::Radix;
use super::text::cells::is_error_value;
use crate::number::NumberError;

pub(super) type Result<T> = std::result::Result<T, Error>;

pub(super) const ELIDED: &str = "'...' stands for samples that the printout left out; save the \
                                 whole array instead, as with numpy.save or to_csv";

/// Why vectors could not be read. The message names the option that would help, in the
/// [spelling](super::Options::spelling) of the caller's choice.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{}", self.place(), message.spell(plain))]
pub struct Error {
    name: Option<Box<str>>,
    line: Option<u64>,
    column: Option<usize>,
    message: Message,
    notes: Vec<String>,
}

impl Error {
    /// What had been skipped or assumed by then, which is often the cause.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(super) fn new(message: impl Into<Message>) -> Self {
        Self { name: None, line: None, column: None, message: message.into(), notes: Vec::new() }
    }

    /// The error as it leaves a reader: with the notes so far, and its options spelled.
    pub(super) fn finish(self, notes: &[String], spelling: Spelling) -> Self {
        Self { message: self.message.spell(spelling).into(), notes: notes.to_vec(), ..self }
    }

    /// An error from a second file keeps that file's name.
    pub(super) fn in_file(self, name: &str) -> Self {
        Self { name: self.name.or(Some(name.into())), ..self }
    }

    pub(super) fn at_line(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Takes an index from 0, and shows it counted from 1.
    pub(super) fn at_column(self, index: usize) -> Self {
        Self { column: Some(index + 1), ..self }
    }

    pub(super) fn at_index(self, index: u64) -> Self {
        Self { message: message!("at index {}, {}", index, self.message), ..self }
    }

    fn place(&self) -> String {
        let name = self.name.as_deref().map(String::from);
        let line = self.line.map(|line| format!("line {line}"));
        let column = self.column.map(|column| format!("column {column}"));
        let parts: Vec<_> = [name, line, column].into_iter().flatten().collect();
        if parts.is_empty() { String::new() } else { parts.join(", ") + ": " }
    }
}

/// Returns an [`Error`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::vectors::error::Error::new(format!($($message)*)))
    };
}
pub(super) use refuse;

/// Returns an [`Error`] with a message that names options. The arguments are those of [`message!`].
macro_rules! advise {
    ($($message:tt)*) => {
        return Err($crate::vectors::error::Error::new($crate::vectors::message::message!($($message)*)))
    };
}
pub(super) use advise;

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::new("the file is cut short; save it again"),
            _ => Self::new(format!("cannot be read: {error}")),
        }
    }
}

impl From<NumberError> for Error {
    fn from(error: NumberError) -> Self {
        Self::new(match error {
            NumberError::Malformed(text) if text.contains("...") || text.contains('…') => {
                ELIDED.into()
            }
            NumberError::Malformed(text) if is_error_value(&text) => {
                message!(
                    "{} is a spreadsheet's error value; mend that cell, or start a comment with '# '",
                    quote(&text)
                )
            }
            NumberError::Malformed(text) if text.len() > 1 && Radix::Hex.spells(&text) => {
                message!("{} is not a number; for hexadecimal words pass `radix=hex`", quote(&text))
            }
            NumberError::Malformed(text) => message!("{} is not a number", quote(&text)),
            NumberError::NotFinite(text) => message!("{} is not a finite number", quote(&text)),
            NumberError::NotInteger(text) => message!(
                "{} is not an exact integer, and modular arithmetic (`arith`) needs integers",
                quote(&text)
            ),
        })
    }
}

/// Text from a file, made short and printable enough for a message.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 48;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = text.chars().take(LONGEST).map(printable).collect();
    let more = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("'{shown}{more}'")
}

/// `1 sample`, `3 samples`.
pub(super) fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
