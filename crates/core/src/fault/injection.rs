//! A fault fitted to a program and an arithmetic, ready to strike.

use super::model::{Bit, BitWord, Fault, FaultError, Model};
use super::part::{Stored, StoredBit};
use crate::arith::fixed::Word;
use crate::arith::{Datapath, Kind, Overflows, Sample};
use crate::circuit::{Constant, Row, Stage, Unit, UnitKind};
use crate::number::Number;
use crate::program::binding::{Binding, Part};
use crate::program::{Instruction, Net, Program};
use crate::sorting::sort_by_key;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Injection<V> {
    /// It strikes once this net has its value.
    pub(crate) net: Net,
    effect: Effect<V>,
    /// The one vector, counted from 0, that it strikes; otherwise all.
    vector: Option<u64>,
    /// How many of the injections after it hold the same fault's values for the following vectors.
    following: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Effect<V> {
    Set(V),
    Add(V),
    Scale(V),
    /// That operand times this, in place of the multiplier's own constant.
    Multiply(Net, V),
    Bit(BitWord, u32, Bit),
    DeadPart(BitWord),
    /// The operands and then their conjugates, each times a weight.
    Weigh([(Net, V); 4]),
    /// These two nets change places, after the last net of their stage.
    Swap([Net; 2]),
    /// A bit of the memory word in which the net waits; in fixed point, as a word of that format.
    Waiting(StoredBit, Option<Word>),
}

impl<V: Sample> Injection<V> {
    pub(crate) fn dead(net: Net) -> Self {
        Self { net, effect: Effect::Set(V::default()), vector: None, following: 0 }
    }

    /// The injections for a set of faults, in the order of their nets.
    pub(crate) fn fit(
        faults: &[Fault],
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Result<Vec<Self>, FaultError> {
        let nets = program.find_all(&faults.iter().map(Fault::unit).collect::<Vec<Unit>>());
        let mut placed = Vec::new();
        for (fault, net) in faults.iter().zip(nets) {
            placed.push((net.ok_or_else(|| no_such_unit(fault.unit(), program))?, fault));
        }
        Self::fit_at(&placed, program, datapath)
    }

    /// The same, for faults whose nets are known.
    #[inline(never)]
    pub(crate) fn fit_at(
        faults: &[(Net, &Fault)],
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Result<Vec<Self>, FaultError> {
        let mut injections = Vec::new();
        for &(net, fault) in faults {
            let unfit = |why: String| match fault.model() {
                Model::Stored(stored) => FaultError::Unfit(format!("{}: {why}", stored.part)),
                _ => FaultError::Unfit(format!("{fault}: {why}")),
            };
            injections.extend(Self::fit_one(fault, net, program, datapath).map_err(unfit)?);
        }
        sort_by_key(&mut injections, |injection| {
            (injection.net, injection.crossed().is_some(), injection.line_order(program))
        });
        Ok(injections)
    }

    fn fit_one(
        fault: &Fault,
        net: Net,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Result<Vec<Self>, String> {
        let (stage, timing) = (fault.unit().stage(), program.timing());
        let idle = || match (timing.tick(0, net), timing.period()) {
            (first, 1) => format!(
                "stage {stage} is empty until tick {first}, when the first vector gets there"
            ),
            (first, period) => {
                format!("it has its turn on tick {first}, and then every {period} ticks")
            }
        };
        let vector =
            fault.tick().map(|tick| timing.vector(tick, net).ok_or_else(idle)).transpose()?;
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
            Model::Upset(_) => return Err(FaultError::UPSET_NEEDS_CHIP.into()),
            Model::Bit(word, index, bit) => {
                let float_bits = datapath.kind().float_bits().filter(|_| bit == Bit::Flip);
                check_bit(word, index, datapath.width(net).or(float_bits), datapath)?;
                Effect::Bit(word, index, bit)
            }
            Model::DeadPart(_) if matches!(datapath.kind(), Kind::Modular(_)) => {
                return Err("a residue has no real or imaginary part".into());
            }
            Model::DeadPart(word) => Effect::DeadPart(word),
            Model::Stored(stored) => match stored.on(net, program, datapath)? {
                Stored::Constant(by) => {
                    Effect::Multiply(program.instruction(net).operands().next().unwrap_or(net), by)
                }
                Stored::Waiting(format) => Effect::Waiting(stored, format),
                Stored::Untouched => return Ok(Vec::new()),
            },
            Model::Linear(_) | Model::Swap(_)
                if datapath.kind().levels().is_some()
                    && !keeps_exponent(fault.model(), net, program) =>
            {
                return Err("block floating point has no crossed wires, and no other weights for a sum or a power of two; use scale=half".into());
            }
            Model::Linear(ref weights) => weighing(weights, net, program, datapath)?,
            Model::Swap(row) => {
                let effect = Effect::Swap(crossed_nets(fault.unit(), row, program)?);
                return Ok(vec![Self {
                    net: program.stage(stage).end - 1,
                    effect,
                    vector,
                    following: 0,
                }]);
            }
            Model::Arbitrary(ref values) => {
                let struck =
                    (0..).zip(values).filter(|(v, _)| vector.is_none_or(|only| only == *v));
                let set = |(v, &value)| {
                    Ok(Self {
                        net,
                        effect: Effect::Set(datapath.value(net, value)?),
                        vector: Some(v),
                        following: if vector.is_some() { 0 } else { values.len() - 1 - v as usize },
                    })
                };
                return struck.map(set).collect();
            }
        };
        Ok(vec![Self { net, effect, vector, following: 0 }])
    }

    pub(crate) fn strikes(&self, vector: u64) -> bool {
        self.vector.is_none_or(|only| only == vector)
    }

    /// Those of `injections` that strike a vector. It passes over a list of arbitrary values in one step;
    /// sorting by net is stable, so such a list stays together.
    pub(crate) fn striking(mut injections: &[Self], vector: u64) -> impl Iterator<Item = &Self> {
        let next = move || {
            let first = injections.first()?;
            let same_fault;
            (same_fault, injections) =
                injections.split_at(injections.len().min(first.following + 1));
            let offset = vector.saturating_sub(first.vector.unwrap_or(vector));
            Some(&same_fault[offset.min(same_fault.len() as u64 - 1) as usize])
        };
        std::iter::from_fn(next).filter(move |injection| injection.strikes(vector))
    }

    /// The two nets that it crosses, if it does.
    pub(crate) fn crossed(&self) -> Option<[Net; 2]> {
        if let Effect::Swap(nets) = self.effect { Some(nets) } else { None }
    }

    /// The delay line or bank that it is in, if it is in one and not in its net's unit.
    pub(crate) fn memory(&self) -> Option<Part> {
        let Effect::Waiting(stored, _) = self.effect else { return None };
        Some(stored.part.whole())
    }

    /// A net meets delay lines step by step, and in a commutator the lower one first.
    fn line_order(&self, program: &Program) -> Option<(usize, usize)> {
        let memory = self.memory()?;
        let Some(Binding::Streaming(core)) = &program.binding else { return Some((0, 0)) };
        core.site(memory).map(|site| (site.step, usize::MAX - site.lane))
    }

    /// Whether it changes a net's value.
    pub(crate) fn spoils(&self, net: Net) -> bool {
        self.crossed().map_or(self.net == net, |nets| nets.contains(&net))
    }

    pub(crate) fn changes_a_bit(&self) -> bool {
        matches!(self.effect, Effect::Bit(..))
    }

    /// Whether it only ever drives zero, which is within every net's bounds.
    pub(crate) fn is_zero(&self) -> bool {
        self.effect == Effect::Set(V::default())
    }

    /// The factor by which it passes on an error in the unit's operands.
    pub(crate) fn gain(&self) -> f64 {
        match self.effect {
            Effect::Set(_) => 0.0,
            Effect::Scale(gain) => gain.magnitude(),
            Effect::Weigh(terms) => terms.iter().map(|term| term.1.magnitude()).fold(0.0, f64::max),
            Effect::Add(_)
            | Effect::Multiply(..)
            | Effect::Bit(..)
            | Effect::DeadPart(_)
            | Effect::Swap(_)
            | Effect::Waiting(..) => 1.0,
        }
    }

    /// Spoils the values of a run that has got as far as its net.
    pub(crate) fn strike(
        &self,
        nets: &mut [V],
        datapath: &dyn Datapath<V>,
        overflows: &mut Overflows,
    ) {
        let read = |net: Net| nets[net as usize];
        if let Some([a, b]) = self.crossed() {
            // Adding zero puts a value into the other net's word.
            let mut moved = |from: Net, to: Net| {
                datapath.add(to, (from, read(from)), (to, V::default()), overflows)
            };
            [nets[a as usize], nets[b as usize]] = [moved(b, a), moved(a, b)];
        } else {
            nets[self.net as usize] = self.corrupt(read(self.net), &read, datapath, overflows);
        }
    }

    /// What the broken unit puts out in place of `value`. Crossing two wires breaks no unit.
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
            Effect::Weigh(terms) => {
                let mut sum = V::default();
                for (place, (operand, weight)) in terms.into_iter().enumerate() {
                    if weight != V::default() {
                        let value =
                            if place < 2 { read(operand) } else { read(operand).conjugate() };
                        let term = datapath.multiply(net, (operand, value), weight, overflows);
                        sum = datapath.add(net, (net, sum), (net, term), overflows);
                    }
                }
                sum
            }
            Effect::DeadPart(word) => {
                let mut z = value.to_number().to_complex();
                *(if word == BitWord::Imaginary { &mut z.im } else { &mut z.re }) = 0.0;
                V::from_number(Number::Complex(z))
            }
            Effect::Swap(_) => value,
            Effect::Waiting(stored, format) => stored.spoil((net, value), format, datapath),
        }
    }
}

/// Whether a model only changes the constant of a multiplier, and that constant is not a power of
/// two. Block floating point applies powers of two to the exponent.
fn keeps_exponent(model: &Model, net: Net, program: &Program) -> bool {
    let Instruction::Multiply(_, by) = program.instruction(net) else { return false };
    matches!(model, Model::Linear(_))
        && program.constants()[by as usize].binary_exponent().is_none()
}

fn weighing<V: Sample>(
    weights: &[Constant],
    net: Net,
    program: &Program,
    datapath: &dyn Datapath<V>,
) -> Result<Effect<V>, String> {
    let operands: Vec<Net> = program.instruction(net).operands().collect();
    let (count, is_complex) = (operands.len(), !matches!(datapath.kind(), Kind::Modular(_)));
    if weights.len() != count && !(is_complex && weights.len() == 2 * count) {
        return Err(match count {
            0 => "a port has no operands to weigh; use gain=".into(),
            _ if weights.len() == 2 * count => "a residue has no parts, and no conjugate".into(),
            1 => "give one weight, for the multiplier's one operand".into(),
            _ => "give a weight for each of the two operands, as in linear=1/-1".into(),
        });
    }
    let mut terms = [(net, V::default()); 4];
    for (index, &weight) in weights.iter().enumerate() {
        terms[index / count * 2 + index % count] =
            (operands[index % count], datapath.evaluate(weight)?);
    }
    Ok(Effect::Weigh(terms))
}

/// The nets that leave a unit's stage on its own row and on another.
pub(crate) fn crossed_nets(unit: Unit, other: Row, program: &Program) -> Result<[Net; 2], String> {
    let stage = unit.stage();
    let leaving = |row: Row| {
        let net = match unit.kind() {
            UnitKind::Input => program.find(Unit::input(row.0)),
            _ => program.leaving(stage, row),
        };
        net.ok_or_else(|| format!("stage {stage} drives no wire on row {row}"))
    };
    if other == unit.row() {
        return Err("a wire cannot be crossed with itself; name another row".into());
    }
    Ok([leaving(unit.row())?, leaving(other)?])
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
        datapath.edit_bits(on, word == BitWord::Imaginary, &|bits| self.edit(index, bits))
    }

    pub(super) fn edit(self, index: u32, bits: u64) -> u64 {
        match self {
            Self::Low => bits & !(1 << index),
            Self::High => bits | 1 << index,
            Self::Flip => bits ^ 1 << index,
        }
    }
}

/// The operand, order and power of a multiplier by a root of unity.
pub(crate) fn twiddle_of(program: &Program, net: Net) -> Option<(Net, u32, i32)> {
    let Instruction::Multiply(operand, number) = program.instruction(net) else { return None };
    let Constant::Root { order, power } = program.constants()[number as usize] else { return None };
    Some((operand, order, power))
}

pub(crate) fn multiplies_by_one(program: &Program, net: Net) -> bool {
    twiddle_of(program, net)
        .is_some_and(|(_, order, power)| power.unsigned_abs().is_multiple_of(order))
}

/// The words that a value is made of, where it has any.
pub(crate) fn words_of<V: Sample>(datapath: &dyn Datapath<V>) -> &'static [BitWord] {
    match datapath.kind() {
        Kind::Double | Kind::Single => &[],
        Kind::Fixed(_) => &[BitWord::Real, BitWord::Imaginary],
        Kind::Modular(_) => &[BitWord::Residue],
    }
}

pub(super) fn check_bit<V: Sample>(
    word: BitWord,
    index: u32,
    width: Option<u32>,
    datapath: &dyn Datapath<V>,
) -> Result<(), String> {
    let is_modular = matches!(datapath.kind(), Kind::Modular(_));
    match width {
        None => Err(FaultError::NO_INTEGER_WORDS.into()),
        Some(_) if is_modular != (word == BitWord::Residue) => Err(match word {
            BitWord::Residue => {
                format!("a complex value has two words; write re{index} or im{index}")
            }
            _ => format!("modulo M a value has one word; write bit{index}"),
        }),
        Some(width) if index >= width => Err(format!("this unit has bits 0 to {}", width - 1)),
        Some(_) => Ok(()),
    }
}

pub(crate) fn no_such_unit(unit: Unit, program: &Program) -> FaultError {
    let (name, stages) = (program.name(), program.stages());
    if unit.kind() == UnitKind::Input {
        let last = program.inputs() - 1;
        return FaultError::Unfit(format!(
            "{name} has no port {unit}; its inputs are a0 to a{last}"
        ));
    }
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
