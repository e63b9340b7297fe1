//! The CSV file of Quartus's Signal Tap: a list of groups, then a table whose first column is the time.
//!
//! A group is a bus, its bits and perhaps its radix. The table usually has a column for each bit too.

use super::analyser::{Capture, ClosingRow, Table, are_binary, is_header};
use super::signals::{Signal, ascending_range_in, clock, select};
use crate::vectors::error::{Result, advise, quote};
use crate::vectors::lines::Lines;
use crate::vectors::options::Options;
use crate::vectors::radix::Radix;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::Notes;
use crate::vectors::text::cells::unquote;

const OWN_NAME: &str = "time unit:";

pub(in crate::vectors) fn starts(lines: &Lines) -> bool {
    lines.top().any(|line| is_header(line, OWN_NAME))
}

pub(in crate::vectors) fn open(
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let groups: Vec<_> = lines.top().filter_map(|line| Group::parse(&line.text)).collect();
    let stated = |signal: &Signal| groups.iter().find(|group| group.name == signal.name)?.radix;
    let mut table = Table::new(lines, OWN_NAME)?;
    let mut signals = table.signals(options);
    for joined in groups.iter().filter_map(Group::ascending_bus) {
        // The table has no column for this bus, only for its bits. Bit 0 of `y[0..7]` is the highest.
        signals.iter_mut().filter(|bus| bus.name == joined).for_each(|bus| bus.sources.reverse());
    }
    let (selection, mut top) = (select(&signals, options, notes)?, table.top());
    let data_column = selection.signals[0].sources[0];
    let closing = top.first().and_then(|row| ClosingRow::after(row, data_column));
    // The closing row repeats the clock's level too, which would hide the clock from `alternates`.
    if let (Some(closing), [.., before, last]) = (&closing, &top[..])
        && closing.values(before) == closing.values(last)
    {
        top.pop();
    }
    let known = |signal: &Signal| -> Vec<&str> {
        let cells = top.iter().filter_map(|row| row.get(signal.sources[0]));
        cells.map(String::as_str).filter(|cell| !cell.contains('X')).collect()
    };

    let data: Vec<&Signal> = selection.signals.iter().filter(|one| one.bits != Some(1)).collect();
    let words: Vec<&str> = data.iter().flat_map(|signal| known(signal)).collect();
    let mut chosen = Vec::new();
    for signal in &selection.signals {
        let bits = signal.bits.unwrap_or(1) as usize;
        let given = options.radix.or(stated(signal));
        let radix = match given.or_else(|| shown_by(&words, bits)) {
            _ if signal.sources.len() > 1 || (bits == 1 && given.is_none()) => Radix::Bin,
            Some(radix) => radix,
            None => advise!(
                "nothing shows how {} is written; pass `radix=hex` or dec",
                quote(&signal.name)
            ),
        };
        chosen.push((signal.clone(), radix));
    }

    // The acquisition clock has a column too, with a row for each of its halves.
    let alternates = |signal: &&Signal| known(signal).windows(2).all(|pair| pair[0] != pair[1]);
    let clock = match options.clock {
        Some(_) => clock(&signals, options)?,
        None => clock(&signals, options).ok().flatten().filter(alternates),
    };
    notes.extend(clock.map(|clock| format!("kept the rows on which {} rises", quote(&clock.name))));
    let mut capture = Capture::new(table, chosen);
    capture.clock = clock.map(|clock| clock.sources[0]);
    capture.closing = closing.filter(|_| clock.is_none());
    Ok(selection.sheet(capture))
}

/// A line such as `y[1..0] =, y[1], y[0], signed dec`.
struct Group {
    name: String,
    radix: Option<Radix>,
}

impl Group {
    fn parse(line: &str) -> Option<Self> {
        let (name, members) = line.split_once('=')?;
        let last = members.rsplit([',', ';', '\t']).map(unquote).find(|cell| !cell.is_empty())?;
        let radix = last.split_whitespace().find_map(|word| word.parse().ok());
        Some(Self { name: unquote(name).into(), radix })
    }

    /// If its range ascends, the name of the signal that its bits are joined into.
    fn ascending_bus(&self) -> Option<String> {
        let (low, high) = ascending_range_in(&self.name)?;
        Some(format!("{}[{high}:{low}]", self.name.rsplit_once('[')?.0))
    }
}

/// The radix that the digits of words of so many bits leave no doubt of.
fn shown_by(words: &[&str], bits: usize) -> Option<Radix> {
    let have = |digits: usize| words.iter().all(|word| word.len() == digits);
    let is_padded = words.iter().any(|word| word.len() > 1 && word.starts_with('0'));
    if are_binary(words, bits) {
        Some(Radix::Bin)
    } else if words.iter().any(|word| word.contains(char::is_alphabetic)) {
        Some(Radix::Hex)
    } else if words.iter().any(|word| word.starts_with('-')) {
        Some(Radix::Dec)
    } else if have(bits.div_ceil(4)) {
        is_padded.then_some(Radix::Hex)
    } else {
        (!is_padded).then_some(Radix::Dec)
    }
}
