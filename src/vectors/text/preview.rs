//! The lines that matter, with a look at the first of them before any is read for good.

use std::collections::VecDeque;

use super::lines::{Line, Lines};
use crate::vectors::error::{Error, Result};

/// How far ahead the layout of a file is judged.
const LINES: usize = 1000;
const BYTES: usize = 1 << 20;

/// A file without its blank lines and comments.
pub(super) struct Preview {
    pub lines: VecDeque<Line>,
    /// Whether `lines` is all that is left.
    pub complete: bool,
    /// The last comment above the first line. NumPy's `savetxt` puts its header there.
    pub comment: Option<String>,
    /// How many variables Octave's `save` has announced.
    pub octave_variables: usize,
    /// The first row of empty cells that has samples both before and after it.
    pub gap: Option<u64>,
    hollow: Option<u64>,
    has_numbers: bool,
    started: bool,
    rest: Lines,
}

impl Preview {
    pub fn new(rest: Lines) -> Result<Self> {
        let lines = VecDeque::new();
        let mut preview = Self {
            lines,
            complete: false,
            comment: None,
            octave_variables: 0,
            gap: None,
            hollow: None,
            has_numbers: false,
            started: false,
            rest,
        };
        let mut bytes = 0;
        while preview.lines.len() < LINES && (bytes < BYTES || preview.lines.len() < 3) {
            let Some(line) = preview.read()? else {
                preview.complete = true;
                break;
            };
            bytes += line.text.len();
            preview.lines.push_back(line);
        }
        Ok(preview)
    }

    pub fn first(&self) -> &str {
        self.lines.front().map_or("", |line| line.text.trim())
    }

    pub fn next(&mut self) -> Result<Option<Line>> {
        if let Some(line) = self.lines.pop_front() {
            return Ok(Some(line));
        }
        let (announced, line) = (self.gap, self.read()?);
        match self.gap.filter(|_| announced.is_none()) {
            Some(number) => {
                Err(Error::new("this row's cells are all empty; fill it in, or delete it")
                    .at_line(number))
            }
            None => Ok(line),
        }
    }

    /// All the text, with each line at its own number so that errors can point at it.
    pub fn into_text(mut self) -> Result<String> {
        let (mut text, mut number) = (String::new(), 1);
        while let Some(line) = self.next()? {
            text.extend((number..line.number).map(|_| '\n'));
            text += &line.text;
            number = line.number;
        }
        Ok(text)
    }

    fn read(&mut self) -> Result<Option<Line>> {
        while let Some(mut line) = self.rest.next()? {
            if let Some(comment) = comment(line.text.trim(), self.started) {
                self.check_octave(comment, &line)?;
                if !self.started {
                    self.comment = Some(comment.into());
                }
            } else if !is_blank(&line.text) {
                self.started = true;
                self.gap = self.gap.or(self.hollow);
                self.has_numbers |= line
                    .text
                    .trim_start_matches(['"', '(', '-', '+', '.', ' '])
                    .starts_with(|c: char| c.is_ascii_digit());
                line.text.truncate(before_remark(&line.text));
                return Ok(Some(line));
            } else if self.has_numbers && line.text.contains([',', ';']) {
                self.hollow = self.hollow.or(Some(line.number));
            }
        }
        Ok(None)
    }

    /// Octave keeps the meaning of its numbers in comments: a range is only its two ends and step.
    fn check_octave(&mut self, comment: &str, line: &Line) -> Result<()> {
        let Some((key, value)) = comment.split_once(": ") else { return Ok(()) };
        let last_word = value.rsplit([' ', '_']).next().unwrap_or_default();
        if key == "type" && ["matrix", "scalar", "range", "cell", "struct"].contains(&last_word) {
            self.octave_variables += 1;
            let packed = ["sparse", "diagonal", "permutation", "range", "cell", "struct"];
            if self.octave_variables > 1 {
                return Err(line.error("a second variable starts here; save one variable a file"));
            } else if packed.iter().any(|word| value.contains(word)) {
                return Err(line.error(format!("an Octave {value} cannot be read; use csvwrite")));
            }
        } else if key == "ndims" && self.octave_variables > 0 {
            return Err(line.error("this kind of Octave array cannot be read; use csvwrite"));
        }
        Ok(())
    }
}

/// The text of a comment, of a command typed at a prompt, or of a Markdown fence.
fn comment(text: &str, started: bool) -> Option<&str> {
    // A spreadsheet's `#N/A` or `#DIV/0!` stands in for a sample, and `#,re,im` is a header.
    let cell = text.split([',', ';', '\t']).next().unwrap_or_default();
    let shouts = cell.len() > 3 && !cell.contains(|c: char| c.is_lowercase() || c == ' ');
    let failed = shouts && (cell.ends_with(['!', '?']) || cell == "#N/A");
    if failed || (cell == "#" && text.len() > 1 && !text.starts_with("#\t") && !started) {
        return None;
    }
    let marks = ["#", "%", "//", ">>", "> ", "```"];
    let mark = marks.into_iter().find(|mark| text.starts_with(mark))?;
    Some(text.trim_start_matches(mark).trim())
}

/// A lone `""` is not blank: it is how pandas writes a missing value.
fn is_blank(text: &str) -> bool {
    text.trim() != "\"\"" && text.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
}

/// Where a remark at the end of a line of numbers starts, as in `0.5  # the peak`.
fn before_remark(text: &str) -> usize {
    let spaced = |&(at, mark): &(usize, &str)| {
        let (before, after) = (&text[..at], &text[at + mark.len()..]);
        let numbers =
            before.trim_end().ends_with(|c: char| c.is_ascii_digit() || "ij.,)]".contains(c));
        numbers
            && before.ends_with([' ', '\t'])
            && after.starts_with(' ')
            && after.contains(char::is_alphabetic)
    };
    if !text.contains(['#', '%', '/']) {
        return text.len();
    }
    let remarks = ["#", "%", "//"].into_iter().filter_map(|m| text.match_indices(m).find(spaced));
    remarks.map(|(at, _)| at).min().unwrap_or(text.len())
}
