//! The digits of a raw word, and the bits that they spell.

use std::str::FromStr;

use super::error::{Error, Result, quote, refuse};
use crate::limits;

/// Digits that stand for a bit with no value, in Verilog and in VHDL.
const UNKNOWN: &str = "xXzZuUwW?";

/// How a word is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// Base 2.
    Bin,
    /// Base 8.
    Oct,
    /// Base 10, with or without a sign.
    Dec,
    /// Base 16.
    Hex,
}

impl FromStr for Radix {
    type Err = Error;

    /// Also takes the names that memory files and logic analysers use.
    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "bin" | "binary" | "2" => Ok(Self::Bin),
            "oct" | "octal" | "8" => Ok(Self::Oct),
            "dec" | "decimal" | "10" | "signed" | "unsigned" | "uns" => Ok(Self::Dec),
            "hex" | "hexadecimal" | "16" => Ok(Self::Hex),
            _ => refuse!("{} is not hex, bin, oct or dec", quote(text)),
        }
    }
}

impl Radix {
    pub(super) fn base(self) -> u32 {
        self.bits_a_digit().map_or(10, |bits| 1 << bits)
    }

    pub(super) fn bits_a_digit(self) -> Option<u32> {
        match self {
            Self::Bin => Some(1),
            Self::Oct => Some(3),
            Self::Dec => None,
            Self::Hex => Some(4),
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Bin => "binary",
            Self::Oct => "octal",
            Self::Dec => "decimal",
            Self::Hex => "hexadecimal",
        }
    }

    /// Whether the text is nothing but digits of this radix.
    pub(super) fn spells(self, text: &str) -> bool {
        text.starts_with(|c: char| c != '_') && text.chars().all(|c| c == '_' || self.has(c))
    }

    /// Whether the text is a word, known or not.
    pub(super) fn may_spell(self, text: &str) -> bool {
        let (radix, digits) = self.of(text);
        let digits = digits.strip_prefix('-').filter(|_| radix == Self::Dec).unwrap_or(digits);
        !digits.is_empty()
            && digits.chars().all(|c| radix.has(c) || c == '_' || UNKNOWN.contains(c))
    }

    fn has(self, digit: char) -> bool {
        digit.is_digit(self.base())
    }

    /// The radix and digits of a word that names its own radix: `0x7f`, or Verilog's `16'h007f`.
    pub(super) fn named_by(text: &str) -> Option<(Self, &str)> {
        let (radix, digits) = match text.split_once('\'') {
            None => (Self::Hex, text.strip_prefix("0x").or(text.strip_prefix("0X"))?),
            Some((size, rest)) if size.bytes().all(|byte| byte.is_ascii_digit()) => {
                let (letter, digits) = rest.trim_start_matches('s').split_at_checked(1)?;
                let at = "bodh".find(&letter.to_lowercase())?;
                ([Self::Bin, Self::Oct, Self::Dec, Self::Hex][at], digits)
            }
            Some(_) => return None,
        };
        radix.spells(digits).then_some((radix, digits))
    }

    /// The radix and digits of a word in a file of this radix.
    fn of(self, text: &str) -> (Self, &str) {
        match self {
            Self::Bin => (self, text.strip_prefix("0b").unwrap_or(text)),
            _ => Self::named_by(text).unwrap_or((self, text)),
        }
    }
}

/// A word of any length.
pub(super) struct Bits {
    /// From the lowest up, as many as were written.
    bits: Vec<bool>,
    /// How many bits a digit has. Decimal digits do not show how wide a word is.
    pub digit: Option<u32>,
    /// Whether it had a minus sign, so that its bits go on as ones.
    pub is_negative: bool,
}

impl Bits {
    /// `None` if some bit has no value.
    pub fn parse(text: &str, radix: Radix) -> Result<Option<Self>> {
        let (radix, digits) = Radix::named_by(text).unwrap_or(radix.of(text));
        let has = |c: char| radix.has(c) || c == '_';
        if digits.contains(|c| UNKNOWN.contains(c))
            && digits.chars().all(|c| has(c) || UNKNOWN.contains(c))
        {
            return Ok(None);
        }
        let malformed = || Error::new(format!("{} is not a {} word", quote(text), radix.name()));
        let Some(digit) = radix.bits_a_digit() else {
            return digits.parse().map(|value| Some(Self::of(value))).map_err(|_| malformed());
        };
        if digits.len() as u64 * u64::from(digit) > limits::BUS_BITS.into() {
            refuse!("a word may have at most {} bits", limits::BUS_BITS);
        }
        let mut bits = Vec::with_capacity(digits.len() * digit as usize);
        for c in digits.chars().rev().filter(|&c| c != '_') {
            let value = c.to_digit(radix.base()).ok_or_else(malformed)?;
            bits.extend((0..digit).map(|bit| value >> bit & 1 == 1));
        }
        if bits.is_empty() {
            return Err(malformed());
        }
        Ok(Some(Self { bits, digit: Some(digit), is_negative: false }))
    }

    pub fn of(value: i128) -> Self {
        let len = 1 + 128 - if value < 0 { value.leading_ones() } else { value.leading_zeros() };
        let bits = (0..len.min(128)).map(|bit| value >> bit & 1 == 1).collect();
        Self { bits, digit: None, is_negative: value < 0 }
    }

    pub fn len(&self) -> u32 {
        self.bits.len() as u32
    }

    /// How many bits there are below the leading zeros.
    pub fn significant(&self) -> u32 {
        self.bits.iter().rposition(|&bit| bit).map_or(0, |at| at as u32 + 1)
    }

    pub fn bit(&self, index: u32) -> bool {
        self.bits.get(index as usize).copied().unwrap_or(self.is_negative)
    }

    /// So many bits from `low` up, at most 64, as an unsigned number.
    pub fn field(&self, low: u32, width: u32) -> u64 {
        (low..low + width).rfold(0, |value, index| value << 1 | u64::from(self.bit(index)))
    }
}

/// A word as a count or an address, if it is one.
pub(super) fn unsigned(text: &str, radix: Radix) -> Option<u64> {
    let bits = Bits::parse(text, radix).ok()??;
    (bits.significant() <= 64 && !bits.is_negative).then(|| bits.field(0, 64))
}
