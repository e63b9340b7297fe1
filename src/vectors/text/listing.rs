//! The list that `fftc` prints for people: `y0 = 6`, `y1 = 15+15i`, …

use super::preview::Preview;
use crate::vectors::element::Element;
use crate::vectors::source::{Samples, streamed};

pub(super) fn is_listing(preview: &Preview) -> bool {
    matches!(entry(preview.first()), Some((0, value)) if crate::number::parse_complex(value).is_ok())
}

pub(super) fn open<T: Element>(mut preview: Preview) -> Samples<T> {
    let mut next = 0;
    streamed(None, move |out| {
        let Some(line) = preview.next()? else { return Ok(false) };
        match entry(line.text.trim()) {
            Some((index, value)) if index == next || index == 0 => {
                out.push(T::parse(value).map_err(|error| line.error(error))?);
                next = index + 1;
                Ok(true)
            }
            _ => Err(line.error(format!("sample {next} should come here, as in 'y{next} = 1+2i'"))),
        }
    })
}

/// A sample's index, and the text of its value.
fn entry(text: &str) -> Option<(u64, &str)> {
    let (index, value) = text.strip_prefix(['a', 'y'])?.split_once('=')?;
    Some((index.trim().parse().ok()?, value.trim()))
}
