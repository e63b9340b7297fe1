//! The CSV file of Quartus's Signal Tap: a list of groups, then a table whose first column is the time.
//!
//! It does not state the radix of a bus, but it usually has a column for each bit as well.

use super::analyser::{Capture, Table, is_header};
use super::signals::{Signal, clock, select};
use crate::vectors::error::{Result, quote, refuse};
use crate::vectors::lines::Lines;
use crate::vectors::options::Options;
use crate::vectors::radix::Radix;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::Notes;

const OWN_NAME: &str = "time unit:";

pub(in crate::vectors) fn starts(lines: &Lines) -> bool {
    lines.top().any(|line| is_header(line, OWN_NAME))
}

pub(in crate::vectors) fn open(
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let mut table = Table::new(lines, OWN_NAME)?;
    let signals = table.signals(options);
    let (selection, top) = (select(&signals, options, notes)?, table.top());
    let known = |signal: &Signal| -> Vec<&str> {
        let cells = top.iter().filter_map(|row| row.get(signal.sources[0]));
        cells.map(String::as_str).filter(|cell| !cell.contains('X')).collect()
    };

    let data: Vec<&Signal> = selection.signals.iter().filter(|one| one.bits != Some(1)).collect();
    let words: Vec<&str> = data.iter().flat_map(|signal| known(signal)).collect();
    let mut chosen = Vec::new();
    for signal in &selection.signals {
        let bits = signal.bits.unwrap_or(1) as usize;
        let radix = match options.radix.or_else(|| shown_by(&words, bits)) {
            _ if signal.sources.len() > 1 || (bits == 1 && options.radix.is_none()) => Radix::Bin,
            Some(radix) => radix,
            None => refuse!(
                "nothing shows how {} is written; pass --radix hex or dec",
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
    Ok(selection.sheet(capture))
}

/// The radix that the digits of words of so many bits leave no doubt of.
fn shown_by(words: &[&str], bits: usize) -> Option<Radix> {
    let have = |digits: usize| words.iter().all(|word| word.len() == digits);
    let is_padded = words.iter().any(|word| word.len() > 1 && word.starts_with('0'));
    if have(bits) && words.iter().all(|word| Radix::Bin.spells(word)) {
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
