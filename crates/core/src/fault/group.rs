//! Groups of units that one line of a program, or one piece of hardware, stands behind.

use std::fmt;

use super::formula::Formula;
use super::injection::{no_such_unit, twiddle_of};
use super::model::{FaultError, number_after};
use crate::circuit::{Constant, Stage, Unit};
use crate::program::binding::{Part, PartKind};
use crate::program::{Instruction, Net, Program};

/// The units that a [`Cause`](super::Cause) breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// One unit, or an input port. [`Unit::kind`] says which.
    One(Unit),
    /// An output port. It stands for the unit that drives it.
    Output(u32),
    /// The units with one role: in one stage, or in all.
    Many(Role, Option<Stage>),
    /// The nets that one part of a folded core serves.
    Part(Part),
    /// A register, or a word of a memory, on one tick. The cause's [`Upset`](super::Upset) names it.
    Storage,
}

/// What the units of a [`Group`] have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The adders that add.
    Sum,
    /// The adders that subtract.
    Difference,
    /// The multipliers.
    Multiplier,
    /// The multipliers that read the twiddle table: one entry of it, or any. Those inside a
    /// butterfly of a higher radix do not.
    Table(Option<u32>),
    /// The units whose results leave their stage.
    Whole,
    /// The multipliers that read the table for a root of unity other than ±1 and ±i, whatever power
    /// of it they use. Hardware needs a complex multiplier for these.
    GeneralMultiplier,
    /// The multipliers whose root of unity is ±i. Hardware only swaps and negates parts there.
    QuarterTurn,
}

/// The twiddle table: entry k is the k-th power of the circuit's highest root, in its own sign.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Table {
    pub(crate) len: u32,
    sign: i64,
}

impl Table {
    pub(crate) fn of(program: &Program) -> Self {
        let constants = program.data_constants();
        let has_power = |is: fn(i32) -> bool| {
            constants
                .iter()
                .any(|constant| matches!(*constant, Constant::Root { power, .. } if is(power)))
        };
        let sign = if has_power(i32::is_negative) && !has_power(i32::is_positive) { -1 } else { 1 };
        let len = program.twiddle_order().and_then(|order| i32::try_from(order).ok());
        Self { len: len.unwrap_or(1) as u32, sign }
    }

    /// The entry that a net's multiplier reads, if it reads one.
    pub(crate) fn entry_of(self, program: &Program, net: Net) -> Option<u32> {
        let (_, order, power) = twiddle_of(program, net).filter(|_| program.is_outermost(net))?;
        self.entry_holding(Constant::root(order, power))
    }

    /// In order, and each as often as there are multipliers that read it.
    pub(crate) fn entries_read(self, program: &Program) -> Vec<u32> {
        let mut entries: Vec<u32> =
            program.nets().filter_map(|net| self.entry_of(program, net)).collect();
        entries.sort_unstable();
        entries
    }

    pub(crate) fn entry_holding(self, constant: Constant) -> Option<u32> {
        match constant {
            Constant::Root { order, power } if self.len.is_multiple_of(order) => {
                let entry = self.sign * i64::from(power) * i64::from(self.len / order);
                Some(entry.rem_euclid(self.len.into()) as u32)
            }
            _ => None,
        }
    }

    /// What an entry holds. The table goes round.
    pub(crate) fn value(self, entry: i64) -> Constant {
        Constant::root(self.len, (self.sign * entry.rem_euclid(self.len.into())) as i32)
    }

    /// The angle of one step along the table, in turns.
    pub(crate) fn step(self) -> f64 {
        self.sign as f64 / f64::from(self.len)
    }
}

impl Group {
    /// `None` for anything else, such as the name of one unit. `text` is in lower case.
    pub(super) fn parse(text: &str) -> Option<Self> {
        if let Some(k) = number_after("y", text) {
            return Some(Self::Output(k));
        } else if let Some(k) = number_after("a", text) {
            return Some(Self::One(Unit::input(k)));
        } else if let Some(part) = Part::parse(text) {
            return Some(Self::Part(part));
        }
        let (stage, role) = match text.split_once(['.', '_']) {
            Some((stage, role)) => (stage, role),
            None if text == "all" || number_after("s", text).is_some() => (text, ""),
            None if text.is_empty() => return None,
            None => ("all", text),
        };
        let stage = if stage == "all" { None } else { Some(Stage(number_after("s", stage)?)) };
        let role = match role {
            "" => Role::Whole,
            "sum" => Role::Sum,
            "diff" => Role::Difference,
            "mul" => Role::Multiplier,
            "cmul" => Role::GeneralMultiplier,
            "turn" => Role::QuarterTurn,
            "rom" => Role::Table(None),
            _ => Role::Table(Some(number_after("rom", role)?)),
        };
        Some(Self::Many(role, stage))
    }

    /// `None` for one unit, a port, or a memory.
    pub fn role(self) -> Option<Role> {
        match self {
            Self::Many(role, _) => Some(role),
            Self::Part(Part { kind: PartKind::Sum, .. }) => Some(Role::Sum),
            Self::Part(Part { kind: PartKind::Difference, .. }) => Some(Role::Difference),
            Self::Part(Part { kind: PartKind::Rotator, .. }) => Some(Role::Multiplier),
            _ => None,
        }
    }

    /// What each of its units computes when it is healthy, if that is the same for all.
    pub(crate) fn formula(self) -> Option<Formula> {
        match self.role()? {
            Role::Sum => Some(Formula::SUM),
            Role::Difference => Some(Formula::DIFFERENCE),
            role => role.is_multipliers().then_some(Formula::PRODUCT),
        }
    }

    pub(crate) fn part(self) -> Option<Part> {
        if let Self::Part(part) = self { Some(part) } else { None }
    }

    /// The one stage that it is confined to by its name.
    pub fn stage(self) -> Option<Stage> {
        match self {
            Self::One(unit) => Some(unit.stage()),
            Self::Output(_) | Self::Storage => None,
            Self::Part(part) => part.stage,
            Self::Many(_, stage) => stage,
        }
    }

    /// Its nets, in order. There is at least one.
    pub(crate) fn nets(self, program: &Program) -> Result<Vec<Net>, FaultError> {
        let (role, stage) = match self {
            Self::One(unit) => {
                return Ok(vec![program.find(unit).ok_or_else(|| no_such_unit(unit, program))?]);
            }
            Self::Output(k) => return driver(k, program).map(|net| vec![net]),
            Self::Part(part) => return super::part::nets_of(part, program),
            Self::Storage => return Err(FaultError::Unfit(FaultError::UPSET_NEEDS_CHIP.into())),
            Self::Many(role, stage) => (role, stage),
        };
        let (name, last) = (program.name(), program.stages());
        let stages = stage.map_or(1..=last, |stage| stage.0..=stage.0);
        if stage.is_some_and(|stage| !(1..=last).contains(&stage.0)) {
            let why = format!("{name} has no {self}; its stages are 1 to {last}");
            return Err(FaultError::Unfit(why));
        }
        let table = Table::of(program);
        let mut nets: Vec<Net> = Vec::new();
        for stage in stages.map(Stage) {
            match role {
                Role::Whole => nets.extend(program.ports(stage).into_values()),
                _ => nets.extend(program.stage(stage).filter(|&n| role.has(n, program, table))),
            }
        }
        nets.retain(|&net| program.instruction(net).kind().is_some());
        nets.sort_unstable();
        if nets.is_empty() {
            let there = stage.map_or(String::new(), |stage| format!(" in stage {stage}"));
            let units = role.units();
            return Err(FaultError::Unfit(format!("{self}: {name} has no {units}{there}")));
        }
        Ok(nets)
    }
}

impl Role {
    pub(crate) fn is_multipliers(self) -> bool {
        !matches!(self, Self::Sum | Self::Difference | Self::Whole)
    }

    pub(crate) fn has(self, net: Net, program: &Program, table: Table) -> bool {
        let order = || twiddle_of(program, net).map(|(_, order, _)| order);
        match (self, program.instruction(net)) {
            (Self::QuarterTurn, _) => order() == Some(4),
            (Self::GeneralMultiplier, _) => {
                program.is_outermost(net) && !matches!(order(), None | Some(1 | 2 | 4))
            }
            (Self::Table(None), _) => table.entry_of(program, net).is_some(),
            (Self::Table(entry), _) => table.entry_of(program, net) == entry,
            (Self::Sum, Instruction::Add(..))
            | (Self::Difference, Instruction::Subtract(..))
            | (Self::Multiplier, Instruction::Multiply(..) | Instruction::Product(..)) => true,
            _ => false,
        }
    }

    fn units(self) -> String {
        match self {
            Self::Sum => "adder that adds".into(),
            Self::Difference => "adder that subtracts".into(),
            Self::Multiplier => "multiplier".into(),
            Self::Table(None) => "multiplier by a twiddle".into(),
            Self::Table(Some(entry)) => format!("multiplier that reads entry {entry}"),
            Self::Whole => "units".into(),
            Self::GeneralMultiplier => {
                "multiplier by a root of unity other than 1, -1, i and -i".into()
            }
            Self::QuarterTurn => "rotation by i or -i".into(),
        }
    }
}

/// The net behind an output port, unless a fault on it would reach something else too.
fn driver(k: u32, program: &Program) -> Result<Net, FaultError> {
    let (name, outputs) = (program.name(), program.outputs());
    let Some(&net) = outputs.get(k as usize) else {
        let last = outputs.len() - 1;
        let why = format!("{name} has no port y{k}; its outputs are y0 to y{last}");
        return Err(FaultError::Unfit(why));
    };
    let operands = program.instructions().iter().flat_map(|instruction| instruction.operands());
    let readers = operands.chain(outputs.iter().copied()).filter(|&read| read == net);
    if readers.count() > 1 || program.unit_or_input(net).is_none() {
        let wire = program.net_name(net);
        return Err(FaultError::Unfit(format!(
            "y{k} has no unit of its own to break: it is {wire}"
        )));
    }
    Ok(net)
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (role, stage) = match *self {
            Self::One(unit) => return unit.fmt(f),
            Self::Output(k) => return write!(f, "y{k}"),
            Self::Part(part) => return part.fmt(f),
            Self::Storage => return f.write_str("a register"),
            Self::Many(role, stage) => (role, stage),
        };
        let stage = stage.map(|stage| format!("s{stage}"));
        let role = match role {
            Role::Sum => "sum".into(),
            Role::Difference => "diff".into(),
            Role::Multiplier => "mul".into(),
            Role::GeneralMultiplier => "cmul".into(),
            Role::QuarterTurn => "turn".into(),
            Role::Table(None) => "rom".into(),
            Role::Table(Some(entry)) => format!("rom{entry}"),
            Role::Whole => return f.write_str(stage.as_deref().unwrap_or("all")),
        };
        f.write_str(&stage.map_or(role.clone(), |stage| format!("{stage}.{role}")))
    }
}
