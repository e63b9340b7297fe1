//! From a cause to the faults that it stands for in one circuit.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::cause::Cause;
use super::formula::Formula;
use super::group::{Group, Role, Table};
use super::injection::{multiplies_by_one, twiddle_of};
use super::mistake::Mistake;
use super::model::{Fault, FaultError, Model};
use crate::circuit::{Constant, Stage};
use crate::program::{Form, Instruction, Net, Program};

/// A fault, with its unit's net.
pub(crate) type Placed = (Net, Fault);

const ZERO: Constant = Constant::Ratio { numerator: 0, denominator: 1 };
const ONE: Constant = Constant::Ratio { numerator: 1, denominator: 1 };
const MINUS_ONE: Constant = Constant::Ratio { numerator: -1, denominator: 1 };

impl Cause {
    /// It leaves out the units that the mistake does not change, such as a conjugated 1.
    pub(crate) fn expand(&self, program: &Program) -> Result<Vec<Placed>, FaultError> {
        self.expand_on(program, &self.group.nets(program)?)
    }

    /// The same for some of the group's nets. `late` and `unreset` need all of them, since each twiddle
    /// then depends on those before it; a mistake in whole butterflies ignores the list.
    pub(crate) fn expand_on(
        &self,
        program: &Program,
        nets: &[Net],
    ) -> Result<Vec<Placed>, FaultError> {
        let models = self.models(nets, program);
        let mut faults = Vec::new();
        for (net, model) in models.map_err(|why| FaultError::Unfit(format!("{self}: {why}")))? {
            let Some(unit) = program.unit_or_input(net) else {
                continue;
            };
            if self.has_bypass && multiplies_by_one(program, net) {
                continue;
            }
            // In a group, a tick leaves out the units that are idle then.
            let is_idle = |tick: u64| program.timing().vector(tick, net).is_none();
            if matches!(self.group, Group::One(_)) || !self.tick.is_some_and(is_idle) {
                let fault = self.tick.into_iter().fold(Fault::new(unit, model), Fault::on_tick);
                faults.push((net, fault));
            }
        }
        let has_turns = self.group.stage().is_some() || self.group.part().is_some();
        if let Some(tick) = self.tick.filter(|_| faults.is_empty() && has_turns) {
            let timing = program.timing();
            if nets.iter().all(|&net| timing.vector(tick, net).is_none()) {
                let next = |&net: &Net| {
                    let first = timing.tick(0, net);
                    first.saturating_add(
                        tick.saturating_sub(first)
                            .div_ceil(timing.period())
                            .saturating_mul(timing.period()),
                    )
                };
                let next = nets.iter().map(next).min().unwrap_or(0);
                let name = self.group;
                return Err(FaultError::Unfit(format!(
                    "{self}: {name} is idle on tick {tick}; it next works on tick {next}"
                )));
            }
        }
        Ok(faults)
    }

    fn models(&self, nets: &[Net], program: &Program) -> Result<Vec<(Net, Model)>, String> {
        let table = Table::of(program);
        let twiddles = |new: &dyn Fn(Twiddle) -> Constant| twiddles(nets, program, table, new);
        match (&self.mistake, self.group) {
            (Mistake::Each(Model::Swap(row)), Group::Output(k)) => {
                let other = Group::Output(row.0).nets(program).map_err(|why| why.to_string())?;
                let [own, other] = [nets[0], other[0]].map(|net| program.place(net));
                if own.stage != other.stage {
                    return Err(format!("y{k} and y{row} come from different stages"));
                }
                // The rows of stage 0 are named by their inputs.
                let row = program.unit_or_input(program.outputs()[row.0 as usize]).map(|u| u.row());
                Ok(vec![(nets[0], Model::Swap(row.unwrap_or(other.row)))])
            }
            (Mistake::Each(model @ Model::Bit(..)), Group::Part(part)) => {
                Ok(nets.iter().map(|&net| (net, model.in_part(part))).collect())
            }
            (_, Group::Part(part)) if part.kind.is_memory() => Err(format!(
                "a {} word can only have a wrong bit, as in {part}:re3=1 or {part}:bit3=1",
                part.kind.name()
            )),
            (Mistake::Each(Model::Swap(_)), Group::Many(..) | Group::Part(_)) => {
                Err("swap crosses two wires, so it takes one unit, as in s2.add3:swap=5".into())
            }
            (Mistake::Each(Model::Twiddle(entry)), Group::Many(Role::Table(Some(_)), _)) => {
                twiddles(&|_| table.value((*entry).into()))
            }
            (Mistake::Each(Model::Twiddle(power)), Group::Many(..) | Group::Part(_)) => {
                twiddles(&|old| Constant::root(old.order, *power))
            }
            (Mistake::Each(Model::Linear(weights)), Group::Many(Role::Whole, stage)) => {
                weighed_adders(weights, stage, program)
            }
            (Mistake::Each(model), _) => Ok(nets.iter().map(|&net| (net, model.clone())).collect()),
            (Mistake::Conjugate, _) => twiddles(&|old| Constant::root(old.order, -old.power)),
            (Mistake::Stride(factor), _) => twiddles(&|old| strided(old, *factor, table)),
            (Mistake::Unstrided, _) => twiddles(&|old| Constant::root(table.len, old.power)),
            (Mistake::Unreset, _) => twiddles(&|old| {
                let entries = old.index as i64 * i64::from(table.len / old.order.min(table.len));
                table.value(entries)
            }),
            (Mistake::Late, _) => twiddles(&|old| old.previous),
            (Mistake::Product(product), _) => products(&|z, t| product.of(z, t), nets, program),
            (Mistake::Formula(formula), _) if formula.is_product => {
                products(&|z, t| formula.of(z, t), nets, program)
            }
            (Mistake::Formula(formula), _) => adders(formula, nets, program),
            (Mistake::Unnamed, _) => Err("only a diagnosis knows its values".into()),
            (mistake, Group::Many(Role::Whole, stage)) => butterflies(mistake, stage, program),
            (mistake, _) => Err(format!("that is for whole stages, as in s3:{mistake}")),
        }
    }
}

#[derive(Clone, Copy)]
struct Twiddle {
    order: u32,
    power: i32,
    /// How many of the group's twiddles come before it in its stage.
    index: usize,
    /// The one before it in the group; for the first, itself.
    previous: Constant,
}

/// Gives each multiplier by a root of unity a `new` constant.
fn twiddles(
    nets: &[Net],
    program: &Program,
    table: Table,
    new: &dyn Fn(Twiddle) -> Constant,
) -> Result<Vec<(Net, Model)>, String> {
    let (mut models, mut stage_end, mut index, mut last) = (Vec::new(), 0, 0, None);
    for &net in nets {
        let Some((_, order, power)) = twiddle_of(program, net) else { continue };
        if net >= stage_end {
            (stage_end, index) = (program.stage(program.place(net).stage).end, 0);
        }
        let own = Constant::root(order, power);
        let new = new(Twiddle { order, power, index, previous: last.replace(own).unwrap_or(own) });
        let entry = table.entry_holding(new);
        if entry.is_none() || entry != table.entry_holding(own) {
            models.push((net, Model::multiplying_by(new, order)));
        }
        index += 1;
    }
    if index == 0 {
        return Err("only a multiplier by a root of unity has a twiddle".into());
    }
    Ok(models)
}

impl Model {
    /// The plainest way to say that a multiplier, whose own root has `own_order`, uses `constant`.
    pub(crate) fn multiplying_by(constant: Constant, own_order: u32) -> Self {
        match constant {
            Constant::Root { order, power } => {
                let (steps, order) = (i64::from(power) * i64::from(own_order), i64::from(order));
                if steps % order == 0 {
                    return Self::Twiddle((steps / order).rem_euclid(own_order.into()) as i32);
                }
                Self::Linear(vec![constant])
            }
            ZERO => Self::Zero,
            _ => Self::Linear(vec![constant]),
        }
    }
}

fn strided(old: Twiddle, factor: f64, table: Table) -> Constant {
    let turns = f64::from(old.power) / f64::from(old.order) * factor;
    let entry = turns / table.step();
    if (entry - entry.round()).abs() < 1e-6 {
        return table.value(entry.round() as i64);
    }
    let (sin, cos) = libm::sincos(TAU * turns);
    Constant::Literal(Complex64::new(cos, sin))
}

/// Any function that is linear in the two parts of z is α·z + β·conj(z). Returns α and β.
fn conjugate_weights(of: &dyn Fn(Complex64) -> Complex64) -> [Complex64; 2] {
    let (of_one, of_i) = (of(Complex64::ONE), of(Complex64::I));
    [of_one - Complex64::I * of_i, of_one + Complex64::I * of_i].map(|w| w / 2.0)
}

fn products(
    product: &dyn Fn(Complex64, Complex64) -> Complex64,
    nets: &[Net],
    program: &Program,
) -> Result<Vec<(Net, Model)>, String> {
    let (mut models, mut has_any) = (Vec::new(), false);
    for &net in nets {
        let Instruction::Multiply(_, number) = program.instruction(net) else { continue };
        let t = program.constants()[number as usize].to_complex();
        let weights = conjugate_weights(&|z| product(z, t));
        if weights != [t, Complex64::ZERO] {
            let used = if weights[1] == Complex64::ZERO { &weights[..1] } else { &weights };
            models.push((net, Model::Linear(used.iter().map(|&w| Constant::literal(w)).collect())));
        }
        has_any = true;
    }
    if has_any { Ok(models) } else { Err("only a multiplier by a constant has one".into()) }
}

fn adders(formula: &Formula, nets: &[Net], program: &Program) -> Result<Vec<(Net, Model)>, String> {
    if !nets.iter().all(|&net| program.is_adder(net)) {
        return Err(
            "a formula in a, b, c and d is for adders; a multiplier's has ac, ad, bc and bd".into(),
        );
    }
    let [u, conj_u] = conjugate_weights(&|u| formula.of(u, Complex64::ZERO));
    let [v, conj_v] = conjugate_weights(&|v| formula.of(Complex64::ZERO, v));
    let model = Model::Linear([u, v, conj_u, conj_v].map(Constant::literal).into());
    let is_changed = |&&net: &&Net| match program.instruction(net) {
        Instruction::Add(..) => *formula != Formula::SUM,
        _ => *formula != Formula::DIFFERENCE,
    };
    Ok(nets.iter().filter(is_changed).map(|&net| (net, model.clone())).collect())
}

/// `linear=a/b/c/d`: sums are a·u + b·v, and differences c·u + d·v.
fn weighed_adders(
    weights: &[Constant],
    stage: Option<Stage>,
    program: &Program,
) -> Result<Vec<(Net, Model)>, String> {
    let &[a, b, c, d] = weights else {
        return Err(
            "a stage takes four weights: two for its sums, and two for its differences".into()
        );
    };
    let nets = stage.map_or(program.nets(), |stage| program.stage(stage));
    let weighed = nets.filter_map(|net| match program.instruction(net) {
        Instruction::Add(..) if [a, b] != [ONE, ONE] => Some((net, Model::Linear(vec![a, b]))),
        Instruction::Subtract(..) if [c, d] != [ONE, MINUS_ONE] => {
            Some((net, Model::Linear(vec![c, d])))
        }
        _ => None,
    });
    Ok(weighed.collect())
}

/// Replaces whole butterflies: the multiplier passes its operand on, and the adders do the rest.
fn butterflies(
    mistake: &Mistake,
    stage: Option<Stage>,
    program: &Program,
) -> Result<Vec<(Net, Model)>, String> {
    let (mut models, mut has_any) = (Vec::new(), false);
    let stages = stage.map_or(1..=program.stages(), |stage| stage.0..=stage.0);
    for cell in stages.flat_map(|stage| program.cells_in(Stage(stage))) {
        let Some(pins) = program.pins(&cell).filter(|_| cell.form != Some(Form::Scale)) else {
            continue;
        };
        let twiddle = pins.multiplier.map(|(net, by)| (net, program.constants()[by as usize]));
        let t = twiddle.map_or(ONE, |(_, t)| t);
        let (is_one, minus_t) = (t.to_complex() == Complex64::ONE, negated(t));
        let weights = match (mistake, cell.form == Some(Form::After)) {
            (Mistake::Skipped, _) => Some([[ONE, ZERO], [ZERO, ONE]]),
            _ if is_one => None,
            (Mistake::Mirrored, false) => Some([[ONE, ONE], [t, minus_t]]),
            (Mistake::Mirrored, true) => Some([[ONE, t], [ONE, minus_t]]),
            (Mistake::OtherLeg, false) => Some([[t, ONE], [t, MINUS_ONE]]),
            (Mistake::OtherLeg, true) => Some([[t, t], [ONE, MINUS_ONE]]),
            _ => None,
        };
        if let Some(weights) = weights {
            let passing = twiddle.filter(|_| !is_one);
            models.extend(passing.map(|(net, _)| (net, Model::Linear(vec![ONE]))));
            models.extend(pins.adders.into_iter().zip(weights.map(|w| Model::Linear(w.into()))));
        }
        has_any = true;
    }
    if has_any { Ok(models) } else { Err("that takes butterflies of radix 2".into()) }
}

fn negated(constant: Constant) -> Constant {
    match constant {
        Constant::Root { order, power } if order % 2 == 0 => Constant::root(
            order,
            ((i64::from(power) + i64::from(order / 2)) % i64::from(order)) as i32,
        ),
        other => Constant::literal(-other.to_complex()),
    }
}
