//! The tables of `fftc schedule`.

use anyhow::Result;
use tabwriter::Alignment;

use super::row::{Row, counted};
use crate::shared::report::table;

/// The tasks of each step, and then the figures.
pub(super) fn of_one(steps: &[Vec<String>], row: Row) -> Result<String> {
    let Row { processors, tasks, work, depth, bounds: [lower, upper], speedup, .. } = row;
    let listing: String = (1..)
        .zip(steps)
        .map(|(step, names)| format!("step {step}\t{}\t\n", names.join("\t")))
        .collect();
    let [work, depth] = [work, depth].map(|count| counted(count, tasks));
    let summary = format!(
        "work W\t{work}\ndepth D\t{depth}\nprocessors p\t{processors}\n\
         at least max(W/p, D)\t{lower:.2} steps (Brent's lower bound)\nthis schedule\t{}\n\
         at most W/p + D\t{upper:.2} steps (Brent's upper bound)\n\
         speed-up\t{speedup:.2}\nefficiency\t{:.0}%\n",
        counted(row.steps, "steps"),
        100.0 * row.efficiency,
    );
    table(&format!("{listing}\n{summary}"), Alignment::Left)
}

/// A line for each number of processors. There must be at least one.
pub(super) fn of_several(rows: &[Row]) -> Result<String> {
    let Row { tasks, work, depth, .. } = rows[0];
    let work = counted(work, tasks);
    let heading = format!(
        "work W = {work}, depth D = {depth}; Brent's bounds on the steps are max(W/p, D) and W/p + D\n\n"
    );
    let mut text =
        String::from("processors p\tmax(W/p, D)\tsteps\tW/p + D\tspeed-up\tefficiency\t\n");
    for Row { processors, steps, bounds: [lower, upper], speedup, efficiency, .. } in rows {
        let percent = 100.0 * efficiency;
        text += &format!(
            "{processors}\t{lower:.2}\t{steps}\t{upper:.2}\t{speedup:.2}\t{percent:.0}%\t\n"
        );
    }
    Ok(heading + &table(&text, Alignment::Right)? + &communication(rows)?)
}

/// A line for each layout on each number of processors, or nothing if no layout was asked for.
fn communication(rows: &[Row]) -> Result<String> {
    let all = || rows.iter().flat_map(|row| &row.layouts);
    let Some(most) = all().map(|one| one.words_by_stage().iter().copied().max().unwrap_or(0)).max()
    else {
        return Ok(String::new());
    };
    let width = most.to_string().len();
    let mut text =
        String::from("processors p\tlayout\twords sent\tmessages\twords in each stage\t\n");
    for one in all() {
        let stages =
            Vec::from_iter(one.words_by_stage().iter().map(|words| format!("{words:width$}")));
        text += &format!(
            "{}\t{}\t{}\t{}\t{}\t\n",
            one.processors(),
            one.layout(),
            one.words_sent(),
            one.messages(),
            stages.join(" ")
        );
    }
    Ok(format!("\n{}", table(&text, Alignment::Right)?))
}
