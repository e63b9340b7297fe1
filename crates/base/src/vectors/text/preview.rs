//! The lines that matter, with a look at the first of them before any is read for good.

use std::collections::VecDeque;

use super::comments::{before_remark, comment};
use crate::number::NumberError;
use crate::vectors::error::{Error, Result};
use crate::vectors::lines::{Line, Lines, TOP_BYTES, TOP_LINES};
use crate::vectors::source::{append, check_memory};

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
    /// Whether the last line had tabs between its cells.
    has_tabs: bool,
    rest: Lines,
}

impl Preview {
    pub fn new(rest: Lines) -> Result<Self> {
        check_first_cell(&rest)?;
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
            has_tabs: false,
            rest,
        };
        let mut bytes = 0;
        while preview.lines.len() < TOP_LINES && (bytes < TOP_BYTES || preview.lines.len() < 3) {
            let Some(line) = preview.read()? else {
                preview.complete = true;
                break;
            };
            bytes += line.text.len();
            preview.lines.push_back(line);
        }
        Ok(preview)
    }

    /// The start of the first line.
    pub fn first(&self) -> &str {
        self.lines.front().map_or("", Line::start)
    }

    /// How many lines are left in all, unless that means holding more than `most` of them.
    pub fn count(&mut self, most: usize) -> Result<Option<usize>> {
        let mut bytes = 0;
        while !self.complete && self.lines.len() <= most && bytes < 32 * most {
            match self.read_late()? {
                Some(line) => {
                    bytes += line.text.len();
                    if self.lines.len() == self.lines.capacity() {
                        check_memory((bytes + 64 * self.lines.len()) as u64)?;
                    }
                    self.lines.push_back(line);
                }
                None => self.complete = true,
            }
        }
        Ok(self.complete.then_some(self.lines.len()))
    }

    pub fn next(&mut self) -> Result<Option<Line>> {
        match self.lines.pop_front() {
            None => self.read_late(),
            line => Ok(line),
        }
    }

    /// Reads a line past those that decided the layout, where no new habit may show.
    fn read_late(&mut self) -> Result<Option<Line>> {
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
            let breaks = "\n".repeat((line.number - number) as usize);
            if text.is_empty() {
                // A file may be one long line, which is not worth a copy.
                text = line.text;
                text.insert_str(0, &breaks);
            } else {
                append(&mut text, &breaks)?;
                append(&mut text, &line.text)?;
            }
            number = line.number;
        }
        Ok(text)
    }

    fn read(&mut self) -> Result<Option<Line>> {
        while let Some(mut line) = self.rest.next()? {
            if let Some(comment) = comment(line.start(), self.started) {
                self.check_octave(comment, &line)?;
                if !self.started {
                    self.comment = Some(comment.into());
                }
            } else if !is_blank(&line.text) {
                self.started = true;
                self.has_tabs = line.start().contains('\t');
                self.gap = self.gap.or(self.hollow);
                self.has_numbers |= line
                    .text
                    .trim_start_matches(['"', '(', '-', '+', '.', ' '])
                    .starts_with(|c: char| c.is_ascii_digit());
                line.text.truncate(before_remark(&line.text));
                return Ok(Some(line));
            } else if self.has_numbers
                && (line.text.contains([',', ';']) || (self.has_tabs && line.text.contains('\t')))
            {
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

/// A lone `########` right above the first number is a cell that was too narrow, and no banner.
fn check_first_cell(lines: &Lines) -> Result<()> {
    let mut top = lines.top().filter(|line| !line.start().is_empty());
    let (Some(first), Some(second)) = (top.next(), top.next()) else { return Ok(()) };
    let is_hashes = first.start().len() > 2 && first.start().bytes().all(|byte| byte == b'#');
    if is_hashes && super::cells::is_number(second.start()) && !second.start().contains([',', '#'])
    {
        return Err(first.error(Error::from(NumberError::Malformed(first.start().into()))));
    }
    Ok(())
}

/// A lone `""` is not blank: it is how pandas writes a missing value.
fn is_blank(text: &str) -> bool {
    text.trim() != "\"\"" && text.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
}
