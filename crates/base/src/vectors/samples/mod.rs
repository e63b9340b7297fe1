//! The one step from a sheet to samples, whatever the format.
//!
//! It keeps the valid rows, reads the picked cells as numbers or as words, joins real and imaginary
//! parts, pads short rows, and drops the samples that are to be skipped.

mod decimal;
mod fit;
mod two_files;
mod words;

use std::collections::VecDeque;

pub(super) use decimal::Marks;
use num_complex::Complex64;
pub(super) use two_files::TwoParts;
use words::Decoder;

use super::element::checked;
use super::error::{Error, Result, advise, count, quote, refuse};
use super::grid::Pick;
use super::lines::TOP_LINES;
use super::options::{Options, Packing};
use super::radix::{Bits, Radix};
use super::sheet::{Cell, Row, Sheet};
use super::source::{Notes, Source, make_room};
use crate::number::Number;

/// A part or a sample. It is `None` where a simulator had no value for some bit of it.
type Value = Option<Number>;

pub(super) fn from(
    mut sheet: Sheet,
    options: &Options,
    notes: &mut Notes,
) -> Result<Box<dyn Source>> {
    if let Some(imaginary) = sheet.imaginary.take() {
        let re = from(sheet, options, notes)?;
        let im = from(*imaginary, options, &mut Notes::default())?;
        return Ok(Box::new(TwoParts::new(re, im, None, options.integers)?));
    }
    if let (Some(wanted), None) = (&options.valid, &sheet.valid) {
        notes.push(format!("it has no column {}, so every row was kept", quote(wanted)));
    }
    let skip = options.skip.unwrap_or(0);
    if skip > 0 {
        notes.push(format!("skipped the first {}", count(skip, "sample")));
    }
    let mut samples = Samples {
        unknown_at_start: (sheet.is_clocked && sheet.valid.is_none()).then_some(0),
        total: sheet.total.map(|total| total.saturating_sub(skip)),
        sheet,
        row: Row::default(),
        ahead: VecDeque::new(),
        decoder: None,
        packed: options.packed,
        integers: options.integers,
        values: Vec::new(),
        skip,
    };
    if samples.sheet.has_words || options.word.is_some() || options.packed.is_some() {
        samples.expect_words(options, notes)?;
    }
    Ok(Box::new(samples))
}

struct Samples {
    sheet: Sheet,
    row: Row,
    /// Rows that were looked at to fit the words, and are yet to be read.
    ahead: VecDeque<Row>,
    decoder: Option<Decoder>,
    packed: Option<Packing>,
    integers: bool,
    /// Those of the row at hand, after any real part that still waits for its imaginary part.
    values: Vec<Value>,
    /// Samples that are yet to be dropped.
    skip: u64,
    /// Until a capture has its first known sample: how many unknown ones came before.
    unknown_at_start: Option<u64>,
    total: Option<u64>,
}

impl Samples {
    /// Looks at the first rows to learn how their words are laid out.
    fn expect_words(&mut self, options: &Options, notes: &mut Notes) -> Result<()> {
        let (mut seen, mut cells, mut has_parts) = (Vec::new(), 0, false);
        while cells < TOP_LINES && self.read_valid_row(notes)? {
            let row = std::mem::take(&mut self.row);
            for column in self.sheet.pick.columns(row.len()).take(TOP_LINES) {
                seen.extend(bits(row.cell(column)));
            }
            has_parts |= self.sheet.pick.has_parts(row.len());
            cells += row.len().max(1);
            self.ahead.push_back(row);
        }
        if !self.ahead.is_empty() {
            let words = fit::Words { seen, declared: self.sheet.bits, has_parts };
            let decoder = words.decoder(options, notes)?;
            self.total = self.total.filter(|_| decoder.fields() == 1);
            self.decoder = Some(decoder);
        }
        Ok(())
    }

    fn read_valid_row(&mut self, notes: &mut Notes) -> Result<bool> {
        loop {
            self.row.clear();
            if !self.sheet.rows.next(&mut self.row, notes)? {
                return Ok(false);
            }
            let mut is_valid = true;
            for &column in self.sheet.valid.iter().flatten() {
                let flag = is_set(self.row.cell(column));
                is_valid &= flag.map_err(|error| self.row.locate(error, Some(column)))?;
            }
            if is_valid {
                return Ok(true);
            }
        }
    }

    /// Appends to `values` all that the picked cells of the row hold.
    fn read_cells(&mut self) -> Result<()> {
        let Self { sheet: Sheet { pick, marks, .. }, row, decoder, values, integers, .. } = self;
        for column in pick.columns(row.len()) {
            let read = match (row.cell(column), &mut *decoder) {
                (Cell::Text(""), _) => return Err(row.locate(empty(pick, column), None)),
                (Cell::Word(digits, radix), Some(decoder)) => decoder.word(digits, radix, values),
                (Cell::Text(text) | Cell::Word(text, _), None) => {
                    marks.parse(text, *integers).map(|number| values.push(Some(number)))
                }
                (Cell::Number(number), None) => checked(number, *integers)
                    .map(|number| values.push(Some(number)))
                    .map_err(Error::from),
                (Cell::Text(text), Some(decoder)) => match text.parse() {
                    Ok(integer) => decoder.number(Number::Integer(integer), values),
                    Err(_) => marks.parse(text, false).and_then(|z| decoder.number(z, values)),
                },
                (Cell::Number(number), Some(decoder)) => decoder.number(number, values),
            };
            read.map_err(|error| row.locate(error, Some(column)))?;
        }
        Ok(())
    }

    /// Makes samples of `values`.
    fn join_parts(&mut self, out: &mut Vec<Number>, notes: &mut Notes) -> Result<()> {
        let mut values = std::mem::take(&mut self.values);
        let is_two_cells = self.sheet.pick.has_parts(self.row.len());
        // A real part lies so far before its imaginary part, or after it in a word packed re,im.
        let apart = match (self.packed, &self.decoder) {
            (Some(_), _) => 1,
            (None, Some(decoder)) if is_two_cells => decoder.fields(),
            (None, _) => usize::from(is_two_cells),
        };
        // A real part whose imaginary part is on the next row is left to wait for it.
        let used = values.len() - values.len() % (2 * apart).max(1);
        let pad_to = if let Pick::Row { pad_to, .. } = self.sheet.pick { pad_to } else { 0 };
        let samples = used >> usize::from(apart > 0);
        make_room(out, out.len() + samples.max(pad_to))?;
        for index in 0..samples {
            let sample = match index.checked_div(apart) {
                None => values[index],
                Some(pairs) => {
                    let low = index + pairs * apart;
                    let (re, im) = match self.packed {
                        Some(Packing::ReIm) => (values[low + 1], values[low]),
                        _ => (values[low], values[low + apart]),
                    };
                    re.zip(im).map(|(re, im)| pair(re, im, self.integers)).transpose()?
                }
            };
            self.emit(sample, out, notes)?;
        }
        for _ in samples..pad_to {
            self.emit(Some(Number::Integer(0)), out, notes)?;
        }
        values.drain(..used);
        self.values = values;
        Ok(())
    }

    fn emit(&mut self, sample: Value, out: &mut Vec<Number>, notes: &mut Notes) -> Result<()> {
        match (sample, &mut self.unknown_at_start) {
            _ if self.skip > 0 => self.skip -= 1,
            (Some(sample), _) => {
                if let Some(unknown @ 1..) = self.unknown_at_start.take() {
                    let samples = count(unknown, "sample");
                    notes.push(format!("skipped {samples} with unknown bits at the start"));
                }
                out.push(checked(sample, self.integers)?);
            }
            (None, Some(unknown)) => *unknown += 1,
            (None, None) => advise!(
                "a word has unknown (x or z) bits; keep only the valid ones, with `valid` or `skip`"
            ),
        }
        Ok(())
    }
}

impl Source for Samples {
    fn next(&mut self, out: &mut Vec<Number>, notes: &mut Notes) -> Result<bool> {
        if let Some(row) = self.ahead.pop_front() {
            self.row = row;
        } else if !self.read_valid_row(notes)? {
            if !self.values.is_empty() {
                refuse!("the last imaginary part is missing");
            } else if self.unknown_at_start.is_some_and(|unknown| unknown > 0) {
                refuse!("every word has unknown (x or z) bits");
            }
            return Ok(false);
        }
        self.read_cells()?;
        self.join_parts(out, notes).map_err(|error| self.row.locate(error, None))?;
        Ok(true)
    }

    fn next_block(&mut self, block: &mut [Complex64]) -> Result<Option<usize>> {
        if self.sheet.pick == Pick::ALL && self.decoder.is_none() && self.skip == 0 {
            self.sheet.rows.next_block(block)
        } else {
            Ok(None)
        }
    }

    fn total(&self) -> Option<u64> {
        self.total
    }

    fn rate(&self) -> Option<f64> {
        self.sheet.rate
    }
}

/// The sample with these two parts.
fn pair(re: Number, im: Number, integers: bool) -> Result<Number> {
    let (x, y) = (re.to_complex(), im.to_complex());
    if x.im != 0.0 || y.im != 0.0 {
        advise!("a real or imaginary part is itself complex; pick one column with `column`");
    } else if integers && y.re == 0.0 {
        return Ok(re);
    }
    Ok(checked(Number::Complex(Complex64::new(x.re, y.re)), integers)?)
}

fn empty(pick: &Pick, column: usize) -> Error {
    let what = match pick {
        Pick::Pair(re, _) if column == *re => "the real part".into(),
        Pick::Sample if column == 0 => "the real part".into(),
        Pick::Pair(..) | Pick::Sample => "the imaginary part".into(),
        _ => format!("column {}", column + 1),
    };
    Error::new(what + " is empty; write 0 if that is meant")
}

/// The word in a cell, if it holds one whose bits are all known.
fn bits(cell: Cell) -> Option<Bits> {
    match cell {
        Cell::Word(digits, radix) => Bits::parse(digits, radix).ok()?,
        Cell::Text(text) => Bits::parse(text, Radix::Dec).ok()?,
        Cell::Number(Number::Integer(integer)) => Some(Bits::of(integer)),
        Cell::Number(Number::Complex(_)) => None,
    }
}

/// Whether a valid flag is 1. An unknown one is not.
fn is_set(flag: Cell) -> Result<bool> {
    let text = match flag {
        Cell::Text(text) | Cell::Word(text, _) => text.to_lowercase(),
        Cell::Number(number) => number.to_string(),
    };
    match text.trim_start_matches('0') {
        "1" | "1.0" | "-1" | "true" => Ok(true),
        "" | ".0" | "false" | "x" | "z" | "u" | "w" => Ok(false),
        _ => advise!("the column of `valid` holds {}, which is neither 0 nor 1", quote(&text)),
    }
}
