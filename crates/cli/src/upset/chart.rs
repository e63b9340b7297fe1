//! Detection against false alarms, the sizes of the errors, and the harm by bit, stage and part.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use anyhow::Result;
use fft_circuit::upset::{Counts, Outcome, Report, Row};

use crate::shared::plot::{self, Align, Axis, Canvas, Frame, Point, Region, Series, Style};

const PANEL: (f64, f64) = (520.0, 330.0);
/// The labels along a panel's axis have room for this many characters.
const AXIS_CHARACTERS: usize = 44;
/// The width and the height of a threshold's label, in pixels. One that would overlap another is left out.
const LABEL: (f64, f64) = (52.0, 14.0);

pub(super) fn save(core: &str, report: &Report, path: &Path) -> Result<()> {
    let (first, mut canvas) = (&report.rows[0], Canvas::new(2.0 * PANEL.0, 40.0));
    canvas.title(&format!("Upsets of {core}: {} trials", first.counts.trials()));
    if first.threshold.is_some() {
        detection(&mut canvas, report);
    }
    let [upper, lower] = [0, 1].map(|_| Region::append(&mut canvas, PANEL.0, PANEL.1));
    let beside = |region: Region| Region { left: PANEL.0, ..region };
    if report.occupied_errors().is_empty() {
        groups(&mut canvas, Region { width: 2.0 * PANEL.0, ..upper }, "bit", &first.by_bit, first);
    } else {
        errors(&mut canvas, upper, report);
        groups(&mut canvas, beside(upper), "bit", &first.by_bit, first);
    }
    groups(&mut canvas, lower, "stage", &first.by_stage, first);
    let mut key = groups(&mut canvas, beside(lower), "part", &first.by_part, first);
    key[0].name = format!("error above {}", report.size_in_words(first.tolerance));
    if let Some((silent, threshold)) = key.get_mut(1).zip(first.threshold) {
        silent.name =
            format!("the same, with no checksum above {}", report.size_in_words(threshold));
    }
    Style::Stems { base: 0.0 }.append_key(&mut canvas, &key);
    plot::save(&canvas, path)
}

/// A line for each tolerance, through the thresholds of the rows and of the sweep.
fn detection(canvas: &mut Canvas, report: &Report) {
    // A rate of zero stands one decade below the smallest that could be measured.
    let zero = -(report.rows[0].healthy_vectors as f64).log10().ceil() - 1.0;
    let point = |row: &Row| {
        Some((row.false_alarm_rate().log10().max(zero), 100.0 * row.counts.detection()?))
    };
    let mut rows = Vec::from_iter(report.rows.iter().chain(&report.sweep));
    rows.sort_by(|a, b| {
        a.tolerance
            .total_cmp(&b.tolerance)
            .then(b.threshold.unwrap_or(0.0).total_cmp(&a.threshold.unwrap_or(0.0)))
    });
    rows.dedup_by_key(|row| (row.tolerance, row.threshold));
    let lines = Vec::from_iter(rows.chunk_by(|a, b| a.tolerance == b.tolerance));
    let series = Vec::from_iter(lines.iter().enumerate().map(|(index, rows)| Series {
        name: format!("errors above {}", report.size_in_words(rows[0].tolerance)),
        index,
        points: rows.iter().copied().filter_map(point).collect(),
    }));

    let label = |power: i32| {
        if power == zero as i32 { "0".into() } else { plot::number(10f64.powi(power)) }
    };
    let x = Axis::with_ticks(
        "false alarms for each healthy vector",
        (zero as i32..=0).map(|power| (power.into(), label(power))),
    );
    let rates = series.iter().flat_map(|line| &line.points).map(|point| point.1);
    let y = Axis::linear("harmful upsets detected (%)", rates.chain([99.0, 100.0]), 6, 0.0);
    let region = Region::append(canvas, 2.0 * PANEL.0, 1.2 * PANEL.1);
    let frame = Frame::draw(
        canvas,
        region,
        "Detection against false alarms, as the threshold varies",
        &x,
        &y,
    );
    Style::Lines.draw(canvas, &frame, &series);
    let (mut labelled, lowest) = (Vec::<Point>::new(), frame.pixel((0.0, 0.0)).1);
    for (row, (x, y)) in lines[0].iter().filter_map(|row| Some((row, frame.pixel(point(row)?)))) {
        let at = (x + 8.0, (y + 11.0).min(lowest - 4.0));
        let is_clear =
            |other: &Point| (other.0 - at.0).abs() > LABEL.0 || (other.1 - at.1).abs() > LABEL.1;
        if labelled.iter().all(is_clear) && at.0 + LABEL.0 < region.width - 24.0 {
            canvas.text(&report.size_in_words(row.threshold.unwrap_or(0.0)), at, 11, Align::Left);
            labelled.push(at);
        }
    }
    Style::Lines.append_key(canvas, &series);
}

/// An axis with a place for each name. Every word has its label, and the numbers have as many as fit.
fn categories(title: &str, names: &[String]) -> Axis {
    let is_number = |name: &str| name.parse::<f64>().is_ok();
    let longest = names.iter().filter(|name| is_number(name)).map(String::len).max().unwrap_or(0);
    let step = (names.len() * (longest + 2)).div_ceil(AXIS_CHARACTERS).max(1);
    let labelled = names.iter().enumerate().filter(|(k, name)| k % step == 0 || !is_number(name));
    let ticks = labelled.map(|(k, name)| (k as f64, name.replace("outputs", "out")));
    Axis::with_ticks(title, ticks).spanning(-0.5, names.len() as f64 - 0.5)
}

fn errors(canvas: &mut Canvas, region: Region, report: &Report) {
    let (bins, trials) = (report.occupied_errors(), report.rows[0].counts.trials() as f64);
    let names = Vec::from_iter(
        bins.iter().map(|bin| report.size_in_words(bin.at_most).replace("infinite", "more")),
    );
    let unit = if report.last_bit.is_some() { " (last bits)" } else { "" };
    let names = Vec::from_iter(names.iter().map(|name| name.replace("lsb", "")));
    let points = Vec::from_iter(
        (0u32..).zip(bins).map(|(k, bin)| (k.into(), 100.0 * bin.trials as f64 / trials)),
    );
    let x = categories(&format!("largest error in an output, at most{unit}"), &names);
    let y = Axis::linear(
        "share of the trials (%)",
        points.iter().map(|point| point.1).chain([0.0, 1.0]),
        5,
        0.0,
    );
    let frame = Frame::draw(canvas, region, "Errors", &x, &y);
    Style::Stems { base: 0.0 }.draw(
        canvas,
        &frame,
        &[Series { name: String::new(), index: 2, points }],
    );
}

/// The share of each group's trials that did harm and, if there is a check, that did so silently.
fn groups(
    canvas: &mut Canvas,
    region: Region,
    name: &str,
    groups: &BTreeMap<impl Display, Counts>,
    row: &Row,
) -> Vec<Series> {
    let measures: [fn(Counts) -> u64; 2] = [Counts::harmful, |counts| counts.of(Outcome::Silent)];
    let series = |(index, count): (usize, &fn(Counts) -> u64)| {
        let point = |(k, &counts): (u32, &Counts)| {
            (k.into(), 100.0 * count(counts) as f64 / counts.trials() as f64)
        };
        Series {
            name: String::new(),
            index,
            points: (0..).zip(groups.values()).map(point).collect(),
        }
    };
    let series = Vec::from_iter(
        measures[..=usize::from(row.threshold.is_some())].iter().enumerate().map(series),
    );
    let (x, y) = (
        categories(name, &Vec::from_iter(groups.keys().map(ToString::to_string))),
        Axis::percent("share of its trials"),
    );
    let frame = Frame::draw(canvas, region, &format!("Harm by {name}"), &x, &y);
    Style::Stems { base: 0.0 }.draw(canvas, &frame, &series);
    series
}
