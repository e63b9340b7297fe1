//! `qI.F` and its options.

use std::fmt;
use std::str::FromStr;

use super::word::{Rounding, Word};
use crate::arith::error::ArithError;
use crate::arith::options::Options;
use crate::limits::WORD_BITS;
use crate::suggest::name_of;

/// Signed fixed point, such as `q1.15` or `q1.15,scale=half,guard=4`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fixed {
    pub(crate) integer_bits: u8,
    pub(crate) fraction_bits: u8,
    pub(crate) scaling: Scaling,
    pub(crate) rounding: Rounding,
    pub(crate) saturates: bool,
    pub(crate) twiddle_bits: u32,
    pub(crate) guard_bits: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scaling {
    /// Words widen, so that nothing can overflow.
    Grow,
    /// Words keep their width, and results are halved whenever their bound doubles.
    Half,
    /// Words keep their width and their point.
    None,
    /// Block floating point: words keep their width, and each vector gets an exponent.
    Block,
}

/// Block floating point tests the sign and the two bits below it.
const MIN_BLOCK_BITS: u32 = 3;
const SCALINGS: [(&str, Scaling); 4] = [
    ("grow", Scaling::Grow),
    ("half", Scaling::Half),
    ("none", Scaling::None),
    ("block", Scaling::Block),
];
const ROUNDINGS: [(&str, Rounding); 3] =
    [("even", Rounding::Even), ("up", Rounding::Up), ("trunc", Rounding::Truncate)];
const OVERFLOWS: [(&str, bool); 2] = [("saturate", true), ("wrap", false)];

impl Fixed {
    /// The word of an input.
    pub(crate) fn input(&self) -> Word {
        let width = self.integer_bits + self.fraction_bits;
        Word { width, lsb: -i16::from(self.fraction_bits), halvings: 0, saturates: true }
    }

    /// Whether a healthy chip can have a result that is too large for its word.
    pub(crate) fn may_overflow(&self) -> bool {
        self.scaling != Scaling::Grow
    }

    /// The `--arith` text with every option in it, even those at their defaults.
    pub(crate) fn spelt_out(&self) -> String {
        self.text(true)
    }

    fn text(&self, with_defaults: bool) -> String {
        let default_twiddle = u32::from(self.input().width) + 2;
        let options = [
            ("scale", name_of(self.scaling, &SCALINGS).to_string(), self.scaling == Scaling::Grow),
            ("round", name_of(self.rounding, &ROUNDINGS).into(), self.rounding == Rounding::Even),
            ("overflow", name_of(self.saturates, &OVERFLOWS).into(), self.saturates),
            ("twiddle", self.twiddle_bits.to_string(), self.twiddle_bits == default_twiddle),
            ("guard", self.guard_bits.to_string(), self.guard_bits == 0),
        ];
        let shown = options.iter().filter(|(.., is_default)| with_defaults || !is_default);
        let head = format!("q{}.{}", self.integer_bits, self.fraction_bits);
        shown.fold(head, |text, (key, value, _)| format!("{text},{key}={value}"))
    }
}

impl FromStr for Fixed {
    type Err = ArithError;

    fn from_str(text: &str) -> Result<Self, ArithError> {
        let invalid = |message: String| Err(ArithError::Invalid(message));
        let options = Options::parse(text, &["scale", "round", "overflow", "twiddle", "guard"])?;
        let bits = options.head.strip_prefix('q').and_then(|bits| bits.split_once('.'));
        let bits = bits.and_then(|(i, f)| i.parse::<u32>().ok().zip(f.parse::<u32>().ok()));
        let Some((integer_bits @ 1.., fraction_bits)) = bits else {
            return invalid(format!(
                "'{}' is not a format such as q1.15: integer bits, at least the sign, then a dot and fraction bits",
                options.head
            ));
        };
        let guard_bits: u32 = options.number("guard")?.unwrap_or(0);
        let width = integer_bits.saturating_add(fraction_bits);
        if width < 2 || width.saturating_add(guard_bits) > WORD_BITS {
            return invalid(format!(
                "a word, with its guard bits, has from 2 bits to the limit of {WORD_BITS}"
            ));
        }
        let twiddle_bits = options.number("twiddle")?.unwrap_or(width + 2);
        if !(2..=WORD_BITS + 2).contains(&twiddle_bits) {
            return invalid(format!("a twiddle has from 2 bits to the limit of {}", WORD_BITS + 2));
        }
        let scaling = options.choice("scale", &SCALINGS)?;
        if scaling == Scaling::Block && width < MIN_BLOCK_BITS {
            return invalid(format!("scale=block needs words of at least {MIN_BLOCK_BITS} bits"));
        }
        Ok(Self {
            integer_bits: integer_bits as u8,
            fraction_bits: fraction_bits as u8,
            scaling,
            rounding: options.choice("round", &ROUNDINGS)?,
            saturates: options.choice("overflow", &OVERFLOWS)?,
            twiddle_bits,
            guard_bits: guard_bits as u8,
        })
    }
}

impl fmt::Display for Fixed {
    /// Options at their defaults are left out.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(false))
    }
}
