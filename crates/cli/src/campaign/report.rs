//! A campaign's totals, as a table or as JSON.

use anyhow::Result;
use fft_circuit::campaign::{Outcome, Setting, Summary};
use fft_circuit::fault::Class;
use serde_json::{Value, json};
use tabwriter::Alignment;

use crate::shared::report::table;

pub(super) struct Row {
    pub(super) setting: Setting,
    pub(super) summary: Summary,
    /// The faults that the vectors being graded do not show.
    pub(super) undetected: Vec<String>,
}

impl Row {
    /// A sample has a confidence interval; a count of every fault needs none.
    fn interval(&self) -> Option<[f64; 2]> {
        self.summary
            .success_interval()
            .filter(|_| self.setting.trials.is_some() || self.setting.snr.is_some())
    }
}

pub(super) fn json(rows: &[Row]) -> Value {
    let object = |row: &Row| {
        let Row { setting, summary, undetected } = row;
        let mut object = json!({
            "model": setting.model.to_string(),
            "faults": setting.faults,
            "snr": setting.snr,
            "probes": setting.probes,
            "trials": summary.trials(),
        });
        for outcome in Outcome::ALL {
            object[outcome.to_string()] = json!(summary.count(outcome));
        }
        let rest = [
            ("named", json!(summary.named())),
            ("success", json!(summary.success())),
            ("success_interval", json!(row.interval())),
            ("coverage", json!(summary.coverage())),
            ("first_hit_rank", json!(summary.first_hit_rank())),
            ("resolution", json!(summary.resolution())),
            ("mean_probes", json!(summary.probes())),
            ("undetected", json!(undetected)),
        ];
        rest.into_iter().for_each(|(key, value)| object[key] = value);
        object
    };
    json!({ "rows": rows.iter().map(object).collect::<Value>() })
}

pub(super) fn text(rows: &[Row]) -> Result<String> {
    let cells: Vec<Vec<(String, Option<String>)>> = rows.iter().map(cells).collect();
    // A column that no row has anything in is left out.
    let kept: Vec<usize> = (0..cells[0].len())
        .filter(|&column| cells.iter().any(|row| row[column].1.is_some()))
        .collect();
    let mut text: String = kept.iter().map(|&column| format!("{}\t", cells[0][column].0)).collect();
    for row in &cells {
        text.push('\n');
        text.extend(
            kept.iter().map(|&column| format!("{}\t", row[column].1.as_deref().unwrap_or("-"))),
        );
    }
    let mut text = table(&(text + "\n"), Alignment::Right)?;
    for Row { setting, undetected, .. } in rows.iter().filter(|row| !row.undetected.is_empty()) {
        text += &format!("\nThese vectors miss {} ({}):\n", undetected.len(), setting.model);
        text.extend(undetected.chunks(8).map(|line| format!("  {}\n", line.join(", "))));
    }
    Ok(text)
}

fn cells(row: &Row) -> Vec<(String, Option<String>)> {
    let Row { setting, summary, .. } = row;
    let percent = |share: f64| format!("{:.1}%", (1000.0 * share + 1e-9).floor() / 10.0); // never rounds up to 100%
    let mean =
        |value: Option<f64>| value.map(|value| ((100.0 * value).round() / 100.0).to_string());
    let settings = [
        ("model", Some(setting.model.to_string())),
        ("faults", Some(setting.faults.to_string())),
        ("snr", setting.snr.map(|snr| snr.to_string())),
        ("probes", mean(summary.probes())),
        ("trials", Some(summary.trials().to_string())),
    ];
    let rates = [
        ("named", (setting.model != Class::default()).then(|| summary.named().to_string())),
        ("success", summary.success().map(percent)),
        ("95% interval", row.interval().map(|ends| ends.map(percent).join(" to "))),
        ("coverage", summary.coverage().map(percent)),
        ("rank", mean(summary.first_hit_rank())),
        ("resolution", mean(summary.resolution())),
    ];
    let owned = |(name, cell): (&str, Option<String>)| (name.to_string(), cell);
    let outcomes =
        Outcome::ALL.map(|outcome| (outcome.to_string(), Some(summary.count(outcome).to_string())));
    settings.map(owned).into_iter().chain(outcomes).chain(rates.map(owned)).collect()
}
