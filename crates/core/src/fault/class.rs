//! Classes of fault, and the list of each that a circuit can have.

use std::fmt;
use std::slice::from_ref;
use std::str::FromStr;

use rand::RngExt;

use super::cause::Cause;
use super::formula::Formula;
use super::injection::{Injection, twiddle_of, words_of};
use super::model::{Bit, Fault, FaultError, Model};
use super::pattern::Pattern;
use super::target::{LeftOut, Target};
use crate::arith::{Datapath, Kind, Sample};
use crate::circuit::UnitKind;
use crate::number::Number;
use crate::program::binding::PartKind;
use crate::program::{Net, Program};
use crate::random;
use crate::suggest::did_you_mean;

const MIXED: &str = "zero+stuck+offset+gain+bit+arbitrary";
/// An arbitrary fault has values for this many vectors: as many as a diagnosis asks for.
const ARBITRARY_VALUES: usize = 64;

/// A kind of fault to try on every unit that can have it: what `campaign --model` takes.
///
/// - `zero`, `stuck`, `offset` or `gain`, or any one model in full such as `offset=0.1@4`, on
///   each adder;
/// - `twiddle`: each wrong power on each multiplier; `bit`: each bit of each adder, stuck at 0,
///   stuck at 1 and inverted;
/// - `arbitrary`: values that fit no model, on each adder;
/// - several joined by `+`, such as `zero+twiddle`, or `mixed` for all that adders can have. Each
///   unit then has one fault of each model, so that the models are equally likely.
///
/// `mul:` in front moves it to the multipliers, and `all:` to both.
///
/// Or it is a [`Cause`], in which `*` stands for each stage, table entry or port in turn:
/// `s*.mul:conj`, `rom*:conj`, `a*:gain=2`. `swap` crosses each wire with another.
///
/// In a [folded](crate::fold) core the units are the physical ones. There, `delay:bit`, `bank:bit`
/// and `rom:bit` are each bit of each word of the delay lines, of the banks, and of the ROMs.
#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    text: String,
    on: Option<UnitKind>,
    models: Models,
    tick: Option<u64>,
}

#[derive(Debug, Clone, PartialEq)]
enum Models {
    One(Model),
    Stuck,
    Offset,
    Twiddles,
    Bits,
    Arbitrary,
    Mixed(Vec<Class>),
    Causes(Pattern),
    StoredBits(PartKind),
}

impl Class {
    /// The kind of part in whose memory its faults are, if they are in one.
    pub(crate) fn memory(&self) -> Option<PartKind> {
        if let Models::StoredBits(kind) = self.models { Some(kind) } else { None }
    }

    /// The causes to try, if it is a class of causes and not of single faults.
    pub(crate) fn causes<V: Sample>(
        &self,
        program: &Program,
        datapath: &dyn Datapath<V>,
        left_out: &mut LeftOut,
    ) -> Result<Vec<Cause>, FaultError> {
        match &self.models {
            Models::Causes(pattern) => pattern.causes(program, datapath, left_out),
            _ => Ok(Vec::new()),
        }
    }

    /// Counts a unit in `left_out` if a model of the class omits it only because of its tick.
    pub(crate) fn count_if_left_out<V: Sample>(
        &self,
        target: Target,
        program: &Program,
        datapath: &dyn Datapath<V>,
        left_out: &mut LeftOut,
    ) {
        let Some(first) = target.net(None, program) else { return };
        let parts = if let Models::Mixed(parts) = &self.models { parts } else { from_ref(self) };
        let omits = |part: &&Self| {
            target.net(part.tick, program).is_none()
                && part.count_models(first, program, datapath) > 0
        };
        if let Some(tick) = parts.iter().find(omits).and_then(|part| part.tick) {
            left_out.add(tick, program.timing().tick(0, first));
        }
    }

    /// How many faults of the class a unit can have.
    pub(super) fn count<V: Sample>(
        &self,
        target: Target,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> u64 {
        if let Models::Mixed(parts) = &self.models {
            return parts.iter().filter(|part| part.count(target, program, datapath) > 0).count()
                as u64;
        }
        target.net(self.tick, program).map_or(0, |net| self.count_models(net, program, datapath))
    }

    /// One of those faults, for an `index` below [`count`](Self::count).
    pub(super) fn nth<V: Sample>(
        &self,
        index: u64,
        target: Target,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Option<Fault> {
        let net = target.net(self.tick, program)?;
        if let Models::Mixed(parts) = &self.models {
            let counted = parts.iter().map(|part| (part, part.count(target, program, datapath)));
            let (part, count) = counted.filter(|&(_, count)| count > 0).nth(index as usize)?;
            return part.nth(stream_of(net).random_range(0..count), target, program, datapath);
        }
        let fault = Fault::new(program.unit(net)?, self.nth_model(index, net, program, datapath)?);
        Some(self.tick.into_iter().fold(fault, Fault::on_tick))
    }

    /// How many models of an unmixed class a net can have, whatever the tick.
    fn count_models<V: Sample>(
        &self,
        net: Net,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> u64 {
        let kind = program.instruction(net).kind();
        if kind.is_none() || self.on.is_some_and(|on| kind != Some(on)) {
            return 0;
        }
        match self.models {
            Models::Mixed(_) | Models::Causes(_) | Models::StoredBits(_) => 0,
            Models::Twiddles => {
                twiddle_of(program, net).map_or(0, |(_, order, _)| u64::from(order) - 1)
            }
            Models::Bits => bit_count(datapath.width(net), datapath),
            Models::One(Model::Zero | Model::Gain(_))
            | Models::Stuck
            | Models::Offset
            | Models::Arbitrary => 1,
            Models::One(ref model) => program.unit(net).map_or(0, |unit| {
                Injection::fit(&[Fault::new(unit, model.clone())], program, datapath).is_ok().into()
            }),
        }
    }

    fn nth_model<V: Sample>(
        &self,
        index: u64,
        net: Net,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Option<Model> {
        // A quarter of the inputs' range; a whole number where there are no fractions.
        let notable = match datapath.kind() {
            Kind::Modular(_) => Number::Integer(1),
            Kind::Fixed(path) => {
                let (word, range) = (path.words[net as usize], path.format.input().limit());
                // A check's word may have a smaller range than the inputs.
                let range = if program.is_check(net) {
                    range.min(word.limit() * word.scale())
                } else {
                    range
                };
                Number::from(num_complex::Complex64::from(range / 4.0))
            }
            Kind::Double | Kind::Single => Number::Complex(0.25.into()),
        };
        let mut random = stream_of(net);
        Some(match &self.models {
            Models::Arbitrary => {
                let mut value = || match datapath.kind() {
                    Kind::Modular(path) => {
                        Number::Integer(random.random_range(0..path.modulus.0).into())
                    }
                    _ => {
                        let [re, im] = [(); 2].map(|()| random.random_range(-2.0..2.0));
                        Number::from(notable.to_complex() * num_complex::Complex64::new(re, im))
                    }
                };
                match self.tick.and_then(|tick| program.timing().vector(tick, net)) {
                    // The list would end before the one vector that is struck.
                    Some(vector) if vector >= ARBITRARY_VALUES as u64 => Model::Stuck(value()),
                    _ => Model::Arbitrary((0..ARBITRARY_VALUES).map(|_| value()).collect()),
                }
            }
            Models::Mixed(_) | Models::Causes(_) | Models::StoredBits(_) => return None,
            Models::One(model) => model.clone(),
            Models::Stuck => Model::Stuck(notable),
            Models::Offset => Model::Offset(notable),
            Models::Twiddles => {
                let (_, order, power) = twiddle_of(program, net)?;
                Model::Twiddle((i64::from(power) + 1 + index as i64).rem_euclid(order.into()) as i32)
            }
            Models::Bits => nth_bit(index, datapath.width(net)?, datapath)?,
        })
    }
}

fn stream_of(net: Net) -> random::Random {
    random::stream(net.into(), 1 << 58)
}

/// The faults of single bits that a value has, if its words are this wide.
pub(super) fn bit_count<V: Sample>(width: Option<u32>, datapath: &dyn Datapath<V>) -> u64 {
    3 * words_of(datapath).len() as u64 * u64::from(width.unwrap_or(0))
}

pub(super) fn nth_bit<V: Sample>(
    index: u64,
    width: u32,
    datapath: &dyn Datapath<V>,
) -> Option<Model> {
    let (bit, how) = ((index / 3) as u32, [Bit::Low, Bit::High, Bit::Flip][(index % 3) as usize]);
    Some(Model::Bit(*words_of(datapath).get((bit / width) as usize)?, bit % width, how))
}

impl Default for Class {
    /// Dead adders.
    fn default() -> Self {
        Self {
            text: "zero".into(),
            on: Some(UnitKind::Adder),
            models: Models::One(Model::Zero),
            tick: None,
        }
    }
}

impl FromStr for Class {
    type Err = FaultError;

    fn from_str(text: &str) -> Result<Self, FaultError> {
        let text = text.trim().to_lowercase();
        let spelt_out = text.replace("mixed", MIXED);
        let parts = parts(&spelt_out);
        if parts.len() > 1 {
            let parts: Vec<Self> = parts.into_iter().map(str::parse).collect::<Result<_, _>>()?;
            if let Some(part) = parts
                .iter()
                .find(|part| matches!(part.models, Models::Causes(_) | Models::StoredBits(_)))
            {
                return Err(FaultError::Invalid(format!(
                    "'{part}' is a shared cause, which + cannot mix; give it a row of its own with a comma"
                )));
            }
            return Ok(Self { text, on: None, models: Models::Mixed(parts), tick: None });
        }
        for (name, kind) in [
            ("delay:bit", PartKind::Delay),
            ("bank:bit", PartKind::Bank),
            ("rom:bit", PartKind::Rotator),
        ] {
            if text == name {
                return Ok(Self { text, on: None, models: Models::StoredBits(kind), tick: None });
            }
        }
        if let Some(pattern) = Pattern::parse(&text)? {
            return Ok(Self { text, on: None, models: Models::Causes(pattern), tick: None });
        }
        let (place, behaviour) = text.split_once(':').unwrap_or(("", &text));
        let on = match place {
            "" if behaviour.starts_with("twiddle") => Some(UnitKind::Multiplier),
            "" | "add" => Some(UnitKind::Adder),
            "mul" => Some(UnitKind::Multiplier),
            "all" => None,
            _ => {
                let near = match place {
                    "delay" | "bank" => format!("; a {place} word takes only {place}:bit"),
                    _ => did_you_mean(place, ["add", "mul", "all"]),
                };
                return Err(FaultError::Invalid(format!(
                    "'{place}:' is not add:, mul: or all:{near}"
                )));
            }
        };
        // Read the model and the tick as those of a fault, on any unit.
        let (name, tick) = behaviour.split_at(behaviour.find('@').unwrap_or(behaviour.len()));
        let example = |model: &str| format!("s1.add0:{model}{tick}").parse::<Fault>();
        let models = match name {
            "stuck" => Models::Stuck,
            "offset" => Models::Offset,
            "gain" => Models::One(Model::Gain(Number::Integer(-1))),
            "twiddle" => Models::Twiddles,
            "bit" => Models::Bits,
            "arbitrary" => Models::Arbitrary,
            _ => Models::One(example(name)?.model().clone()),
        };
        Ok(Self { tick: example("zero")?.tick(), text, on, models })
    }
}

/// Splits at each `+` that comes before a word, and so not at that of `stuck=1+i` or `ac+bd`.
fn parts(text: &str) -> Vec<&str> {
    let starts_word = |rest: &str| {
        let word = &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()];
        word.len() > 1 && !Formula::names(true).contains(&word)
    };
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, _) in
        text.match_indices('+').filter(|&(at, _)| starts_word(text[at + 1..].trim_start()))
    {
        parts.push(&text[start..at]);
        start = at + 1;
    }
    parts.push(&text[start..]);
    parts
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
