//! Streaming a value change dump (IEEE 1364), with a row for each rising edge of a clock.
//!
//! A row has the values from just before the edge, which are those that a register would take.
//! Vivado's logic analyser exports no clock, and each unit of its time is a row.
//!
//! The `vcd` crate writes our own dumps, but its parser stops at VHDL's values, such as `U`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::signals::{Signal, clock, join_buses, select};
use super::tokens::{Syntax, Tokens};
use crate::limits;
use crate::vectors::error::{Result, advise, quote, refuse};
use crate::vectors::lines::Lines;
use crate::vectors::message::message;
use crate::vectors::names::bare;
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
    open_dump(lines, false, options, notes)
}

/// Reads a row for each unit of time, even if a signal is called a clock.
pub(super) fn open_by_time(lines: Lines, options: &Options, notes: &mut Notes) -> Result<Sheet> {
    open_dump(lines, true, options, notes)
}

fn open_dump(lines: Lines, by_time: bool, options: &Options, notes: &mut Notes) -> Result<Sheet> {
    let mut tokens = Tokens::new(lines, &SYNTAX);
    let (signals, mut codes) = definitions(&mut tokens)?;
    let signals = join_buses(signals, options);
    // The analyser adds these signals of its own to those that it probes.
    let marker = |name: &str| signals.iter().find(|signal| bare(&signal.name) == name);
    let is_ila = marker("_TRIGGER").is_some() && marker("_WINDOW").is_some();
    let clock = match clock(&signals, options) {
        _ if by_time && options.clock.is_none() => None,
        Err(_) if is_ila && options.clock.is_none() => None,
        Ok(None) if !is_ila => {
            advise!(
                "no signal is called a clock; name the one to sample on with `clock=NAME`, or pass \
                 `read_as=ila` for a sample at each unit of time"
            )
        }
        found => found?,
    };
    let selection = select(&signals, options, notes)?;
    let (sampling, control) = match clock {
        Some(clock) => {
            let name = quote(&clock.name);
            let advice = if is_ila {
                message!("; `read_as=ila` keeps every sample of the analyser")
            } else {
                message!("")
            };
            notes.push(message!("sampled just before each rising edge of {}{}", name, advice));
            (Sampling::Edges(clock.sources[0]), Some(clock))
        }
        None => {
            notes.push("read a sample at each unit of time, as Vivado's ILA exports them");
            let gap = marker("_GAP");
            (Sampling::Times { gap: gap.map(|gap| gap.sources[0]) }, gap)
        }
    };

    let mut is_wanted = vec![false; codes.len()];
    for &source in selection.signals.iter().chain(control).flat_map(|signal| &signal.sources) {
        is_wanted[source] = true;
    }
    codes.retain(|_, source| is_wanted[*source]);
    Ok(selection.sheet(Dump {
        tokens,
        codes,
        signals: selection.signals.clone(),
        sampling,
        values: vec![String::new(); is_wanted.len()],
        changes: FxHashMap::default(),
        time: String::new(),
        time_line: 0,
        has_pause: false,
        has_gap: false,
        rows_due: 0,
        has_ended: false,
    }))
}

/// The signals, and the number that each identifier code was given.
fn definitions(tokens: &mut Tokens) -> Result<(Vec<Signal>, FxHashMap<String, usize>)> {
    let (mut signals, mut codes, mut scopes) = (Vec::new(), FxHashMap::default(), Vec::new());
    loop {
        match tokens.expect()?.as_str() {
            "$enddefinitions" => {
                // A simulator may declare a signal again each time that it is asked to dump it.
                let mut seen = FxHashSet::default();
                signals.retain(|one: &Signal| seen.insert((one.name.clone(), one.sources[0])));
                return Ok((signals, codes));
            }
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

enum Sampling {
    /// On each rising edge of the signal with this number.
    Edges(usize),
    /// At each unit of time, unless the signal `gap` is 1.
    Times { gap: Option<usize> },
}

struct Dump {
    tokens: Tokens,
    /// Those of the wanted signals.
    codes: FxHashMap<String, usize>,
    signals: Vec<Signal>,
    sampling: Sampling,
    /// As they were before the present time; empty if unknown.
    values: Vec<String>,
    /// What has changed at the present time.
    changes: FxHashMap<usize, String>,
    time: String,
    time_line: u64,
    has_pause: bool,
    has_gap: bool,
    /// How many more rows to give with the current `values`, one for each unit of time.
    rows_due: u64,
    has_ended: bool,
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
                // PyMTL writes Python's prefix before the bits.
                let bits = value.strip_prefix("0b").unwrap_or(value);
                let value = if is_real { value.into() } else { bits.chars().map(level).collect() };
                self.changes.insert(source, value);
            }
        }
        Ok(false)
    }

    fn apply_changes(&mut self) {
        for (source, value) in self.changes.drain() {
            self.values[source] = value;
        }
    }

    fn next_edge(&mut self, clock: usize, row: &mut Row, notes: &mut Notes) -> Result<bool> {
        loop {
            row.place = Place::Line(self.time_line);
            let has_more = self.read_changes(notes)?;
            let becomes = self.changes.get(&clock);
            let rises = self.values[clock] == "0" && becomes.is_some_and(|level| level == "1");
            if rises {
                self.fill(row);
            }
            self.apply_changes();
            if rises || !has_more {
                return Ok(rises);
            }
        }
    }

    /// Gives a row for each unit of time between two timestamps, and one for the last timestamp.
    fn next_time(&mut self, gap: Option<usize>, row: &mut Row, notes: &mut Notes) -> Result<bool> {
        while self.rows_due == 0 {
            if self.has_ended {
                return Ok(false);
            }
            let (from, line) = (self.sample_number()?, self.time_line);
            row.place = Place::Line(line);
            self.has_ended = !self.read_changes(notes)?;
            self.apply_changes();
            self.rows_due = match from.zip(self.sample_number()?) {
                None => 0,
                Some(_) if self.has_ended => 1,
                Some((from, to)) if from <= to => to - from,
                Some(_) => return Err(self.tokens.error("this time is before the one above it")),
            };
            if gap.is_some_and(|gap| self.values[gap] == "1") {
                self.rows_due = 0;
                if !std::mem::replace(&mut self.has_gap, true) {
                    notes
                        .push(format!("passed over gaps in the capture, the first on line {line}"));
                }
            }
        }
        self.rows_due -= 1;
        self.fill(row);
        Ok(true)
    }

    /// The current timestamp, which is a sample's index. `None` until the first timestamp is read.
    fn sample_number(&self) -> Result<Option<u64>> {
        let Some(digits) = self.time.strip_prefix('#') else { return Ok(None) };
        match digits.parse() {
            Ok(number @ ..limits::MEMORY_WORDS) => Ok(Some(number)),
            _ => Err(self.tokens.error(message!(
                "{} is not a sample number of a logic analyser; name a clock with `clock=NAME`",
                quote(&self.time)
            ))),
        }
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
        match self.sampling {
            Sampling::Edges(clock) => self.next_edge(clock, row, notes),
            Sampling::Times { gap } => self.next_time(gap, row, notes),
        }
    }
}
