//! Splitting a line into cells, and telling by its looks what a cell holds.

use std::io::{Cursor, SeekFrom};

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
    let mut spans: Vec<(usize, usize)> = Vec::new();
    for (start, end) in pieces(line) {
        let word = &line[start..end];
        let before = |back: usize| spans.len().checked_sub(back).map(|at| spans[at]);
        let text = |back| before(back).map_or("", |(start, end)| &line[start..end]);
        let real = |back| is_number(text(back)) && !is_imaginary(text(back));
        let joined = match text(1) {
            name if word.starts_with(['(', '[']) && !is_number(word) => {
                usize::from(name.starts_with(char::is_alphabetic))
            }
            _ if !is_imaginary(word) => 0,
            "+" | "-" if real(2) => 2,
            re if re.ends_with(['+', '-']) => 1,
            // NumPy pads `0.5 -1.j` and always prints both points; a typed `1 -2i` is two samples.
            re if word.starts_with('+') || (word.starts_with('-') && re.contains('.')) => {
                let pure = parse_complex(&word[1..]).is_ok() && !has_real_part(word);
                usize::from(real(1) && pure && (word.starts_with('+') || word.contains('.')))
            }
            _ => 0,
        };
        let start = if joined == 0 { start } else { before(joined).map_or(start, |span| span.0) };
        spans.truncate(spans.len() - joined);
        spans.push((start, end));
    }
    spans.into_iter().map(|(start, end)| &line[start..end]).collect()
}

/// The runs between white space that is outside quotes and parentheses.
fn pieces(line: &str) -> Vec<(usize, usize)> {
    let (mut spans, mut start, mut closer) = (Vec::new(), None, None);
    for (at, c) in line.char_indices() {
        let after_group = c == ',' && line[..at].ends_with(')');
        if closer.is_some() {
            closer = closer.filter(|&closer| closer != c);
        } else if (c.is_whitespace() && !groups_digits(line, at, c)) || after_group {
            spans.extend(start.take().map(|start| (start, at)));
        } else {
            start.get_or_insert(at);
            closer = [('"', '"'), ('(', ')')].iter().find(|pair| pair.0 == c).map(|pair| pair.1);
        }
    }
    spans.extend(start.map(|start| (start, line.len())));
    spans
}

/// Whether this is the no-break space of `1 234`.
fn groups_digits(line: &str, at: usize, space: char) -> bool {
    !space.is_ascii()
        && line[..at].ends_with(|c: char| c.is_ascii_digit())
        && line[at + space.len_utf8()..].bytes().take_while(u8::is_ascii_digit).count() == 3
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
    parses(cell)
        || missing.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || (cell.contains(|c: char| c.is_ascii_digit()) && parses(&cell.replace(grouping, "")))
        || as_pair(cell).is_some_and(|(re, im)| parses(re) && parses(im))
}

/// The parts of `(re,im)`, which is how Octave, C++ and Fortran write a complex number.
pub(super) fn as_pair(cell: &str) -> Option<(&str, &str)> {
    let inner = cell.strip_prefix('(')?.strip_suffix(')')?;
    inner.split_once(',').filter(|(_, im)| !im.contains(','))
}
