//! A report as tables.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io;

use super::counts::{Counts, Outcome, share};
use super::report::{ErrorBin, Report, Row};
use crate::campaign::{Cells, percent, percent_interval, table, wilson_interval};
use crate::number::tidy;

/// The significant digits of a size.
const DIGITS: usize = 3;

impl Report {
    /// The report of `fftc upset`. The counts by stage, part and bit are those of the first row.
    pub fn to_text(&self) -> io::Result<String> {
        let first = &self.rows[0];
        let mut text =
            self.heading() + &table(&Vec::from_iter(self.rows.iter().map(|row| self.cells(row))))?;
        let sweep = self.sweep.iter().filter(|row| row.tolerance == first.tolerance);
        let of_first = if self.rows.len() > 1 { ", for the first row" } else { "" };
        let has_check = first.threshold.is_some();
        let sections = [
            (
                "Shares of the trials",
                Outcome::ALL
                    .iter()
                    .filter_map(|&own| outcome_cells(first.counts, own, has_check))
                    .collect(),
            ),
            ("Other thresholds", sweep.map(|row| self.cells(row)).collect()),
            ("By stage", group_cells("stage", &first.by_stage, has_check)),
            ("By part", group_cells("part", &first.by_part, has_check)),
            ("By bit", group_cells("bit", &first.by_bit, has_check)),
            (
                "Errors",
                Vec::from_iter(self.occupied_errors().iter().map(|bin| self.error_cells(bin))),
            ),
        ];
        for (title, rows) in sections.into_iter().filter(|section| !section.1.is_empty()) {
            text += &format!("\n{title}{of_first}\n{}", table(&rows)?);
        }
        Ok(text)
    }

    /// A size as a tolerance or a threshold is written: in fixed point in last bits, as in `64lsb`.
    pub fn size_in_words(&self, size: f64) -> String {
        match self.last_bit {
            _ if size.is_infinite() => "infinite".into(),
            Some(step) if (size / step).fract() == 0.0 => format!("{}lsb", size / step),
            Some(step) => format!("{}lsb", tidy((size / step).into(), 0.0, DIGITS)),
            None if size == 0.0 => "0".into(),
            None => format!("{:e}", format!("{size:.0$e}", DIGITS - 1).parse().unwrap_or(size)),
        }
    }

    fn heading(&self) -> String {
        let parts = Vec::from_iter(self.bits.iter().map(|(part, bits)| format!("{part} {bits}")));
        let (bits, [first, last]) = (self.bits.values().sum::<u64>(), self.ticks);
        let input = self.input.as_ref().map_or("the input".into(), String::clone);
        let mut text = format!(
            "# bits: {bits} ({})\n# each trial flips {} of them, on one of ticks {first} to {last} of {input}\n",
            parts.join(", "),
            self.flips
        );
        if !self.is_full {
            text += "# those vectors are too few to fill the core, so more upsets are masked than in a long stream\n";
        }
        if self.overflows > 0 {
            text += &format!(
                "# overflows with no upset: {}; they can hide upsets and raise false alarms\n",
                self.overflows
            );
        }
        if let Some(noise) = self.checksum_noise {
            text += &format!(
                "# root-mean-square checksum with no upset: {}\n",
                self.size_in_words(noise)
            );
        }
        text
    }

    fn cells(&self, row: &Row) -> Cells {
        let mut cells = vec![
            ("tolerance".into(), Some(self.size_in_words(row.tolerance))),
            ("threshold".into(), row.threshold.map(|threshold| self.size_in_words(threshold))),
        ];
        cells.extend(count_cells(row.counts, row.threshold.is_some()));
        let false_alarms =
            row.threshold.map(|_| format!("{} of {}", row.false_alarms, row.healthy_vectors));
        cells.push(("false alarms".into(), false_alarms));
        cells
    }

    fn error_cells(&self, bin: &ErrorBin) -> Cells {
        let bound = if bin.at_most.is_finite() {
            self.size_in_words(bin.at_most)
        } else {
            "any size".into()
        };
        let alarms = self.checksum_noise.map(|_| bin.alarms.to_string());
        vec![
            ("largest error up to".into(), Some(bound)),
            ("trials".into(), Some(bin.trials.to_string())),
            ("alarms".into(), alarms),
        ]
    }
}

fn can_occur(outcome: Outcome, has_check: bool) -> bool {
    has_check || !matches!(outcome, Outcome::Needless | Outcome::Detected)
}

/// The counts, and then the share that matters most, with its interval: of the harmful trials those
/// that were detected, or with no check, of all trials those that were harmful.
fn count_cells(counts: Counts, has_check: bool) -> Cells {
    let count = |outcome: Outcome| {
        (outcome.to_string(), can_occur(outcome, has_check).then(|| counts.of(outcome).to_string()))
    };
    let (name, part, whole) = match has_check {
        true => ("detection", counts.of(Outcome::Detected), counts.harmful()),
        false => ("harmful", counts.harmful(), counts.trials()),
    };
    let mut cells = vec![("trials".into(), Some(counts.trials().to_string()))];
    cells.extend(Outcome::ALL.map(count));
    cells.push((name.into(), share(part, whole).map(percent)));
    cells.push(("95% interval".into(), wilson_interval(part, whole).map(percent_interval)));
    cells
}

fn outcome_cells(counts: Counts, outcome: Outcome, has_check: bool) -> Option<Cells> {
    let share =
        share(counts.of(outcome), counts.trials()).filter(|_| can_occur(outcome, has_check))?;
    Some(vec![
        ("outcome".into(), Some(outcome.to_string())),
        ("share".into(), Some(percent(share))),
        ("95% interval".into(), counts.interval(outcome).map(percent_interval)),
    ])
}

fn group_cells(name: &str, groups: &BTreeMap<impl Display, Counts>, has_check: bool) -> Vec<Cells> {
    let cells = |(key, &counts): (_, &Counts)| {
        [vec![(name.into(), Some(ToString::to_string(key)))], count_cells(counts, has_check)]
            .concat()
    };
    groups.iter().map(cells).collect()
}
