//! What a rectangle of numbers means: a sample a row, or a vector a row.
//!
//! Tables, nested lists and arrays all ask here, so that the same numbers read the same way.

use std::ops::Range;

use num_complex::Complex64;

use super::element::Element;
use super::error::{Result, count, quote, refuse};
use super::options::{Layout, Options};
use super::source::{Notes, Samples, streamed};

/// The samples to take from each row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pick {
    One(usize),
    /// A real and an imaginary part.
    Pair(usize, usize),
    /// Every column from `first` on, then zeros until there are `pad_to` samples.
    Row {
        first: usize,
        pad_to: usize,
    },
}

impl Pick {
    pub const ALL: Self = Self::Row { first: 0, pad_to: 0 };

    /// Appends the samples of a row of `width` cells.
    pub fn take<T: Element>(
        self,
        width: usize,
        mut cell: impl FnMut(usize) -> Result<T>,
        out: &mut Vec<T>,
    ) -> Result<()> {
        match self {
            Self::One(column) => out.push(cell(column)?),
            Self::Pair(re, im) => out.push(pair(cell(re)?, cell(im)?)?),
            Self::Row { first, pad_to } => {
                let end = out.len() + pad_to;
                for column in first..width {
                    out.push(cell(column)?);
                }
                out.resize(out.len().max(end), T::default());
            }
        }
        Ok(())
    }

    /// Takes the samples from a stream of rows of `width` numbers.
    pub fn apply<T: Element>(self, mut numbers: Samples<T>, width: usize) -> Samples<T> {
        let per_row = match self {
            _ if self == Self::ALL || (width == 1 && self == Self::One(0)) => return numbers,
            Self::Row { first, pad_to } => pad_to.max(width - first),
            Self::One(_) | Self::Pair(..) => 1,
        };
        let total = numbers.total().map(|n| (n / width as u64).saturating_mul(per_row as u64));
        let mut rows = Vec::new();
        streamed(total, move |out| {
            numbers.fill(&mut rows, width * (4096 / width.max(per_row)).max(1))?;
            for row in rows.chunks_exact(width) {
                self.take(width, |column| Ok(row[column]), out)?;
            }
            Ok(!rows.is_empty())
        })
    }
}

/// The sample with these two parts.
pub(super) fn pair<T: Element>(re: T, im: T) -> Result<T> {
    if !re.is_real() || !im.is_real() {
        refuse!("a real or imaginary part is itself complex; pick one column with --column");
    }
    if im.to_integer() == Some(0) {
        return Ok(re);
    }
    Ok(T::from_complex(Complex64::new(re.to_complex().re, im.to_complex().re))?)
}

/// What is known of a rectangle whose columns have no names that help.
pub(super) struct Grid {
    /// The columns that hold numbers. Those before them are an index or labels.
    pub columns: Range<usize>,
    pub one_row: bool,
    /// Whether two columns could be a real and an imaginary part.
    pub may_pair: bool,
}

impl Grid {
    pub fn pick(&self, options: &Options, notes: &mut Notes) -> Result<Pick> {
        let (first, width, len) = (self.columns.start, self.columns.len(), options.len);
        if let Some(wanted) = &options.column {
            return choose(wanted, self.columns.end, &[]);
        }
        let whole_row = Pick::Row { first, pad_to: 0 };
        match (options.layout, width) {
            (Some(Layout::Joined), _) => Ok(whole_row),
            (None | Some(Layout::Samples), 1) => Ok(Pick::One(first)),
            (Some(Layout::Samples), 2) => Ok(Pick::Pair(first, first + 1)),
            (Some(Layout::Samples), _) => {
                refuse!("a row has {width} numbers; pick the samples with --column 1, or 1,2")
            }
            _ if self.one_row => Ok(whole_row),
            (None, 2) if self.may_pair => {
                if len == 2 {
                    notes.push("read each row as re, im; --rows vectors makes it a vector".into());
                }
                Ok(Pick::Pair(first, first + 1))
            }
            _ if width == len || Some(width) == options.last_axis => Ok(whole_row),
            _ if width < len && options.pad => {
                notes.push(format!("padded each row with zeros to a vector of {len}"));
                Ok(Pick::Row { first, pad_to: len })
            }
            _ => refuse!(
                "a row has {}, but the circuit takes {len}; pick a column with --column 1 (or 1,2 \
                 for re and im), {}or read row after row with --rows joined",
                count(width, "number"),
                if width < len { "fill each row with --pad, " } else { "" }
            ),
        }
    }
}

/// The column, or the two, that `--column` asks for by name or by number.
pub(super) fn choose(wanted: &str, width: usize, names: &[String]) -> Result<Pick> {
    let find = |wanted: &str| -> Result<usize> {
        let wanted = wanted.trim();
        let lower = wanted.to_lowercase();
        let without_unit = |name: &str| name.split(['(', '[']).next().map(|n| n.trim().to_owned());
        let tests: [&dyn Fn(&str) -> bool; 3] =
            [&|name| name == wanted, &|name| name.to_lowercase() == lower, &|name| {
                without_unit(name).is_some_and(|name| name.to_lowercase() == lower)
            }];
        for test in tests {
            match (0..names.len()).filter(|&c| test(&names[c])).collect::<Vec<_>>()[..] {
                [] => {}
                [column] => return Ok(column),
                _ => {
                    refuse!("several columns are called {}; give --column a number", quote(wanted))
                }
            }
        }
        match wanted.parse::<usize>() {
            Ok(number) if (1..=width).contains(&number) => Ok(number - 1),
            _ if names.is_empty() => refuse!(
                "there is no column {}; with no header, --column takes a number from 1 to {width}",
                quote(wanted)
            ),
            _ => refuse!("there is no column {}; --column takes {}", quote(wanted), list(names)),
        }
    };
    match (find(wanted), wanted.split_once(',')) {
        (Err(_), Some((re, im))) => Ok(Pick::Pair(find(re)?, find(im)?)),
        (column, _) => column.map(Pick::One),
    }
}

/// The first few names, quoted.
pub(super) fn list(names: &[String]) -> String {
    let shown: Vec<_> = names.iter().take(12).map(|name| quote(name)).collect();
    shown.join(", ") + if names.len() > shown.len() { ", …" } else { "" }
}
