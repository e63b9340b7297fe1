//! The header of a `.npy` file, checked before `npyz` or anything else believes it.

use std::io::Read;

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::words::{Kind, Word};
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
    read.read_exact(&mut start)?;
    let mut length = [0; 4];
    let length_bytes = if start[6] == 1 { 2 } else { 4 };
    read.read_exact(&mut length[..length_bytes])?;
    let claimed = u32::from_le_bytes(length);
    if claimed > LONGEST {
        refuse!("the .npy header claims to be {claimed} bytes long; the file is damaged");
    }
    let mut text = vec![0; claimed as usize];
    read.read_exact(&mut text)?;
    check(&String::from_utf8_lossy(&text))?;

    // Python 2 wrote its long integers as `4L`.
    for at in 1..text.len() {
        if text[at] == b'L' && text[at - 1].is_ascii_digit() {
            text[at] = b' ';
        }
    }
    let bytes = [&start[..], &length[..length_bytes], &text].concat();
    let Ok(header) = NpyHeader::from_reader(&bytes[..]) else {
        refuse!("the .npy header is damaged: {}", quote(String::from_utf8_lossy(&text).trim()));
    };
    let Some(word) = word(&header.dtype()) else {
        refuse!(
            "arrays of type {} cannot be read; convert with .astype(complex) or .astype(int)",
            header.dtype().descr()
        );
    };
    let (shape, fortran_order) = (header.shape().to_vec(), header.order() == Order::Fortran);
    Ok(Header { word, shape, fortran_order, bytes: bytes.len() as u64 })
}

/// `npyz` parses brackets recursively and multiplies the axes unchecked. An array of plain numbers
/// needs one dictionary and one tuple, which holds nothing but decimal integers.
fn check(text: &str) -> Result<()> {
    if text.contains('[') || text.matches(['(', '{']).count() > 2 {
        refuse!("this is a structured or damaged array; save one field, of plain numbers");
    }
    let shape = text.split_once('(').and_then(|(_, rest)| rest.split_once(')'));
    let shape = shape.map_or("?", |(shape, _)| shape);
    let mut axes = shape.split(',').map(str::trim).filter(|axis| !axis.is_empty());
    let bytes = axes.try_fold(16u64, |bytes, axis| {
        bytes.checked_mul(axis.trim_end_matches('L').parse::<u64>().ok()?.max(1))
    });
    if bytes.is_none() {
        refuse!("the .npy header claims the impossible shape {}", quote(shape));
    }
    Ok(())
}

fn word(dtype: &DType) -> Option<Word> {
    let DType::Plain(plain) = dtype else { return None };
    let kind = match plain.type_char() {
        TypeChar::Int => Kind::Signed,
        TypeChar::Uint | TypeChar::Bool => Kind::Unsigned,
        TypeChar::Float => Kind::Float,
        TypeChar::Complex => Kind::Complex,
        _ => return None,
    };
    Word::new(kind, plain.num_bytes()?, plain.endianness() == Endianness::Big)
}
