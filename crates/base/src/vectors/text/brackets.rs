//! Lists in brackets, as JSON, Python, NumPy, MATLAB and R write them.

use super::cells::{is_number, unquote, words};
use super::nested::{List, first_item};
use super::preview::Preview;
use crate::limits;
use crate::number::NumberError;
use crate::vectors::error::{Result, advise, quote, refuse};
use crate::vectors::options::{Decimal, Options};
use crate::vectors::samples::Marks;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::{Notes, append};

const OPENERS: [char; 3] = ['[', '(', '{'];
const CLOSERS: [char; 3] = [']', ')', '}'];

/// Whether the file is a list, rather than a table with a title or with cells like `(1+2j)`.
pub(super) fn is_list(preview: &Preview) -> bool {
    let text = without_assignment(preview.first());
    let inner = &text[call_length(text)..];
    let Some(rest) = inner.strip_prefix(OPENERS).map(str::trim_start) else { return false };
    let group = text.split_inclusive(')').next().unwrap_or(text);
    if text.starts_with('(') && is_number(group) {
        let alone = preview.lines.len() == 1 && group == text && preview.octave_variables == 0;
        return alone && group.contains(',');
    }
    let word = rest.split([',', ' ', ']', ')']).next().unwrap_or(rest);
    !rest.starts_with(char::is_alphabetic) || call_length(rest) > 0 || is_number(word)
}

pub(super) fn open(mut preview: Preview, options: &Options, notes: &mut Notes) -> Result<Sheet> {
    if let Some(line) = preview.lines.front_mut() {
        let start = line.text.len() - without_assignment(line.text.trim_start()).len();
        line.text.drain(..start);
    }
    let list = parse(&preview.into_text()?, 1, options)?;
    list.sheet(options, notes)
}

/// The list that starts on `line`.
pub(super) fn parse(text: &str, line: u64, options: &Options) -> Result<List> {
    // In `[1,2]` and `[1, 2]` commas separate, whatever `Options::decimal` says about other files.
    let otherwise_separated = text.contains([';', ' ']) && !text.contains(", ");
    let decimal_comma = options.decimal == Some(Decimal::Comma) && otherwise_separated;
    let marks = Marks::given(decimal_comma.then_some(Decimal::Comma));
    let mut parser = Parser { rest: text, line, decimal_comma, matrix: false, out: String::new() };
    parser.list(None, 0).map_err(|error| error.at_line(parser.line))?;
    // The brackets round everything add nothing.
    if let Some(only) =
        first_item(&parser.out).filter(|span| parser.out[span.end..].trim().is_empty())
        && parser.out[only.clone()].starts_with('[')
    {
        parser.set(only.start, " ");
        parser.set(only.end - 1, " ");
    }
    Ok(List { text: parser.out, line, is_matrix: parser.matrix, marks })
}

/// The text after `x =` or `x <-`.
pub(super) fn without_assignment(text: &str) -> &str {
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').trim_start();
    let value = rest.strip_prefix('=').or_else(|| rest.strip_prefix("<-"));
    value.filter(|_| text.starts_with(char::is_alphabetic)).map_or(text, str::trim_start)
}

/// The length of a name like `np.array` or `c` that only wraps the values in its parentheses.
fn call_length(text: &str) -> usize {
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '.').unwrap_or(0);
    let name = text[..end].rsplit('.').next().unwrap_or_default();
    let types = ["array", "asarray", "tensor", "matrix", "c", "float", "int", "uint", "complex"];
    let known = types.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit()));
    if known && text[end..].starts_with('(') { end } else { 0 }
}

struct Parser<'a> {
    rest: &'a str,
    line: u64,
    decimal_comma: bool,
    /// Whether an `array(…)`, a `;` or a missing comma showed this to be no JSON or Python list.
    matrix: bool,
    /// The list so far, in the spelling of a [`List`].
    out: String,
}

impl<'a> Parser<'a> {
    /// Reads items up to `closer`, and says how many. Semicolons, as in MATLAB, group them into rows.
    fn list(&mut self, closer: Option<char>, depth: usize) -> Result<usize> {
        if depth > limits::NESTING {
            refuse!("brackets are nested more than {} deep", limits::NESTING);
        }
        let (mut rows, mut items, mut separated) = (0, 0, true);
        let mut row_start = self.leave_room()?;
        let (mut commas, mut spaces) = (false, false);
        loop {
            self.skip_space();
            let next = self.rest.chars().next();
            match next {
                _ if next == closer => break,
                None => refuse!("a bracket is never closed; the list may be cut short"),
                Some(c) if CLOSERS.contains(&c) => refuse!("this '{c}' closes no bracket"),
                Some(',') if separated => refuse!("a sample is missing before a comma"),
                Some(mark @ (',' | ';')) => {
                    self.advance(1);
                    commas |= mark == ',';
                    separated = true;
                    if mark == ';' && closer.is_some() {
                        self.matrix = true;
                        self.bracket(row_start)?;
                        (rows, items, row_start) = (rows + 1, 0, self.leave_room()?);
                    }
                }
                Some(_) if self.rest.starts_with("dtype=") || self.rest.starts_with("shape=") => {
                    self.skip_keyword();
                    separated = false;
                }
                Some(_) => {
                    let more = self.items(depth)?;
                    items += more;
                    spaces |= more > 1;
                    self.matrix |= closer.is_some() && (spaces || !separated);
                    separated = false;
                }
            }
            if commas && spaces {
                advise!(
                    "both commas and spaces separate the numbers; for 0,5 pass `decimal=comma`"
                );
            }
        }
        self.advance(closer.map_or(0, char::len_utf8));
        if rows == 0 || items == 0 {
            return Ok(rows + items);
        }
        self.bracket(row_start)?;
        Ok(rows + 1)
    }

    /// Keeps a place for an opening bracket that may turn out to be needed.
    fn leave_room(&mut self) -> Result<usize> {
        append(&mut self.out, " ")?;
        Ok(self.out.len() - 1)
    }

    /// Makes a list of everything since such a place.
    fn bracket(&mut self, start: usize) -> Result<()> {
        self.set(start, "[");
        append(&mut self.out, "]")
    }

    fn set(&mut self, at: usize, byte: &str) {
        self.out.replace_range(at..=at, byte);
    }

    /// Reads one bracketed item, or the numbers up to the next punctuation or line end.
    fn items(&mut self, depth: usize) -> Result<usize> {
        let call = &self.rest[..call_length(self.rest)];
        self.advance(call.len());
        if let Some(kind) = OPENERS.iter().position(|&opener| self.rest.starts_with(opener)) {
            self.advance(1);
            self.matrix |= call.ends_with("array") || call.ends_with("tensor");
            let start = self.leave_room()?;
            // Parentheses round one thing, as in `(1+2j)` or `array([…])`, make no list.
            if self.list(Some(CLOSERS[kind]), depth + 1)? != 1 || OPENERS[kind] != '(' {
                self.bracket(start)?;
            }
            return Ok(1);
        }
        let text = self.up_to_punctuation();
        if text.is_empty() || text.contains("\":") {
            refuse!("{} is no sample; write a number or [re, im]", quote(text));
        }
        let mut count = 0;
        for word in words(text).map(unquote) {
            // R marks an integer with an L.
            let number = word.strip_suffix('L').filter(|n| is_number(n)).unwrap_or(word);
            if !is_number(number) || number.contains(['[', ']', ';']) {
                return Err(NumberError::Malformed(word.into()).into());
            }
            append(&mut self.out, number)?;
            append(&mut self.out, ";")?;
            count += 1;
        }
        self.advance(text.len());
        Ok(count)
    }

    fn up_to_punctuation(&self) -> &'a str {
        let mut quoted = false;
        let ends = |c: char| {
            quoted ^= c == '"';
            let separates = c == ';' || (c == ',' && !self.decimal_comma);
            let punctuation = separates || OPENERS.contains(&c) || CLOSERS.contains(&c);
            c == '\n' || (punctuation && !quoted)
        };
        &self.rest[..self.rest.find(ends).unwrap_or(self.rest.len())]
    }

    /// Skips NumPy's `dtype=float32` or `shape=(2, 4)`.
    fn skip_keyword(&mut self) {
        let end = match self.rest.starts_with("shape=(") {
            true => self.rest.find(')').map(|at| at + 1),
            false => self.rest.find([',', ')', '\n']),
        };
        self.advance(end.unwrap_or(self.rest.len()));
    }

    fn skip_space(&mut self) {
        self.advance(self.rest.len() - self.rest.trim_start().len());
    }

    fn advance(&mut self, bytes: usize) {
        let (done, rest) = self.rest.split_at(bytes);
        for _ in done.bytes().filter(|&byte| byte == b'\n') {
            self.line += 1;
            self.out.push('\n');
        }
        self.rest = rest;
    }
}
