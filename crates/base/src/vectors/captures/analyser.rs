//! Streaming the table of a logic analyser, once its header has been understood.

use super::signals::{Signal, bits_in, join_buses};
use crate::vectors::error::{Result, count, refuse};
use crate::vectors::lines::{Line, Lines};
use crate::vectors::options::Options;
use crate::vectors::radix::Radix;
use crate::vectors::sheet::{Cell, Place, Row, Rows};
use crate::vectors::source::Notes;
use crate::vectors::text::cells::{Delimiter, Splitter};

/// The lines of a table, as cells.
pub(super) struct Table {
    lines: Lines,
    splitter: Splitter,
    names: Vec<String>,
}

/// Whether a line is the header, in which the analyser gives its own column this name.
pub(super) fn is_header(line: &Line, own_name: &str) -> bool {
    let is_named = |cell: &str| cell.trim_matches([' ', '"']).starts_with(&own_name.to_lowercase());
    line.start().to_lowercase().split([',', ';', '\t', '|']).any(is_named)
}

impl Table {
    /// Reads as far as the header.
    pub fn new(mut lines: Lines, own_name: &str) -> Result<Self> {
        while let Some(line) = lines.next()? {
            if is_header(&line, own_name) {
                // A spreadsheet may have saved it again, with a delimiter of its own.
                let mark = line.text.bytes().find(|byte| b",;\t|".contains(byte)).unwrap_or(b',');
                let mut splitter = Splitter::new(Delimiter::Char(mark));
                let names = splitter.split(&line.text)?.into_iter().map(String::from).collect();
                return Ok(Self { lines, splitter, names });
            }
        }
        refuse!("it has no header with '{own_name}'")
    }

    pub fn signals(&self, options: &Options) -> Vec<Signal> {
        let signal = |(column, name): (usize, &String)| Signal {
            name: name.clone(),
            bits: Some(bits_in(name)),
            sources: vec![column],
        };
        join_buses(self.names.iter().enumerate().map(signal).collect(), options)
    }

    /// The first rows below the header.
    pub fn top(&mut self) -> Vec<Vec<String>> {
        let cells = |line: &Line| {
            let cells = self.splitter.split(&line.text).ok().filter(|cells| !cells.is_empty())?;
            Some(cells.into_iter().map(String::from).collect())
        };
        self.lines.top().filter_map(cells).collect()
    }
}

pub(super) struct Capture {
    pub table: Table,
    /// Those of a row, each with the radix of its words.
    pub signals: Vec<(Signal, Radix)>,
    /// The column of a clock that has a row for each half of a cycle.
    pub clock: Option<usize>,
    /// Rows below the header that hold no samples.
    pub to_skip: usize,
    was_high: bool,
    has_begun: bool,
    has_gap: bool,
}

impl Rows for Capture {
    fn next(&mut self, row: &mut Row, notes: &mut Notes) -> Result<bool> {
        let Table { lines, splitter, names } = &mut self.table;
        while let Some(line) = lines.next()? {
            let cells = splitter.split(&line.text).map_err(|error| error.at_line(line.number))?;
            if cells.is_empty() || cells == *names {
                continue;
            } else if self.to_skip > 0 {
                self.to_skip -= 1;
                continue;
            } else if cells.len() != names.len() {
                let found = count(cells.len(), "cell");
                return Err(line.error(format!("{found}, but the header has {}", names.len())));
            }
            // Where it recorded nothing, an analyser puts a row that is unknown throughout.
            if cells[1..].iter().all(|cell| cell.trim_end_matches('h').bytes().all(|b| b == b'X')) {
                if self.has_begun && !std::mem::replace(&mut self.has_gap, true) {
                    notes.push(format!("passed over rows of X, the first on line {}", line.number));
                }
                continue;
            }
            self.has_begun = true;
            if let Some(clock) = self.clock {
                let rises = cells[clock] == "1" && !self.was_high;
                self.was_high = cells[clock] == "1";
                if !rises {
                    continue;
                }
            }
            row.place = Place::Line(line.number);
            for (signal, radix) in &self.signals {
                let word: String = signal.sources.iter().map(|&column| cells[column]).collect();
                row.push(Cell::Word(word.trim_end_matches('h'), *radix));
            }
            return Ok(true);
        }
        Ok(false)
    }
}

impl Capture {
    pub fn new(table: Table, signals: Vec<(Signal, Radix)>) -> Self {
        let (was_high, has_begun, has_gap) = (false, false, false);
        Self { table, signals, clock: None, to_skip: 0, was_high, has_begun, has_gap }
    }
}
