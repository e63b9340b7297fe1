//! Hexadecimal words, and the numbers they stand for.

use std::io::{self, Write};

use num_complex::Complex64;

use super::element::Element;
use super::error::{Result, quote, refuse};
use crate::number::exact;

/// The words of a `.hex` file, which does not describe itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HexFormat {
    width: u32,
    /// Absent for unsigned integers.
    fraction_bits: Option<i32>,
}

impl HexFormat {
    /// Rows of `re im`: two's complement words of `width` bits, in units of 2^−`fraction_bits`.
    pub fn fixed(width: u32, fraction_bits: i32) -> Self {
        Self { width, fraction_bits: Some(fraction_bits) }
    }

    /// Rows of one unsigned word of `width` bits.
    pub fn integer(width: u32) -> Self {
        Self { width, fraction_bits: None }
    }

    /// The format, if there is one and it can be used.
    pub(super) fn required(format: Option<Self>) -> Result<Self> {
        match format {
            Some(format) if (1..=64).contains(&format.width) => Ok(format),
            Some(format) => refuse!("a .hex word has 1 to 64 bits, not {}", format.width),
            None => refuse!(".hex needs a word format, such as --arith q1.15 or --arith mod:17"),
        }
    }

    pub(super) fn is_complex(self) -> bool {
        self.fraction_bits.is_some()
    }

    pub(super) fn decode<T: Element>(self, word: &str) -> Result<T> {
        let (bits, width) = (parse_word(word)?, self.width);
        if bits >> width != 0 {
            refuse!("{} is wider than {width} bits; check --arith", quote(word));
        }
        let Some(fraction_bits) = self.fraction_bits else { return Ok(T::from_integer(bits)) };
        let signed = bits - ((bits >> (width - 1)) << width);
        Ok(T::from_complex(Complex64::from(signed as f64 / 2f64.powi(fraction_bits)))?)
    }

    pub(super) fn write_row<T: Element>(self, out: &mut impl Write, sample: T) -> io::Result<()> {
        let (z, width) = (sample.to_complex(), self.width);
        let digits = width.div_ceil(4) as usize;
        let misfit = || {
            let message = format!("{} is no {width}-bit word of this .hex format", exact(z));
            io::Error::new(io::ErrorKind::InvalidData, message + "; write .csv instead")
        };
        let Some(fraction_bits) = self.fraction_bits else {
            let value = sample.to_integer().or_else(|| whole(z.re).filter(|_| z.im == 0.0));
            let value = value.filter(|value| value >> width == 0).ok_or_else(misfit)?;
            return writeln!(out, "{value:0digits$x}");
        };
        let word = |part: f64| {
            let units = whole(part * 2f64.powi(fraction_bits));
            let units = units.filter(|units| matches!(units >> (width - 1), 0 | -1));
            units.map(|units| units & ((1 << width) - 1)).ok_or_else(misfit)
        };
        writeln!(out, "{:0digits$x} {:0digits$x}", word(z.re)?, word(z.im)?)
    }
}

fn whole(x: f64) -> Option<i128> {
    (x.fract() == 0.0).then_some(x as i128)
}

/// The bits of a word such as `7f_ff`. One too long for the result saturates.
pub(super) fn parse_word(word: &str) -> Result<i128> {
    let digits = word.replace('_', "");
    if digits.is_empty() || !digits.chars().all(|c| c.is_ascii_hexdigit() || "xXzZ".contains(c)) {
        refuse!("{} is not a hexadecimal word", quote(word));
    }
    if word.contains(['x', 'X', 'z', 'Z']) {
        refuse!("{} has unknown (x or z) bits; keep only valid words, with no 0x", quote(word));
    }
    Ok(i128::from_str_radix(&digits, 16).unwrap_or(i128::MAX))
}
