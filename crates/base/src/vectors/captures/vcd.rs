//! Streaming a value change dump (IEEE 1364), with a row for each rising edge of a clock.
//!
//! A row has the values from just before the edge, which are those that a register would take.
//! The `vcd` crate writes our own dumps, but its parser stops at VHDL's values, such as `U`.

use rustc_hash::FxHashMap;

use super::signals::{Signal, clock, join_buses, select};
use super::tokens::{Syntax, Tokens};
use crate::vectors::error::{Result, quote, refuse};
use crate::vectors::lines::Lines;
use crate::vectors::options::Options;
use crate::vectors::radix::Radix;
use crate::vectors::sheet::{Cell, Place, Row, Rows, Sheet};
use crate::vectors::source::{Notes, make_room};

const SYNTAX: Syntax = Syntax { separators: "", marks: "", remarks: &[], block: None };
const OPENINGS: [&str; 6] = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];
/// The bytes in a signal's path. Each signal has its own copy.
const LONGEST_PATH: usize = 4096;

pub(in crate::vectors) fn starts(lines: &Lines) -> bool {
    let first = lines.top().find_map(|line| line.start().split_whitespace().next());
    first.is_some_and(|word| OPENINGS.contains(&word))
        && lines.top().any(|line| line.start().contains("$end"))
}

pub(in crate::vectors) fn open(
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let mut tokens = Tokens::new(lines, &SYNTAX);
    let (signals, mut codes) = definitions(&mut tokens)?;
    let signals = join_buses(signals, options);
    let Some(clock) = clock(&signals, options)? else {
        refuse!("no signal is called a clock; name the one to sample on with --clock NAME");
    };
    let selection = select(&signals, options, notes)?;
    notes.push(format!("sampled just before each rising edge of {}", quote(&clock.name)));

    let mut is_wanted = vec![false; codes.len()];
    for &source in selection.signals.iter().chain([clock]).flat_map(|signal| &signal.sources) {
        is_wanted[source] = true;
    }
    codes.retain(|_, source| is_wanted[*source]);
    Ok(selection.sheet(Dump {
        tokens,
        codes,
        signals: selection.signals.clone(),
        clock: clock.sources[0],
        values: vec![String::new(); is_wanted.len()],
        changes: FxHashMap::default(),
        time: String::new(),
        time_line: 0,
        has_pause: false,
    }))
}

/// The signals, and the number that each identifier code was given.
fn definitions(tokens: &mut Tokens) -> Result<(Vec<Signal>, FxHashMap<String, usize>)> {
    let (mut signals, mut codes, mut scopes) = (Vec::new(), FxHashMap::default(), Vec::new());
    loop {
        match tokens.expect()?.as_str() {
            "$enddefinitions" => return Ok((signals, codes)),
            "$scope" => {
                scopes.push(tokens.until("$end")?.get(1..).unwrap_or_default().concat() + ".")
            }
            "$upscope" => _ = (scopes.pop(), tokens.until("$end")?),
            "$var" => {
                let fields = tokens.until("$end")?;
                let path = scopes.concat();
                let ([kind, size, code, name @ ..], true) =
                    (&fields[..], path.len() < LONGEST_PATH)
                else {
                    return Err(tokens.error("this $var has no name, or one that is far too long"));
                };
                let bits = size.parse().map_err(|_| tokens.error("this $var has no width"))?;
                let (next, len) = (codes.len(), signals.len() + 1);
                let sources = vec![*codes.entry(code.clone()).or_insert(next)];
                let bits = Some(bits).filter(|_| !kind.contains("real"));
                if !["parameter", "event", "string"].contains(&kind.as_str()) {
                    make_room(&mut signals, len)?;
                    signals.push(Signal { name: path + &name.concat(), bits, sources });
                }
            }
            other if other.starts_with('$') => while tokens.expect()? != "$end" {},
            other => {
                return Err(
                    tokens.error(format!("{} is no declaration of a VCD file", quote(other)))
                );
            }
        }
    }
}

struct Dump {
    tokens: Tokens,
    /// Those of the wanted signals.
    codes: FxHashMap<String, usize>,
    signals: Vec<Signal>,
    clock: usize,
    /// As they were before the present time; empty if unknown.
    values: Vec<String>,
    /// What has changed at the present time.
    changes: FxHashMap<usize, String>,
    time: String,
    time_line: u64,
    has_pause: bool,
}

impl Dump {
    /// Reads the changes of one time. Returns false if it was the last.
    fn read_changes(&mut self, notes: &mut Notes) -> Result<bool> {
        let mut token = String::new();
        while let Some(next) = self.tokens.next()? {
            next.clone_into(&mut token);
            let (kind, rest) = token.split_at_checked(1).unwrap_or_default();
            let (value, code) = match kind {
                "#" if token == self.time => continue,
                "#" => {
                    (self.time, self.time_line) = (token, self.tokens.line);
                    return Ok(true);
                }
                "$" if rest == "comment" => {
                    while self.tokens.expect()? != "$end" {}
                    continue;
                }
                "$" => {
                    if rest == "dumpoff" && !std::mem::replace(&mut self.has_pause, true) {
                        notes.push(format!(
                            "$dumpoff on line {} leaves cycles out",
                            self.tokens.line
                        ));
                    }
                    continue;
                }
                "b" | "B" | "r" | "R" | "s" | "S" => match self.tokens.next()? {
                    Some(code) => (rest, code),
                    None => refuse!("the file is cut short; save it again"),
                },
                _ if !rest.is_empty() && "01xXzZuUwWlLhH-".contains(kind) => (kind, rest),
                _ => {
                    return Err(self
                        .tokens
                        .error(format!("{} is no change of a value", quote(&token))));
                }
            };
            if let Some(&source) = self.codes.get(code) {
                let is_real = matches!(kind, "r" | "R");
                let value = if is_real { value.into() } else { value.chars().map(level).collect() };
                self.changes.insert(source, value);
            }
        }
        Ok(false)
    }

    fn fill(&self, row: &mut Row) {
        let value =
            |&source: &usize| Some(&*self.values[source]).filter(|v| !v.is_empty()).unwrap_or("x");
        for signal in &self.signals {
            let text: String = signal.sources.iter().map(value).collect();
            let is_real = signal.bits.is_none() && text != "x";
            row.push(if is_real { Cell::Text(&text) } else { Cell::Word(&text, Radix::Bin) });
        }
    }
}

/// VHDL has weak levels, and one that does not matter.
fn level(value: char) -> char {
    match value {
        'L' | 'l' => '0',
        'H' | 'h' => '1',
        '-' => 'x',
        other => other,
    }
}

impl Rows for Dump {
    fn next(&mut self, row: &mut Row, notes: &mut Notes) -> Result<bool> {
        loop {
            row.place = Place::Line(self.time_line);
            let has_more = self.read_changes(notes)?;
            let becomes = self.changes.get(&self.clock);
            let rises = self.values[self.clock] == "0" && becomes.is_some_and(|level| level == "1");
            if rises {
                self.fill(row);
            }
            for (source, value) in self.changes.drain() {
                self.values[source] = value;
            }
            if rises || !has_more {
                return Ok(rises);
            }
        }
    }
}
