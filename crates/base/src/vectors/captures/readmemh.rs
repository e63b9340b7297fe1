//! Streaming words as Verilog's `$readmemh` reads them, and as test benches and programs print them.

use super::first_words::{SYNTAX, TopRow, next_word, rows_above, top};
use super::tokens::{RUN, Tokens};
use super::{modelsim, which_radix};
use crate::vectors::columns::{Columns, is_telling};
use crate::vectors::error::{Error, Result, advise, count, quote, refuse};
use crate::vectors::grid::Pick;
use crate::vectors::lines::Lines;
use crate::vectors::message::message;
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
    let stated = which_radix::declared(&lines, options, notes)?.or(options.radix);
    let radix = stated.or_else(|| which_radix::binary(&top(&lines), options, notes));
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
    let (mut top, declared) = (top(&lines), modelsim::header(&lines, options)?);
    let has_addresses =
        declared.is_some() && top.iter().any(|row| modelsim::address(&row.words[0]).is_some());
    // `Options::column` counts the addresses as column 1, so they stay if it is given.
    if declared.is_some() && options.column.is_none() {
        modelsim::remove_addresses(&mut top);
    }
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
    let is_decimal = declared.is_some() && radix == Radix::Dec;
    let has_labels = has_addresses || (width > 1 && columns.is_text(0));
    let is_table = header.is_some()
        || (is_loose && (has_labels || is_decimal))
        || options.column.is_some()
        || valid.is_some();
    let (pick, shape) = if is_table && width > 0 {
        let pick = columns.pick(valid.as_deref().unwrap_or_default(), options, notes)?;
        let runs_on = pick == Pick::ALL && options.layout == Some(Layout::Joined);
        (pick, if runs_on && declared.is_some() { Shape::Any } else { Shape::Columns(width) })
    } else {
        let is_short =
            |row: &TopRow| row.words.len() == 2 && row.words[0].len() < row.words[1].len();
        if body.first().is_some_and(is_short) && columns.is_evenly_spaced(0) {
            notes.push(message!("column 1 rises evenly; if it is an index, pass `column=2`"));
        }
        plain_rows(width, is_loose, options, notes)
    };

    let (tokens, after) = (Tokens::new(lines, &SYNTAX), above.last().map_or(0, |row| row.line));
    let addresses = Addresses {
        labels: declared.map(|header| header.addresses),
        are_cells: options.column.is_some(),
        next: None,
    };
    let memory = Memory { tokens, radix, after, shape, addresses, on_line: 0 };
    // Decimal values are raw words only if the circuit is in fixed point and none has a point.
    let has_reals = top.iter().flat_map(|row| &row.words).any(|word| word.contains('.'));
    let has_words = !is_decimal || (options.hex.is_some() && !options.integers && !has_reals);
    Ok(Sheet { valid, has_words, ..Sheet::new(memory, pick) })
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
            notes.push(message!(
                "read each word as a real sample; `rows=joined` makes re and im take turns"
            ));
            each
        }
        layout => {
            if width > 2 && width.is_multiple_of(2) && layout.is_none() {
                notes.push(message!(
                    "read the words as re, im in turns; `rows=samples` makes each real"
                ));
            }
            (Pick::Turns, Shape::Pairs)
        }
    }
}

/// Checks that the addresses in a file are those of its words in sequence.
struct Addresses {
    /// In a ModelSim file, the radix of addresses such as `1c:`.
    labels: Option<Radix>,
    /// Whether such an address counts as the first column of its row.
    are_cells: bool,
    /// The address of the next word. `None` until a word or an address has been read.
    next: Option<u64>,
}

impl Addresses {
    /// Takes each token in turn, and says whether it is a cell.
    fn read(&mut self, token: &str, notes: &mut Notes) -> Result<bool> {
        let (digits, radix, is_cell) =
            match (token.strip_prefix('@'), modelsim::address(token).zip(self.labels)) {
                (Some(digits), _) => (digits, Radix::Hex, false),
                (None, Some((digits, radix))) => (digits, radix, self.are_cells),
                (None, None) => {
                    self.next = Some(self.next.unwrap_or(0).saturating_add(1));
                    return Ok(true);
                }
            };
        let Some(found) = unsigned(digits, radix) else {
            refuse!("{} is no {} address", quote(token), radix.name());
        };
        match (self.next.replace(found), self.labels) {
            (next, _) if next.unwrap_or(0) == found => {}
            // ModelSim saves any range of a memory.
            (None, Some(_)) => notes.push(format!("its first word is at address {found}")),
            (Some(next), Some(_)) => refuse!(
                "{} is address {found}, but the next is {next}; samples must be in sequence, so \
                 save the memory again with the lower address as -startaddress",
                quote(token)
            ),
            (next, None) => refuse!(
                "{} jumps, but the next address is @{:x}; samples must be in sequence",
                quote(token),
                next.unwrap_or(0)
            ),
        }
        Ok(is_cell)
    }
}

struct Memory {
    tokens: Tokens,
    radix: Radix,
    /// The last line above the words.
    after: u64,
    shape: Shape,
    addresses: Addresses,
    /// Words so far on this line.
    on_line: usize,
}

impl Memory {
    fn read_line(&mut self, row: &mut Row, notes: &mut Notes) -> Result<()> {
        let code = || self.tokens.scanner.rest().split(['/', '#']).next().unwrap_or_default();
        if self.on_line == 0 && code().trim_end_matches([',', ';', ' ']).contains(",,") {
            refuse!("a cell is empty; write 0 if that is meant");
        }
        let most = if let Shape::Columns(width) = self.shape { width + RUN } else { RUN };
        while row.len() < most
            && let Some(word) = next_word(&mut self.tokens.scanner)
        {
            if self.addresses.read(word, notes)? {
                row.push(Cell::Word(word, self.radix));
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
            (Shape::Pairs, found) if found % 2 == 1 => advise!(
                "{} where 're im' is expected; pass `rows=samples` if each word is a real sample, \
                 `rows=joined` if re and im take turns, {}",
                count(found, "word"),
                if found == 1 {
                    message!("or `packed=im,re` if a word holds both")
                } else {
                    message!("or `column=2,3`")
                }
            ),
            _ => Ok(()),
        }
    }
}

impl Rows for Memory {
    fn next(&mut self, row: &mut Row, notes: &mut Notes) -> Result<bool> {
        while row.len() == 0 && self.tokens.has_token()? {
            let line = self.tokens.line;
            row.place = Place::Line(line);
            if line > self.after {
                self.read_line(row, notes).map_err(|error| error.at_line(line))?;
            } else {
                while next_word(&mut self.tokens.scanner).is_some() {}
            }
        }
        Ok(row.len() > 0)
    }
}
