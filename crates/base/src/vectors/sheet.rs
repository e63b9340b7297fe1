//! What every format yields: rows of cells, and which of them hold the samples.

use std::ops::Range;

use num_complex::Complex64;

use super::error::{Error, Result};
use super::grid::Pick;
use super::radix::Radix;
use super::samples::Marks;
use super::source::Notes;
use crate::number::Number;

/// An open file.
pub(super) struct Sheet {
    pub rows: Box<dyn Rows>,
    pub pick: Pick,
    /// The columns that must be 1 for a row to count.
    pub valid: Option<Vec<usize>>,
    /// The decimal mark of its text cells.
    pub marks: Marks,
    /// Whether the file holds raw words, whatever the user says.
    pub has_words: bool,
    /// How many bits a word has, where the file says so.
    pub bits: Option<u32>,
    /// Whether a row is a clock cycle, so that the first few may have no value yet.
    pub is_clocked: bool,
    /// How many samples the pick makes, where that is known beforehand.
    pub total: Option<u64>,
    /// Samples a second, where the file says so.
    pub rate: Option<f64>,
    /// Where a format keeps the imaginary parts apart.
    pub imaginary: Option<Box<Sheet>>,
}

impl Sheet {
    pub fn new(rows: impl Rows + 'static, pick: Pick) -> Self {
        Self {
            rows: Box::new(rows),
            pick,
            valid: None,
            marks: Marks::given(None),
            has_words: false,
            bits: None,
            is_clocked: false,
            total: None,
            rate: None,
            imaginary: None,
        }
    }
}

/// The rows of a file, in order.
pub(super) trait Rows: Send {
    /// Fills an empty row with the next cells. Returns false at the end.
    fn next(&mut self, row: &mut Row, notes: &mut Notes) -> Result<bool>;

    /// A shortcut for arrays, whose rows are only numbers: fills `block` with the next of them and
    /// says how many, which is fewer only at the end. Other formats return `None`.
    fn next_block(&mut self, _block: &mut [Complex64]) -> Result<Option<usize>> {
        Ok(None)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Cell<'a> {
    /// A decimal number as people write it, or a label.
    Text(&'a str),
    /// The digits of a raw word.
    Word(&'a str, Radix),
    Number(Number),
}

/// One is filled again and again, so that reading allocates nothing.
#[derive(Default)]
pub(super) struct Row {
    pub place: Place,
    text: String,
    cells: Vec<Stored>,
}

enum Stored {
    Text(Range<usize>, Option<Radix>),
    Number(Number),
}

/// Where a row stands in its file.
#[derive(Default, Clone, Copy)]
pub(super) enum Place {
    #[default]
    Unknown,
    Line(u64),
    /// A line whose cells the user would count as columns.
    TableLine(u64),
    /// The index of its first cell in an array.
    Index(u64),
}

impl Row {
    pub fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
    }

    pub fn push(&mut self, cell: Cell) {
        let (text, radix) = match cell {
            Cell::Number(number) => return self.cells.push(Stored::Number(number)),
            Cell::Text(text) => (text, None),
            Cell::Word(digits, radix) => (digits, Some(radix)),
        };
        let start = self.text.len();
        self.text.push_str(text);
        self.cells.push(Stored::Text(start..self.text.len(), radix));
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Cells past the end are empty.
    pub fn cell(&self, column: usize) -> Cell<'_> {
        match self.cells.get(column) {
            Some(Stored::Number(number)) => Cell::Number(*number),
            Some(Stored::Text(span, None)) => Cell::Text(&self.text[span.clone()]),
            Some(Stored::Text(span, Some(radix))) => Cell::Word(&self.text[span.clone()], *radix),
            None => Cell::Text(""),
        }
    }

    /// Says where an error is: in this row, and perhaps in one cell of it.
    pub fn locate(&self, error: Error, column: Option<usize>) -> Error {
        match (self.place, column) {
            (Place::TableLine(line), Some(column)) if self.len() > 1 => {
                error.at_line(line).at_column(column)
            }
            (Place::Line(line) | Place::TableLine(line), _) => error.at_line(line),
            (Place::Index(first), _) => error.at_index(first + column.unwrap_or(0) as u64),
            (Place::Unknown, _) => error,
        }
    }
}
