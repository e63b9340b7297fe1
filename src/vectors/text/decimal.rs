//! Reading a cell whose decimal mark may be a comma, and whose digits may be grouped.

use super::cells::{as_pair, is_number};
use crate::vectors::element::Element;
use crate::vectors::error::{Result, quote, refuse};
use crate::vectors::grid::pair;
use crate::vectors::options::Decimal;

/// The decimal mark of a file, which its first telling cell settles for all the others.
pub(super) struct Marks {
    decimal: Option<Decimal>,
    /// Whether the user said so. Only then may `1.234` be a thousand and more.
    given: bool,
}

impl Marks {
    /// Files with semicolons come from places where `1,234` is a fraction.
    pub fn new<'a>(
        given: Option<Decimal>,
        semicolons: bool,
        cells: impl Iterator<Item = &'a str> + Clone,
    ) -> Self {
        let mut numbers = cells.filter(|cell| is_number(cell) && as_pair(cell).is_none());
        let shown = numbers.clone().find_map(shown_by);
        let custom = (semicolons && numbers.any(|c| c.contains(','))).then_some(Decimal::Comma);
        Self { decimal: given.or(shown).or(custom), given: given.is_some() }
    }

    pub fn found_comma(&self) -> bool {
        self.decimal == Some(Decimal::Comma) && !self.given
    }

    pub fn parse<T: Element>(&mut self, cell: &str) -> Result<T> {
        if self.decimal == Some(Decimal::Point)
            && let Ok(sample) = T::parse(cell)
        {
            return Ok(sample);
        }
        if let Some((re, im)) = as_pair(cell) {
            return pair(T::parse(re)?, T::parse(im)?);
        }
        if cell.bytes().all(|byte| byte.is_ascii_digit()) || !is_number(cell) {
            return Ok(T::parse(cell)?);
        }
        let cell = &cell.replace(|c: char| c.is_whitespace() && !c.is_ascii(), "");
        self.decimal = self.decimal.or_else(|| shown_by(cell));
        let (mark, other) = match self.decimal {
            Some(Decimal::Comma) => (',', '.'),
            Some(Decimal::Point) | None => ('.', ','),
        };
        if cell.contains(other) && !is_grouped(cell.split(mark).next().unwrap_or(cell), other) {
            refuse!(
                "{} is not a number with '{mark}' as its decimal mark (--decimal)",
                quote(cell)
            );
        }
        if cell.contains(other) && !cell.contains(mark) && !self.given {
            refuse!(
                "{} may be a fraction or have grouped digits; pass --decimal comma or --decimal point",
                quote(cell)
            );
        }
        if cell.rsplit_once(mark).is_some_and(|(_, fraction)| fraction.contains(other)) {
            refuse!("{} is not a number", quote(cell));
        }
        Ok(T::parse(&cell.replace(other, "").replace(mark, "."))?)
    }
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
