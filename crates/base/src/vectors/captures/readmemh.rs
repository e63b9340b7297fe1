//! Streaming words as Verilog's `$readmemh` reads them, and as test benches and programs print them.

use super::first_words::{SYNTAX, TopRow, next_word, rows_above, top};
use super::tokens::{RUN, Tokens};
use crate::vectors::columns::{Columns, is_telling};
use crate::vectors::error::{Error, Result, count, quote, refuse};
use crate::vectors::grid::Pick;
use crate::vectors::lines::Lines;
use crate::vectors::options::{Layout, Options};
use crate::vectors::radix::{Radix, unsigned};
use crate::vectors::sheet::{Cell, Place, Row, Rows, Sheet};
use crate::vectors::source::Notes;

/// A `.hex` or `.mem` file, in which a row is `re im` unless the user says otherwise.
pub(in crate::vectors) fn open(
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let radix = options.radix.or_else(|| super::which_radix::binary(&top(&lines), options, notes));
    open_rows(radix.unwrap_or(Radix::Hex), false, lines, options, notes)
}

/// Words in a file of any other name, which may have titles, and in which a word alone on its row is a real sample.
pub(in crate::vectors) fn open_in(
    radix: Radix,
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    open_rows(radix, true, lines, options, notes)
}

fn open_rows(
    radix: Radix,
    is_loose: bool,
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let top = top(&lines);
    let (above, body) = top.split_at(rows_above(&top, radix));
    let width = body.first().map_or(0, |row| row.words.len());
    let header = above.last().filter(|row| row.words.len() == width);
    let is_sure = header.is_some_and(|row| row.words.iter().any(|name| is_telling(name)));
    let doubtful = &above[..above.len() - usize::from(is_sure)];
    if let [first, more @ ..] = doubtful {
        let text = quote(&first.words.join(" "));
        if !is_loose {
            return Err(Error::new(format!("{text} is no row of {} words", radix.name()))
                .at_line(first.line));
        }
        let more =
            if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
        notes.push(format!("took line {} ({text}){more} for a title or a header", first.line));
    }

    let values = values(body, radix);
    let names = header.map_or(&[][..], |row| &row.words);
    let rows = values.iter().map(Vec::as_slice).collect();
    let columns = Columns { names, rows, width, is_complete: false };
    let valid = columns.valid(options)?;
    let has_labels = is_loose && width > 1 && columns.is_text(0);
    let is_table = header.is_some() || has_labels || options.column.is_some() || valid.is_some();
    let (pick, shape) = if is_table && width > 0 {
        (columns.pick(valid.as_deref().unwrap_or_default(), options, notes)?, Shape::Columns(width))
    } else {
        let is_short =
            |row: &TopRow| row.words.len() == 2 && row.words[0].len() < row.words[1].len();
        if body.first().is_some_and(is_short) && columns.is_evenly_spaced(0) {
            notes.push("column 1 rises evenly; if it is an index, pass --column 2".into());
        }
        plain_rows(width, is_loose, options, notes)
    };

    let (tokens, after) = (Tokens::new(lines, &SYNTAX), above.last().map_or(0, |row| row.line));
    let memory = Memory { tokens, radix, after, shape, address: 0, on_line: 0 };
    Ok(Sheet { valid, has_words: true, ..Sheet::new(memory, pick) })
}

/// The words as decimal numbers, by which columns are told apart as those of any table are.
fn values(body: &[TopRow], radix: Radix) -> Vec<Vec<String>> {
    let value = |word: &String| match radix.may_spell(word) {
        true => unsigned(word, radix).unwrap_or(0).to_string(),
        false => word.clone(),
    };
    body.iter().map(|row| row.words.iter().map(value).collect()).collect()
}

/// What a line must be like.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Columns(usize),
    Pairs,
    Any,
}

/// What rows of `width` words with no names hold.
fn plain_rows(width: usize, is_loose: bool, options: &Options, notes: &mut Notes) -> (Pick, Shape) {
    let each = (Pick::ALL, Shape::Any);
    match options.layout {
        _ if options.integers || options.packed.is_some() || options.imag.is_some() => each,
        Some(Layout::Joined) => (Pick::Turns, Shape::Any),
        Some(Layout::Samples) if width != 2 => each,
        Some(Layout::Vectors) if width == options.len || width == 1 => each,
        None if width == 1 && is_loose => {
            notes.push(
                "read each word as a real sample; --rows joined makes re and im take turns".into(),
            );
            each
        }
        layout => {
            if width > 2 && width.is_multiple_of(2) && layout.is_none() {
                notes.push(
                    "read the words as re, im in turns; --rows samples makes each real".into(),
                );
            }
            (Pick::Turns, Shape::Pairs)
        }
    }
}

struct Memory {
    tokens: Tokens,
    radix: Radix,
    /// The last line above the words.
    after: u64,
    shape: Shape,
    /// Words so far, in the file and on this line.
    address: u64,
    on_line: usize,
}

impl Memory {
    fn read_line(&mut self, row: &mut Row) -> Result<()> {
        let code = || self.tokens.scanner.rest().split(['/', '#']).next().unwrap_or_default();
        if self.on_line == 0 && code().trim_end_matches([',', ';', ' ']).contains(",,") {
            refuse!("a cell is empty; write 0 if that is meant");
        }
        let most = if let Shape::Columns(width) = self.shape { width + RUN } else { RUN };
        while row.len() < most
            && let Some(word) = next_word(&mut self.tokens.scanner)
        {
            match word.strip_prefix('@').map(|address| unsigned(address, Radix::Hex)) {
                Some(address) if address == Some(self.address) => {}
                Some(_) => refuse!(
                    "{} jumps, but the next address is @{:x}; samples must be in sequence",
                    quote(word),
                    self.address
                ),
                None => {
                    row.push(Cell::Word(word, self.radix));
                    self.address += 1;
                }
            }
        }
        self.on_line += row.len();
        if self.tokens.scanner.has_token() && !matches!(self.shape, Shape::Columns(_)) {
            return Ok(());
        }
        match (self.shape, std::mem::take(&mut self.on_line)) {
            (Shape::Columns(width), found @ 1..) if found != width => {
                refuse!("{}, but the rows above have {width}", count(found, "word"))
            }
            (Shape::Pairs, found) if found % 2 == 1 => refuse!(
                "{} where 're im' is expected; pass --rows samples if each word is a real sample, \
                 --rows joined if re and im take turns, {}",
                count(found, "word"),
                if found == 1 {
                    "or --packed im,re if a word holds both"
                } else {
                    "or --column 2,3"
                }
            ),
            _ => Ok(()),
        }
    }
}

impl Rows for Memory {
    fn next(&mut self, row: &mut Row, _: &mut Notes) -> Result<bool> {
        while row.len() == 0 && self.tokens.has_token()? {
            let line = self.tokens.line;
            row.place = Place::Line(line);
            if line > self.after {
                self.read_line(row).map_err(|error| error.at_line(line))?;
            } else {
                while next_word(&mut self.tokens.scanner).is_some() {}
            }
        }
        Ok(row.len() > 0)
    }
}
