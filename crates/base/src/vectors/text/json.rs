//! A JSON object with vectors under one of its keys, such as `sim --json` and `probe --json` print.
//!
//! The list itself goes to the parser of brackets, which keeps every digit of an integer.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::brackets;
use super::preview::Preview;
use crate::vectors::error::{Result, advise, refuse};
use crate::vectors::names::list;
use crate::vectors::options::Options;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::Notes;

/// The keys that hold a list of vectors.
const KEYS: [&str; 2] = ["outputs", "inputs"];

pub(super) fn is_object(preview: &Preview) -> bool {
    let lines = preview.lines.iter().take(2);
    let mut marks = lines.flat_map(|line| line.text.chars()).filter(|c| !c.is_whitespace());
    marks.next() == Some('{') && matches!(marks.next(), Some('"' | '}'))
}

pub(super) fn open(preview: Preview, options: &Options, notes: &mut Notes) -> Result<Sheet> {
    let text = preview.into_text()?;
    let object: BTreeMap<String, &RawValue> = match serde_json::from_str(&text) {
        Ok(object) => object,
        Err(error) => refuse!("this is not valid JSON: {error}"),
    };
    let having = |keys: &[&str]| -> Vec<_> {
        object.iter().filter(|(key, _)| keys.contains(&key.as_str())).collect()
    };
    let chosen = having(options.column.as_deref().as_slice());
    let (([(key, value)], _) | ([], [(key, value)])) = (&chosen[..], &having(&KEYS)[..]) else {
        let keys = list(&object.keys().cloned().collect::<Vec<_>>());
        advise!("the keys of this JSON object are [{}]; pick the samples with `column=KEY`", keys);
    };
    let offset = value.get().as_ptr().addr() - text.as_ptr().addr();
    let line = 1 + text[..offset].matches('\n').count() as u64;
    let options = Options { column: None, decimal: None, ..options.clone() };
    let mut list = brackets::parse(value.get(), line, &options)?;
    list.is_matrix = false;
    if KEYS.contains(&key.as_str()) {
        list.vectors(&options, notes)
    } else {
        list.sheet(&options, notes)
    }
}
