//! Telling the `0,1,2` that pandas writes above columns with no names from a first row of samples.
//!
//! Such a row is dropped only if the program that wrote the other rows could not have written it.
//! If pandas could have written them all, and so could another program, the user has to decide.

use super::header::{Row, is_above_index};
use super::preview::Preview;
use crate::vectors::error::{Result, quote};
use crate::vectors::message::message;
use crate::vectors::options::{Layout, Options};
use crate::vectors::source::Notes;

/// So many lines are held in memory, if counting them is the only way to tell.
const MOST_COUNTED: usize = 1 << 21;

/// Whether the first of `rows`, which are the last of the preview, is such a header.
pub(super) fn is_header(
    rows: &[Row],
    preview: &mut Preview,
    options: &Options,
    notes: &mut Notes,
) -> Result<bool> {
    let [first, body @ ..] = rows else { return Ok(false) };
    let counts = |cells: &[String]| cells.iter().zip(0..).all(|(cell, k)| *cell == k.to_string());
    let width = first.cells.len();
    match &first.cells[..] {
        [] => return Ok(false),
        _ if body.is_empty() => return Ok(false),
        [corner, rest @ ..] if corner.is_empty() => {
            let has_index = |row: &Row| row.cells.first().is_some_and(|cell| !cell.is_empty());
            return Ok(counts(rest) && body.iter().all(has_index));
        }
        cells if !counts(cells) => return Ok(false),
        _ if is_above_index(first, body) && width + 1 == body[0].cells.len() => return Ok(true),
        // The user has said how much to drop.
        _ if options.skip.is_some() => return Ok(false),
        _ => {}
    }
    let below = || body.iter().flat_map(|row| &row.cells);
    let are_floats = below().all(|cell| cell.contains(['.', 'e', 'j']));
    let is_by_python = are_floats && are_pythons(below());
    let mut is_one_too_many = false;
    if are_floats && width <= 2 && (is_by_python || preview.complete) {
        let above = preview.lines.len() - rows.len();
        let fits = |rows: usize| rows.is_multiple_of(options.len);
        let total = preview.count(MOST_COUNTED)?.map(|lines| lines - above);
        is_one_too_many = total.is_some_and(|rows| fits(rows - 1) && !fits(rows));
    }
    // Many a signal starts with 0, so its rows must also be one too many, with no padding to come.
    let is_header = is_by_python && (width > 2 || (is_one_too_many && !options.pad));
    let shown = quote(first.line.text.trim());
    if is_header {
        notes.push(format!("took {shown} for the column numbers that pandas writes"));
    } else if width > 2 {
        let skip = samples_in_row(width, options);
        if are_rounded_floats(below()) {
            return Err(first.line.error(message!(
                "{} may be the column numbers that pandas writes, or samples; pass \
                 `skip={}` to drop it, or `skip=0` to keep it",
                &shown,
                skip
            )));
        }
        notes.push(message!("read {} as samples; if it is a header, pass `skip={}`", &shown, skip));
    } else if is_by_python || is_one_too_many {
        notes.push(message!("read {} as a sample; if it is a header, pass `skip=1`", &shown));
    }
    Ok(is_header)
}

fn samples_in_row(width: usize, options: &Options) -> usize {
    match &options.column {
        Some(columns) => columns.split(',').count().div_ceil(2),
        None if options.pad && options.layout != Some(Layout::Joined) => width.max(options.len),
        None => width,
    }
}

/// The significant digits of a decimal number.
fn digits(cell: &str) -> usize {
    let mantissa = cell.split(['e', 'E']).next().unwrap_or_default();
    mantissa.trim_start_matches(['-', '0', '.', ',']).replace(['.', ','], "").len()
}

/// Whether every cell has a fraction or an exponent, as pandas writes floats. Unrounded doubles,
/// which have 15 to 17 digits, do not count: [`are_pythons`] tells which program wrote those.
fn are_rounded_floats<'a>(mut cells: impl Iterator<Item = &'a String> + Clone) -> bool {
    let most_digits = cells.clone().map(|cell| digits(cell)).max().unwrap_or(0);
    let is_float = |cell: &String| {
        cell.contains(['.', ',', 'e', 'E']) && cell.replace(',', ".").parse::<f64>().is_ok()
    };
    !(15..=17).contains(&most_digits) && cells.all(is_float)
}

/// Whether numbers are spelled as Python spells them, which would write a zero as `0.0` or `0j`.
/// Octave, MATLAB and R write it as `0`, but they never write `2.0`, nor more than 16 digits. C's
/// `%.17g` does, but often where fewer would do, and Python writes the fewest.
fn are_pythons<'a>(mut cells: impl Iterator<Item = &'a String> + Clone) -> bool {
    let is_shortest = |cell: &String| {
        cell.parse::<f64>().is_ok_and(|value| digits(&format!("{value:e}")) == digits(cell))
    };
    cells.clone().any(|cell| cell.ends_with(".0") || cell.ends_with("j)"))
        || (cells.clone().any(|cell| digits(cell) == 17) && cells.all(is_shortest))
}
