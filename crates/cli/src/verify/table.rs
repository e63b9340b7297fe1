//! The report on several circuits, with a row for each: as aligned text, CSV or JSON.

use anyhow::Result;
use fft_circuit::verify::Grade;
use serde_json::Value;
use tabwriter::Alignment;

use crate::shared::failure;
use crate::shared::report::table;

const RIGHT: &str = "right";
const WRONG: &str = "wrong";
const NOT_CHECKED: &str = "not checked";

/// A note or a wire's name may quote any amount of a netlist. Longer ones are cut.
const MAX_NOTE_CHARACTERS: usize = 300;
const MAX_WIRE_CHARACTERS: usize = 40;

pub(super) struct Row {
    circuit: String,
    /// Or the message of the error that prevented one.
    grade: Result<Grade, String>,
    /// The modulus of the check, if only the circuit declared it.
    own_modulus: Option<u64>,
}

impl Row {
    pub(super) fn new(circuit: String, grade: Result<Grade>, own_modulus: Option<u64>) -> Self {
        Self { circuit, grade: grade.map_err(|error| failure::message(&error)), own_modulus }
    }

    fn result(&self) -> &'static str {
        match &self.grade {
            Ok(grade) if grade.is_equal => RIGHT,
            Ok(_) => WRONG,
            Err(_) => NOT_CHECKED,
        }
    }

    /// The name of the first wrong wire, and its line.
    fn first_wrong(&self) -> (String, Option<usize>) {
        let wrong = self.grade.iter().find_map(|grade| grade.first_wrong.as_ref());
        wrong.map(|it| (shortened(&it.name, MAX_WIRE_CHARACTERS), it.line)).unwrap_or_default()
    }

    fn costs(&self) -> [Option<usize>; 4] {
        let Ok(Grade { stats, .. }) = &self.grade else { return [None; 4] };
        [stats.work, stats.depth, stats.multipliers, stats.nontrivial_multipliers].map(Some)
    }

    fn note(&self) -> String {
        let note = match &self.grade {
            Ok(grade) => {
                let remark = self.own_modulus.map(|it| format!("checked only modulo {it}"));
                let parts = [grade.note()].into_iter().chain(remark);
                Vec::from_iter(parts.filter(|part| !part.is_empty())).join("; ")
            }
            Err(message) => {
                message.strip_prefix(&format!("{}: ", self.circuit)).unwrap_or(message).into()
            }
        };
        shortened(&note, MAX_NOTE_CHARACTERS)
    }
}

/// How many are right, wrong and not checked.
pub(super) fn counts(rows: &[Row]) -> [usize; 3] {
    [RIGHT, WRONG, NOT_CHECKED]
        .map(|result| rows.iter().filter(|row| row.result() == result).count())
}

pub(super) fn to_text(rows: &[Row]) -> Result<String> {
    let headings = ["work", "depth", "multipliers", "non-trivial"];
    let mut text = format!("circuit\tresult\tfirst wrong\t{}\tnote\n", headings.join("\t"));
    for row in rows {
        let wire = match row.first_wrong() {
            (name, Some(line)) => format!("{name}, line {line}"),
            (name, None) => name,
        };
        let [circuit, wire, note] = [&row.circuit, &wire, &row.note()].map(|it| escaped(it, &[]));
        text += &format!("{circuit}\t{}\t{wire}\t", row.result());
        for (count, heading) in row.costs().into_iter().zip(headings) {
            let count = count.map_or(String::new(), |count| count.to_string());
            text += &format!("{count:>0$}\t", heading.len());
        }
        text += &format!("{note}\n");
    }
    let ([right, wrong, unchecked], total) = (counts(rows), rows.len());
    let summary =
        format!("{total} circuits: {right} right, {wrong} wrong, {unchecked} not checked");
    Ok(format!("{}\n{summary}\n", table(&text, Alignment::Left)?))
}

pub(super) fn to_csv(rows: &[Row]) -> Result<Vec<u8>> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record([
        "circuit",
        "result",
        "first_wrong",
        "line",
        "work",
        "depth",
        "multipliers",
        "nontrivial_multipliers",
        "largest_error",
        "note",
    ])?;
    for row in rows {
        let (wire, line) = row.first_wrong();
        let [circuit, wire, note] = [&row.circuit, &wire, &row.note()].map(|it| text_cell(it));
        let error = row.grade.iter().find_map(|grade| grade.largest_error);
        csv.serialize((circuit, row.result(), wire, line, row.costs(), error, note))?;
    }
    Ok(csv.into_inner()?)
}

pub(super) fn to_json(rows: &[Row]) -> String {
    let json = |row: &Row| Grade::row_to_json(&row.circuit, row.grade.as_ref().map_err(|it| &**it));
    format!("{}\n", Value::from_iter(rows.iter().map(json)))
}

/// A spreadsheet runs a cell that starts with one of `= + - @` as a formula, unless `'` comes first.
fn text_cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, escaped(text, &['\n']))
}

/// Writes out the characters that would control a terminal or reverse the text, but for `kept`.
fn escaped(text: &str, kept: &[char]) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        let changes_layout = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if (c.is_control() || changes_layout) && !kept.contains(&c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

fn shortened(text: &str, characters: usize) -> String {
    text.char_indices()
        .nth(characters)
        .map_or(text.into(), |(end, _)| format!("{}...", &text[..end]))
}
