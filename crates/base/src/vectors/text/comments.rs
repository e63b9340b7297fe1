//! Telling comments from cells.

use super::cells::{is_error_value, is_number};

/// How a spreadsheet says "not available" with no `/`, `!` or `?`.
const NOT_AVAILABLE: [&str; 4] = ["#NV", "#YOK", "#HIÁNYZIK", "#NENÍ_K_DISPOZICI"];

/// What people write in capitals too.
const REMARKS: [&str; 7] = ["#END", "#EOF", "#TODO", "#FIXME", "#NOTE", "#DATA", "#START"];

/// The text of a comment, of a command typed at a prompt, or of a Markdown fence. `started` says
/// whether any other line has come before.
pub(super) fn comment(text: &str, started: bool) -> Option<&str> {
    if text.starts_with('#') && is_cell(text, started) {
        return None;
    }
    let marks = ["#", "%", "//", ">>", "> ", "```"];
    let mark = marks.into_iter().find(|mark| text.starts_with(mark))?;
    Some(text.trim_start_matches(mark).trim())
}

/// Whether a line that starts with `#` is a row: `#,re,im` is a header, and `#NV` stands in for a
/// sample. At the very top, `#TITLE` and `########` are comments unless numbers stand beside them.
fn is_cell(text: &str, started: bool) -> bool {
    let cell = text.split([',', ';', '\t']).next().unwrap_or_default();
    if cell == "#" {
        return text.len() > 1 && !text.starts_with("#\t") && !started;
    }
    let mut cells = text.split([',', ';', '\t', ' ']).filter(|cell| !cell.is_empty());
    let (first, second) = (cells.next().unwrap_or_default(), cells.next());
    let is_sure = first.contains(['/', '!', '?']) || NOT_AVAILABLE.contains(&first);
    let has_numbers = second.is_some_and(is_number);
    is_error_value(first)
        && !REMARKS.contains(&first)
        && (first == cell || (has_numbers && (is_sure || first.starts_with("##"))))
        && (started || is_sure || has_numbers)
}

/// Where a remark at the end of a line of numbers starts, as in `0.5  # the peak` or `7 // 3`.
pub(super) fn before_remark(text: &str) -> usize {
    let is_remark = |&(at, mark): &(usize, &str)| {
        let (before, after) = (&text[..at], &text[at + mark.len()..]);
        let follows_number =
            before.trim_end().ends_with(|c: char| c.is_ascii_digit() || "ij.,;)]".contains(c));
        let is_spaced = before.ends_with([' ', '\t']) && after.starts_with(' ');
        follows_number
            && (mark == "//"
                || (is_spaced && (mark == "#" || after.chars().take(64).any(char::is_alphabetic))))
    };
    if !text.contains(['#', '%', '/']) {
        return text.len();
    }
    let remarks =
        ["#", "%", "//"].into_iter().filter_map(|m| text.match_indices(m).find(is_remark));
    remarks.map(|(at, _)| at).min().unwrap_or(text.len())
}
