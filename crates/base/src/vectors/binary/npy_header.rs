//! The header of a `.npy` file: a Python dictionary of three keys, such as
//! `{'descr': '<c16', 'fortran_order': False, 'shape': (2, 8), }`.

use std::io::Read;

use super::machine::{Kind, Word};
use crate::vectors::error::{Result, quote, refuse};

/// NumPy itself refuses longer headers.
const LONGEST: u32 = 10_000;

pub(super) struct Header {
    pub word: Word,
    pub shape: Vec<u64>,
    pub fortran_order: bool,
    /// Where the data starts.
    pub bytes: u64,
}

pub(super) fn read(read: &mut impl Read) -> Result<Header> {
    let mut start = [0; 8];
    if read.read_exact(&mut start).is_err() || !super::npy::starts(&start) {
        refuse!("it does not begin as a .npy file does");
    }
    let mut length = [0; 4];
    let length_bytes = if start[6] == 1 { 2 } else { 4 };
    read.read_exact(&mut length[..length_bytes])?;
    let claimed = u32::from_le_bytes(length);
    if claimed > LONGEST {
        refuse!("the .npy header claims to be {claimed} bytes long; the file is damaged");
    }
    let mut text = vec![0; claimed as usize];
    read.read_exact(&mut text)?;
    let text = String::from_utf8_lossy(&text);

    if text.contains('[') || text.matches(['(', '{']).count() > 2 {
        refuse!("this is a structured or damaged array; save one field, of plain numbers");
    }
    let Some((descr, fortran_order, axes)) = fields(&text).filter(|_| (1..=3).contains(&start[6]))
    else {
        refuse!("the .npy header is damaged: {}", quote(text.trim()));
    };
    let Some(shape) = shape(axes) else {
        refuse!("the .npy header claims the impossible shape {}", quote(axes));
    };
    let Some(word) = word(descr) else {
        refuse!(
            "arrays of type {} cannot be read; convert with .astype(complex) or .astype(int)",
            quote(descr)
        );
    };
    let bytes = (start.len() + length_bytes) as u64 + u64::from(claimed);
    Ok(Header { word, shape, fortran_order, bytes })
}

/// The type, the order, and the text between the shape's brackets. The keys may be in any order.
fn fields(text: &str) -> Option<(&str, bool, &str)> {
    const QUOTES: [char; 2] = ['\'', '"'];
    let entries = text.trim().strip_prefix('{')?.strip_suffix('}')?;
    let value = |key: &str| {
        let after = entries.split_once(key)?.1.strip_prefix(QUOTES)?;
        Some(after.trim_start().strip_prefix(':')?.trim_start())
    };
    let descr = value("descr")?.strip_prefix(QUOTES)?.split_once(QUOTES)?.0;
    let fortran_order = match value("fortran_order")?.split(',').next()?.trim() {
        "True" => true,
        "False" => false,
        _ => return None,
    };
    Some((descr, fortran_order, value("shape")?.strip_prefix('(')?.split_once(')')?.0))
}

/// `None` unless the axes are whole numbers, and the array's bytes can be counted in 64 bits.
fn shape(axes: &str) -> Option<Vec<u64>> {
    let axes = axes.trim();
    let axes = axes.strip_suffix(',').unwrap_or(axes).split_terminator(',');
    // Python 2 wrote its long integers as `4L`.
    let shape: Vec<u64> =
        axes.map(|axis| axis.trim().trim_end_matches('L').parse().ok()).collect::<Option<_>>()?;
    shape.iter().try_fold(16u64, |bytes, &axis| bytes.checked_mul(axis.max(1)))?;
    Some(shape)
}

/// A byte order, a kind and a size in bytes, such as `<f8`. One byte needs no order.
fn word(descr: &str) -> Option<Word> {
    let (order, kind, bytes) = (descr.get(..1)?, descr.get(1..2)?, descr.get(2..)?.parse().ok()?);
    let kind = match kind {
        "i" => Kind::Signed,
        "u" | "b" => Kind::Unsigned,
        "f" => Kind::Float,
        "c" => Kind::Complex,
        _ => return None,
    };
    match (order, bytes) {
        ("<", _) | ("|", 1) => Word::new(kind, bytes, false),
        (">", _) => Word::new(kind, bytes, true),
        _ => None,
    }
}
