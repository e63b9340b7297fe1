//! From a raw word to the numbers in its fields.

use num_complex::Complex64;

use super::Value;
use crate::number::Number;
use crate::vectors::error::{Error, Result, advise, quote};
use crate::vectors::hex::{Coding, HexFormat};
use crate::vectors::message::message;
use crate::vectors::radix::{Bits, Radix};

/// Cuts words into fields, from the lowest bits up. A field holds one word of a format, and above
/// it zeros or copies of its sign.
pub(super) struct Decoder {
    format: HexFormat,
    fields: u32,
    /// Bits from the start of one field to the start of the next.
    stride: u32,
    /// Whether an unsigned word may still be negative, as a residue in a C program often is.
    is_residue: bool,
    /// What stands above negative words, once one has shown it. A table may have both kinds of word.
    decimal_padding: Option<Padding>,
    digit_padding: Option<Padding>,
}

/// What a field has above its word.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Padding {
    Zeros,
    Ones,
}

impl Decoder {
    pub fn new(format: HexFormat, fields: u32, stride: u32, is_residue: bool) -> Self {
        Self { format, fields, stride, is_residue, decimal_padding: None, digit_padding: None }
    }

    pub fn fields(&self) -> usize {
        self.fields as usize
    }

    pub fn word(&mut self, digits: &str, radix: Radix, out: &mut Vec<Value>) -> Result<()> {
        let Some(bits) = Bits::parse(digits, radix)? else {
            out.resize(out.len() + self.fields(), None);
            return Ok(());
        };
        self.cut(&bits, out).ok_or_else(|| self.too_wide(digits))
    }

    /// A word that was read as a number. Each part of a complex number is a word.
    pub fn number(&mut self, number: Number, out: &mut Vec<Value>) -> Result<()> {
        let z = number.to_complex();
        if self.format.coding == Coding::Float && matches!(number, Number::Complex(_)) {
            advise!("{} is a number already; `word={}` is for its bits", number, self.format);
        }
        let parts =
            match (number, Number::from(Complex64::from(z.re)), Complex64::from(z.im).into()) {
                (Number::Integer(word), ..) | (_, Number::Integer(word), Number::Integer(0)) => {
                    return self.cut(&Bits::of(word), out).ok_or_else(|| self.too_wide(number));
                }
                (_, Number::Integer(re), Number::Integer(im)) if self.fields == 1 => [re, im],
                _ => advise!(
                    "{} is no raw word, which is a whole number; `word` and `packed` are for words",
                    quote(&number.to_string())
                ),
            };
        match parts.map(|part| self.field(&Bits::of(part), 0)) {
            [Some(re), Some(im)] => out.push(Some(super::pair(re, im, false)?)),
            _ => return Err(self.too_wide(number)),
        }
        Ok(())
    }

    fn cut(&mut self, bits: &Bits, out: &mut Vec<Value>) -> Option<()> {
        for index in 0..self.fields {
            out.push(Some(self.field(bits, index)?));
        }
        Some(())
    }

    /// `None` if the field holds more than one word of the format.
    fn field(&mut self, bits: &Bits, index: u32) -> Option<Number> {
        let (low, width) = (index * self.stride, self.format.width);
        let is_last = index + 1 == self.fields;
        let end = if is_last { bits.len().max(low + self.stride) } else { low + self.stride };
        let above = low + width..end.max(low + width + u32::from(bits.is_negative && is_last));
        let padding = match above.clone().filter(|&index| bits.bit(index)).count() {
            0 => Padding::Zeros,
            ones if ones == above.len() => Padding::Ones,
            _ => return None,
        };
        let word = bits.field(low, width);
        let is_negative = self.format.coding == Coding::TwosComplement && bits.bit(low + width - 1);
        if is_negative && (is_last || !above.is_empty()) {
            // In a file that extends the sign, a word that does not is too large, and not negative.
            let usual = if bits.digit.is_some() {
                &mut self.digit_padding
            } else {
                &mut self.decimal_padding
            };
            return (*usual.get_or_insert(padding) == padding).then(|| self.format.value(word));
        }
        // A single one above a residue may just as well be a word that is too large.
        let is_negative_residue = self.is_residue && (above.len() > 1 || bits.is_negative);
        match padding {
            Padding::Zeros => Some(self.format.value(word)),
            Padding::Ones if is_negative_residue => {
                Some(Number::Integer(i128::from(word) - (1 << width)))
            }
            Padding::Ones => None,
        }
    }

    fn too_wide(&self, word: impl ToString) -> Error {
        let (word, width) = (quote(&word.to_string()), self.format.width);
        Error::new(match self.fields {
            1 if self.format.coding != Coding::Unsigned => message!(
                "{} is wider than {} bits; give its format with `word`, or if it holds \
                 both parts, pass `packed=im,re` or `packed=re,im`",
                word,
                width
            ),
            1 => message!("{} is wider than {} bits; give its format with `word`", word, width),
            fields => message!(
                "{} does not hold {} words of {} bits; give their format with `word`",
                word,
                fields,
                width
            ),
        })
    }
}
