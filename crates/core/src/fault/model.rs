//! Faults and their text: `s2.add5`, `s2.mul7:twiddle=3`, `s2.add5:re3=flip@4`.

use std::fmt;
use std::str::FromStr;

use super::part::StoredBit;
use super::upset::Upset;
use crate::circuit::{Constant, Row, Unit, UnitError};
use crate::number::Number;
use crate::suggest::{choose, did_you_mean, name_of};

/// One broken adder, multiplier or input port.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::fault::{Fault, Model};
///
/// let fault: Fault = "s2.add5".parse()?;
/// assert_eq!((fault.unit().to_string(), fault.model()), ("s2.add5".into(), &Model::Zero));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Fault {
    unit: Unit,
    model: Model,
    tick: Option<u64>,
}

/// What a broken unit puts out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Model {
    /// Zero: the unit is dead.
    Zero,
    /// This constant.
    Stuck(Number),
    /// The right value plus this.
    Offset(Number),
    /// The right value times this.
    Gain(Number),
    /// The product with this power of the multiplier's root.
    Twiddle(i32),
    /// The right value, but for one bit; bit 0 is the last.
    Bit(BitWord, u32, Bit),
    /// These values, one for each vector in turn: whatever fits no other model.
    Arbitrary(Vec<Number>),
    /// The sum of its operands, each times a weight. Further weights are for their conjugates.
    Linear(Vec<Constant>),
    /// What leaves its stage on this other row. That row gets what leaves on the unit's own.
    Swap(Row),
    /// The right value, but with its real or its imaginary part zero.
    DeadPart(BitWord),
    /// The right value, but for a wrong bit in a memory of a folded core.
    Stored(StoredBit),
    /// The right value, but for a bit that changes on one tick in a register or a memory word that
    /// holds it, or inside the unit.
    Upset(Upset),
}

/// Which word of a value a bit is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BitWord {
    /// The real part.
    Real,
    /// The imaginary part.
    Imaginary,
    /// The residue, modulo M; or a register inside a multiplier, which has no parts.
    Residue,
}

/// What happens to a bit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bit {
    /// It is stuck at 0.
    Low,
    /// It is stuck at 1.
    High,
    /// It is inverted.
    Flip,
}

const WORDS: [(&str, BitWord); 3] =
    [("re", BitWord::Real), ("im", BitWord::Imaginary), ("bit", BitWord::Residue)];
const MODELS: &str = "zero stuck offset gain twiddle arbitrary conj stride linear swap product formula \
                      unstrided unreset late skipped mirrored otherleg";
const BITS: [(&str, Bit); 3] = [("0", Bit::Low), ("1", Bit::High), ("flip", Bit::Flip)];

/// Why a fault cannot be had.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FaultError {
    /// The unit's name is misspelt.
    #[error(transparent)]
    Unit(#[from] UnitError),
    /// The model or the tick is misspelt.
    #[error("{0}")]
    Invalid(String),
    /// This circuit, in this arithmetic, cannot have the fault.
    #[error("{0}")]
    Unfit(String),
}

impl FaultError {
    pub(super) const NO_INTEGER_WORDS: &str = "a bit fault needs integer words";

    pub(super) const UPSET_NEEDS_CHIP: &str =
        "an upset in a register or a memory can only be simulated; here, break the unit before it";

    /// Whether a bit fault was put in floating point. A front end adds its own advice to that.
    #[doc(hidden)]
    pub fn needs_integer_words(&self) -> bool {
        matches!(self, Self::Unfit(why) if why.ends_with(Self::NO_INTEGER_WORDS))
    }
}

impl Fault {
    /// A permanent fault.
    pub fn new(unit: Unit, model: Model) -> Self {
        Self { unit, model, tick: None }
    }

    /// The same fault on one tick only. Ticks count from 1, so the first vector is in stage s on
    /// tick s, and the next one a tick later.
    pub fn on_tick(self, tick: u64) -> Self {
        Self { tick: Some(tick), ..self }
    }

    /// The broken unit.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// How it is broken.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The one tick on which it is wrong, unless it always is.
    pub fn tick(&self) -> Option<u64> {
        self.tick
    }

    /// The text after the unit and its colon: `zero`, `gain=-1`, `re3=flip@4`.
    pub fn behaviour(&self) -> String {
        let model = match &self.model {
            Model::Upset(upset) => upset.model().to_string(),
            model => model.to_string(),
        };
        self.tick.map_or(model.clone(), |tick| format!("{model}@{tick}"))
    }

    /// The text before the colon: its unit, or for an upset its register or word.
    pub(crate) fn name(&self) -> String {
        match &self.model {
            Model::Upset(upset) => upset.name(),
            _ => self.unit.to_string(),
        }
    }
}

impl FromStr for Fault {
    type Err = FaultError;

    fn from_str(text: &str) -> Result<Self, FaultError> {
        let (unit, model, tick) = split(text)?;
        let unit = match number_after("a", &unit.trim().to_lowercase()) {
            Some(k) => Unit::input(k),
            None => unit.parse()?,
        };
        Ok(Self { unit, model: parse_model(&model).map_err(FaultError::Invalid)?, tick })
    }
}

/// The name, the model in lower case, and the tick.
pub(super) fn split(text: &str) -> Result<(&str, String, Option<u64>), FaultError> {
    let (rest, tick) = text.split_once('@').map_or((text, None), |(rest, tick)| (rest, Some(tick)));
    let (name, model) = rest.split_once(':').unwrap_or((rest, "zero"));
    let tick = tick.map(|tick| {
        let invalid = |_| FaultError::Invalid(format!("'@{tick}' is not a tick such as @4"));
        tick.trim().parse().map_err(invalid)
    });
    Ok((name, model.to_lowercase(), tick.transpose()?))
}

/// 5, of `rom5`.
pub(super) fn number_after(prefix: &str, text: &str) -> Option<u32> {
    text.strip_prefix(prefix)?.parse().ok()
}

pub(super) fn parse_model(text: &str) -> Result<Model, String> {
    let (key, value) = text.split_once('=').unwrap_or((text, ""));
    let (key, value) = (key.trim(), value.trim());
    let number = |text: &str| match text {
        "" => Err(format!("{key} needs a value, as in {key}=2")),
        _ => text.parse::<Number>().map_err(|error| format!("{key}: {error}")),
    };
    let bit =
        WORDS.iter().find_map(|&(name, word)| Some((word, key.strip_prefix(name)?.parse().ok()?)));
    match (key, bit) {
        ("zero", _) if value.is_empty() => Ok(Model::Zero),
        ("zero", _) => Err("zero takes no value".into()),
        ("re", _) if value == "0" => Ok(Model::DeadPart(BitWord::Real)),
        ("im", _) if value == "0" => Ok(Model::DeadPart(BitWord::Imaginary)),
        ("stuck", _) => number(value).map(Model::Stuck),
        ("offset", _) => number(value).map(Model::Offset),
        ("gain", _) => number(value).map(Model::Gain),
        ("arbitrary", _) => {
            value.split('/').map(number).collect::<Result<_, _>>().map(Model::Arbitrary)
        }
        ("linear", _) if value.is_empty() => Err("linear needs weights, as in linear=1/-1".into()),
        ("linear", _) => {
            let weight = |text: &str| text.parse().map_err(|error| format!("linear: {error}"));
            value.split('/').map(weight).collect::<Result<_, _>>().map(Model::Linear)
        }
        ("swap", _) => value
            .parse()
            .map(|row| Model::Swap(Row(row)))
            .map_err(|_| format!("swap needs the other row, as in swap=5, not '{value}'")),
        ("twiddle", _) => value
            .parse()
            .map(Model::Twiddle)
            .map_err(|_| format!("twiddle needs a whole power, as in twiddle=3, not '{value}'")),
        (_, Some((word, index))) => Ok(Model::Bit(word, index, choose(key, value, &BITS)?)),
        _ => Err(format!(
            "'{key}' is not a fault model (zero, stuck=, offset=, gain=, twiddle=, re3=, im3=, bit3=, conj, stride=, linear=, swap=){}",
            did_you_mean(key, MODELS.split(' '))
        )),
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zero => f.write_str("zero"),
            Self::Stuck(value) => write!(f, "stuck={value}"),
            Self::Offset(value) => write!(f, "offset={value}"),
            Self::Gain(value) => write!(f, "gain={value}"),
            Self::Twiddle(power) => write!(f, "twiddle={power}"),
            Self::Bit(word, index, bit) => {
                write!(f, "{}{index}={}", name_of(*word, &WORDS), name_of(*bit, &BITS))
            }
            Self::Arbitrary(values) => write!(f, "arbitrary={}", joined(values)),
            Self::Linear(weights) => write!(f, "linear={}", joined(weights)),
            Self::Swap(row) => write!(f, "swap={row}"),
            Self::DeadPart(word) => write!(f, "{}=0", name_of(*word, &WORDS)),
            Self::Stored(stored) => stored.fmt(f),
            Self::Upset(upset) => upset.fmt(f),
        }
    }
}

fn joined(items: &[impl ToString]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<String>>().join("/")
}

impl fmt::Display for Fault {
    /// A dead unit is just its name.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.model, self.tick) {
            (Model::Zero, None) => write!(f, "{}", self.unit),
            (Model::Zero, Some(tick)) => write!(f, "{}@{tick}", self.unit),
            _ => write!(f, "{}:{}", self.name(), self.behaviour()),
        }
    }
}
