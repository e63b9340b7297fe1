//! Putting Verilog text together: templates, long lists, and comments that stay comments.

use std::fmt::Display;

use crate::arith::fixed::FixedPath;

const COLUMNS: usize = 100;

/// A template with each `@KEY@` replaced by its value.
pub(super) fn fill(template: &str, values: &[(&str, &dyn Display)]) -> String {
    values.iter().fold(template.into(), |text: String, (key, value)| {
        text.replace(&format!("@{key}@"), &value.to_string())
    })
}

/// Items between commas, on as many indented lines as they need.
pub(super) fn list(items: &[String], indent: usize) -> String {
    let lines = wrap(&items.join(", "), COLUMNS - indent);
    lines.iter().map(|line| format!("{:indent$}{line}\n", "")).collect()
}

/// One row of the table that heads a file. `text` may be anything at all.
///
/// Tools take a comment for a directive by its first word, so `text` never starts a comment: it
/// always stands to the right of a bar.
pub(super) fn row(label: &str, text: &str) -> String {
    row_within(COLUMNS - 16, label, text)
}

/// The text of the row about the scale of the outputs.
pub(super) fn scale_in_words(path: &FixedPath) -> String {
    match path.output.halvings {
        _ if path.levels.is_some() => {
            "y[k], with any scale of its definition, is the output times 2^exponent".into()
        }
        0 => "1: the outputs are y[k] itself".into(),
        halvings => format!("1/{0}: the outputs are y[k] / {0}", 1u64 << halvings),
    }
}

/// A [`row`] that is to be copied, and so is broken only where it would choke a lexer.
pub(super) fn unbroken_row(label: &str, text: &str) -> String {
    row_within(1000, label, text)
}

fn row_within(columns: usize, label: &str, text: &str) -> String {
    let lines = text.lines().flat_map(|line| wrap(&inert(line), columns));
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("// {label:<10} | {line}\n")).collect()
}

/// Printable ASCII with nothing that could open or close a comment, or join two lines.
fn inert(line: &str) -> String {
    let escape = |c: char| match c {
        '\t' => " ".into(),
        ' '..='~' => c.to_string(),
        _ => format!("<U+{:04X}>", u32::from(c)),
    };
    let mut line: String = line.chars().map(escape).collect();
    for (live, parted) in [("*/", "* /"), ("/*", "/ *"), ("//", "/ /"), ("//", "/ /")] {
        line = line.replace(live, parted);
    }
    line
}

/// ASCII text in lines of about `columns`, broken at spaces where there are any.
fn wrap(mut text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let end = match text.get(..=columns) {
            Some(head) => head.rfind(' ').filter(|&space| space > 0).unwrap_or(columns),
            None => text.len(),
        };
        let line = text[..end].trim_end();
        // Some preprocessors join a line that ends in a backslash to the next.
        lines.push(if line.ends_with('\\') { format!("{line} |") } else { line.into() });
        text = text[end..].trim_start();
    }
    lines
}
