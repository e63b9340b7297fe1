//! Fitting a word format to the words that a file really has.
//!
//! They may be narrower or wider than the circuit's, or hold several samples side by side. Their
//! last bit is always taken to be worth the same as the circuit's, and a note says what was assumed.

use super::words::Decoder;
use crate::vectors::error::{Result, advise};
use crate::vectors::hex::{Coding, HexFormat};
use crate::vectors::message::{Message, message};
use crate::vectors::options::{Layout, Options};
use crate::vectors::radix::Bits;
use crate::vectors::source::Notes;

/// So many words do not all have the same length, or the same sign, by chance.
const MANY: usize = 16;

/// What is known of the words of a file.
pub(super) struct Words {
    /// The first of them.
    pub seen: Vec<Bits>,
    /// How many bits they have, where the file says so.
    pub declared: Option<u32>,
    /// Whether real and imaginary parts are in different words.
    pub has_parts: bool,
}

/// How a file's words stand to a format.
enum Fit {
    /// They have its width, or nothing shows that they do not.
    Same,
    /// Each holds so many samples side by side.
    Lanes(u32),
    /// Each part is a word of so many bits, more or fewer than the format has.
    OtherWidth(u32),
    /// Each part is a word of the format, in a field of so many bits.
    Padded(u32),
}

impl Words {
    pub fn decoder(&self, options: &Options, notes: &mut Notes) -> Result<Decoder> {
        let parts = if options.packed.is_some() { 2 } else { 1 };
        let (format, is_assumed) = (self.format(options, parts)?, options.word.is_none());
        let (width, is_residue) = (format.width, is_assumed && format.coding == Coding::Unsigned);
        let (format, fields, stride) = match self.fit(format, parts, options)? {
            Fit::Same => {
                let is_signed = format.coding == Coding::TwosComplement;
                notes.extend(self.doubt(format).filter(|_| is_assumed && is_signed && parts == 1));
                (format, parts, width)
            }
            Fit::Lanes(lanes) => {
                notes.push(message!(
                    "read each word as {} samples in {}, the first in the lowest bits; \
                     `word` gives another format",
                    lanes,
                    format
                ));
                (format, lanes * parts, width)
            }
            Fit::OtherWidth(field) => {
                let theirs = format.with_width(field);
                notes.push(message!(
                    "these words have {} bits, where {} have {}; they were read as \
                     {}, and `word` gives another format",
                    field,
                    if is_assumed {
                        message!("the circuit's")
                    } else {
                        message!("those of `word`")
                    },
                    width,
                    theirs
                ));
                (theirs, parts, field)
            }
            Fit::Padded(field) => {
                if self.declared.is_some() {
                    notes.push(format!("read the low {width} bits of each {field} as {format}"));
                }
                (format, parts, field)
            }
        };
        Ok(Decoder::new(format, fields, stride, is_residue))
    }

    fn fit(&self, format: HexFormat, parts: u32, options: &Options) -> Result<Fit> {
        let Some((bits, spare)) = self.written() else { return Ok(Fit::Same) };
        let (width, is_assumed) = (format.width, options.word.is_none());
        let (lanes, field) = (bits / (width * parts), bits / parts);
        if lanes > 0 && bits - lanes * width * parts <= spare {
            return self.fit_multiple(lanes, bits, format, parts, options);
        } else if parts == 2 && (!bits.is_multiple_of(2) || (is_assumed && bits <= width)) {
            advise!(
                "a word of {} bits does not hold two parts of {}; give their format with \
                 `word`, or pass `packed=none`",
                bits,
                width
            );
        }
        let is_signed = format.coding == Coding::TwosComplement;
        Ok(match field {
            _ if is_signed && self.is_other_width(field, format, parts, is_assumed) => {
                Fit::OtherWidth(field)
            }
            _ if field > width => Fit::Padded(field),
            _ => Fit::Same,
        })
    }

    /// For words of `bits` bits, which have room for just so many samples.
    fn fit_multiple(
        &self,
        lanes: u32,
        bits: u32,
        format: HexFormat,
        parts: u32,
        options: &Options,
    ) -> Result<Fit> {
        let width = format.width;
        let are_padded = self.seen.iter().all(|word| is_padded(word, bits, parts, width));
        let not_zero = self.seen.iter().filter(|word| word.significant() > 0).count();
        let is_lone = parts == 1 && !self.has_parts && !options.integers && options.imag.is_none();
        if lanes == 1 {
            Ok(Fit::Same)
        } else if are_padded && options.layout != Some(Layout::Vectors) {
            // A bus that carries an impulse looks the same, but then few of its words are not zero.
            if self.declared.is_some() && not_zero <= 2 && bits / parts <= 64 {
                advise!(
                    "a word of {} bits may be one sample or {}; pass `word={}` for one, or \
                     `rows=vectors` for {}",
                    bits,
                    lanes,
                    format.with_width(bits / parts),
                    lanes
                );
            }
            Ok(if bits / parts <= 64 { Fit::Padded(bits / parts) } else { Fit::Lanes(lanes) })
        } else if is_lone && options.layout.is_none() {
            advise!(
                "a word has {} bits, which is {} of {}; if it holds both parts, pass \
                 `packed=im,re` (im in the high half) or `packed=re,im`, and if it holds real \
                 samples side by side, `rows=samples`",
                bits,
                lanes,
                width
            );
        } else {
            Ok(Fit::Lanes(lanes))
        }
    }

    fn format(&self, options: &Options, parts: u32) -> Result<HexFormat> {
        if options.packed.is_some() && options.integers {
            advise!("`packed` is for complex samples, and those modulo M have one part");
        } else if options.word.is_none() && options.hex.is_none() {
            let width = self.written().map_or(16, |(bits, _)| bits / parts);
            let may_be_packed = parts == 1 && !self.has_parts && width > 24;
            let width = if (2..=24).contains(&width) { width } else { 16 };
            advise!(
                "it holds raw words, and nothing says what they stand for; pass `word=q1.{}` or \
                 `word=int{}`, or an arithmetic with words, such as `arith=q1.{}`{}",
                width - 1,
                width,
                width - 1,
                if may_be_packed {
                    message!(", and `packed=im,re` if a word holds both parts")
                } else {
                    message!("")
                }
            );
        }
        HexFormat::required(options.word.or(options.hex))
    }

    /// How many bits a word has, and how many of those may be spare. Digits show it only if every
    /// word has as many.
    fn written(&self) -> Option<(u32, u32)> {
        if let Some(bits) = self.declared {
            return Some((bits, 0));
        }
        let first = self.seen.first()?;
        let are_alike = self.seen.iter().all(|word| word.len() == first.len());
        Some((first.len(), first.digit.filter(|_| are_alike)? - 1))
    }

    /// Whether fields of this many bits are words of their own width, and no padded or shortened
    /// ones of the format.
    fn is_other_width(&self, field: u32, format: HexFormat, parts: u32, is_assumed: bool) -> bool {
        let width = format.width;
        if field > width {
            // Zeros above a negative word are padding. Anything else is part of the word.
            let has_zeros = |word: &Bits| (width..field).all(|index| !word.bit(index));
            let is_complex = self.has_parts || parts == 2;
            let is_plausible = field < (2 * width).min(65) && is_complex && is_assumed;
            return is_plausible && self.declared.is_some() && !self.seen.iter().all(has_zeros);
        }
        // A program that pads its words with zeros shows their width; a person who types does not.
        let digit = self.seen.first().and_then(|word| word.digit).unwrap_or(0);
        let has_zero_digit = self.seen.iter().any(|word| word.significant() + digit <= word.len());
        let is_shown = field >= 8 && (has_zero_digit || parts == 2 || self.seen.len() >= MANY);
        field > 0 && (self.declared.is_some() || (is_assumed && is_shown))
    }

    /// A warning, if the words look like negative ones that are a few bits narrower than the format.
    /// Those are mostly small, so that their two highest bits are mostly both set.
    fn doubt(&self, format: HexFormat) -> Option<Message> {
        let used = self.seen.iter().map(Bits::significant).max().filter(|&used| used >= 8)?;
        let high = |second: bool| {
            self.seen
                .iter()
                .filter(|word| word.bit(used - 1) && word.bit(used - 2) == second)
                .count()
        };
        let is_suspect = used < format.width
            && self.declared.is_none()
            && self.seen.len() >= MANY
            && !self.seen.iter().any(|word| word.is_negative)
            && high(true) > (2 * high(false)).max(self.seen.len() / 4);
        is_suspect.then(|| {
            message!(
                "no word is negative as {}; if they have {} bits, pass `word={}`",
                format,
                used,
                format.with_width(used)
            )
        })
    }
}

/// Whether each part of a word of `bits` bits has only zeros or its sign above its low `width`.
fn is_padded(word: &Bits, bits: u32, parts: u32, width: u32) -> bool {
    let field = bits / parts;
    (0..parts).map(|part| part * field).all(|low| {
        let mut above = low + width..low + field;
        above.clone().all(|index| !word.bit(index))
            || (word.bit(low + width - 1) && above.all(|index| word.bit(index)))
    })
}
