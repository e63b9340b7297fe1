//! The CSV file of Vivado's Integrated Logic Analyzer: a row of names, a row of radixes, and then a
//! row for each cycle.

use super::analyser::{Capture, Table, is_header};
use super::signals::select;
use crate::vectors::error::{Result, quote, refuse};
use crate::vectors::lines::Lines;
use crate::vectors::options::Options;
use crate::vectors::radix::Radix;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::Notes;

const OWN_NAME: &str = "Sample in Buffer";

pub(in crate::vectors) fn starts(lines: &Lines) -> bool {
    lines.top().any(|line| is_header(line, OWN_NAME))
}

pub(in crate::vectors) fn open(
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let mut table = Table::new(lines, OWN_NAME)?;
    let radixes = table
        .top()
        .into_iter()
        .next()
        .filter(|row| row.iter().any(|cell| cell.ends_with("SIGNED")));
    let signals = table.signals(options);
    let selection = select(&signals, options, notes)?;
    if radixes.is_none() && options.radix.is_none() {
        notes.push("it states no radix, so its words were read as hexadecimal; see --radix".into());
    }

    let mut chosen = Vec::new();
    for signal in &selection.signals {
        let stated = radixes.as_ref().and_then(|row| row.get(signal.sources[0]));
        let radix = match stated.map(|name| (name, name.trim_start_matches("Radix - ").parse())) {
            _ if signal.sources.len() > 1 => Radix::Bin,
            Some((_, Ok(radix))) => radix,
            Some((name, Err(_))) => refuse!(
                "{} was exported as {}; set its radix to hexadecimal, and export it again",
                quote(&signal.name),
                quote(name)
            ),
            None => options.radix.unwrap_or(Radix::Hex),
        };
        chosen.push((signal.clone(), radix));
    }
    let mut capture = Capture::new(table, chosen);
    capture.to_skip = usize::from(radixes.is_some());
    Ok(selection.sheet(capture))
}
