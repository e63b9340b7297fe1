//! Choosing the columns of a table that hold the samples, by their names and their contents.

use super::error::{Result, advise, quote};
use super::grid::{Grid, Pick};
use super::message::message;
use super::names::{choose, find_all, list};
use super::options::{Layout, Options};
use super::source::Notes;
use super::text::cells::{as_pair, is_imaginary, is_number};

const REAL: [&str; 5] = ["re", "real", "realteil", "reell", "inphase"];
const IMAGINARY: [&str; 6] = ["im", "imag", "imaginary", "imaginärteil", "imaginär", "quadrature"];
/// Words that name an index or a time wherever they stand in a name.
const AXIS: [&str; 11] = [
    "time",
    "timestamp",
    "index",
    "idx",
    "date",
    "datetime",
    "unnamed",
    "zeit",
    "datum",
    "temps",
    "tiempo",
];
/// Those that do so only at the start of a short name.
const SHORT_AXIS: [&str; 16] = [
    "t",
    "n",
    "k",
    "i",
    "j",
    "id",
    "no",
    "nr",
    "row",
    "bin",
    "step",
    "tick",
    "cycle",
    "sample",
    "freq",
    "frequency",
];
const TIME_UNITS: [&str; 5] = ["s", "ms", "sec", "second", "seconds"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Real,
    Imaginary,
    /// An index or a time.
    Axis,
    /// A flag that says whether the row counts.
    Valid,
    Other,
}

fn words_of(name: &str) -> Vec<&str> {
    name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

pub(super) fn role(name: &str) -> Role {
    let name = name.to_lowercase();
    let words = words_of(&name);
    let has = |known: &[&str]| words.iter().any(|word| known.contains(word));
    match words[..] {
        _ if has(&IMAGINARY) => Role::Imaginary,
        _ if has(&REAL) => Role::Real,
        _ if has(&AXIS) => Role::Axis,
        [word] if TIME_UNITS.contains(&word) => Role::Axis,
        [] => Role::Axis,
        [word] | [word, _] if SHORT_AXIS.contains(&word) => Role::Axis,
        _ => Role::Other,
    }
}

/// Whether a name says what its column means, and is no mere unit below the header.
pub(super) fn is_telling(name: &str) -> bool {
    let bare = name.trim_matches(|c: char| !c.is_alphabetic()).to_lowercase();
    !bare.is_empty() && !TIME_UNITS.contains(&bare.as_str()) && role(name) != Role::Other
}

/// Whether a name leaves no doubt that its column is an axis: `Time` does, and `Sample` does not.
fn is_surely_axis(name: &str) -> bool {
    let name = name.to_lowercase();
    words_of(&name).iter().all(|word| !SHORT_AXIS.contains(word))
}

/// The top of a table, to choose from.
pub(super) struct Columns<'a> {
    /// One for each column, or none.
    pub names: &'a [String],
    pub rows: Vec<&'a [String]>,
    pub width: usize,
    /// Whether those are all the rows.
    pub is_complete: bool,
}

impl Columns<'_> {
    /// The columns that `Options::valid` names. It means nothing to a table that has only samples.
    pub fn valid(&self, options: &Options) -> Result<Option<Vec<usize>>> {
        let Some(wanted) = &options.valid else { return Ok(None) };
        match find_all(wanted, &message!("`valid`"), self.width, self.names) {
            Err(_) if self.has_only_samples(options) => Ok(None),
            found => found.map(Some),
        }
    }

    fn has_only_samples(&self, options: &Options) -> bool {
        let pick = self.pick(&[], options, &mut Notes::default());
        pick.is_ok_and(|pick| pick.columns(self.width).count() == self.width)
    }

    /// The samples, which are in none of the `valid` columns.
    pub fn pick(&self, valid: &[usize], options: &Options, notes: &mut Notes) -> Result<Pick> {
        if let Some(wanted) = &options.column {
            return choose(wanted, self.width, self.names, options);
        }
        let others: Vec<usize> = (0..self.width).filter(|column| !valid.contains(column)).collect();
        let pick = match (self.names, &others[..]) {
            ([], _) if valid.is_empty() => self.by_position(options, notes)?,
            ([], &[one]) => Pick::One(one),
            ([], &[re, im]) => Pick::Pair(re, im),
            ([], _) => advise!("pick the samples beside `valid` with `column=2`, or 2,3"),
            _ => self.by_name(valid, options, notes)?,
        };
        let mut is_used = vec![false; self.width];
        pick.columns(self.width).for_each(|column| is_used[column] = true);
        for column in others.into_iter().filter(|&c| !is_used[c] && !self.is_empty(c)) {
            let name = self.names.get(column).filter(|name| !name.is_empty());
            let name = name.map_or(String::new(), |name| format!(" ({})", quote(name)));
            notes.push(message!("skipped column {}{}; `column` picks any other", column + 1, name));
        }
        Ok(pick)
    }

    /// Samples a second, if a column holds evenly spaced times and names their unit.
    pub fn rate(&self) -> Option<f64> {
        self.names.iter().enumerate().find_map(|(column, name)| {
            let second = match words_of(&name.to_lowercase())[..] {
                ["t" | "time" | "zeit", "s" | "sec" | "seconds"] | ["second" | "seconds"] => 1.0,
                ["t" | "time" | "zeit", "ms"] => 1e3,
                ["t" | "time" | "zeit", "us" | "µs"] => 1e6,
                ["t" | "time" | "zeit", "ns"] => 1e9,
                _ => return None,
            };
            let times = self.values(column).filter(|_| self.is_evenly_spaced(column))?;
            Some(second * (times.len() - 1) as f64 / (times.last()? - times[0]))
        })
    }

    fn by_position(&self, options: &Options, notes: &mut Notes) -> Result<Pick> {
        let labels = |c| self.rows.len() > 1 && (self.is_empty(c) || self.is_text(c));
        let first = (0..self.width).find(|&column| !labels(column)).unwrap_or(0);
        let pick = self.grid(first, options).pick(options, notes)?;
        if pick != Pick::One(first) && self.is_evenly_spaced(first) && options.layout.is_none() {
            notes.push(message!(
                "column {} rises evenly but was read as samples; if it is a time or an index, \
                 pass `column={}`",
                first + 1,
                first + 2
            ));
        }
        Ok(pick)
    }

    fn by_name(&self, valid: &[usize], options: &Options, notes: &mut Notes) -> Result<Pick> {
        let role = |column| if valid.contains(&column) { Role::Valid } else { self.role(column) };
        let roles: Vec<_> = (0..self.width).map(role).collect();
        let with = |role| (0..self.width).filter(|&c| roles[c] == role).collect::<Vec<_>>();
        let others: Vec<_> = with(Role::Other).into_iter().filter(|&c| !self.is_text(c)).collect();
        let first = roles.iter().position(|role| !matches!(role, Role::Axis | Role::Valid));
        let first = first.unwrap_or(0);
        let series = numbered(&self.names[first..]);
        match (&with(Role::Real)[..], &with(Role::Imaginary)[..], &others[..]) {
            (&[re], &[im], _) => return Ok(Pick::Pair(re, im)),
            (&[one], [], []) | ([], [], &[one]) => return Ok(Pick::One(one)),
            ([], &[one], []) if options.imag.is_some() => return Ok(Pick::One(one)),
            ([], [], []) => return self.least_like_axis(&with(Role::Axis)).map(Pick::One),
            _ if matches!(options.layout, Some(Layout::Vectors | Layout::Joined)) => {}
            _ if matches!(series, Some("" | "V" | "Var")) => {}
            _ if matches!(series, Some("a" | "x" | "y")) && self.width - first == options.len => {
                return Ok(Pick::Row { first, pad_to: 0 });
            }
            _ => advise!(
                "the columns are {}; pick one with `column=NAME`, or a real and an imaginary part \
                 with `column=NAME,NAME`{}",
                list(self.names),
                if others.len() == options.len {
                    message!(", or pass `rows=vectors`")
                } else {
                    message!("")
                }
            ),
        }
        self.grid(first, options).pick(options, notes)
    }

    /// In `Sample,Time` or a lone `n`, one name cannot be an axis after all.
    fn least_like_axis(&self, axes: &[usize]) -> Result<usize> {
        let may_be_samples = |&c: &usize| axes.len() == 1 || !is_surely_axis(&self.names[c]);
        let candidates = axes.iter().copied().filter(may_be_samples);
        match candidates.max_by_key(|&column| !self.is_evenly_spaced(column)) {
            Some(column) => Ok(column),
            None => advise!(
                "the columns are {}, which name no samples; pick one with `column=NAME`",
                list(self.names)
            ),
        }
    }

    fn role(&self, column: usize) -> Role {
        let letter = |name: &str| {
            let mut words = name.split(|c: char| !c.is_alphanumeric());
            words.next().unwrap_or_default().to_lowercase()
        };
        let has = |wanted: &str| self.names.iter().any(|name| letter(name) == wanted);
        match (letter(&self.names[column]).as_str(), role(&self.names[column])) {
            ("i", _) if has("q") => Role::Real,
            ("q", _) if has("i") => Role::Imaginary,
            // A current `I` or a temperature `T` goes up and down; an index or a time does not.
            (_, Role::Axis) if !self.rises(column) => Role::Other,
            (_, role) => role,
        }
    }

    fn grid(&self, first: usize, options: &Options) -> Grid {
        let complex = |cell: &String| is_imaginary(cell) || as_pair(cell).is_some();
        let mut full_rows = self.rows.iter().filter(|row| row.len() > first + 1);
        let real = !full_rows.any(|row| row[first..].iter().any(complex));
        let may_pair = real && !(options.integers && options.len == 2);
        let rows = self.is_complete.then_some(self.rows.len() as u64);
        Grid { columns: first..self.width, rows, may_pair }
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.get(column).map_or("", String::as_str))
    }

    fn values(&self, column: usize) -> Option<Vec<f64>> {
        self.cells(column).map(|cell| cell.replace(',', ".").parse().ok()).collect()
    }

    fn is_empty(&self, column: usize) -> bool {
        self.cells(column).all(str::is_empty)
    }

    pub fn is_text(&self, column: usize) -> bool {
        !self.is_empty(column) && self.cells(column).all(|cell| !is_number(cell))
    }

    /// An index may start again with each vector, so it falls only to its first value.
    fn rises(&self, column: usize) -> bool {
        self.values(column).is_none_or(|v| v.windows(2).all(|w| w[0] <= w[1] || w[1] == v[0]))
    }

    pub fn is_evenly_spaced(&self, column: usize) -> bool {
        let Some(values) = self.values(column).filter(|values| values.len() > 3) else {
            return false;
        };
        let step = values[1] - values[0];
        step > 0.0 && values.windows(2).all(|w| (w[1] - w[0] - step).abs() < 0.05 * step)
    }
}

/// The `a` of the names `a0`, `a1`, `a2`, …, which may also count from 1.
fn numbered(names: &[String]) -> Option<&str> {
    let stem = names.first()?.trim_end_matches(['0', '1']);
    let counts =
        |from: usize| names.iter().zip(from..).all(|(name, k)| *name == format!("{stem}{k}"));
    (counts(0) || counts(1)).then_some(stem)
}
