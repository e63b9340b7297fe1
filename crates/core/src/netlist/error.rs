//! A mistake in a netlist, and where it is.

use std::ops::Range;

/// Why a netlist is no circuit, with the line to blame.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {}: {message}", self.text[..self.span.start].chars().count() + 1)]
pub struct NetlistError {
    message: String,
    line: usize,
    text: String,
    span: Range<usize>,
}

impl NetlistError {
    /// What is wrong, and what to do.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line's number, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The line, and the bytes of it to point a caret at.
    pub fn excerpt(&self) -> (&str, Range<usize>) {
        (&self.text, self.span.clone())
    }
}

/// A message about some bytes of the source.
pub(super) struct Mistake {
    pub(super) message: String,
    pub(super) span: Range<usize>,
}

impl Mistake {
    pub(super) fn locate(self, source: &str) -> NetlistError {
        let boundary = |at: usize| {
            (0..=at.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
        };
        let (before, after) = source.split_at(boundary(self.span.start));
        let first = before.rfind('\n').map_or(0, |at| at + 1);
        let last = before.len() + after.find('\n').unwrap_or(after.len());
        NetlistError {
            message: self.message,
            line: before.matches('\n').count() + 1,
            text: source[first..last].into(),
            span: before.len() - first..boundary(self.span.end).clamp(before.len(), last) - first,
        }
    }
}
