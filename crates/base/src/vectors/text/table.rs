//! Streaming a table: its first rows decide the layout, and every later row must agree.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::cells::{Delimiter, Splitter};
use super::header::{self, Row as TopRow};
use super::preview::Preview;
use super::{delimiter, long_row, pandas};
use crate::vectors::columns::Columns;
use crate::vectors::error::{ELIDED, Result, count, quote, refuse};
use crate::vectors::grid::Pick;
use crate::vectors::lines::{Line, TOP_BYTES};
use crate::vectors::options::{Layout, Options};
use crate::vectors::radix::Radix;
use crate::vectors::samples::Marks;
use crate::vectors::sheet::{Cell, Place, Row, Rows, Sheet};
use crate::vectors::source::Notes;

pub(super) fn open(mut preview: Preview, options: &Options, notes: &mut Notes) -> Result<Sheet> {
    let (options, later) = fold_long_row(&mut preview, options);
    let options = &options;
    let series = drop_pandas_footer(&mut preview);
    let delimiter = delimiter::detect(&mut preview, options, notes)?;
    let mut splitter = Splitter::new(delimiter);
    let rows = split_preview(&preview, &mut splitter)?;

    let (comment, is_complete) = (preview.comment.clone(), preview.complete && later.is_empty());
    let mut is_header =
        |rows: &[TopRow], notes: &mut Notes| pandas::is_header(rows, &mut preview, options, notes);
    let mut head = header::find(&rows, comment.as_deref(), &mut is_header, notes)?;
    let place = if later.is_empty() { Place::TableLine } else { Place::Line };
    preview.lines.extend(later);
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
        notes.push("read commas as decimal marks");
    }

    // With no header, `re` and `re,im` may take turns, and rows to be padded may be of any length.
    let widest = body.iter().map(|row| row.len()).max().unwrap_or(0);
    let uneven = head.names.is_empty() && body.iter().any(|row| row.len() != widest);
    let ragged = uneven && (widest == 2 || options.pad);
    let width = if ragged { widest } else { first.len().max(head.names.len()).max(1) };
    let columns = Columns { names: &head.names, rows: body, width, is_complete };
    let (valid, rate) = (columns.valid(options)?, columns.rate());
    let mut pick = columns.pick(valid.as_deref().unwrap_or_default(), options, notes)?;
    let is_word = |row: &&[String], column: usize| {
        row.get(column).is_some_and(|cell| Radix::named_by(cell).is_some())
    };
    let has_words = pick.columns(width).any(|column| is_word(&columns.rows[0], column));

    let widths = widths(&mut pick, width, ragged, !head.names.is_empty(), options, notes);
    let optional_im = pick == Pick::Sample;
    let table =
        Table { preview, splitter, names: head.names, widths, optional_im, has_words, place };
    Ok(Sheet { marks, valid, rate, has_words, ..Sheet::new(table, pick) })
}

/// Makes rows that run on of a file that is one long row. Returns the options for those, and the
/// ones that are too many for the preview.
fn fold_long_row(preview: &mut Preview, options: &Options) -> (Options, VecDeque<Line>) {
    let is_all = options.column.is_none() && options.layout != Some(Layout::Samples);
    let is_one_row = is_all && preview.complete && preview.lines.len() == 1;
    let Some(pieces) = preview.lines.front().filter(|_| is_one_row).and_then(long_row::pieces)
    else {
        return (options.clone(), VecDeque::new());
    };
    let first = (TOP_BYTES / pieces[0].text.len().max(1) / 16).clamp(1, pieces.len());
    preview.lines = pieces;
    (options.clone().layout(Layout::Joined), preview.lines.split_off(first))
}

fn split_preview(preview: &Preview, splitter: &mut Splitter) -> Result<Vec<TopRow>> {
    let mut rows = Vec::new();
    for line in &preview.lines {
        let cells = splitter.split(&line.text)?;
        if cells.iter().any(|cell| matches!(*cell, ".." | "..." | "…")) {
            return Err(line.error(ELIDED));
        }
        rows.push(TopRow {
            line: line.clone(),
            cells: cells.into_iter().map(String::from).collect(),
        });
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

/// How many cells a row may have. Rows of another width than the first may still have one meaning,
/// which the pick is then changed to give them.
fn widths(
    pick: &mut Pick,
    width: usize,
    ragged: bool,
    has_names: bool,
    options: &Options,
    notes: &mut Notes,
) -> RangeInclusive<usize> {
    match pick {
        Pick::Row { .. } if options.layout == Some(Layout::Joined) => 1..=usize::MAX,
        Pick::Row { first, pad_to } if *pad_to > 0 || (ragged && options.pad) => {
            if *pad_to == 0 {
                notes.push("padded the short rows with zeros");
            }
            *pad_to = options.len;
            1..=*first + options.len
        }
        Pick::Pair(0, 1) if ragged && width == 2 => {
            notes.push("read the rows with one number as having no imaginary part");
            *pick = Pick::Sample;
            1..=2
        }
        Pick::Row { .. } => width..=width,
        // Under a header, cells that are not picked may be empty, even at the end of a row.
        _ if has_names || width == 1 => 0..=width,
        _ => width..=width,
    }
}

struct Table {
    preview: Preview,
    splitter: Splitter,
    names: Vec<String>,
    widths: RangeInclusive<usize>,
    optional_im: bool,
    /// Whether cells such as `0x7f` are expected.
    has_words: bool,
    place: fn(u64) -> Place,
}

impl Rows for Table {
    fn next(&mut self, row: &mut Row, _: &mut Notes) -> Result<bool> {
        while let Some(line) = self.preview.next()? {
            let cells = self.splitter.split(&line.text).map_err(|e| e.at_line(line.number))?;
            // Files that were joined end to end repeat their header.
            if cells == self.names && cells.iter().any(|c| c.starts_with(char::is_alphabetic)) {
                continue;
            }
            if !self.widths.contains(&cells.len()) {
                let (text, found) = (quote(line.start()), count(cells.len(), "cell"));
                let above = self.widths.end();
                return Err(
                    line.error(format!("{text} has {found}, but the rows above it have {above}"))
                );
            }
            row.place = (self.place)(line.number);
            for cell in cells {
                let is_word = self.has_words && Radix::named_by(cell).is_some();
                row.push(if is_word { Cell::Word(cell, Radix::Hex) } else { Cell::Text(cell) });
            }
            let is_open_ended = line.text.trim_end_matches(' ').ends_with([',', ';', '\t']);
            if self.optional_im && row.len() == 1 && is_open_ended {
                row.push(Cell::Text(""));
            }
            return Ok(true);
        }
        Ok(false)
    }
}
