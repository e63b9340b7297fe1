//! Reading a cell whose decimal mark may be a comma, and whose digits may be grouped.

use super::pair;
use crate::number::Number;
use crate::vectors::element::parse;
use crate::vectors::error::{Result, advise, quote, refuse};
use crate::vectors::options::Decimal;
use crate::vectors::text::cells::{as_pair, is_imaginary, is_number};

/// The decimal mark of a file, which its first telling cell settles for all the others.
pub(in crate::vectors) struct Marks {
    decimal: Option<Decimal>,
    /// Whether the user said so. Only then may `1,234` be a thousand and more.
    given: bool,
    /// Whether `1.234` is as much in doubt as `1,234` always is.
    points_may_group: bool,
}

impl Marks {
    pub fn given(decimal: Option<Decimal>) -> Self {
        Self { decimal, given: decimal.is_some(), points_may_group: false }
    }

    /// Judges by the first cells of a table.
    pub fn detect<'a>(cells: impl Iterator<Item = &'a str>, semicolons: bool) -> Self {
        let numbers: Vec<_> = cells.filter(|c| is_number(c) && !c.starts_with('(')).collect();
        let shown = numbers.iter().find_map(|cell| shown_by(cell));
        // Semicolons come from places where `1,234` is a fraction and `1.234` may be whole.
        let custom = semicolons && numbers.iter().any(|cell| cell.contains(','));
        let points_may_group = semicolons && numbers.iter().any(|cell| !cell.contains('.'));
        Self { decimal: shown.or(custom.then_some(Decimal::Comma)), given: false, points_may_group }
    }

    pub fn found_comma(&self) -> bool {
        self.decimal == Some(Decimal::Comma) && !self.given
    }

    pub fn parse(&mut self, cell: &str, integers: bool) -> Result<Number> {
        if cell.starts_with('(') {
            return parenthesised(cell, integers);
        }
        if self.decimal == Some(Decimal::Point)
            && let Ok(sample) = parse(cell, integers)
        {
            return Ok(sample);
        }
        if !cell.contains(|c: char| c == '.' || c == ',' || !c.is_ascii()) || !is_number(cell) {
            return Ok(parse(cell, integers)?);
        }
        let cell = &cell.replace(|c: char| c.is_whitespace() && !c.is_ascii(), "");
        self.decimal = self.decimal.or_else(|| shown_by(cell));
        let (mark, other) = match self.decimal {
            Some(Decimal::Comma) => (',', '.'),
            Some(Decimal::Point) | None => ('.', ','),
        };
        let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
        let plain = cell.replace(other, "").replace(mark, ".");
        if fraction.contains(other)
            || (whole.contains(other) && !is_grouped(whole, other))
            || (fraction.contains(mark) && !is_imaginary(cell))
        {
            advise!(
                "{} is not a number with '{}' as the decimal mark (`decimal`)",
                quote(cell),
                mark
            );
        }
        let point_in_doubt = self.decimal.is_none() && self.points_may_group;
        if (is_grouped(cell, other) && !self.given) || (is_grouped(cell, '.') && point_in_doubt) {
            advise!(
                "{} may be a fraction or have grouped digits; say which the decimal mark is with \
                 `decimal=point` or `decimal=comma`",
                quote(cell)
            );
        }
        Ok(parse(&plain, integers)?)
    }
}

/// `(1+2j)` or `(1,2)`. The programs that write these use points in every country.
fn parenthesised(cell: &str, integers: bool) -> Result<Number> {
    if let Some((re, im)) = as_pair(cell) {
        return pair(parse(re, integers)?, parse(im, integers)?, integers);
    }
    let sample = parse(cell, integers)?;
    if !is_imaginary(cell) {
        refuse!(
            "{} may be an accountant's negative number; write it with no brackets",
            quote(cell)
        );
    }
    Ok(sample)
}

/// The decimal mark that a number proves. `1,234` proves none.
fn shown_by(cell: &str) -> Option<Decimal> {
    match (cell.rfind('.'), cell.rfind(',')) {
        (Some(point), Some(comma)) if point > comma => Some(Decimal::Point),
        (Some(_), Some(_)) => Some(Decimal::Comma),
        (Some(_), None) if !is_grouped(cell, '.') => Some(Decimal::Point),
        (None, Some(_)) if !is_grouped(cell, ',') => Some(Decimal::Comma),
        _ => None,
    }
}

/// Whether this is a whole number in groups of three digits, such as `-12,345,678`.
fn is_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.trim_start_matches(['+', '-']).split(separator);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    text.contains(separator)
        && groups.next().is_some_and(|group| digits(group) && leads(group))
        && groups.all(|group| digits(group) && group.len() == 3)
}
