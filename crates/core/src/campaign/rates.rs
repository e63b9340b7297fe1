//! Shares of trials with their confidence intervals, and tables of them.

use std::io::{self, Write};

use tabwriter::{Alignment, TabWriter};

/// One row of a table: each column's heading, and its text if it has any.
pub(crate) type Cells = Vec<(String, Option<String>)>;

/// Wilson's 95% confidence interval for a share of a random sample. `None` if the sample is empty.
pub(crate) fn wilson_interval(count: u64, total: u64) -> Option<[f64; 2]> {
    const Z: f64 = 1.959_963_984_540_054;
    if total == 0 {
        return None;
    }
    let n = total as f64;
    let p = count as f64 / n;
    let (centre, spread) =
        (p + Z * Z / (2.0 * n), Z * (p * (1.0 - p) / n + (Z / (2.0 * n)).powi(2)).sqrt());
    let [low, high] = [centre - spread, centre + spread].map(|end| end / (1.0 + Z * Z / n));
    Some([low.clamp(0.0, p), high.clamp(p, 1.0)])
}

/// A share as a percentage. It rounds down, so 100% means every trial.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", (1000.0 * share + 1e-9).floor() / 10.0)
}

pub(crate) fn percent_interval(ends: [f64; 2]) -> String {
    ends.map(percent).join(" to ")
}

/// Rows with the same columns, aligned to the right. A column that no row has anything in is left out.
pub(crate) fn table(rows: &[Cells]) -> io::Result<String> {
    let kept: Vec<usize> = (0..rows.first().map_or(0, Vec::len))
        .filter(|&column| rows.iter().any(|row| row[column].1.is_some()))
        .collect();
    let mut text: String = kept.iter().map(|&column| format!("{}\t", rows[0][column].0)).collect();
    for row in rows {
        text.push('\n');
        text.extend(
            kept.iter().map(|&column| format!("{}\t", row[column].1.as_deref().unwrap_or("-"))),
        );
    }
    let mut bytes = Vec::new();
    let mut table = TabWriter::new(&mut bytes).alignment(Alignment::Right);
    table.write_all((text + "\n").as_bytes())?;
    table.flush()?;
    Ok(String::from_utf8_lossy(&bytes).lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
}
