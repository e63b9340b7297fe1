//! Writing a NumPy array whose shape and type are known only at the end.

use std::io::{self, Write};

use super::npy::MAGIC;
use crate::vectors::element::Element;

/// Room for any shape, so that the last header can overwrite the first.
const HEADER_BYTES: usize = 128;

/// The range of the integers written so far, which decides between int64 and uint64.
#[derive(Default)]
pub(in crate::vectors) struct Array {
    least: i128,
    greatest: i128,
}

impl Array {
    pub fn header<T: Element>(&self, vectors: u64, len: usize) -> Vec<u8> {
        let order = if cfg!(target_endian = "big") { '>' } else { '<' };
        let kind = match T::INTEGER {
            false => "c16",
            true if self.is_signed() => "i8",
            true => "u8",
        };
        let text = format!(
            "{{'descr': '{order}{kind}', 'fortran_order': False, 'shape': ({vectors}, {len}), }}"
        );
        let version_and_length = [1, 0, HEADER_BYTES as u8 - 10, 0];
        let mut header = [MAGIC, &version_and_length, text.as_bytes()].concat();
        header.resize(HEADER_BYTES - 1, b' ');
        header.push(b'\n');
        header
    }

    pub fn write<T: Element>(&mut self, out: &mut impl Write, samples: &[T]) -> io::Result<()> {
        if !T::INTEGER {
            return out.write_all(bytemuck::cast_slice(samples));
        }
        for value in samples.iter().filter_map(|sample| sample.to_integer()) {
            (self.least, self.greatest) = (self.least.min(value), self.greatest.max(value));
            if !self.is_signed() && (self.least < 0 || self.greatest > u64::MAX.into()) {
                let message = "the integers fit neither int64 nor uint64; write .csv instead";
                return Err(io::Error::new(io::ErrorKind::InvalidData, message));
            }
            out.write_all(&(value as u64).to_ne_bytes())?;
        }
        Ok(())
    }

    fn is_signed(&self) -> bool {
        self.least >= i64::MIN.into() && self.greatest <= i64::MAX.into()
    }
}
