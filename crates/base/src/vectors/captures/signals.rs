//! Choosing among the signals of a waveform or a logic analyser: the data, the valid flags, the clock.

use std::collections::BTreeMap;

use crate::limits;
use crate::vectors::columns::{Role, role};
use crate::vectors::error::{Result, advise, quote, refuse};
use crate::vectors::grid::Pick;
use crate::vectors::message::message;
use crate::vectors::names::{bare, choose, find, find_all, list_of, outermost};
use crate::vectors::options::Options;
use crate::vectors::sheet::{Rows, Sheet};
use crate::vectors::source::Notes;

#[derive(Clone)]
pub(super) struct Signal {
    /// With its path and its bit range.
    pub name: String,
    /// `None` for a real number.
    pub bits: Option<u32>,
    /// The format's own number for it, or for each of its bits from the highest down.
    pub sources: Vec<usize>,
}

/// The signals that make up a row: first the data, then the valid flags.
pub(super) struct Selection {
    pub signals: Vec<Signal>,
    pick: Pick,
    /// How many of the signals are data.
    data: usize,
}

/// The two ends of the range in `data[15:0]` or `data[15..0]`.
fn range_in(name: &str) -> Option<(i32, i32)> {
    let range = name.strip_suffix(']')?.rsplit_once('[')?.1;
    let (left, right) = range.split_once(':').or(range.split_once(".."))?;
    left.parse().ok().zip(right.parse().ok())
}

/// The ends of a range that is written with its lower index first, as in `data[0..15]`.
pub(super) fn ascending_range_in(name: &str) -> Option<(i32, i32)> {
    range_in(name).filter(|(left, right)| left < right)
}

/// How many bits a name declares. One with no range has one.
pub(super) fn bits_in(name: &str) -> u32 {
    range_in(name).map_or(1, |(left, right)| left.abs_diff(right).saturating_add(1))
}

/// Makes one signal of `data[15]`, …, `data[0]`. It stands in for any bus of that name, whose radix
/// may be unknown, and for those of its bits that the user does not name.
///
/// A bus that is declared ascending, as `data[0..15]`, is kept instead. Either end of it may be the
/// most significant, which only its own value shows.
pub(super) fn join_buses(signals: Vec<Signal>, options: &Options) -> Vec<Signal> {
    let split = |signal: &Signal| {
        let (base, index) = signal.name.strip_suffix(']')?.rsplit_once('[')?;
        Some((base.to_owned(), index.parse::<i32>().ok()))
    };
    let mut buses: BTreeMap<String, BTreeMap<i32, usize>> = BTreeMap::new();
    for signal in signals.iter().filter(|signal| signal.bits == Some(1)) {
        if let Some((base, Some(index))) = split(signal) {
            buses.entry(base).or_default().insert(index, signal.sources[0]);
        }
    }
    let ends = |bus: &BTreeMap<i32, usize>| Some((*bus.keys().next_back()?, *bus.keys().next()?));
    let is_whole = |bus: &BTreeMap<i32, usize>| {
        bus.len() > 1
            && ends(bus).is_some_and(|(high, low)| high.abs_diff(low) as usize + 1 == bus.len())
    };
    buses.retain(|_, bus| is_whole(bus));

    let named = [&options.valid, &options.clock].map(|name| name.as_deref().unwrap_or_default());
    let named: Vec<&str> = named.iter().flat_map(|names| names.split(',')).collect();
    let is_named = |name: &str| named.iter().any(|end| end.ends_with(']') && name.ends_with(end));
    let is_joined =
        |signal: &Signal| split(signal).is_some_and(|(base, _)| buses.contains_key(&base));
    let ascends = |signal: &Signal| ascending_range_in(&signal.name).is_some();
    let mut kept = signals;
    kept.retain(|signal| !is_joined(signal) || ascends(signal) || is_named(&signal.name));
    for (base, _) in kept.iter().filter(|signal| ascends(signal)).filter_map(split) {
        buses.remove(&base);
    }
    for (base, bus) in &buses {
        let (high, low) = ends(bus).unwrap_or_default();
        let (name, sources) =
            (format!("{base}[{high}:{low}]"), bus.values().rev().copied().collect());
        kept.push(Signal { name, bits: Some(bus.len() as u32), sources });
    }
    kept
}

fn names(signals: &[Signal]) -> Vec<String> {
    signals.iter().map(|signal| signal.name.clone()).collect()
}

/// The outermost signals of one bit whose names contain one of these, but for such as `clk_en`.
fn flags(signals: &[Signal], words: &[&str]) -> Vec<usize> {
    outermost(&names(signals), &|at| {
        let name = bare(&signals[at].name).to_lowercase();
        let is_enable = name.ends_with("en") || name.ends_with("enable");
        signals[at].bits == Some(1) && !is_enable && words.iter().any(|word| name.contains(word))
    })
}

/// The signal that `Options::clock` names, or else the only one that is called a clock.
pub(super) fn clock<'a>(signals: &'a [Signal], options: &Options) -> Result<Option<&'a Signal>> {
    let names = names(signals);
    let at = match (&options.clock, &flags(signals, &["clk", "clock"])[..]) {
        (Some(wanted), _) => find(wanted, &message!("`clock`"), signals.len(), &names)?,
        (None, []) => return Ok(None),
        (None, &[only]) => only,
        (None, several) => {
            advise!("the clock may be {}; pass `clock=NAME`", list_of(&names, several))
        }
    };
    if signals[at].bits != Some(1) {
        refuse!("{} is no clock, which has one bit", quote(&names[at]));
    }
    Ok(Some(&signals[at]))
}

pub(super) fn select(
    signals: &[Signal],
    options: &Options,
    notes: &mut Notes,
) -> Result<Selection> {
    let names = names(signals);
    let pick = match &options.column {
        Some(wanted) => choose(wanted, signals.len(), &names, options)?,
        None => by_name(signals, &names)?,
    };
    let data: Vec<usize> = pick.columns(signals.len()).collect();
    if data.iter().any(|&at| signals[at].bits != signals[data[0]].bits) {
        refuse!("{} differ in width, so they are no parts of one sample", list_of(&names, &data));
    } else if signals[data[0]].bits.is_some_and(|bits| bits > limits::BUS_BITS) {
        refuse!("a word may have at most {} bits", limits::BUS_BITS);
    }
    let valid = match &options.valid {
        Some(wanted) => find_all(wanted, &message!("`valid`"), signals.len(), &names)?,
        None => Vec::new(),
    };
    let unasked = flags(signals, &["valid", "vld"]);
    notes.push(match (&valid[..], &unasked[..]) {
        ([], []) => message!("read {}", list_of(&names, &data)),
        ([], _) => message!(
            "read {} on every cycle; to keep only the valid ones, give `valid` {}{}",
            list_of(&names, &data),
            if unasked.len() > 1 { "one of " } else { "" },
            list_of(&names, &unasked)
        ),
        _ => message!("read {} where {} is 1", list_of(&names, &data), list_of(&names, &valid)),
    });
    let in_order = (0..data.len()).collect();
    Ok(Selection {
        signals: data.iter().chain(&valid).map(|&at| signals[at].clone()).collect(),
        pick: if pick.has_parts(data.len()) { Pick::Pairs(in_order) } else { Pick::Each(in_order) },
        data: data.len(),
    })
}

/// The only signal of several bits, or the only two that are called a real and an imaginary part.
fn by_name(signals: &[Signal], names: &[String]) -> Result<Pick> {
    let is_wide = |at: usize| signals[at].bits != Some(1);
    let with = |wanted| outermost(names, &|at| is_wide(at) && role(bare(&names[at])) == wanted);
    match (&with(Role::Real)[..], &with(Role::Imaginary)[..], &outermost(names, &is_wide)[..]) {
        (&[re], &[im], _) => Ok(Pick::Pair(re, im)),
        (_, _, &[only]) => Ok(Pick::One(only)),
        (_, _, []) => advise!("it has no signal of more than one bit; pick one with `column=NAME`"),
        (_, _, wide) => advise!(
            "the signals are {}; pick one with `column=NAME`, or a real and an imaginary part with \
             `column=NAME,NAME`",
            list_of(names, wide)
        ),
    }
}

impl Selection {
    /// The sheet of rows that have a cell for each of the signals.
    pub fn sheet(&self, rows: impl Rows + 'static) -> Sheet {
        let (bits, flags) = (self.signals[0].bits, self.data..self.signals.len());
        Sheet {
            valid: (!flags.is_empty()).then(|| flags.collect()),
            has_words: bits.is_some(),
            // A name with no range does not say that it has one bit.
            bits: bits.filter(|&bits| bits > 1),
            is_clocked: true,
            ..Sheet::new(rows, self.pick.clone())
        }
    }
}
