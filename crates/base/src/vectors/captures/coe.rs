//! Reading a Xilinx `.coe` file: settings such as `radix = 16;`, of which one is a list of words.
//!
//! The radix and the width may come after the list, so the list is held whole.

use std::ops::Range;

use super::tokens::{RUN, Syntax, Tokens};
use crate::vectors::error::{Result, quote};
use crate::vectors::grid::Pick;
use crate::vectors::lines::Lines;
use crate::vectors::message::message;
use crate::vectors::options::Options;
use crate::vectors::radix::Radix;
use crate::vectors::sheet::{Cell, Place, Row, Rows, Sheet};
use crate::vectors::source::{Notes, append, make_room};

const SYNTAX: Syntax = Syntax { separators: ",", marks: "=;", remarks: &[], block: None };
const RADIX: [&str; 2] = ["memory_initialization_radix", "radix"];
const DATA: [&str; 3] = ["memory_initialization_vector", "coefdata", "memdata"];

/// The key of the setting that a text starts with.
fn key_of(text: &str) -> Option<&str> {
    let key = text.split_once('=')?.0.trim();
    key.chars().all(|c| c.is_alphanumeric() || c == '_').then_some(key)
}

pub(in crate::vectors) fn starts(lines: &Lines) -> bool {
    let mut keys = lines.top().flat_map(|line| line.start().split(';').map_while(key_of));
    keys.any(|key| DATA.iter().chain(&RADIX[..1]).any(|known| key.eq_ignore_ascii_case(known)))
}

pub(in crate::vectors) fn open(
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let mut tokens = Tokens::new(lines, &SYNTAX);
    let (mut stated, mut bits, mut list) = (None, None, None);
    while let Some(key) = tokens.next()?.map(str::to_lowercase) {
        if key == ";" {
            skip_comment(&mut tokens);
        } else if tokens.next()? != Some("=") {
            return Err(tokens.error(match list {
                Some(_) => "more follows the ';' that ends the words".into(),
                None => format!("{} is no setting of a .coe file", quote(&key)),
            }));
        } else if DATA.contains(&key.as_str()) {
            if list.is_some() {
                return Err(tokens.error("a second list of words starts here; keep one a file"));
            }
            list = Some(List::read(&mut tokens, notes)?);
        } else if RADIX.contains(&key.as_str()) {
            let radix = tokens.expect()?.parse().map_err(|error| tokens.error(error))?;
            if stated.replace(radix).is_some_and(|before| before != radix) && list.is_some() {
                return Err(tokens.error("this radix contradicts the one before the words"));
            }
        } else if key == "coefficient_width" {
            bits = tokens.expect()?.parse().ok().filter(|bits| (1..=64).contains(bits));
        } else {
            while !tokens.scanner.rest().trim_start().starts_with(';') && tokens.next()?.is_some() {
            }
        }
    }
    let Some(list) = list else {
        return Err(tokens.error(format!("a .coe file lists its words after {} =", DATA[0])));
    };
    let radix = stated.or(options.radix).unwrap_or_else(|| {
        notes.push(message!("it states no radix, so its words were read as decimal; see `radix`"));
        Radix::Dec
    });
    // A filter's coefficients may be real numbers, which are no words.
    let is_real = |word: &str| word.contains(['.', 'e', 'E']) && word.parse::<f64>().is_ok();
    let has_words = radix != Radix::Dec || !list.text.split(' ').any(is_real);
    let list = List { radix: has_words.then_some(radix), ..list };
    Ok(Sheet { has_words, bits, ..Sheet::new(list, Pick::of_memory(options)) })
}

/// After a `;`, the rest of the line is a comment, unless it is a whole setting or starts the list.
fn skip_comment(tokens: &mut Tokens) {
    let rest = tokens.scanner.rest();
    let is_setting = key_of(rest)
        .is_some_and(|key| rest.contains(';') || DATA.contains(&key.to_lowercase().as_str()));
    if tokens.scanner.mark_began_line() || !is_setting {
        tokens.scanner.drop_rest();
    }
}

#[derive(Default)]
struct List {
    /// The words, each followed by a space.
    text: String,
    /// The line of each row, and where its words are in `text`.
    rows: Vec<(u64, Range<usize>)>,
    next: usize,
    /// `None` for real numbers.
    radix: Option<Radix>,
}

impl List {
    /// Reads as far as the `;` that ends the list.
    fn read(tokens: &mut Tokens, notes: &mut Notes) -> Result<Self> {
        let (mut list, mut has_ended) = (Self::default(), false);
        while !has_ended && tokens.has_token()? {
            let start = list.text.len();
            for _ in 0..RUN {
                match tokens.scanner.next() {
                    None => break,
                    Some("=") => {
                        return Err(tokens.error("no ';' ends the words before this setting"));
                    }
                    Some(";") => {
                        has_ended =
                            !(tokens.scanner.mark_began_line() && tokens.scanner.has_token());
                        if has_ended {
                            skip_comment(tokens)
                        } else {
                            tokens.scanner.drop_rest()
                        }
                        break;
                    }
                    Some(word) => {
                        append(&mut list.text, word).and_then(|()| append(&mut list.text, " "))?
                    }
                }
            }
            if list.text.len() > start {
                let len = list.rows.len() + 1;
                make_room(&mut list.rows, len)?;
                list.rows.push((tokens.line, start..list.text.len()));
            }
        }
        if !has_ended {
            notes.push("no ';' ends its words, so the file may be cut short");
        }
        Ok(list)
    }
}

impl Rows for List {
    fn next(&mut self, row: &mut Row, _: &mut Notes) -> Result<bool> {
        let Some((line, span)) = self.rows.get(self.next) else { return Ok(false) };
        row.place = Place::Line(*line);
        for word in self.text[span.clone()].split_terminator(' ') {
            row.push(self.radix.map_or(Cell::Text(word), |radix| Cell::Word(word, radix)));
        }
        self.next += 1;
        Ok(true)
    }
}
