//! What a rectangle of numbers means: a sample a row, or a vector a row.
//!
//! Tables, nested lists and arrays all ask here, so that the same numbers read the same way.

use std::ops::Range;

use super::error::{Result, advise, count};
use super::message::message;
use super::names::choose;
use super::options::{Channel, Layout, Options};
use super::source::Notes;

/// The samples to take from each row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Pick {
    One(usize),
    /// A real and an imaginary part.
    Pair(usize, usize),
    /// Several samples side by side: a real and an imaginary part for each.
    Pairs(Vec<usize>),
    /// Several samples side by side, each in one cell.
    Each(Vec<usize>),
    /// The whole row is one sample: a number, or its two parts.
    Sample,
    /// Real and imaginary parts take turns, whatever the rows are.
    Turns,
    /// Every column from `first` on, then zeros until there are `pad_to` samples.
    Row {
        first: usize,
        pad_to: usize,
    },
}

impl Pick {
    pub const ALL: Self = Self::Row { first: 0, pad_to: 0 };

    /// For a memory, whose words are a sample each unless the user says that parts take turns.
    pub fn of_memory(options: &Options) -> Self {
        let take_turns = options.layout == Some(Layout::Joined) && !options.integers;
        if take_turns { Self::Turns } else { Self::ALL }
    }

    /// What `Options::channel` picks from a row that has a column for each channel.
    pub fn of_channels(channels: usize, options: &Options) -> Result<Self> {
        let has = count(channels, "channel");
        Ok(match options.channel {
            None if channels == 1 => Self::One(0),
            None => advise!("it has {}; choose with `channel=left`, right, iq or a number", has),
            Some(Channel::Iq) if channels == 2 => Self::Pair(0, 1),
            Some(Channel::Iq) => advise!("it has {}, but `channel=iq` needs 2", has),
            Some(Channel::Number(n)) if (1..=channels).contains(&n.into()) => {
                Self::One(n as usize - 1)
            }
            Some(Channel::Number(n)) => advise!("it has {}, so `channel` cannot be {}", has, n),
        })
    }

    /// The columns that it takes from a row of `width` cells, in order.
    pub fn columns(&self, width: usize) -> impl Iterator<Item = usize> {
        let (run, second, list): (_, _, &[usize]) = match self {
            Self::One(column) => (*column..column + 1, None, &[]),
            Self::Pair(re, im) => (*re..re + 1, Some(*im), &[]),
            Self::Pairs(list) | Self::Each(list) => (0..0, None, list),
            Self::Sample | Self::Turns => (0..width, None, &[]),
            Self::Row { first, .. } => (*first..width, None, &[]),
        };
        run.chain(second).chain(list.iter().copied())
    }

    /// Whether those columns are real and imaginary parts.
    pub fn has_parts(&self, width: usize) -> bool {
        match self {
            Self::Pair(..) | Self::Pairs(_) | Self::Turns => true,
            Self::Sample => width == 2,
            Self::One(_) | Self::Each(_) | Self::Row { .. } => false,
        }
    }

    /// How many samples it makes of so many rows of `width` numbers.
    pub fn samples(&self, rows: u64, width: usize) -> u64 {
        let each = match self {
            Self::Row { first, pad_to } => (width - first).max(*pad_to),
            _ => self.columns(width).count() >> usize::from(self.has_parts(width)),
        };
        rows.saturating_mul(each as u64)
    }
}

/// What is known of a rectangle whose columns have no names that help.
pub(super) struct Grid {
    /// The columns that hold numbers. Those before them are an index or labels.
    pub columns: Range<usize>,
    /// How many rows there are, where that is known.
    pub rows: Option<u64>,
    /// Whether two columns could be a real and an imaginary part.
    pub may_pair: bool,
}

impl Grid {
    pub fn pick(&self, options: &Options, notes: &mut Notes) -> Result<Pick> {
        let (first, width, len) = (self.columns.start, self.columns.len(), options.len);
        if let Some(wanted) = &options.column {
            return choose(wanted, self.columns.end, &[], options);
        }
        let whole_row = Pick::Row { first, pad_to: 0 };
        let may_pair = self.may_pair && options.imag.is_none();
        match (options.layout, width) {
            (Some(Layout::Joined), _) => Ok(whole_row),
            (None | Some(Layout::Samples), 1) => Ok(Pick::One(first)),
            (Some(Layout::Samples), 2) => Ok(Pick::Pair(first, first + 1)),
            (Some(Layout::Samples), _) => {
                advise!("a row has {} numbers; pick the samples with `column=1`, or 1,2", width)
            }
            _ if self.rows == Some(1) => Ok(whole_row),
            (None, 2) if may_pair && !self.must_be_matrices(options) => {
                if len == 2 {
                    notes.push(message!(
                        "read each row as re, im; `rows=vectors` makes it a vector"
                    ));
                } else if options.last_axis == Some(2) {
                    notes.push(message!(
                        "read each row as re, im; for a real matrix, `rows=joined`"
                    ));
                }
                Ok(Pick::Pair(first, first + 1))
            }
            _ if width == len || Some(width) == options.last_axis => Ok(whole_row),
            _ if width < len && options.pad => {
                notes.push(format!("padded each row with zeros to a vector of {len}"));
                Ok(Pick::Row { first, pad_to: len })
            }
            _ => advise!(
                "a row has {}, but the circuit takes {}; pick a column with `column=1` (or 1,2 \
                 for re and im), {}or read row after row with `rows=joined`",
                count(width, "number"),
                len,
                if width < len { message!("fill each row with `pad`, ") } else { message!("") }
            ),
        }
    }

    /// Whether two columns make whole vectors only as the matrices that the circuit takes.
    fn must_be_matrices(&self, options: &Options) -> bool {
        let len = options.len as u64;
        let only_so = |rows: u64| !rows.is_multiple_of(len) && rows.is_multiple_of(len / 2);
        options.last_axis == Some(2) && self.rows.is_some_and(only_so)
    }
}
