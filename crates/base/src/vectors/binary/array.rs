//! Telling from the shape of an array where its vectors are.

use std::io::{self, Read};

use super::archive::{Bytes, load};
use super::machine::{self, End, Word};
use crate::vectors::error::{Error, Result, advise};
use crate::vectors::grid::{Grid, Pick};
use crate::vectors::input::Stream;
use crate::vectors::message::message;
use crate::vectors::options::{Layout, Options};
use crate::vectors::sheet::Sheet;
use crate::vectors::source::{Notes, check_room};

pub(super) struct Array {
    /// Its words, and nothing after them.
    pub read: Stream,
    pub word: Word,
    /// Sixteen times the product of these fits 64 bits.
    pub shape: Vec<u64>,
    /// Whether the first axis runs fastest, as in Fortran and MATLAB.
    pub is_column_major: bool,
}

impl Array {
    /// With `is_part`, the array has only the real or only the imaginary parts.
    pub fn sheet(mut self, is_part: bool, options: &Options, notes: &mut Notes) -> Result<Sheet> {
        let total: u64 = self.shape.iter().product();
        let (width, pick) =
            if total == 0 { (1, Pick::ALL) } else { self.layout(is_part, options, notes)? };
        if self.is_column_major && self.shape.iter().filter(|&&axis| axis > 1).count() > 1 {
            check_room(total)?;
            let (size, bytes) = (self.word.bytes() as usize, load(self.read)?);
            if bytes.len() != total as usize * size {
                return Err(Error::new("the array does not have the size that its shape claims"));
            }
            self.read = Box::new(RowMajor { bytes, size, shape: self.shape, at: 0 });
        }
        machine::sheet(self.read, self.word, End::Exactly(total), width, pick)
    }

    /// The width of a row, and what to take from it.
    fn layout(&self, is_part: bool, options: &Options, notes: &mut Notes) -> Result<(usize, Pick)> {
        let (shape, len) = (&self.shape[..], options.len as u64);
        let total: u64 = shape.iter().product();
        let has_no_pairs = is_part || options.imag.is_some() || options.integers;
        let real = !self.word.is_complex() && !has_no_pairs;
        let explicit = options.column.is_some() || options.layout == Some(Layout::Joined);
        let (width, may_pair) = match *shape {
            [] | [_] => (1, false),
            [_, width] => (width, real && len != 2),
            [.., width] if explicit => (width, false),
            [.., samples, 2] if real && samples == len => (2, true),
            _ if total == len || total / shape[0] == len => (len, false),
            [.., width] if width == len => (len, false),
            _ => advise!(
                "an array of shape {} does not hold vectors of {}; reshape it, or read \
                 it in row-major order with `rows=joined`",
                format!("{shape:?}"),
                len
            ),
        };
        let one_row = total == width && !(may_pair && width == 2 && len == 1);
        let is_flat = shape.len() < 2 || (one_row && options.layout != Some(Layout::Samples));
        if is_flat && options.column.is_none() {
            return Ok((1, Pick::ALL));
        }
        check_room(width)?;
        let rows = Some(total / width).filter(|&rows| one_row || rows > 1);
        let pick = Grid { columns: 0..width as usize, rows, may_pair }.pick(options, notes)?;
        if matches!(pick, Pick::Pair(..)) && options.column.is_none() {
            notes.push(message!("read the two real columns as re, im; `column` picks one"));
        }
        Ok((width as usize, pick))
    }
}

/// The bytes of an array whose first axis runs fastest, in the order in which its last axis does.
struct RowMajor {
    bytes: Bytes,
    /// Of a word.
    size: usize,
    shape: Vec<u64>,
    at: usize,
}

impl Read for RowMajor {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < out.len() && self.at < self.bytes.len() {
            let (index, offset) = ((self.at / self.size) as u64, self.at % self.size);
            let digit = |(rest, place), axis: &u64| (rest / axis, place * axis + rest % axis);
            let start = self.shape.iter().rfold((index, 0), digit).1 as usize * self.size + offset;
            let count = (self.size - offset).min(out.len() - filled);
            out[filled..][..count].copy_from_slice(&self.bytes[start..][..count]);
            (filled, self.at) = (filled + count, self.at + count);
        }
        Ok(filled)
    }
}
