//! A campaign's totals, as a table.

use std::io;

use super::rates::{Cells, percent, percent_interval, table};
use super::setting::Setting;
use super::summary::Summary;
use super::trial::Outcome;
use crate::fault::Class;

type Row = (Setting, Summary);

/// The report of `fftc campaign`, with a row for each setting. `bit_exact` is the front end's name for
/// [`Campaign::bit_exact`](super::Campaign::bit_exact).
pub fn to_text(rows: &[Row], bit_exact: &str) -> io::Result<String> {
    let mut text = table(&Vec::from_iter(rows.iter().map(cells)))?;
    // Rows of one model are adjacent, and leave out the same units.
    for rows in rows.chunk_by(|a, b| a.0.model == b.0.model) {
        let (model, left_out) = (&rows[0].0.model, rows[0].1.left_out());
        let reasons = [
            (left_out.not_reached, "not yet reached by the first vector"),
            (left_out.idle, "idle on that tick"),
        ];
        for (count, reason) in reasons.into_iter().filter(|&(count, _)| count > 0) {
            text += &format!("# {model}: units or groups left out, {reason}: {count}\n");
        }
    }
    for (setting, summary) in rows.iter().filter(|(_, summary)| !summary.undetected().is_empty()) {
        let undetected = summary.undetected();
        text += &format!("\nThese vectors miss {} ({}):\n", undetected.len(), setting.model);
        text.extend(undetected.chunks(8).map(|line| format!("  {}\n", line.join(", "))));
        if let count @ 1.. = summary.undetected_within_rounding() {
            text += &format!(
                "Those that do change the outputs, by no more than rounding could: {count}. In fixed point, {bit_exact} detects them.\n"
            );
        }
    }
    Ok(text)
}

fn cells((setting, summary): &Row) -> Cells {
    let interval = summary.success_interval().filter(|_| setting.is_random());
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
        ("95% interval", interval.map(percent_interval)),
        ("coverage", summary.coverage().map(percent)),
        ("rank", mean(summary.first_hit_rank())),
        ("resolution", mean(summary.resolution())),
    ];
    let owned = |(name, cell): (&str, Option<String>)| (name.to_string(), cell);
    let outcomes =
        Outcome::ALL.map(|outcome| (outcome.to_string(), Some(summary.count(outcome).to_string())));
    settings.map(owned).into_iter().chain(outcomes).chain(rates.map(owned)).collect()
}
