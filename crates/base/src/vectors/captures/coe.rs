//! Streaming a Xilinx `.coe` file: settings such as `radix = 16;`, then a list of words.

use super::tokens::{RUN, Syntax, Tokens};
use crate::vectors::error::{Result, quote};
use crate::vectors::grid::Pick;
use crate::vectors::lines::Lines;
use crate::vectors::options::Options;
use crate::vectors::radix::Radix;
use crate::vectors::sheet::{Cell, Place, Row, Rows, Sheet};
use crate::vectors::source::Notes;

const SYNTAX: Syntax = Syntax { separators: ",", marks: "=;", remarks: &[], block: None };
const RADIX: [&str; 2] = ["memory_initialization_radix", "radix"];
const DATA: [&str; 3] = ["memory_initialization_vector", "coefdata", "memdata"];

fn starts_with_one_of(keys: &[&str], text: &str) -> bool {
    let key = text.split_once('=').map(|(key, _)| key.trim());
    key.is_some_and(|key| keys.iter().any(|known| key.eq_ignore_ascii_case(known)))
}

pub(in crate::vectors) fn starts(lines: &Lines) -> bool {
    let has = |keys| lines.top().any(|line| starts_with_one_of(keys, line.start()));
    has(&RADIX[..1]) || has(&DATA)
}

pub(in crate::vectors) fn open(
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    // A filter's coefficients may be fractions, which are numbers and no words.
    let has_point = |text: &str| text.split(';').next().is_some_and(|code| code.contains('.'));
    let has_fractions = lines.top().any(|line| has_point(line.start()));
    let (mut tokens, mut stated, mut bits) = (Tokens::new(lines, &SYNTAX), None, None);
    loop {
        let Some(key) = tokens.next()?.map(str::to_lowercase) else {
            return Err(tokens.error(format!("a .coe file lists its words after {} =", DATA[0])));
        };
        if key == ";" {
            // The rest of the line is a comment, unless it is another setting.
            let key = tokens.scanner.rest().split_once('=').map(|(key, _)| key.trim());
            if tokens.scanner.mark_began_line() || key.is_none_or(|key| key.contains(' ')) {
                tokens.scanner.drop_rest();
            }
        } else if tokens.expect()? != "=" {
            return Err(tokens.error(format!("{} is no setting of a .coe file", quote(&key))));
        } else if DATA.contains(&key.as_str()) {
            break;
        } else if RADIX.contains(&key.as_str()) {
            stated = Some(tokens.expect()?.parse().map_err(|error| tokens.error(error))?);
        } else if key == "coefficient_width" {
            bits = tokens.expect()?.parse().ok().filter(|bits| (1..=64).contains(bits));
        } else {
            while !tokens.scanner.rest().trim_start().starts_with(';') && tokens.next()?.is_some() {
            }
        }
    }
    let radix = stated.or(options.radix).unwrap_or_else(|| {
        notes.push("it states no radix, so its words were read as decimal; see --radix".into());
        Radix::Dec
    });
    let has_words = radix != Radix::Dec || !has_fractions;
    let list = List { tokens, radix: has_words.then_some(radix), has_ended: false };
    Ok(Sheet { has_words, bits, ..Sheet::new(list, Pick::of_memory(options)) })
}

struct List {
    tokens: Tokens,
    radix: Option<Radix>,
    has_ended: bool,
}

impl Rows for List {
    fn next(&mut self, row: &mut Row, notes: &mut Notes) -> Result<bool> {
        while row.len() == 0 && self.tokens.has_token()? {
            row.place = Place::Line(self.tokens.line);
            while row.len() < RUN
                && let Some(token) = self.tokens.scanner.next()
            {
                if token == ";" {
                    let is_comment =
                        self.tokens.scanner.mark_began_line() && self.tokens.scanner.has_token();
                    self.has_ended |= !is_comment;
                    self.tokens.scanner.drop_rest();
                } else if self.has_ended || token == "=" {
                    return Err(self.tokens.error("more follows the ';' that ends the words"));
                } else {
                    row.push(
                        self.radix.map_or(Cell::Text(token), |radix| Cell::Word(token, radix)),
                    );
                }
            }
        }
        if row.len() == 0 && !std::mem::replace(&mut self.has_ended, true) {
            notes.push("no ';' ends its words, so the file may be cut short".into());
        }
        Ok(row.len() > 0)
    }
}
