//! Finding the samples in lists within lists.
//!
//! A list is held as text in one plain spelling, such as `[[1;2;][3;4;]]`, which takes no more room
//! than the file did. It keeps the file's line breaks, and may have spaces between its items.

use std::ops::Range;

use crate::vectors::error::{Result, advise, count, refuse};
use crate::vectors::grid::{Grid, Pick};
use crate::vectors::message::message;
use crate::vectors::options::{Layout, Options};
use crate::vectors::samples::Marks;
use crate::vectors::sheet::{Cell, Place, Row, Rows, Sheet};
use crate::vectors::source::{Notes, check_room};

pub(super) struct List {
    /// Its items, with no brackets round them all.
    pub text: String,
    /// The line on which it starts.
    pub line: u64,
    /// Whether it was written as an array, where two numbers are first of all a vector of two.
    pub is_matrix: bool,
    pub marks: Marks,
}

/// A number, or the items of a list.
#[derive(Clone, Copy)]
enum Node<'a> {
    Number(&'a str),
    List(&'a str),
}

/// Where the first item of `text` lies, with its brackets or its semicolon.
pub(super) fn first_item(text: &str) -> Option<Range<usize>> {
    let (start, mut depth) = (text.bytes().position(|byte| !byte.is_ascii_whitespace())?, 0);
    let ends = |byte: &u8| {
        depth += i32::from(*byte == b'[') - i32::from(*byte == b']');
        depth == 0 && matches!(byte, b']' | b';')
    };
    Some(start..start + 1 + text.as_bytes()[start..].iter().position(ends)?)
}

fn node(item: &str) -> Node<'_> {
    match item.strip_prefix('[') {
        Some(inner) => Node::List(&inner[..inner.len() - 1]),
        None => Node::Number(&item[..item.len() - 1]),
    }
}

fn items(mut text: &str) -> impl Iterator<Item = Node<'_>> + Clone {
    std::iter::from_fn(move || {
        let span = first_item(text)?;
        let item = node(&text[span.clone()]);
        text = &text[span.end..];
        Some(item)
    })
}

impl<'a> Node<'a> {
    fn list(self) -> Option<&'a str> {
        if let Self::List(text) = self { Some(text) } else { None }
    }

    /// Appends the cells of a sample: a number, or `[re, im]`.
    fn push_sample(self, row: &mut Row) -> Result<()> {
        let text = match self {
            Self::Number(number) => {
                row.push(Cell::Text(number));
                return Ok(());
            }
            Self::List(text) => text,
        };
        let mut parts = items(text);
        let (Some(Self::Number(re)), Some(Self::Number(im)), None) =
            (parts.next(), parts.next(), parts.next())
        else {
            refuse!(
                "a list of {} stands where a sample should; a sample is a number or [re, im]",
                count(items(text).count(), "item")
            );
        };
        row.push(Cell::Text(re));
        row.push(Cell::Text(im));
        Ok(())
    }
}

impl List {
    /// Takes it as a list of samples, a matrix, or a list of vectors, whichever it is.
    pub fn sheet(self, options: &Options, notes: &mut Notes) -> Result<Sheet> {
        if !items(&self.text).all(|item| item.list().is_some()) {
            let total = items(&self.text).count() as u64;
            return Ok(self.walk(Walk::Samples, Pick::Sample, total));
        }
        let rows = || items(&self.text).filter_map(Node::list);
        let width = rows().next().map_or(0, |row| items(row).count());
        if width == 0 || rows().any(|row| row.contains('[') || items(row).count() != width) {
            return self.vectors(options, notes);
        }
        let is_real = |item| matches!(item, Node::Number(n) if !super::cells::is_imaginary(n));
        let real = width == 2 && rows().flat_map(items).all(is_real);
        let vectors_of_two = options.len == 2 && (self.is_matrix || options.integers);
        let one_sample = real && !self.is_matrix && options.len != 2 && !options.integers;
        let height = rows().count() as u64;
        let grid = Grid {
            columns: 0..width,
            rows: Some(height).filter(|&height| height > 1 || !one_sample),
            may_pair: real && !vectors_of_two,
        };
        let pick = grid.pick(options, notes)?;
        let total = pick.samples(height, width);
        Ok(match pick {
            Pick::Row { pad_to, .. } => self.walk(Walk::Vectors { pad_to }, Pick::Sample, total),
            pick => {
                check_room(4 * width as u64)?;
                self.walk(Walk::Rows, pick, total)
            }
        })
    }

    /// Takes each item as one vector.
    pub fn vectors(self, options: &Options, notes: &mut Notes) -> Result<Sheet> {
        let (len, is_joined) = (options.len, options.layout == Some(Layout::Joined));
        let (mut total, mut padded) = (0, 0);
        for (item, number) in items(&self.text).zip(1..) {
            let Some(vector) = item.list() else { refuse!("vector {number} is not a list") };
            total += match items(vector).count() {
                n if n == len || is_joined => n,
                n if n < len && options.pad => {
                    padded += 1;
                    len
                }
                n => advise!(
                    "vector {} has {}, but the circuit takes {}; {}",
                    number,
                    count(n, "sample"),
                    len,
                    if n < len {
                        message!("`pad` adds zeros")
                    } else {
                        message!("`rows=joined` cuts them anew")
                    }
                ),
            } as u64;
        }
        if padded > 0 {
            notes.push(format!("padded {} with zeros", count(padded, "vector")));
        }
        let pad_to = if padded > 0 { len } else { 0 };
        Ok(self.walk(Walk::Vectors { pad_to }, Pick::Sample, total))
    }

    fn walk(self, walk: Walk, pick: Pick, total: u64) -> Sheet {
        let Self { text, line, marks, .. } = self;
        let rows = Walker { text, at: 0, line, walk, in_vector: None, zeros: 0 };
        Sheet { marks, total: Some(total), ..Sheet::new(rows, pick) }
    }
}

/// What the items of a list are.
#[derive(Clone, Copy)]
enum Walk {
    Samples,
    /// Lists of samples, to be filled with zeros up to a length.
    Vectors {
        pad_to: usize,
    },
    /// Lists of numbers, from which some are picked.
    Rows,
}

struct Walker {
    text: String,
    at: usize,
    line: u64,
    walk: Walk,
    /// Samples so far in the vector at hand, once its bracket is open.
    in_vector: Option<usize>,
    /// Those that are still to follow the last vector.
    zeros: usize,
}

impl Walker {
    fn advance(&mut self, bytes: usize) {
        let passed = &self.text.as_bytes()[self.at..][..bytes];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.at += bytes;
    }

    /// Moves past white space, and returns the byte after it.
    fn peek(&mut self) -> Option<u8> {
        self.advance(self.text[self.at..].bytes().take_while(u8::is_ascii_whitespace).count());
        self.text.as_bytes().get(self.at).copied()
    }
}

impl Rows for Walker {
    fn next(&mut self, row: &mut Row, _: &mut Notes) -> Result<bool> {
        while let (Walk::Vectors { pad_to }, 0) = (self.walk, self.zeros) {
            match self.peek() {
                Some(b']') => {
                    self.zeros = pad_to.saturating_sub(self.in_vector.take().unwrap_or(0))
                }
                Some(_) if self.in_vector.is_none() => self.in_vector = Some(0),
                _ => break,
            }
            self.advance(1);
        }
        if self.zeros > 0 {
            self.zeros -= 1;
            row.push(Cell::Text("0"));
            return Ok(true);
        }
        self.peek();
        let Some(span) = first_item(&self.text[self.at..]) else { return Ok(false) };
        row.place = Place::Line(self.line);
        match (self.walk, node(&self.text[self.at..][span.clone()])) {
            (Walk::Rows, Node::List(cells)) => items(cells).try_for_each(|n| n.push_sample(row)),
            (_, sample) => sample.push_sample(row),
        }
        .map_err(|error| error.at_line(self.line))?;
        self.in_vector = self.in_vector.map(|samples| samples + 1);
        self.advance(span.end);
        Ok(true)
    }
}
