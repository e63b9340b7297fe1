//! A fault fitted to a program and an arithmetic, ready to strike.

use super::model::{Bit, BitWord, Fault, FaultError, Model};
use crate::arith::{Datapath, Kind, Overflows, Sample};
use crate::circuit::{Constant, Stage, Unit};
use crate::program::{Instruction, Net, Program};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Injection<V> {
    pub(crate) net: Net,
    effect: Effect<V>,
    /// The one vector, counted from 0, that it strikes; otherwise all.
    vector: Option<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Effect<V> {
    Set(V),
    Add(V),
    Scale(V),
    /// That operand times this, in place of the multiplier's own constant.
    Multiply(Net, V),
    Bit(BitWord, u32, Bit),
}

impl<V: Sample> Injection<V> {
    pub(crate) fn dead(net: Net) -> Self {
        Self { net, effect: Effect::Set(V::default()), vector: None }
    }

    /// The injections for a set of faults, in the order of their nets.
    pub(crate) fn fit(
        faults: &[Fault],
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Result<Vec<Self>, FaultError> {
        let mut injections = Vec::new();
        for fault in faults {
            let net =
                program.find(fault.unit()).ok_or_else(|| no_such_unit(fault.unit(), program))?;
            let unfit = |why: String| FaultError::Unfit(format!("{fault}: {why}"));
            injections.extend(Self::fit_one(fault, net, program, datapath).map_err(unfit)?);
        }
        injections.sort_by_key(|injection| injection.net);
        Ok(injections)
    }

    fn fit_one(
        fault: &Fault,
        net: Net,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Result<Vec<Self>, String> {
        let stage = fault.unit().stage();
        let too_early = || {
            format!("stage {stage} is empty until tick {stage}, when the first vector gets there")
        };
        let vector = fault
            .tick()
            .map(|tick| tick.checked_sub(stage.0.into()).ok_or_else(too_early))
            .transpose()?;
        let effect = match *fault.model() {
            Model::Zero => Effect::Set(V::default()),
            Model::Stuck(value) => Effect::Set(datapath.value(net, value)?),
            Model::Offset(value) => Effect::Add(datapath.value(net, value)?),
            Model::Gain(value) => Effect::Scale(datapath.factor(value)?),
            Model::Twiddle(power) => {
                let (operand, order, _) = twiddle_of(program, net)
                    .ok_or("only a multiplier by a root of unity has a twiddle")?;
                Effect::Multiply(operand, datapath.evaluate(Constant::root(order, power))?)
            }
            Model::Bit(word, index, bit) => {
                check_bit(word, index, net, datapath)?;
                Effect::Bit(word, index, bit)
            }
            Model::Arbitrary(ref values) => {
                let struck =
                    (0..).zip(values).filter(|(v, _)| vector.is_none_or(|only| only == *v));
                let set = |(v, &value)| {
                    Ok(Self {
                        net,
                        effect: Effect::Set(datapath.value(net, value)?),
                        vector: Some(v),
                    })
                };
                return struck.map(set).collect();
            }
        };
        Ok(vec![Self { net, effect, vector }])
    }

    pub(crate) fn strikes(&self, vector: u64) -> bool {
        self.vector.is_none_or(|only| only == vector)
    }

    /// Whether it only ever drives zero, which is within every net's bounds.
    pub(crate) fn is_zero(&self) -> bool {
        self.effect == Effect::Set(V::default())
    }

    /// What the broken unit puts out in place of `value`.
    pub(crate) fn corrupt(
        &self,
        value: V,
        read: &dyn Fn(Net) -> V,
        datapath: &dyn Datapath<V>,
        overflows: &mut Overflows,
    ) -> V {
        let net = self.net;
        match self.effect {
            Effect::Set(constant) => constant,
            Effect::Add(offset) => datapath.add(net, (net, value), (net, offset), overflows),
            Effect::Scale(gain) => datapath.multiply(net, (net, value), gain, overflows),
            Effect::Multiply(operand, by) => {
                datapath.multiply(net, (operand, read(operand)), by, overflows)
            }
            Effect::Bit(word, index, bit) => bit.apply(word, index, (net, value), datapath),
        }
    }
}

impl Bit {
    /// A net's value with this done to one of its bits.
    pub(crate) fn apply<V: Sample>(
        self,
        word: BitWord,
        index: u32,
        on: (Net, V),
        datapath: &dyn Datapath<V>,
    ) -> V {
        datapath.edit_bits(on, word == BitWord::Imaginary, &|bits| match self {
            Self::Low => bits & !(1 << index),
            Self::High => bits | 1 << index,
            Self::Flip => bits ^ 1 << index,
        })
    }
}

/// The operand, order and power of a multiplier by a root of unity.
pub(crate) fn twiddle_of(program: &Program, net: Net) -> Option<(Net, u32, i32)> {
    let Instruction::Multiply(operand, number) = program.instruction(net) else { return None };
    let Constant::Root { order, power } = program.constants()[number as usize] else { return None };
    Some((operand, order, power))
}

/// The words that a value is made of, where it has any.
pub(crate) fn words_of<V: Sample>(datapath: &dyn Datapath<V>) -> &'static [BitWord] {
    match Kind::of(datapath) {
        Kind::Double | Kind::Single => &[],
        Kind::Fixed(_) => &[BitWord::Real, BitWord::Imaginary],
        Kind::Modular(_) => &[BitWord::Residue],
    }
}

fn check_bit<V: Sample>(
    word: BitWord,
    index: u32,
    net: Net,
    datapath: &dyn Datapath<V>,
) -> Result<(), String> {
    match datapath.width(net) {
        None => {
            Err("a bit fault needs integer words; use fixed point, as in --arith q1.15, or mod:M"
                .into())
        }
        Some(_) if !words_of(datapath).contains(&word) => Err(match word {
            BitWord::Residue => {
                format!("in fixed point a value has two words; write re{index} or im{index}")
            }
            _ => format!("modulo M a value has one word; write bit{index}"),
        }),
        Some(width) if index >= width => Err(format!("this unit has bits 0 to {}", width - 1)),
        Some(_) => Ok(()),
    }
}

pub(crate) fn no_such_unit(unit: Unit, program: &Program) -> FaultError {
    let (name, stages) = (program.name(), program.stages());
    let in_stage = program.stage(unit.stage()).filter_map(|net| program.unit(net));
    let nearest = in_stage
        .min_by_key(|other| (other.kind() != unit.kind(), other.row().0.abs_diff(unit.row().0)));
    FaultError::Unfit(match nearest {
        Some(near) => format!("{name} has no unit {unit}; did you mean '{near}'?"),
        None if stages == 0 => format!("{name} has no adders or multipliers to break"),
        None if (Stage(1)..=Stage(stages)).contains(&unit.stage()) => {
            format!("{name} has no units in stage {}", unit.stage())
        }
        None => format!("{name} has no unit {unit}; its stages are 1 to {stages}"),
    })
}
