//! The options of a spec. A family declares its own, so parsing and printing know none by name.

use std::fmt;

use num_complex::Complex64;

use super::list::List;
use super::spec::{Spec, SpecError};
use crate::suggest::choose;
use crate::{limits, number};

/// No circuit within the limits has more factors than this, or more axes longer than 1.
const MOST_SIZES: usize = 32;

/// Something that a spec can set, after a comma.
#[derive(Clone, Copy)]
pub(super) struct SpecOption {
    pub(super) key: &'static str,
    pub(super) takes: Takes,
    /// What stops it from going with the rest of the spec, whether it was given or not.
    pub(super) problem: fn(&Spec) -> Option<String>,
}

/// What follows the key.
#[derive(Clone, Copy)]
pub(super) enum Takes {
    /// Nothing. There may be a word for the default as well, as `dit` is beside `dif`.
    Flag { opposite: Option<&'static str> },
    /// One of these words; the first is the default.
    Word(&'static [&'static str]),
    /// `+`, which is the default, or `-`.
    Sign,
    /// A whole number.
    Size,
    /// Whole numbers, such as `4x3`.
    Sizes,
    /// A complex number.
    Number,
    /// Numbers, such as `0/1/2.5`, or a file of them.
    List,
    /// A whole number from 2 on.
    Modulus,
}

/// What an option is set to, when that is not its default.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Value {
    Flag,
    Word(&'static str),
    Sizes(Vec<usize>),
    Number(Complex64),
    List(List),
    Modulus(u64),
}

impl SpecOption {
    /// One that goes with any spec.
    pub(super) const fn new(key: &'static str, takes: Takes) -> Self {
        Self { key, takes, problem: |_| None }
    }

    /// The keys that set it.
    pub(super) fn keys(&self) -> impl Iterator<Item = &'static str> {
        let opposite = if let Takes::Flag { opposite } = self.takes { opposite } else { None };
        [self.key].into_iter().chain(opposite)
    }

    /// The value that `key=text` gives it, or `None` for its default.
    pub(super) fn parse(&self, key: &str, text: &str) -> Result<Option<Value>, SpecError> {
        let word = |text: &str, words: &[&'static str]| {
            let choices: Vec<(&str, &'static str)> = words.iter().map(|&w| (w, w)).collect();
            let chosen = choose(key, text, &choices).map_err(SpecError::Invalid)?;
            Ok((chosen != words[0]).then_some(Value::Word(chosen)))
        };
        match self.takes {
            Takes::Flag { .. } if text.is_empty() => Ok((key == self.key).then_some(Value::Flag)),
            Takes::Flag { .. } => Err(SpecError::invalid(format!("'{key}' takes no value"))),
            Takes::Word(words) => word(text, words),
            Takes::Sign if matches!(text, "+1" | "-1") => word(&text[..1], &["+", "-"]),
            Takes::Sign => word(text, &["+", "-"]),
            Takes::Size => Ok(Some(Value::Sizes(vec![parse_size(text)?]))),
            Takes::Sizes => Ok(Some(Value::Sizes(parse_sizes(text)?))),
            Takes::Number => match number::parse_complex(text) {
                Ok(z) => Ok(Some(Value::Number(z))),
                Err(error) => Err(SpecError::invalid(format!("{key}: {error}"))),
            },
            Takes::List => match List::parse(text) {
                Ok(list) => Ok(Some(Value::List(list))),
                Err(why) => Err(SpecError::invalid(format!("{key}: {why}"))),
            },
            Takes::Modulus => match text.parse() {
                Ok(modulus @ 2..) => Ok(Some(Value::Modulus(modulus))),
                _ => Err(SpecError::invalid(format!(
                    "a modulus is a whole number from 2 to 2^64 - 1, not '{text}'"
                ))),
            },
        }
    }
}

impl fmt::Display for Value {
    /// As it follows its key.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag => Ok(()),
            Self::Word(word) => write!(f, "={word}"),
            Self::Sizes(sizes) => write!(f, "={}", joined(sizes)),
            Self::Number(z) => write!(f, "={}", number::exact(*z)),
            Self::List(list) => write!(f, "={list}"),
            Self::Modulus(modulus) => write!(f, "={modulus}"),
        }
    }
}

/// `4x8`.
pub(super) fn joined(sizes: &[usize]) -> String {
    sizes.iter().map(usize::to_string).collect::<Vec<String>>().join("x")
}

pub(super) fn parse_sizes(text: &str) -> Result<Vec<usize>, SpecError> {
    let sizes: Vec<usize> = text.split('x').map(parse_size).collect::<Result<_, _>>()?;
    match sizes.len() {
        ..=MOST_SIZES => Ok(sizes),
        count => {
            Err(SpecError::invalid(format!("{count} sizes are past the limit of {MOST_SIZES}")))
        }
    }
}

fn parse_size(text: &str) -> Result<usize, SpecError> {
    let text = text.trim();
    text.parse().map_err(|error: std::num::ParseIntError| match error.kind() {
        std::num::IntErrorKind::PosOverflow => {
            SpecError::invalid(format!("{text} is far past the limit of {} nodes", limits::NODES))
        }
        _ => {
            SpecError::invalid(format!("'{text}' is not a size; write a whole number, as in fft:8"))
        }
    })
}
