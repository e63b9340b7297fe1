//! Finding where the numbers of a table start, and the header among the lines above them.

use super::cells::{is_number, words};
use crate::vectors::columns::is_telling;
use crate::vectors::error::{Result, count, quote};
use crate::vectors::lines::Line;
use crate::vectors::source::Notes;

/// A line of the preview, and its cells.
pub(super) struct Row {
    pub line: Line,
    pub cells: Vec<String>,
}

/// The top of a table.
pub(super) struct Head {
    /// How many rows stand above the numbers.
    pub rows: usize,
    /// One for each column, or none.
    pub names: Vec<String>,
}

/// `is_header` judges whether the first of some rows of numbers only numbers their columns.
pub(super) fn find(
    rows: &[Row],
    comment: Option<&str>,
    is_header: &mut dyn FnMut(&[Row], &mut Notes) -> Result<bool>,
    notes: &mut Notes,
) -> Result<Head> {
    let mut start = first_numbers(rows);
    let width = rows.get(start).map_or(0, |row| row.cells.len());
    let named = rows[..start].iter().any(|row| row.cells.len() == width);
    if !named && is_header(&rows[start..], notes)? {
        start += 1;
    }
    let (above, body) = rows.split_at(start);
    let Some(first) = body.first() else { return Ok(Head { rows: start, names: Vec::new() }) };
    let width = first.cells.len();

    // The header is not always the last line: units or a rule may stand below it.
    let candidates = || (0..start).rev().filter_map(|at| Some((at, names(&above[at], body)?)));
    let telling = candidates().find(|(_, names)| are_telling(names));
    let header = telling.or_else(|| candidates().next());
    if let (None, Some(last)) = (&header, above.last())
        && width > 1
        && last.cells.len() > 1
        && are_telling(&last.cells)
    {
        let (named, found) = (count(last.cells.len(), "column"), count(width, "cell"));
        return Err(first.line.error(format!("{found}, but the header above names {named}")));
    }

    let mut skipped = (0..start).filter(|&at| header.as_ref().is_none_or(|header| header.0 != at));
    if let Some(title) = skipped.next().map(|at| &above[at].line) {
        let more = match skipped.count() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        notes.push(format!("skipped line {} ({}){more}", title.number, quote(title.text.trim())));
    }
    let names = header.map(|header| header.1).or_else(|| loose_names(comment?, width));
    Ok(Head { rows: start, names: names.unwrap_or_default() })
}

/// The first row that holds samples, or was meant to.
fn first_numbers(rows: &[Row]) -> usize {
    let is_text = |cell: &String| !cell.is_empty() && !is_number(cell);
    // A column of dates or labels is text all the way down.
    let tail = &rows[rows.len() / 2..];
    let labels = |column: usize| tail.iter().all(|row| row.cells.get(column).is_some_and(is_text));
    let is_data = |row: &Row| {
        let has_digits =
            |cell: &String| is_number(cell) && !["i", "I", "j", "J"].contains(&&**cell);
        let mut texts = row.cells.iter().enumerate().filter(|(_, cell)| is_text(cell));
        (row.cells.iter().any(has_digits) && texts.all(|(column, _)| labels(column)))
            || row.cells == ["i"]
    };
    let mut start = rows.iter().position(is_data).unwrap_or(rows.len());
    // `1,O` is a typo to be reported, not a header to be skipped.
    let width = rows.get(start).map_or(0, |row| row.cells.len());
    while start > 0 && has_typo(&rows[start - 1].cells, width) {
        start -= 1;
    }
    start
}

/// Whether cells right above rows of `width` numbers look more like one of them than like a title.
fn has_typo(cells: &[String], width: usize) -> bool {
    let Some(first) = cells.first() else { return true };
    let wordy = |cell: &String| cell.chars().filter(|c| c.is_alphabetic()).count() > 2;
    let numbers = cells.iter().filter(|cell| starts_numeric(cell) && is_number(cell)).count();
    (first.starts_with('#') && first.len() > 1)
        || (numbers > 0 && cells.len() == width)
        || (starts_numeric(first) && (numbers > 1 || !cells.iter().any(wordy)))
}

fn starts_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '.', '(']).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether cells name columns that we know, and are no setting such as `Date,2024-01-05`.
fn are_telling(cells: &[impl AsRef<str>]) -> bool {
    let names = || cells.iter().map(AsRef::as_ref);
    names().any(is_telling) && !names().any(starts_numeric)
}

/// The names of the columns of `body`, if `row` has them.
fn names(row: &Row, body: &[Row]) -> Option<Vec<String>> {
    let width = body.first()?.cells.len();
    // Rows are short of the header where their last cells are empty.
    let reached = body.iter().any(|below| below.cells.len() == row.cells.len());
    let trailing = body[0].line.text.ends_with([',', ';', '\t']);
    if row.cells.len() == width || (row.cells.len() > width && (reached || trailing)) {
        Some(row.cells.clone())
    } else if row.cells.len() + 1 == width && is_above_index(row, body) {
        Some([&[String::new()], &row.cells[..]].concat())
    } else {
        loose_names(&row.line.text, width)
    }
}

/// Whether `row` is a header as pandas prints it or R writes it, with no name for the index.
pub(super) fn is_above_index(row: &Row, body: &[Row]) -> bool {
    let index = |row: &Row| row.cells.first()?.parse::<f64>().ok();
    let rises = body.windows(2).all(|rows| index(&rows[0]) < index(&rows[1]));
    let quoted = |row: &Row| row.line.text.starts_with('"');
    let r_style =
        quoted(row) && body.iter().all(|row| quoted(row) && !row.line.text.ends_with('"'));
    let flush = body.iter().all(|row| !row.line.text.starts_with(' '));
    // With `quote = FALSE`, R's row names show only by counting 1, 2, 3, or by being words.
    let counts = body.len() > 1
        && body[0].cells.first().is_some_and(|cell| cell.parse::<u64>().is_ok())
        && body.windows(2).all(|rows| index(&rows[0]).map(|k| k + 1.0) == index(&rows[1]));
    let is_label = |below: &Row| below.cells.first().is_some_and(|cell| !is_number(cell));
    let is_named = !row.cells.iter().any(|cell| starts_numeric(cell));
    (rises && (r_style || (row.line.text.starts_with("  ") && flush)))
        || (is_named && counts)
        || (are_telling(&row.cells) && body.iter().all(is_label))
}

/// Names in a comment, or separated otherwise than the numbers are. They must be telling to count.
fn loose_names(text: &str, width: usize) -> Option<Vec<String>> {
    let separated: Vec<_> = text.split([',', ';', '\t']).map(str::trim).collect();
    let names = if separated.len() > 1 { separated } else { words(text).collect() };
    let telling = width > 1 && names.len() == width && are_telling(&names);
    telling.then(|| names.into_iter().map(String::from).collect())
}
