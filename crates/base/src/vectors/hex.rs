//! The format of a raw word, and the number that it stands for.

use std::fmt;
use std::io::{self, Write};
use std::str::FromStr;

use super::element::Element;
use super::error::{Error, Result, quote, refuse};
use crate::number::{Number, exact};

/// The words of a file that does not describe them, such as a `.hex` file.
///
/// As text it is `q1.15`, `uq8.0`, `int16`, `uint12`, `f32` or `f64`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HexFormat {
    pub(super) width: u32,
    pub(super) coding: Coding,
    fraction_bits: i32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Coding {
    TwosComplement,
    Unsigned,
    /// IEEE 754.
    Float,
}

impl HexFormat {
    /// Rows of `re im`: two's complement words of `width` bits, in units of 2^−`fraction_bits`.
    pub fn fixed(width: u32, fraction_bits: i32) -> Self {
        Self { width, coding: Coding::TwosComplement, fraction_bits }
    }

    /// Rows of one unsigned word of `width` bits.
    pub fn integer(width: u32) -> Self {
        Self { width, coding: Coding::Unsigned, fraction_bits: 0 }
    }

    /// A word whose last bit is worth the same.
    pub(super) fn with_width(self, width: u32) -> Self {
        Self { width, ..self }
    }

    /// The format, if there is one and it can be used.
    pub(super) fn required(format: Option<Self>) -> Result<Self> {
        match format {
            Some(format) if (1..=64).contains(&format.width) => Ok(format),
            Some(format) => refuse!("a .hex word has 1 to 64 bits, not {}", format.width),
            None => refuse!(".hex needs a word format, such as q1.15 or mod:17"),
        }
    }

    /// The number that the low bits of `bits` stand for.
    pub(super) fn value(self, bits: u64) -> Number {
        let units = match self.coding {
            Coding::Float if self.width == 32 => {
                return Number::Complex(f64::from(f32::from_bits(bits as u32)).into());
            }
            Coding::Float => return Number::Complex(f64::from_bits(bits).into()),
            Coding::Unsigned => i128::from(bits),
            Coding::TwosComplement => {
                i128::from(bits) - (i128::from(bits >> (self.width - 1)) << self.width)
            }
        };
        match self.fraction_bits {
            0 => Number::Integer(units),
            fraction_bits => Number::Complex((units as f64 / 2f64.powi(fraction_bits)).into()),
        }
    }

    pub(super) fn write_row<T: Element>(self, out: &mut impl Write, sample: T) -> io::Result<()> {
        let (z, width) = (sample.to_complex(), self.width);
        let digits = width.div_ceil(4) as usize;
        let misfit = || {
            let message = format!("{} is no {width}-bit word of this .hex format", exact(z));
            io::Error::new(io::ErrorKind::InvalidData, message + "; write .csv instead")
        };
        let scaled = |part: f64| whole(part * 2f64.powi(self.fraction_bits));
        if self.coding == Coding::Unsigned {
            let integer = sample.to_integer().filter(|_| self.fraction_bits == 0);
            let value = integer.or_else(|| scaled(z.re).filter(|_| z.im == 0.0));
            let value = value.filter(|value| value >> width == 0).ok_or_else(misfit)?;
            return writeln!(out, "{value:0digits$x}");
        }
        let word = |part: f64| match (self.coding, width) {
            (Coding::Float, 64) => Some(part.to_bits().into()),
            (Coding::Float, _) => {
                Some((part as f32).to_bits().into()).filter(|_| f64::from(part as f32) == part)
            }
            _ => scaled(part)
                .filter(|units| matches!(units >> (width - 1), 0 | -1))
                .map(|units| units & ((1 << width) - 1)),
        };
        let (re, im) = word(z.re).zip(word(z.im)).ok_or_else(misfit)?;
        writeln!(out, "{re:0digits$x} {im:0digits$x}")
    }
}

impl FromStr for HexFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        let (kind, size) = name.split_at(name.trim_end_matches(|c: char| !c.is_alphabetic()).len());
        let (whole, fraction) = size.split_once('.').unzip();
        let number = |text: Option<&str>| text?.parse::<i8>().ok().map(i32::from);
        let q = number(whole).zip(number(fraction)).map(|(i, f)| (i + f, f));
        let plain = number(Some(size)).map(|width| (width, 0));
        let (coding, bits) = match kind {
            "q" => (Coding::TwosComplement, q),
            "uq" => (Coding::Unsigned, q),
            "int" => (Coding::TwosComplement, plain),
            "uint" => (Coding::Unsigned, plain),
            _ => (Coding::Float, plain.filter(|_| matches!(name.as_str(), "f32" | "f64"))),
        };
        match bits {
            Some((width @ 1..=64, fraction_bits)) => {
                Ok(Self { width: width as u32, coding, fraction_bits })
            }
            _ => refuse!(
                "{} is not a word of 1 to 64 bits, such as q1.15, uq8.0, int16, uint12 or f32",
                quote(text)
            ),
        }
    }
}

impl fmt::Display for HexFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (width, fraction) = (i64::from(self.width), i64::from(self.fraction_bits));
        match self.coding {
            Coding::Float => write!(f, "f{width}"),
            Coding::Unsigned if fraction == 0 => write!(f, "uint{width}"),
            Coding::Unsigned => write!(f, "uq{}.{fraction}", width - fraction),
            Coding::TwosComplement => write!(f, "q{}.{fraction}", width - fraction),
        }
    }
}

fn whole(x: f64) -> Option<i128> {
    (x.fract() == 0.0).then_some(x as i128)
}
