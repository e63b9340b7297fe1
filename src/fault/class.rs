//! Classes of fault, and the list of each that a circuit can have.

use std::fmt;
use std::str::FromStr;

use super::injection::{Injection, twiddle_of, words_of};
use super::model::{Bit, Fault, FaultError, Model};
use crate::arith::{Datapath, Kind, Sample};
use crate::circuit::UnitKind;
use crate::number::Number;
use crate::program::{Net, Program};
use crate::suggest::did_you_mean;

/// A kind of fault to try on every unit that can have it: what `campaign --model` takes.
///
/// - `zero`, `stuck`, `offset` or `gain`, or any one model in full such as `offset=0.1@4`, on
///   each adder;
/// - `twiddle`: each wrong power on each multiplier; `bit`: each bit of each adder, stuck at 0,
///   stuck at 1 and inverted.
///
/// `mul:` in front moves it to the multipliers, and `all:` to both.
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
}

impl Class {
    /// Whether its faults strike on one tick only.
    pub(crate) fn is_timed(&self) -> bool {
        self.tick.is_some()
    }

    /// How many faults of the class a unit can have.
    pub(crate) fn count<V: Sample>(
        &self,
        net: Net,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> u64 {
        let kind = program.instruction(net).kind();
        let too_early = self.tick.is_some_and(|tick| tick < program.place(net).stage.0.into());
        if kind.is_none() || self.on.is_some_and(|on| kind != Some(on)) || too_early {
            return 0;
        }
        match self.models {
            Models::Twiddles => {
                twiddle_of(program, net).map_or(0, |(_, order, _)| u64::from(order) - 1)
            }
            Models::Bits => {
                3 * words_of(datapath).len() as u64 * u64::from(datapath.width(net).unwrap_or(0))
            }
            Models::One(Model::Zero | Model::Gain(_)) | Models::Stuck | Models::Offset => 1,
            Models::One(_) => self
                .nth(0, net, program, datapath)
                .map_or(0, |fault| Injection::fit(&[fault], program, datapath).is_ok().into()),
        }
    }

    /// One of those faults, for an `index` below [`count`](Self::count).
    pub(crate) fn nth<V: Sample>(
        &self,
        index: u64,
        net: Net,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Option<Fault> {
        // A quarter of the inputs' range; a whole number where there are no fractions.
        let notable = match Kind::of(datapath) {
            Kind::Modular(_) => Number::Integer(1),
            Kind::Fixed(path) => {
                Number::from(num_complex::Complex64::from(path.format.input().limit() / 4.0))
            }
            Kind::Double | Kind::Single => Number::Complex(0.25.into()),
        };
        let model = match &self.models {
            Models::One(model) => model.clone(),
            Models::Stuck => Model::Stuck(notable),
            Models::Offset => Model::Offset(notable),
            Models::Twiddles => {
                let (_, order, power) = twiddle_of(program, net)?;
                Model::Twiddle((i64::from(power) + 1 + index as i64).rem_euclid(order.into()) as i32)
            }
            Models::Bits => {
                let (width, bit) = (u64::from(datapath.width(net)?), index / 3);
                let how = [Bit::Low, Bit::High, Bit::Flip][(index % 3) as usize];
                Model::Bit(
                    *words_of(datapath).get((bit / width) as usize)?,
                    (bit % width) as u32,
                    how,
                )
            }
        };
        let fault = Fault::new(program.unit(net)?, model);
        Some(self.tick.into_iter().fold(fault, Fault::on_tick))
    }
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
        let (place, behaviour) = text.split_once(':').unwrap_or(("", &text));
        let on = match place {
            "" if behaviour.starts_with("twiddle") => Some(UnitKind::Multiplier),
            "" | "add" => Some(UnitKind::Adder),
            "mul" => Some(UnitKind::Multiplier),
            "all" => None,
            _ => {
                let near = did_you_mean(place, ["add", "mul", "all"]);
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
            _ => Models::One(example(name)?.model().clone()),
        };
        Ok(Self { tick: example("zero")?.tick(), text, on, models })
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
