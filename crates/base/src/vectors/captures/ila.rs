//! The CSV file of Vivado's Integrated Logic Analyzer: a row of names, a row of radixes, and then a
//! row for each cycle.

use super::analyser::{Capture, Table, are_binary, is_header};
use super::signals::{Signal, select};
use super::vcd;
use crate::vectors::error::{Result, quote, refuse};
use crate::vectors::lines::Lines;
use crate::vectors::message::message;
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
    if vcd::starts(&lines) {
        return vcd::open_by_time(lines, options, notes);
    }
    let mut table = Table::new(lines, OWN_NAME)?;
    let top = table.top();
    let radixes = top.first().filter(|row| row.iter().any(|cell| cell.ends_with("SIGNED")));
    let signals = table.signals(options);
    let selection = select(&signals, options, notes)?;

    let mut chosen = Vec::new();
    for signal in &selection.signals {
        let stated = radixes.and_then(|row| row.get(signal.sources[0]));
        let radix = match stated.map(|name| (name, name.trim_start_matches("Radix - ").parse())) {
            _ if signal.sources.len() > 1 => Radix::Bin,
            Some((_, Ok(radix))) => radix,
            Some((name, Err(_))) => refuse!(
                "{} was exported as {}; set its radix to hexadecimal, and export it again",
                quote(&signal.name),
                quote(name)
            ),
            None => options.radix.unwrap_or_else(|| unstated_radix(signal, &top, notes)),
        };
        chosen.push((signal.clone(), radix));
    }
    let mut capture = Capture::new(table, chosen);
    capture.to_skip = usize::from(radixes.is_some());
    Ok(selection.sheet(capture))
}

/// Older versions write no row of radixes. Hexadecimal is Vivado's default.
fn unstated_radix(signal: &Signal, top: &[Vec<String>], notes: &mut Notes) -> Radix {
    let cells = top.iter().filter_map(|row| row.get(signal.sources[0]));
    let words: Vec<&str> = cells.map(String::as_str).filter(|&cell| cell != signal.name).collect();
    let bits = signal.bits.unwrap_or(1) as usize;
    let radix = match (are_binary(&words, bits), bits) {
        // A flag reads the same in any radix.
        (true, 1) => return Radix::Hex,
        (true, _) => Radix::Bin,
        (false, _) => Radix::Hex,
    };
    let name = quote(&signal.name);
    notes.push(message!(
        "it states no radix, so {} was read as {}; see `radix`",
        name,
        radix.name()
    ));
    radix
}
