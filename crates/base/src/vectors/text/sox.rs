//! The `.dat` file of sox: its rate and channels in comments, then rows of a time and a level for
//! each channel.

use std::num::NonZeroUsize;
use std::str::FromStr;

use super::cells::is_number;
use crate::vectors::error::{Result, refuse};
use crate::vectors::grid::Pick;
use crate::vectors::lines::{Line, Lines};
use crate::vectors::options::Options;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::Notes;

const RATE: &str = "Sample Rate";

fn is_above_rows(line: &Line) -> bool {
    line.start().is_empty() || line.start().starts_with(';')
}

/// The number in a comment such as `; Channels 2`.
fn setting<T: FromStr>(lines: &Lines, name: &str) -> Option<T> {
    lines.top().take_while(|line| is_above_rows(line)).find_map(|line| {
        line.start().strip_prefix(';')?.trim_start().strip_prefix(name)?.trim().parse().ok()
    })
}

/// How many channels there are, if the first row is a time and a level for each.
fn channels(lines: &Lines) -> Option<usize> {
    let channels = setting(lines, "Channels").unwrap_or(NonZeroUsize::MIN).get();
    let first = lines.top().find(|line| !is_above_rows(line))?;
    let mut levels = first.text.split_whitespace().skip(1);
    (levels.clone().count() == channels && levels.all(is_number)).then_some(channels)
}

pub(in crate::vectors) fn starts(lines: &Lines) -> bool {
    setting(lines, RATE).is_some_and(|rate| has_times(lines, rate)) && channels(lines).is_some()
}

/// Whether the first column rises by one sampling period, or is 0 in the only row.
fn has_times(lines: &Lines, rate: f64) -> bool {
    /// In periods. Sox rounds each time to eight digits.
    const TOLERANCE: f64 = 0.1;

    let rows = lines.top().filter(|line| !is_above_rows(line));
    let mut times = rows.map_while(|row| row.text.split_whitespace().next()?.parse::<f64>().ok());
    match (times.next(), times.next()) {
        (Some(first), Some(second)) => ((second - first) * rate - 1.0).abs() < TOLERANCE,
        (first, _) => first == Some(0.0),
    }
}

pub(in crate::vectors) fn open(
    mut lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let (rate, Some(channels)) = (setting(&lines, RATE), channels(&lines)) else {
        refuse!("its first row is not a time and a level for each channel, as sox writes it");
    };
    while lines.top().next().is_some_and(is_above_rows) {
        lines.next()?;
    }
    let mut options = options.clone();
    if options.column.is_none() {
        notes.push("skipped column 1, in which sox writes the time");
        let pick = Pick::of_channels(channels, &options)?;
        let columns: Vec<String> = pick.columns(channels).map(|at| (at + 2).to_string()).collect();
        options.column = Some(columns.join(","));
    }
    Ok(Sheet { rate, ..super::open(lines, &options, notes)? })
}
