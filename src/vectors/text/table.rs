//! Streaming a table: its first rows decide the layout, and every later row must agree.

use super::cells::{Delimiter, Splitter};
use super::columns::Columns;
use super::decimal::Marks;
use super::header::{self, Row};
use super::preview::Preview;
use super::{delimiter, lines::Line};
use crate::vectors::element::Element;
use crate::vectors::error::{Result, count, quote, refuse};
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
    let mut rows = Vec::new();
    for line in &preview.lines {
        let cells = splitter.split(&line.text)?.into_iter().map(String::from).collect();
        rows.push(Row { line: line.clone(), cells });
    }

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

    // With no header, `re` and `re,im` may take turns, and rows to be padded may be of any length.
    let widest = body.iter().map(|row| row.len()).max().unwrap_or(0);
    let uneven = head.names.is_empty() && body.iter().any(|row| row.len() != widest);
    let ragged = uneven && (widest == 2 || options.pad);
    let width = if ragged { widest } else { first.len().max(1) };

    let cells = body.iter().flat_map(|row| row.iter().map(String::as_str));
    let marks = Marks::new(options.decimal, delimiter == Delimiter::Char(b';'), cells);
    if marks.found_comma() {
        notes.push("read commas as decimal marks".into());
    }
    let one_row = preview.complete && body.len() == 1;
    let columns = Columns { names: &head.names, rows: body, width, one_row, integers: T::INTEGER };
    let pick = match columns.pick(options, notes)? {
        Pick::Row { first, .. }
            if ragged && options.pad && options.layout != Some(Layout::Joined) =>
        {
            notes.push("padded the short rows with zeros".into());
            Pick::Row { first, pad_to: options.len }
        }
        pick @ Pick::Pair(..) if ragged => {
            notes.push("read the rows with one number as having no imaginary part".into());
            pick
        }
        pick => pick,
    };
    let widths = match pick {
        Pick::Row { .. } if options.layout == Some(Layout::Joined) => 1..=usize::MAX,
        Pick::Row { first, pad_to: len @ 1.. } => 1..=first + len,
        Pick::Row { .. } => width..=width,
        // Cells that are not picked may be empty, even at the end of a row.
        _ if !head.names.is_empty() => 0..=width,
        Pick::Pair(..) if ragged && width == 2 => 1..=2,
        _ => width..=width,
    };
    let optional_im = ragged && width == 2;
    let mut table = Table { splitter, marks, pick, width, widths, optional_im, names: head.names };
    Ok(streamed(None, move |out| {
        let Some(line) = preview.next()? else { return Ok(false) };
        table.read(&line, out).map_err(|error| error.at_line(line.number))?;
        Ok(true)
    }))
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
    /// How many cells the first rows have, and how many any row may have.
    width: usize,
    widths: std::ops::RangeInclusive<usize>,
    optional_im: bool,
}

impl Table {
    fn read<T: Element>(&mut self, line: &Line, out: &mut Vec<T>) -> Result<()> {
        let cells = self.splitter.split(&line.text)?;
        // Files that were joined end to end repeat their header.
        if !cells.is_empty()
            && cells == self.names
            && cells.iter().any(|c| c.starts_with(char::is_alphabetic))
        {
            return Ok(());
        }
        if !self.widths.contains(&cells.len()) {
            refuse!(
                "{} has {}, but the first row has {}",
                quote(line.text.trim()),
                count(cells.len(), "cell"),
                self.width
            );
        }
        let cell = |column: usize| match (cells.get(column).copied(), self.pick) {
            (None, Pick::Pair(..)) if self.optional_im => Ok(T::default()),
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
        self.pick.take(cells.len(), cell, out)
    }
}
