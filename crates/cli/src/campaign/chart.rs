//! Success against the swept setting, with a line for each combination of the others.

use std::path::Path;

use anyhow::Result;
use fft_circuit::campaign::{Setting, Summary};

use crate::shared::plot::{self, Axis, Canvas, Frame, Region, Series, Style};

/// A setting that can be swept: its axis's name, its name in the legend, and its value.
type Knob = (&'static str, &'static str, fn(&Setting) -> String);

const KNOBS: [Knob; 4] = [
    ("signal-to-noise ratio (dB)", "snr", |setting| setting.snr.unwrap_or_default().to_string()),
    ("faults at once", "faults", |setting| setting.faults.to_string()),
    ("probes", "probes", |setting| setting.probes.unwrap_or_default().to_string()),
    ("fault model", "model", |setting| setting.model.to_string()),
];

pub(super) fn save(circuit: &str, rows: &[(Setting, Summary)], path: &Path) -> Result<()> {
    let values = |knob: &Knob| {
        let mut values: Vec<String> = Vec::new();
        for value in rows.iter().map(|(setting, _)| knob.2(setting)) {
            values.extend((!values.contains(&value)).then_some(value));
        }
        values
    };
    let mut swept = KNOBS.iter().filter(|knob| values(knob).len() > 1);
    let across = swept.next().unwrap_or(&KNOBS[1]);
    let names = values(across);
    // Numbers stand at their values, and models one after another.
    let x = |name: &str| {
        name.parse()
            .unwrap_or_else(|_| names.iter().take_while(|other| *other != name).count() as f64)
    };

    let mut series: Vec<Series> = Vec::new();
    for (setting, summary) in rows {
        let others: Vec<String> =
            swept.clone().map(|knob| format!("{} = {}", knob.1, knob.2(setting))).collect();
        let name = others.join(", ");
        // A shard may have no trial of a setting.
        let point = summary.success().map(|share| (x(&across.2(setting)), 100.0 * share));
        match series.iter_mut().find(|known| known.name == name) {
            Some(known) => known.points.extend(point),
            None => {
                series.push(Series { name, index: series.len(), points: Vec::from_iter(point) })
            }
        }
    }
    series.iter_mut().for_each(|one| one.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let mut ticks = Vec::from_iter(names.iter().map(|name| (x(name), name.clone())));
    ticks.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut canvas = Canvas::new(720, 8);
    let region = Region::append(&mut canvas, 720.0, 450.0);
    let (x, y) = (Axis::with_ticks(across.0, ticks), Axis::percent("share of the trials"));
    let title = format!("Faults located in {circuit}");
    let frame = Frame::draw(&mut canvas, region, &title, &x, &y);
    Style::Lines.draw(&mut canvas, &frame, &series);
    if series.len() > 1 {
        Style::Lines.append_key(&mut canvas, &series);
    }
    plot::save(&canvas, path)
}
