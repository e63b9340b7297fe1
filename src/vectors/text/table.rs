//! Streaming a table: its first rows decide the layout, and every later row must agree.

use std::ops::RangeInclusive;

use super::cells::{Delimiter, Splitter};
use super::columns::Columns;
use super::decimal::Marks;
use super::delimiter;
use super::header::{self, Row};
use super::preview::Preview;
use crate::vectors::element::Element;
use crate::vectors::error::{ELIDED, Result, count, quote, refuse};
use crate::vectors::grid::Pick;
use crate::vectors::options::{Layout, Options};
use crate::vectors::source::{Notes, Samples, streamed};

pub(super) fn open<T: Element>(
    mut preview: Preview,
    options: &Options,
    notes: &mut Notes,
) -> Result<Samples<T>> {
    let series = drop_pandas_footer(&mut preview);
    let delimiter = delimiter::detect(&mut preview, options, notes)?;
    let mut splitter = Splitter::new(delimiter);
    let rows = split_preview(&preview, &mut splitter)?;

    let comment = preview.comment.as_deref();
    let mut head = header::find(&rows, comment, preview.complete, options, notes)?;
    let body: Vec<&[String]> = rows[head.rows..].iter().map(|row| &row.cells[..]).collect();
    let Some(first) = body.first() else {
        refuse!("there are no numbers in it; it starts with {}", quote(preview.first()));
    };
    preview.lines.drain(..head.rows);
    if series && first.len() == 2 {
        head.names = vec!["index".into(), "value".into()];
    }

    let cells = body.iter().flat_map(|row| row.iter().map(String::as_str));
    let marks = match options.decimal {
        None => Marks::detect(cells, delimiter == Delimiter::Char(b';')),
        given => Marks::given(given),
    };
    if marks.found_comma() {
        notes.push("read commas as decimal marks".into());
    }

    // With no header, `re` and `re,im` may take turns, and rows to be padded may be of any length.
    let widest = body.iter().map(|row| row.len()).max().unwrap_or(0);
    let uneven = head.names.is_empty() && body.iter().any(|row| row.len() != widest);
    let ragged = uneven && (widest == 2 || options.pad);
    let width = if ragged { widest } else { first.len().max(head.names.len()).max(1) };
    let one_row = preview.complete && body.len() == 1;
    let columns = Columns { names: &head.names, rows: body, width, one_row, integers: T::INTEGER };
    let pick = columns.pick(options, notes)?;

    let (names, widths) = (head.names, width..=width);
    let mut table = Table { splitter, marks, pick, names, widths, optional_im: false };
    table.allow_other_widths(ragged, options, notes);
    Ok(streamed(None, move |out| {
        let Some(line) = preview.next()? else { return Ok(false) };
        table.read(&line.text, out).map_err(|error| error.at_line(line.number))?;
        Ok(true)
    }))
}

fn split_preview(preview: &Preview, splitter: &mut Splitter) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for line in &preview.lines {
        let cells = splitter.split(&line.text)?;
        if cells.iter().any(|cell| matches!(*cell, ".." | "..." | "…")) {
            return Err(line.error(ELIDED));
        }
        rows.push(Row { line: line.clone(), cells: cells.into_iter().map(String::from).collect() });
    }
    Ok(rows)
}

/// Removes what pandas prints below a table, and says whether that was a Series.
fn drop_pandas_footer(preview: &mut Preview) -> bool {
    let last = preview.lines.back().map_or("", |line| line.text.trim());
    let series = last.starts_with("dtype: ") || last.contains(", dtype: ");
    if series || (last.starts_with('[') && last.ends_with(" columns]")) {
        preview.lines.pop_back();
    }
    series
}

struct Table {
    splitter: Splitter,
    marks: Marks,
    pick: Pick,
    names: Vec<String>,
    /// How many cells a row may have.
    widths: RangeInclusive<usize>,
    optional_im: bool,
}

impl Table {
    /// Widens `widths` where rows of another width than the first still have one meaning.
    fn allow_other_widths(&mut self, ragged: bool, options: &Options, notes: &mut Notes) {
        let width = *self.widths.end();
        if let Pick::Row { pad_to: pad_to @ 0, .. } = &mut self.pick
            && ragged
            && options.pad
            && options.layout != Some(Layout::Joined)
        {
            notes.push("padded the short rows with zeros".into());
            *pad_to = options.len;
        }
        self.widths = match self.pick {
            Pick::Row { .. } if options.layout == Some(Layout::Joined) => 1..=usize::MAX,
            Pick::Row { first, pad_to: len @ 1.. } => 1..=first + len,
            Pick::Pair(0, 1) if ragged && width == 2 => {
                notes.push("read the rows with one number as having no imaginary part".into());
                self.optional_im = true;
                1..=2
            }
            // Under a header, cells that are not picked may be empty, even at the end of a row.
            Pick::One(_) | Pick::Pair(..) if !self.names.is_empty() || width == 1 => 0..=width,
            _ => width..=width,
        };
    }

    fn read<T: Element>(&mut self, line: &str, out: &mut Vec<T>) -> Result<()> {
        let cells = self.splitter.split(line)?;
        // Files that were joined end to end repeat their header.
        if cells == self.names && cells.iter().any(|cell| cell.starts_with(char::is_alphabetic)) {
            return Ok(());
        }
        if !self.widths.contains(&cells.len()) {
            let (line, found) = (quote(line.trim()), count(cells.len(), "cell"));
            refuse!("{line} has {found}, but the rows above it have {}", self.widths.end());
        }
        let open_ended = line.trim_end_matches(' ').ends_with([',', ';', '\t']);
        let whole = self.optional_im && cells.len() == 1 && !open_ended;
        let pick = if whole { Pick::One(0) } else { self.pick };
        let cell = |column: usize| match (cells.get(column).copied(), pick) {
            (None | Some(""), Pick::Pair(re, _)) => {
                let part = if column == re { "real" } else { "imaginary" };
                refuse!("the {part} part is empty; write 0 if that is meant")
            }
            (None | Some(""), _) => {
                refuse!("column {} is empty; write 0 if that is meant", column + 1)
            }
            (Some(cell), _) if cells.len() == 1 => self.marks.parse(cell),
            (Some(cell), _) => self.marks.parse(cell).map_err(|error| error.at_column(column)),
        };
        pick.take(cells.len(), cell, out)
    }
}
