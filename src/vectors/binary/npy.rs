//! Reading a NumPy array, and telling from its shape where the vectors are.

use std::io::Read;

use super::npy_header;
use super::words::{End, Words};
use crate::vectors::element::Element;
use crate::vectors::error::{Result, refuse};
use crate::vectors::grid::{Grid, Pick};
use crate::vectors::options::{Layout, Options};
use crate::vectors::source::{Notes, Samples, check_room, loaded};

pub(in crate::vectors) const MAGIC: &[u8] = b"\x93NUMPY";

pub(in crate::vectors) fn open<T: Element>(
    mut read: Box<dyn Read + Send>,
    size: Option<u64>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Samples<T>> {
    let header = npy_header::read(&mut read)?;
    let (shape, len) = (&header.shape[..], options.len as u64);
    let total: u64 = shape.iter().product();
    let needed = total * header.word.bytes();
    if let Some(held) = size.map(|size| size.saturating_sub(header.bytes))
        && held < needed
    {
        refuse!("the shape {shape:?} needs {needed} bytes, but only {held} follow the header");
    }
    let mut numbers: Samples<T> = Box::new(Words::new(read, header.word, End::Exactly(total)));
    if total == 0 {
        return Ok(numbers);
    }
    if header.fortran_order && shape.iter().filter(|&&axis| axis > 1).count() > 1 {
        numbers = row_major(numbers, shape)?;
    }

    let real = !header.word.is_complex() && !T::INTEGER;
    let explicit = options.column.is_some() || options.layout == Some(Layout::Joined);
    let (width, may_pair) = match *shape {
        [] | [_] => (1, false),
        [_, width] => (width, real && len != 2),
        [.., width] if explicit => (width, false),
        [.., samples, 2] if real && samples == len => (2, true),
        _ if total == len || total / shape[0] == len => (len, false),
        [.., width] if width == len => (len, false),
        _ => refuse!(
            "an array of shape {shape:?} does not hold vectors of {len}; reshape it, or read it \
             in row-major order with --rows joined"
        ),
    };
    if shape.len() < 2 && options.column.is_none() {
        return Ok(numbers);
    }
    let one_row = total == width && !(may_pair && width == 2 && len == 1);
    if one_row && options.column.is_none() && options.layout != Some(Layout::Samples) {
        return Ok(numbers);
    }
    check_room(width)?;
    let grid = Grid { columns: 0..width as usize, one_row, may_pair };
    let pick = grid.pick(options, notes)?;
    if matches!(pick, Pick::Pair(..)) && options.column.is_none() {
        notes.push("read the two real columns as re, im; --column picks one".into());
    }
    Ok(pick.apply(numbers, width as usize))
}

/// Loads an array whose first axis runs fastest, and makes its last axis run fastest.
fn row_major<T: Element>(mut numbers: Samples<T>, shape: &[u64]) -> Result<Samples<T>> {
    let total = shape.iter().product();
    check_room(total)?;
    let mut stored = Vec::new();
    numbers.fill(&mut stored, total as usize)?;
    let place = |index: u64| {
        let digit = |(rest, place), axis: &u64| (rest / axis, place * axis + rest % axis);
        shape.iter().rfold((index, 0), digit).1 as usize
    };
    Ok(loaded((0..total).map(|index| stored[place(index)]).collect()))
}
