//! Success against the swept setting, with a line for each combination of the others.

use std::path::Path;

use anyhow::Result;
use fft_circuit::campaign::{Setting, Summary};

use crate::shared::plot::{self, Axis, Lines};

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

    let mut series: Vec<(String, Vec<(f64, f64)>)> = Vec::new();
    for (setting, summary) in rows {
        let others: Vec<String> =
            swept.clone().map(|knob| format!("{} = {}", knob.1, knob.2(setting))).collect();
        let name = if others.is_empty() { "exact or equivalent".into() } else { others.join(", ") };
        let point = (x(&across.2(setting)), 100.0 * summary.success().unwrap_or(0.0));
        match series.iter_mut().find(|(known, _)| *known == name) {
            Some((_, points)) => points.push(point),
            None => series.push((name, vec![point])),
        }
    }
    series.iter_mut().for_each(|(_, points)| points.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let mut ticks: Vec<f64> = names.iter().map(|name| x(name)).collect();
    ticks.sort_by(f64::total_cmp);

    let (key, series): (Vec<String>, _) = series.into_iter().unzip();
    let lines = Lines {
        title: circuit,
        x: Axis {
            name: across.0,
            ticks,
            ends: None,
            label: &|at| names.iter().find(|name| x(name) == *at).cloned().unwrap_or_default(),
        },
        y: Axis {
            name: "faults located",
            ticks: vec![0.0, 20.0, 40.0, 60.0, 80.0, 100.0],
            ends: None,
            label: &|percent| format!("{percent}%"),
        },
        series,
    };
    let key: Vec<&str> = key.iter().map(String::as_str).collect();
    plot::save_with_key(path, (720, 460), &key, |area| lines.draw(area))
}
