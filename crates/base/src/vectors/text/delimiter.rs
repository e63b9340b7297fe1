//! Telling what separates the cells of a table, and above all whether a comma does.

use super::cells::{Delimiter, as_pair, is_number, unquote, words};
use super::preview::Preview;
use crate::number::parse_complex;
use crate::vectors::error::{Result, quote};
use crate::vectors::lines::Line;
use crate::vectors::message::message;
use crate::vectors::options::{Decimal, Options};
use crate::vectors::source::Notes;

pub(super) fn detect(
    preview: &mut Preview,
    options: &Options,
    notes: &mut Notes,
) -> Result<Delimiter> {
    if let Some(declared) = declared(preview) {
        preview.lines.pop_front();
        return Ok(declared);
    }
    // Titles have punctuation of their own, so only the lines below them have a say.
    let lines = &*preview.lines.make_contiguous();
    let start = lines.iter().position(|line| is_numeric(&line.text)).unwrap_or(lines.len() / 2);
    let (above, body) = lines.split_at(start);
    let bare: Vec<String> = body.iter().map(|line| outside_quotes(&line.text)).collect();
    let any = |test: &dyn Fn(&str) -> bool| bare.iter().any(|text| test(text));

    for mark in [';', '|'] {
        if any(&|text| text.contains(mark)) {
            return Ok(Delimiter::Char(mark as u8));
        }
    }
    if any(&|text| text.trim().contains('\t')) && !any(&|text| text.contains(",\t")) {
        // Tabs that merely line numbers up, alone or among spaces, are white space.
        let aligned = |text: &str| text.contains("\t\t") || text.split('\t').any(has_two_numbers);
        let all_aligned = bare.iter().all(|text| aligned(text.trim())) && above.is_empty();
        return Ok(if all_aligned { Delimiter::Space } else { Delimiter::Char(b'\t') });
    }
    let header = above.last().map(|line| outside_quotes(&line.text));
    let in_header = |mark: char| header.as_ref().is_some_and(|text| text.contains(mark));
    if !any(&|text| text.contains(',')) {
        // A last column with no values leaves its delimiter at the end of every row.
        let trails = |mark: char| in_header(mark) && body.iter().all(|l| l.text.ends_with(mark));
        let mark = [',', ';', '\t'].into_iter().find(|&mark| trails(mark));
        return Ok(mark.map_or(Delimiter::Space, |mark| Delimiter::Char(mark as u8)));
    }
    let separates = match options.decimal {
        Some(Decimal::Point) => true,
        Some(Decimal::Comma) => {
            in_header(',') || any(&|text| text.contains(", ") || text.contains("_,"))
        }
        None => commas_separate(header.as_deref(), body, &bare, notes)?,
    };
    Ok(if separates { Delimiter::Char(b',') } else { Delimiter::Space })
}

/// Excel's `sep=;` on the first line.
fn declared(preview: &Preview) -> Option<Delimiter> {
    let first = preview.lines.front()?.text.trim_matches([' ', '"']).to_lowercase();
    let mark = first.strip_prefix("sep=")?.bytes().next().filter(u8::is_ascii)?;
    Some(Delimiter::Char(mark))
}

/// Whether `0,5` is two numbers. The usual `re,im` wins unless something speaks against it.
fn commas_separate(
    header: Option<&str>,
    body: &[Line],
    bare: &[String],
    notes: &mut Notes,
) -> Result<bool> {
    let all: Vec<&str> = bare.iter().flat_map(|text| words(text)).collect();
    let named_apart = header.is_some_and(|text| text.contains(','));
    let spaced = bare.iter().any(|text| text.split(',').any(has_two_numbers));
    if !all
        .iter()
        .all(|word| may_have_decimal_comma(word) || (spaced && !word.contains([',', '.'])))
    {
        return Ok(true);
    }
    // Cut at its commas, `0,5+1,5i` would leave `5+1`.
    if spaced || all.iter().any(|word| !word.split(',').all(is_number)) {
        return Ok(false);
    }
    // No program writes `-0` or `05` as a whole number, nor leaves some rows a column short.
    let telltale = |word: &&str| match word.split_once(',') {
        Some((whole, fraction)) => {
            whole == "-0" || (fraction.len() > 1 && fraction.starts_with('0'))
        }
        None => true,
    };
    let suspicious = all.iter().any(telltale);
    let Some(line) = body.iter().find(|line| line.text.contains(',')) else { return Ok(true) };
    let shown = quote(line.text.trim());
    match (header, suspicious) {
        _ if named_apart => Ok(true),
        (Some(_), true) => Ok(false),
        (None, false) => {
            if body.len() > 1 {
                notes
                    .push(message!("read {} as two numbers; `decimal=comma` makes it one", &shown));
            }
            Ok(true)
        }
        _ => Err(line.error(message!(
            "{} may be one number or two; pass `decimal=comma` for one, or `decimal=point` \
             for two",
            &shown
        ))),
    }
}

/// Whether a word is a number if commas are decimal marks: `2`, `-3,25` or `0,5+1,5i`.
fn may_have_decimal_comma(word: &str) -> bool {
    let between_digits = |(at, _)| {
        word[..at].ends_with(|c: char| c.is_ascii_digit())
            && word[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    !word.contains(['.', '('])
        && word.match_indices(',').all(between_digits)
        && parse_complex(&word.replace(',', ".")).is_ok()
}

fn has_two_numbers(cell: &str) -> bool {
    words(cell).filter(|word| is_number(word)).nth(1).is_some()
}

/// Whether a line holds numbers and nothing else, however they are separated.
fn is_numeric(text: &str) -> bool {
    let mut parts = text.split([',', ';', '|', '(', ')', ' ', '\t']).map(unquote);
    text.contains(|c: char| c.is_ascii_digit())
        && parts.all(|part| matches!(part, "" | "+" | "-") || is_number(part))
}

/// The line with `_` for each quoted text or `(re,im)`, and with no separator at its end.
fn outside_quotes(text: &str) -> String {
    let unquoted = text.split('"').step_by(2).collect::<Vec<_>>().join("_");
    if words(&unquoted).any(|word| as_pair(word).is_some() && is_number(word)) {
        return "_".into();
    }
    unquoted.trim_end_matches(|c: char| c.is_whitespace() || c == ';' || c == ',').into()
}
