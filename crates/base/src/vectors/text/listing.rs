//! The list that `fftc` prints for people: `y0 = 6`, `y1 = 15+15i`, …

use super::preview::Preview;
use crate::vectors::error::Result;
use crate::vectors::grid::Pick;
use crate::vectors::sheet::{Cell, Place, Row, Rows, Sheet};
use crate::vectors::source::Notes;

pub(super) fn is_listing(preview: &Preview) -> bool {
    matches!(entry(preview.first()), Some((0, value)) if crate::number::parse_complex(value).is_ok())
}

pub(super) fn open(preview: Preview) -> Sheet {
    Sheet::new(Listing { preview, next: 0 }, Pick::One(0))
}

struct Listing {
    preview: Preview,
    next: u64,
}

impl Rows for Listing {
    fn next(&mut self, row: &mut Row, _: &mut Notes) -> Result<bool> {
        let (Some(line), next) = (self.preview.next()?, self.next) else { return Ok(false) };
        match entry(line.text.trim()) {
            Some((index, value)) if index == next || index == 0 => {
                row.place = Place::Line(line.number);
                row.push(Cell::Text(value));
                self.next = index + 1;
                Ok(true)
            }
            _ => Err(line.error(format!("sample {next} should come here, as in 'y{next} = 1+2i'"))),
        }
    }
}

/// A sample's index, and the text of its value.
fn entry(text: &str) -> Option<(u64, &str)> {
    let (index, value) = text.strip_prefix(['a', 'y'])?.split_once('=')?;
    Some((index.trim().parse().ok()?, value.trim()))
}
