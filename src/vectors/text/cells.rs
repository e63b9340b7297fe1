//! Splitting a line into cells, and telling by its looks what a cell holds.

use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use csv::{Position, ReaderBuilder, StringRecord};

use crate::number::{NumberError, parse_complex};
use crate::vectors::error::{Error, Result};

/// What stands between cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Char(u8),
    /// Any run of white space.
    Space,
}

pub(super) struct Splitter {
    delimiter: Delimiter,
    /// One reader serves every line, since building it costs far more than a line does.
    quoted: csv::Reader<Cursor<Vec<u8>>>,
    record: StringRecord,
}

impl Splitter {
    pub fn new(delimiter: Delimiter) -> Self {
        let byte = if let Delimiter::Char(byte) = delimiter { byte } else { b' ' };
        let mut builder = ReaderBuilder::new();
        builder.delimiter(byte).has_headers(false).flexible(true);
        let quoted = builder.from_reader(Cursor::new(Vec::new()));
        Self { delimiter, quoted, record: StringRecord::new() }
    }

    /// The cells of a line, without their quotes and without empty ones at the end.
    pub fn split<'a>(&'a mut self, line: &'a str) -> Result<Vec<&'a str>> {
        let line = line.trim_end_matches(|c: char| c.is_whitespace() || c == ';' || c == ',');
        let mut cells = match self.delimiter {
            Delimiter::Space => words(line),
            Delimiter::Char(byte) if !line.contains('"') => line.split(byte as char).collect(),
            Delimiter::Char(_) => {
                self.read_quoted(line).map_err(Error::new)?;
                self.record.iter().collect()
            }
        };
        cells.iter_mut().for_each(|cell| *cell = unquote(cell));
        while cells.last() == Some(&"") {
            cells.pop();
        }
        Ok(cells)
    }

    fn read_quoted(&mut self, line: &str) -> csv::Result<bool> {
        *self.quoted.get_mut() = Cursor::new(line.into());
        self.quoted.seek_raw(SeekFrom::Start(0), Position::new())?;
        self.quoted.read_record(&mut self.record)
    }
}

pub(super) fn unquote(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\'')
}

/// Splits at white space, but keeps `1 + 2i`, `(1, 2)`, `"a b"` and `Time (s)` together.
pub(super) fn words(line: &str) -> Vec<&str> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for span in pieces(line) {
        let back = |n| spans.iter().nth_back(n).map_or("", |span| &line[span.clone()]);
        let kept = spans.len().saturating_sub(continued(back(1), back(0), &line[span.clone()]));
        let start = spans.get(kept).unwrap_or(&span).start;
        spans.truncate(kept);
        spans.push(start..span.end);
    }
    spans.into_iter().map(|span| &line[span]).collect()
}

/// How many of the two words before it `word` is the continuation of.
fn continued(earlier: &str, last: &str, word: &str) -> usize {
    let is_real = |text: &str| is_number(text) && !is_imaginary(text);
    if word.starts_with(['(', '[']) && !is_number(word) {
        return usize::from(last.starts_with(char::is_alphabetic));
    }
    if word.contains(':') {
        return usize::from(is_date(last));
    }
    if !is_imaginary(word) {
        return 0;
    }
    if matches!(last, "+" | "-") && is_real(earlier) {
        return 2;
    }
    // NumPy pads `0.5 -1.j` and always prints both points; a typed `1 -2i` is two samples.
    let padded = word.starts_with('-') && word.contains('.') && last.contains('.');
    let signed = (padded || word.starts_with('+')) && !has_real_part(word) && is_real(last);
    usize::from(signed || last.ends_with(['+', '-']))
}

/// The runs between white space that is outside quotes and parentheses.
fn pieces(line: &str) -> Vec<Range<usize>> {
    let (mut spans, mut start, mut closer) = (Vec::new(), None, None);
    for (at, c) in line.char_indices() {
        let after_group = c == ',' && line[..at].ends_with(')');
        if closer.is_some() {
            closer = closer.filter(|&closer| closer != c);
        } else if (c.is_whitespace() && !groups_digits(line, at, c)) || after_group {
            spans.extend(start.take().map(|start| start..at));
        } else {
            start.get_or_insert(at);
            closer = [('"', '"'), ('(', ')')].iter().find(|pair| pair.0 == c).map(|pair| pair.1);
        }
    }
    spans.extend(start.map(|start| start..line.len()));
    spans
}

/// Whether this is the no-break space of `1 234`.
fn groups_digits(line: &str, at: usize, space: char) -> bool {
    !space.is_ascii()
        && line[..at].ends_with(|c: char| c.is_ascii_digit())
        && line[at + space.len_utf8()..].bytes().take_while(u8::is_ascii_digit).count() == 3
}

/// `2024-05-01`, `5/1/24` or `01.05.2024`.
fn is_date(word: &str) -> bool {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let parts: Vec<_> = word.splitn(4, ['-', '/', '.']).collect();
    matches!(parts[..], [_, middle, _] if middle.len() <= 2) && parts.into_iter().all(digits)
}

fn has_real_part(word: &str) -> bool {
    word.match_indices(['+', '-']).any(|(at, _)| at > 0 && !word[..at].ends_with(['e', 'E']))
}

pub(super) fn is_imaginary(cell: &str) -> bool {
    let cell = cell.trim_end_matches(')');
    cell.strip_suffix(['i', 'j', 'I', 'J']).is_some_and(|rest| !rest.ends_with(char::is_alphabetic))
}

/// Whether a cell is a number with either decimal mark, or stands where one is missing.
pub(super) fn is_number(cell: &str) -> bool {
    let parses = |text: &str| !matches!(parse_complex(text), Err(NumberError::Malformed(_)));
    let missing = ["na", "n/a", "#n/a", "null", "none"];
    let grouping = |c: char| c == ',' || c == '.' || (c.is_whitespace() && !c.is_ascii());
    let has_digits = cell.contains(|c: char| c.is_ascii_digit());
    parses(cell)
        || missing.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || (has_digits && !is_date(cell) && parses(&cell.replace(grouping, "")))
        || as_pair(cell).is_some_and(|(re, im)| parses(re) && parses(im))
}

/// The parts of `(re,im)`, which is how Octave, C++ and Fortran write a complex number.
pub(super) fn as_pair(cell: &str) -> Option<(&str, &str)> {
    let inner = cell.strip_prefix('(')?.strip_suffix(')')?;
    inner.split_once(',').filter(|(_, im)| !im.contains(','))
}
