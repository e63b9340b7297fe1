//! Splitting a line into cells, and telling by its looks what a cell holds.

use std::collections::VecDeque;
use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use csv::{Position, ReaderBuilder, StringRecord};

use crate::number::{NumberError, parse_complex};
use crate::vectors::error::{Error, Result};
use crate::vectors::radix::Radix;
use crate::vectors::source::check_memory;

/// A cell is held as a slice, as a string and as a sample, in lists that may have just doubled.
const CELL_BYTES: u64 = 200;

/// What stands between cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::vectors) enum Delimiter {
    Char(u8),
    /// Any run of white space.
    Space,
}

pub(in crate::vectors) struct Splitter {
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
        check_room_to_split(line.as_bytes())?;
        let line = line.trim_end_matches(|c: char| c.is_whitespace() || c == ';' || c == ',');
        let mut cells: Vec<&str> = match self.delimiter {
            Delimiter::Space => words(line).collect(),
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

/// Fails if there is not the memory to copy a line and split it into cells.
fn check_room_to_split(line: &[u8]) -> Result<()> {
    if line.len() < 1 << 16 {
        return Ok(());
    }
    let parts = |byte: &u8| byte.is_ascii_whitespace() || b",;|".contains(byte);
    let cells = line.split(parts).filter(|cell| !cell.is_empty()).count();
    let empty_cells = line.windows(2).filter(|pair| parts(&pair[0]) && pair[0] == pair[1]).count();
    check_memory(3 * line.len() as u64 + CELL_BYTES * (cells + empty_cells) as u64)
}

pub(in crate::vectors) fn unquote(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\'')
}

/// Splits at white space, but keeps `1 + 2i`, `(1, 2)`, `"a b"` and `Time (s)` together.
pub(in crate::vectors) fn words(line: &str) -> impl Iterator<Item = &str> {
    // A word is complete once two more have come that do not continue it.
    let (mut pieces, mut spans) = (pieces(line), VecDeque::<Range<usize>>::new());
    std::iter::from_fn(move || {
        while spans.len() < 3
            && let Some(span) = pieces.next()
        {
            let back = |n| spans.iter().nth_back(n).map_or("", |span| &line[span.clone()]);
            let kept = spans.len().saturating_sub(continued(back(1), back(0), &line[span.clone()]));
            let start = spans.get(kept).unwrap_or(&span).start;
            spans.truncate(kept);
            spans.push_back(start..span.end);
        }
        spans.pop_front().map(|span| &line[span])
    })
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
fn pieces(line: &str) -> impl Iterator<Item = Range<usize>> {
    let mut chars = line.char_indices();
    std::iter::from_fn(move || {
        let (mut start, mut closer) = (None, None);
        for (at, c) in chars.by_ref() {
            let after_group = c == ',' && line[..at].ends_with(')');
            if closer.is_some() {
                closer = closer.filter(|&closer| closer != c);
            } else if !(c.is_whitespace() && !groups_digits(line, at, c) || after_group) {
                start.get_or_insert(at);
                closer =
                    [('"', '"'), ('(', ')')].iter().find(|pair| pair.0 == c).map(|pair| pair.1);
            } else if let Some(start) = start {
                return Some(start..at);
            }
        }
        start.map(|start| start..line.len())
    })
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

pub(in crate::vectors) fn is_imaginary(cell: &str) -> bool {
    let cell = cell.trim_end_matches(')');
    cell.strip_suffix(['i', 'j', 'I', 'J']).is_some_and(|rest| !rest.ends_with(char::is_alphabetic))
}

/// Whether a cell is a number with either decimal mark, or stands where one is missing.
pub(in crate::vectors) fn is_number(cell: &str) -> bool {
    let parses = |text: &str| !matches!(parse_complex(text), Err(NumberError::Malformed(_)));
    let missing = ["na", "n/a", "null", "none"];
    let grouping = |c: char| c == ',' || c == '.' || (c.is_whitespace() && !c.is_ascii());
    let has_digits = cell.contains(|c: char| c.is_ascii_digit());
    parses(cell)
        || missing.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || is_error_value(cell)
        || Radix::named_by(cell).is_some()
        || (has_digits && !is_date(cell) && parses(&cell.replace(grouping, "")))
        || as_pair(cell).is_some_and(|(re, im)| parses(re) && parses(im))
}

/// Whether a cell is what a spreadsheet shows in place of a number: `#N/A`, `#WERT!`, `#ЗНАЧ!` or
/// `########` in any language, or LibreOffice's `Err:502`.
pub(in crate::vectors) fn is_error_value(cell: &str) -> bool {
    let shouts = |rest: &str| {
        rest.chars().count() > 1
            && !rest.starts_with(|c: char| c.is_numeric() || "-=*~".contains(c))
            && !rest.contains(|c: char| c.is_lowercase() || c.is_whitespace())
    };
    let is_code = |rest: &str| rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
    cell.strip_prefix('#').is_some_and(shouts) || cell.strip_prefix("Err:").is_some_and(is_code)
}

/// The parts of `(re,im)`, which is how Octave, C++ and Fortran write a complex number.
pub(in crate::vectors) fn as_pair(cell: &str) -> Option<(&str, &str)> {
    let inner = cell.strip_prefix('(')?.strip_suffix(')')?;
    inner.split_once(',').filter(|(_, im)| !im.contains(','))
}
