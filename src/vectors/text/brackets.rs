//! Lists in brackets, as JSON, Python, NumPy, MATLAB and R write them.

use super::cells::{is_number, unquote, words};
use super::decimal::Marks;
use super::nested::{self, Node};
use super::preview::Preview;
use crate::limits;
use crate::vectors::element::Element;
use crate::vectors::error::{Result, quote, refuse};
use crate::vectors::options::{Decimal, Options};
use crate::vectors::source::{Notes, check_room};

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

pub(super) fn read<T: Element>(
    mut preview: Preview,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<T>> {
    if let Some(line) = preview.lines.front_mut() {
        line.text = without_assignment(line.text.trim()).into();
    }
    let text = preview.into_text()?;
    let (items, matrix) = parse(&text, 1, options)?;
    nested::samples(&items, matrix, options, notes)
}

/// The items of the list that starts on `line`, and whether it was written as an array.
pub(super) fn parse<T: Element>(
    text: &str,
    line: u64,
    options: &Options,
) -> Result<(Vec<Node<T>>, bool)> {
    // In `[1,2]` and `[1, 2]` commas separate, whatever --decimal says about other files.
    let otherwise_separated = text.contains([';', ' ']) && !text.contains(", ");
    let decimal_comma = options.decimal == Some(Decimal::Comma) && otherwise_separated;
    let marks = Marks::given(decimal_comma.then_some(Decimal::Comma));
    let mut parser = Parser { rest: text, line, marks, decimal_comma, matrix: false, numbers: 0 };
    let mut items = parser.list(None, 0).map_err(|error| error.at_line(parser.line))?;
    if let [Node::List(only)] = &mut items[..] {
        items = std::mem::take(only);
    }
    Ok((items, parser.matrix))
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
    marks: Marks,
    decimal_comma: bool,
    /// Whether an `array(…)`, a `;` or a missing comma showed this to be no JSON or Python list.
    matrix: bool,
    numbers: u64,
}

impl<'a> Parser<'a> {
    /// Reads items up to `closer`. Semicolons, as in MATLAB, group them into rows.
    fn list<T: Element>(&mut self, closer: Option<char>, depth: usize) -> Result<Vec<Node<T>>> {
        if depth > limits::NESTING {
            refuse!("brackets are nested more than {} deep", limits::NESTING);
        }
        let (mut rows, mut items, mut separated) = (Vec::new(), Vec::new(), true);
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
                        rows.push(Node::List(std::mem::take(&mut items)));
                    }
                }
                Some(_) if self.rest.starts_with("dtype=") || self.rest.starts_with("shape=") => {
                    self.skip_keyword();
                    separated = false;
                }
                Some(_) => {
                    let before = items.len();
                    self.items(&mut items, depth)?;
                    spaces |= items.len() > before + 1;
                    self.matrix |= closer.is_some() && (spaces || !separated);
                    separated = false;
                }
            }
            if commas && spaces {
                refuse!(
                    "both commas and spaces separate the numbers; for 0,5 pass --decimal comma"
                );
            }
        }
        self.advance(closer.map_or(0, char::len_utf8));
        if rows.is_empty() {
            return Ok(items);
        }
        rows.extend((!items.is_empty()).then_some(Node::List(items)));
        Ok(rows)
    }

    /// Reads one bracketed item, or the numbers up to the next punctuation or line end.
    fn items<T: Element>(&mut self, items: &mut Vec<Node<T>>, depth: usize) -> Result<()> {
        let call = &self.rest[..call_length(self.rest)];
        self.advance(call.len());
        if let Some(kind) = OPENERS.iter().position(|&opener| self.rest.starts_with(opener)) {
            self.advance(1);
            self.matrix |= call.ends_with("array") || call.ends_with("tensor");
            let mut inner = self.list(Some(CLOSERS[kind]), depth + 1)?;
            // Parentheses round one thing, as in `(1+2j)` or `array([…])`, make no list.
            let only = if OPENERS[kind] == '(' && inner.len() == 1 { inner.pop() } else { None };
            items.push(only.unwrap_or(Node::List(inner)));
            return Ok(());
        }
        let text = self.up_to_punctuation();
        if text.is_empty() || text.contains("\":") {
            refuse!("{} is no sample; write a number or [re, im]", quote(text));
        }
        for word in words(text) {
            self.numbers += 1;
            check_room(self.numbers / 2)?;
            items.push(Node::Number(self.marks.parse(unquote(word))?));
        }
        self.advance(text.len());
        Ok(())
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
        self.line += done.bytes().filter(|&byte| byte == b'\n').count() as u64;
        self.rest = rest;
    }
}
