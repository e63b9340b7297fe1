//! Telling words in hexadecimal or binary from decimal numbers, where the file's name does not.
//!
//! Decimal wins unless the file could hardly be that, or is laid out just as our own `.hex` files are.

use super::first_words::{TopRow, length, rows_above, top};
use super::modelsim;
use crate::sorting;
use crate::vectors::error::{Result, advise};
use crate::vectors::hex::HexFormat;
use crate::vectors::lines::Lines;
use crate::vectors::message::message;
use crate::vectors::options::Options;
use crate::vectors::radix::{Radix, unsigned};
use crate::vectors::source::Notes;
use crate::vectors::text::cells::is_number;

/// So many different hexadecimal words would have a letter among them.
const MANY: usize = 32;

/// The radix of a file's words, or `None` if it is to be read as a table or a list of numbers.
pub(in crate::vectors) fn of(
    lines: &Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Option<Radix>> {
    Ok(declared(lines, options, notes)?.or_else(|| by_digits(lines, options, notes)))
}

/// The radix of a file that has ModelSim's comment.
pub(super) fn declared(
    lines: &Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Option<Radix>> {
    let Some(header) = modelsim::header(lines, options)? else { return Ok(None) };
    header.data.map_or_else(|| symbolic(lines, options, notes), Ok).map(Some)
}

/// With `dataradix=s`, ModelSim writes a bit vector in binary and an integer in decimal.
fn symbolic(lines: &Lines, options: &Options, notes: &mut Notes) -> Result<Radix> {
    let mut top = top(lines);
    modelsim::remove_addresses(&mut top);
    if let Some(radix) = binary(&top, options, notes) {
        return Ok(radix);
    } else if words(&top).all(|word| length(word) > 1 && Radix::Bin.may_spell(word)) {
        advise!("with 'dataradix=s' its words may be binary or decimal; pass `radix=bin` or dec");
    }
    Ok(Radix::Dec)
}

fn by_digits(lines: &Lines, options: &Options, notes: &mut Notes) -> Option<Radix> {
    if let Some(radix) = options.radix.filter(|&radix| radix != Radix::Dec) {
        return Some(radix);
    }
    let top = top(lines);
    if options.word.is_some() && has_unknown_decimals(&top) {
        return Some(Radix::Dec);
    }
    let above = rows_above(&top, Radix::Hex);
    let body = &top[above..];
    if options.radix.is_some() || !words(body).all(|word| Radix::Hex.may_spell(word)) {
        return None;
    }
    let len = length(words(body).next()?);
    if words(body).all(|word| Radix::named_by(word).is_some()) {
        return Some(Radix::Hex);
    } else if let Some(radix) = binary(body, options, notes) {
        return Some(radix);
    }
    let are_alike = len > 1 && words(body).all(|word| length(word) == len);
    let is_bare = above == 0 && are_alike && has_no_punctuation(lines, body);
    let format = options.word.or(options.hex).filter(|_| is_bare);
    let reason = if have_letters(body, are_alike) {
        "some have letters"
    } else if format.is_some_and(|format| are_more_likely_hex(body, format, options)) {
        "they are laid out as a .hex file is"
    } else {
        let is_ours = format.is_some_and(|format| is_laid_out_as_ours(body, format, options));
        if is_ours || (is_bare && are_padded(body)) {
            notes.push(message!("read the numbers as decimal; for words, pass `radix=hex` or bin"));
        }
        return None;
    };
    notes.push(message!("read the words as hexadecimal, because {}; `radix` settles it", reason));
    Some(Radix::Hex)
}

/// Binary, if the words are all ones and zeros, and far too long for the format in hexadecimal.
pub(super) fn binary(body: &[TopRow], options: &Options, notes: &mut Notes) -> Option<Radix> {
    let (format, len) = (options.word.or(options.hex)?, length(words(body).next()?));
    let is_too_wide =
        |word: &String| length(word.trim_start_matches(['0', '_'])) > 2 * digits(format);
    let is_binary = len >= 8
        && words(body).all(|word| length(word) == len && Radix::Bin.may_spell(word))
        && (len == format.width as usize || words(body).any(is_too_wide));
    is_binary.then(|| {
        notes.push(message!(
            "read the words as binary, because of their digits; `radix` settles it"
        ));
        Radix::Bin
    })
}

fn words(body: &[TopRow]) -> impl Iterator<Item = &String> + Clone {
    body.iter().flat_map(|row| &row.words)
}

fn digits(format: HexFormat) -> usize {
    format.width.div_ceil(4) as usize
}

fn are_padded(body: &[TopRow]) -> bool {
    words(body).any(|word| word.starts_with('0'))
}

/// Whether integers stand among the `x` that a simulator prints. One `x` at the top is a header.
fn has_unknown_decimals(top: &[TopRow]) -> bool {
    words(top).all(|word| Radix::Dec.may_spell(word))
        && words(top).skip(1).any(|word| word.eq_ignore_ascii_case("x"))
}

fn has_letter(word: &str) -> bool {
    word.len() > 1
        && Radix::Hex.spells(word)
        && word.contains(char::is_alphabetic)
        && !is_number(word)
}

/// Whether there are letters that are no header such as `a0,a1`, no column of labels such as `A1`
/// and `Feb`, and no slip of the finger.
fn have_letters(body: &[TopRow], are_alike: bool) -> bool {
    let is_name = |word: &String| {
        word.starts_with(char::is_alphabetic)
            && word.trim_start_matches(char::is_alphabetic).bytes().all(|b| b.is_ascii_digit())
    };
    let has_header = body.len() > 1 && body[0].words.iter().all(is_name);
    let below = &body[usize::from(has_header)..];
    let has_letters = |column: &usize| {
        below.iter().filter_map(|row| row.words.get(*column)).any(|word| has_letter(word))
    };
    let width = below[0].words.len();
    let least = if are_alike { 1 } else { words(below).count().div_ceil(4).max(2) };
    (0..width).filter(has_letters).take(2).count() == width.min(2)
        && words(below).filter(|word| has_letter(word)).count() >= least
}

fn has_no_punctuation(lines: &Lines, body: &[TopRow]) -> bool {
    let first = lines.top().find(|line| line.number == body[0].line);
    first.is_some_and(|line| !line.start().contains([',', ';', '{', '"']))
}

/// Whether words of one length are `re im`, or one residue, on each row, with the format's digits.
fn is_laid_out_as_ours(body: &[TopRow], format: HexFormat, options: &Options) -> bool {
    let is_residue = |word: &String| {
        unsigned(word, Radix::Hex).zip(options.modulus).is_none_or(|(value, m)| value < m)
    };
    let width = if options.integers { 1 } else { 2 };
    body.iter().all(|row| row.words.len() == width)
        && length(&body[0].words[0]) == digits(format)
        && words(body).all(is_residue)
}

/// For words of one length, with nothing else in their file, that show no letters in two columns.
fn are_more_likely_hex(body: &[TopRow], format: HexFormat, options: &Options) -> bool {
    let is_too_large = |word: &String| {
        unsigned(word, Radix::Dec).zip(options.range).is_some_and(|(value, top)| value as f64 > top)
    };
    // With `Options::word`, whole numbers are just what the file should hold in decimal too.
    let overflows = options.word.is_none() && words(body).any(is_too_large);
    if !is_laid_out_as_ours(body, format, options) {
        return overflows && are_padded(body);
    }
    // `%04d` pads too, but then many words go by with no letter.
    let is_few = sorting::distinct(words(body)).len() < MANY;
    overflows || words(body).any(|word| has_letter(word)) || (are_padded(body) && is_few)
}
