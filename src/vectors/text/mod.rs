//! The formats that are text: tables, bracketed lists, JSON, console printouts and `$readmemh`.
//!
//! The first lines of a file decide which it is. Tables and `$readmemh` files then stream.

mod brackets;
mod cells;
mod columns;
mod decimal;
mod delimiter;
mod header;
mod json;
mod lines;
mod listing;
mod nested;
mod preview;
mod printout;
pub(super) mod readmemh;
mod table;

use std::io::Read;

use super::element::Element;
use super::error::Result;
use super::options::Options;
use super::source::{Notes, Samples, loaded};
use lines::Lines;
use preview::Preview;

pub(super) fn open<T: Element>(
    read: Box<dyn Read + Send>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Samples<T>> {
    let preview = Preview::new(Lines::new(read)?)?;
    // This is how pandas writes a missing sample, but also how a spreadsheet writes a blank row.
    notes.extend(preview.gap.map(|line| {
        format!("passed over rows of empty cells among the samples, the first on line {line}")
    }));
    let samples = if preview.lines.is_empty() {
        Vec::new()
    } else if listing::is_listing(&preview) {
        return Ok(listing::open(preview));
    } else if json::is_object(&preview) {
        json::read(preview, options, notes)?
    } else if printout::is_printout(&preview) {
        printout::read(preview, options, notes)?
    } else if brackets::is_list(&preview) {
        brackets::read(preview, options, notes)?
    } else {
        return table::open(preview, options, notes);
    };
    Ok(loaded(samples))
}
