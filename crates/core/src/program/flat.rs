//! The program: one instruction for each net.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::binding::{Binding, Checker, InPlace};
use super::cell::Form;
use super::checks::Checks;
use crate::circuit::{Constant, InputKind, Listing, Place, Row, Stage, Unit, UnitKind};
use crate::limits;

/// A value in the program: the number of the instruction that drives it. Unlike a wire of the
/// graph, it may lie inside a butterfly.
pub type Net = u32;

/// How one net gets its value. Constants are positions in [`Program::constants`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Instruction {
    Input,
    Constant(u32),
    Add(Net, Net),
    Subtract(Net, Net),
    Multiply(Net, u32),
    Product(Net, Net),
    Conjugate(Net),
}

impl Instruction {
    /// The nets that it reads.
    pub fn operands(self) -> impl Iterator<Item = Net> {
        let (nets, count) = match self {
            Self::Input | Self::Constant(_) => ([0, 0], 0),
            Self::Multiply(u, _) | Self::Conjugate(u) => ([u, 0], 1),
            Self::Add(u, v) | Self::Subtract(u, v) | Self::Product(u, v) => ([u, v], 2),
        };
        nets.into_iter().take(count)
    }

    /// The name of its operation, and the position of its constant if it has one.
    pub fn name_and_constant(self) -> (&'static str, Option<u32>) {
        match self {
            Self::Input => ("input", None),
            Self::Constant(constant) => ("constant", Some(constant)),
            Self::Add(..) => ("add", None),
            Self::Subtract(..) => ("subtract", None),
            Self::Multiply(_, constant) => ("multiply", Some(constant)),
            Self::Product(..) => ("product", None),
            Self::Conjugate(_) => ("conjugate", None),
        }
    }

    /// The hardware that it stands for; inputs and constants are only wires.
    #[inline]
    pub fn kind(self) -> Option<UnitKind> {
        match self {
            Self::Input | Self::Constant(_) => None,
            Self::Add(..) | Self::Subtract(..) => Some(UnitKind::Adder),
            Self::Multiply(..) | Self::Product(..) => Some(UnitKind::Multiplier),
            Self::Conjugate(_) => Some(UnitKind::Conjugator),
        }
    }
}

/// A row, and a unit's number along it inside a butterfly, packed: there are tens of millions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Label(u32);

impl Label {
    const PARTS: u32 = ((1 << 32) / limits::ROWS as u64) as u32;

    pub(super) fn new(row: Row, part: u32) -> Option<Self> {
        (row.0 < limits::ROWS && part < Self::PARTS).then(|| Self(row.0 * Self::PARTS + part))
    }
}

/// Instructions in an order that can be run from first to last. Input k is net k.
#[derive(Debug, Clone)]
pub struct Program {
    pub(super) name: String,
    pub(super) is_named_by_spec: bool,
    pub(super) about: String,
    pub(super) modulus: Option<u64>,
    pub(super) instructions: Vec<Instruction>,
    pub(super) labels: Vec<Label>,
    pub(super) constants: Vec<Constant>,
    /// One past the last net of each stage, from stage 0.
    pub(super) stage_ends: Vec<Net>,
    /// One past the last net of each node, and the node's form.
    pub(super) cell_ends: Vec<Net>,
    pub(super) forms: Vec<Option<Form>>,
    pub(super) inputs: usize,
    /// For each input, up to the last that is not complex.
    pub(crate) input_kinds: Vec<InputKind>,
    pub(super) is_linear: bool,
    pub(super) has_conjugators: bool,
    pub(super) outputs: Vec<Net>,
    pub(super) checks: Checks,
    pub(crate) listing: Arc<Listing>,
    /// If it has been folded. Otherwise each net has a unit of its own.
    pub(crate) binding: Option<Binding>,
    /// If it has been folded, the hardware of each check. The binding has only the data.
    pub(crate) checkers: Vec<Checker>,
}

impl Program {
    /// The spec that built the circuit, as text, unless it came from a netlist or a builder.
    pub(crate) fn spec(&self) -> Option<&str> {
        self.is_named_by_spec.then_some(&self.name)
    }

    /// Its binding, if that is to an in-place core.
    pub(crate) fn in_place(&self) -> Option<&InPlace> {
        if let Some(Binding::InPlace(core)) = &self.binding { Some(core) } else { None }
    }

    /// The circuit's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the circuit says it computes.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// The circuit's [modulus](crate::Circuit::modulus).
    pub(crate) fn modulus(&self) -> Option<u64> {
        self.modulus
    }

    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    #[inline]
    pub fn instruction(&self, net: Net) -> Instruction {
        self.instructions[net as usize]
    }

    /// Every distinct constant, once.
    pub fn constants(&self) -> &[Constant] {
        &self.constants
    }

    /// The same instructions with other constants, not folded. No spec builds the result.
    pub(crate) fn map_constants(&self, map: &dyn Fn(Constant) -> Constant) -> Self {
        let constants = self.constants.iter().copied().map(map).collect();
        Self {
            constants,
            is_named_by_spec: false,
            binding: None,
            checkers: Vec::new(),
            ..self.clone()
        }
    }

    pub fn inputs(&self) -> usize {
        self.inputs
    }

    pub(crate) fn input_kind(&self, k: usize) -> InputKind {
        self.input_kinds.get(k).copied().unwrap_or_default()
    }

    /// Whether every input refuses a sample that is not real.
    pub(crate) fn has_real_inputs(&self) -> bool {
        (0..self.inputs).all(|k| self.input_kind(k) == InputKind::Real)
    }

    /// The first net that treats the real and the imaginary part differently: a real input or a
    /// conjugator. A program that has one is not linear over the complex numbers.
    pub(crate) fn first_net_with_parts(&self) -> Option<Net> {
        let input = self.input_kinds.iter().position(|&kind| kind != InputKind::Complex);
        input.map(|k| k as Net).or_else(|| self.first_conjugator())
    }

    pub(crate) fn first_conjugator(&self) -> Option<Net> {
        if !self.has_conjugators {
            return None;
        }
        self.nets().find(|&net| matches!(self.instruction(net), Instruction::Conjugate(_)))
    }

    /// What is special about the net that [`first_net_with_parts`](Self::first_net_with_parts) gives.
    pub(crate) fn use_of_parts(&self, net: Net) -> &'static str {
        if (net as usize) < self.inputs { "is a real input" } else { "takes a complex conjugate" }
    }

    /// The net behind each output.
    pub fn outputs(&self) -> &[Net] {
        &self.outputs
    }

    /// How many nets there are.
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    pub fn nets(&self) -> Range<Net> {
        0..self.len() as Net
    }

    pub fn stages(&self) -> u32 {
        self.stage_ends.len() as u32 - 1
    }

    /// The nets that a stage drives; none if there is no such stage.
    pub fn stage(&self, stage: Stage) -> Range<Net> {
        let end = |s: u32| self.stage_ends[s.min(self.stages()) as usize];
        stage.0.checked_sub(1).map_or(0, end)..end(stage.0)
    }

    pub fn place(&self, net: Net) -> Place {
        let stage = self.stage_ends.partition_point(|&end| end <= net);
        Place { stage: Stage(stage as u32), row: Row(self.labels[net as usize].0 / Label::PARTS) }
    }

    /// The adder or multiplier that drives a net.
    pub fn unit(&self, net: Net) -> Option<Unit> {
        let kind = self.instruction(net).kind()?;
        let Place { stage, row } = self.place(net);
        Some(Unit { stage, kind, row, part: self.labels[net as usize].0 % Label::PARTS })
    }

    /// What a fault on a net is named after: its unit, or its input port.
    pub fn unit_or_input(&self, net: Net) -> Option<Unit> {
        if (net as usize) < self.inputs { Some(Unit::input(net)) } else { self.unit(net) }
    }

    /// The nets that adders and multipliers drive.
    pub fn units(&self) -> impl Iterator<Item = Net> {
        self.nets().filter(|&net| self.instruction(net).kind().is_some())
    }

    /// Whether a net's unit is not one of those deep inside a butterfly of radix 3 or more.
    pub fn is_outermost(&self, net: Net) -> bool {
        self.labels[net as usize].0.is_multiple_of(Label::PARTS)
    }

    pub fn is_adder(&self, net: Net) -> bool {
        self.instruction(net).kind() == Some(UnitKind::Adder)
    }

    /// The net that a unit drives.
    pub fn find(&self, unit: Unit) -> Option<Net> {
        if unit.kind == UnitKind::Input {
            return Some(unit.row.0).filter(|&k| (k as usize) < self.inputs);
        }
        let label = Label::new(unit.row, unit.part)?;
        self.stage(unit.stage).find(|&net| {
            self.labels[net as usize] == label && self.instruction(net).kind() == Some(unit.kind)
        })
    }

    /// [`find`](Self::find) for each of a list of units, which may be as long as the program.
    pub fn find_all(&self, units: &[Unit]) -> Vec<Option<Net>> {
        if units.len() <= 16 * self.stages() as usize {
            return units.iter().map(|&unit| self.find(unit)).collect();
        }
        let mut nets: FxHashMap<Unit, Option<Net>> = units.iter().map(|&u| (u, None)).collect();
        for net in self.nets() {
            if let Some(found) = self.unit_or_input(net).and_then(|unit| nets.get_mut(&unit)) {
                *found = Some(net);
            }
        }
        units.iter().map(|unit| nets[unit]).collect()
    }

    /// For a stage, each row that it drives and the net that leaves on it.
    pub fn ports(&self, stage: Stage) -> std::collections::BTreeMap<Row, Net> {
        // A row's last unit is the one that drives it out of the stage.
        self.stage(stage)
            .map(|net| (Row(self.labels[net as usize].0 / Label::PARTS), net))
            .collect()
    }

    /// The net that leaves a stage on one row.
    pub fn leaving(&self, stage: Stage, row: Row) -> Option<Net> {
        self.stage(stage).rfind(|&net| self.labels[net as usize].0 / Label::PARTS == row.0)
    }

    /// `a3`, `s2.add5`, `s2.mul7`, or for a constant its place.
    pub fn net_name(&self, net: Net) -> String {
        match (self.instruction(net), self.unit(net)) {
            (Instruction::Input, _) => format!("a{net}"),
            (_, Some(unit)) => unit.to_string(),
            (_, None) => self.place(net).to_string(),
        }
    }

    /// Whether no two signals are multiplied, so that an error spreads alike on every input.
    pub fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// Whether some unit conjugates, so that an error spreads linearly only over the reals.
    pub(crate) fn has_conjugators(&self) -> bool {
        self.has_conjugators
    }

    /// The [`root_order`] of all its constants.
    pub fn root_order(&self) -> Option<u64> {
        root_order(&self.constants)
    }
}

/// The least order of a root of unity that has all the roots among these constants as its powers.
/// `None` if that is past 2^64.
pub(super) fn root_order(constants: &[Constant]) -> Option<u64> {
    constants.iter().try_fold(1u64, |lcm, constant| match *constant {
        Constant::Root { order, .. } => {
            (lcm / num_integer::gcd(lcm, order.into())).checked_mul(order.into())
        }
        _ => Some(lcm),
    })
}
