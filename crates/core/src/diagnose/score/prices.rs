//! The price of a hypothesis: the number of bits needed to write it down.
//!
//! A price acts as a prior probability, since one bit more means half as likely. So the mistakes
//! that people make most often are the cheapest. The error model prices the residual.

use std::f64::consts::E;

use super::convention::Convention;
use super::hypothesis::{Hypothesis, SharedCause};
use super::impairment::Impairment;
use super::unit_fault::UnitFault;
use crate::diagnose::model::Observation;
use crate::diagnose::solve::Solver;
use crate::fault::{Group, Mistake, Model, Role, Table, twiddle_of, words_of};
use crate::number::Number;
use crate::program::Program;
use crate::program::binding::{Part, PartKind};

/// The leader must be 2 to this power, about 1,000, times as likely as all its rivals together.
pub(crate) const MARGIN_BITS: f64 = 10.0;
/// Hypotheses this far behind the leader cannot change the verdict, even if there are a thousand.
pub(crate) const NEGLIGIBLE_BITS: f64 = 2.0 * MARGIN_BITS;
/// The price of saying that a unit has some fault other than being dead.
pub(crate) const NOT_DEAD_BITS: f64 = 1.0;

/// The extra price of each fault or cause after the first. It exceeds the margin, so that of two sets
/// that fit equally well the smaller wins.
const FURTHER_FAULT_BITS: f64 = MARGIN_BITS + 1.0;
/// The price of saying that a fault is transient, without saying when.
const TRANSIENT_BITS: f64 = 2.0;
/// The price of a cause with no model, without its numbers.
const UNMODELLED_CAUSE_BITS: f64 = 24.0;
/// The price of saying that a cause spares the multipliers by 1.
const BYPASS_BITS: f64 = 1.0;
/// The price of a convention, and of a loss at a port.
const CONVENTION_BITS: f64 = 16.0;

pub(crate) fn hypothesis_bits<V: Solver>(
    observation: &Observation<V>,
    hypothesis: &Hypothesis,
) -> f64 {
    let (program, units, causes) = (observation.program(), hypothesis.units(), hypothesis.causes());
    let of_units: f64 = units.iter().map(|fault| unit_bits(program) + fault.bits).sum();
    let of_cause = |shared: &SharedCause| {
        let bypass = if shared.cause.has_bypass { BYPASS_BITS } else { 0.0 };
        group_bits(program, shared.cause.group) + bypass + mistake_bits(observation, shared)
    };
    let further = (units.len() + causes.len()).saturating_sub(1) as f64 * FURTHER_FAULT_BITS;
    further
        + of_units
        + causes.iter().map(of_cause).sum::<f64>()
        + hypothesis.impairment().map_or(0.0, |impairment| impairment_bits(program, impairment))
}

/// The price of saying which unit.
pub(crate) fn unit_bits(program: &Program) -> f64 {
    lg((program.len() - program.inputs()).max(2))
}

/// The price of a unit's fault model. `precision` is the [`precision_bits`] of its parameter.
pub(crate) fn model_bits<V: Solver>(
    observation: &Observation<V>,
    fault: &UnitFault,
    precision: f64,
) -> f64 {
    let simulator = observation.design.simulator;
    let parameter = match fault.model {
        _ if fault.is_dead() => return 0.0,
        Model::Stuck(value) | Model::Offset(value) | Model::Gain(value) => {
            V::written_bits(simulator, value).min(precision)
        }
        Model::Twiddle(_) => twiddle_of(&simulator.program, fault.net)
            .map_or(0.0, |(_, order, _)| lg(order as usize)),
        Model::Bit(..) => {
            let width = simulator.datapath.width(fault.net).unwrap_or(1) as usize;
            lg(3 * width * words_of(&*simulator.datapath).len())
        }
        Model::DeadPart(_) => 4.0,
        _ => 0.0,
    };
    let when = fault.probe.map_or(0.0, |_| TRANSIENT_BITS + lg(observation.probes()));
    NOT_DEAD_BITS + parameter + when
}

/// The price of a number that moves the outputs by `energy`, written only as precisely as outputs
/// with this `variance` determine it. Residues have a variance of 0.
pub(crate) fn precision_bits<V: Solver>(
    observation: &Observation<V>,
    energy: f64,
    variance: f64,
) -> f64 {
    if variance == 0.0 {
        observation.error_model.value_bits
    } else {
        libm::log2(E * (1.0 + energy / variance))
    }
}

/// The price of a parameter of a shared cause. A round number is cheaper.
pub(crate) fn number_bits<V: Solver>(observation: &Observation<V>, number: Number) -> f64 {
    if number == Number::Integer(0) {
        return 1.0;
    }
    let written = V::written_bits(observation.design.simulator, number);
    written.min(observation.error_model.value_bits + 4.0)
}

/// An order that a bug in one stage can also produce is priced as a list, at 2 bits for each sample.
pub(crate) fn convention_bits(convention: &Convention, samples: usize) -> f64 {
    let order =
        if convention.may_be_a_bug() { CONVENTION_BITS + 2.0 * samples as f64 } else { 0.0 };
    CONVENTION_BITS + order
}

fn impairment_bits(program: &Program, impairment: &Impairment) -> f64 {
    match impairment {
        Impairment::PortLoss { .. } => CONVENTION_BITS,
        // The width, and which way each part is rounded in the half of the table that is read.
        Impairment::ShortTwiddles { .. } => 4.0 + f64::from(Table::of(program).len),
        // These fit only roughly, so they rank after all faults that reproduce the outputs.
        Impairment::Silence | Impairment::Overflow { .. } | Impairment::Noise { .. } => {
            f64::INFINITY
        }
    }
}

/// The price of saying which group.
fn group_bits(program: &Program, group: Group) -> f64 {
    let stage = lg(program.stages() as usize + 1);
    match group {
        Group::Many(Role::Table(Some(_)), _) => 2.0 + stage + lg(Table::of(program).len as usize),
        Group::Many(Role::Sum | Role::Difference | Role::Multiplier, _) => 2.0 + stage,
        Group::Many(..) => 3.0 + stage,
        Group::Part(Part { kind, word: None, .. }) => {
            let place = match program.in_place() {
                Some(core) => lg(core.layout.butterflies),
                None => stage + lg(program.binding.as_ref().map_or(1, |binding| binding.lanes())),
            };
            // If an adder and the rotator after it fit alike, the adder leads.
            1.0 + place + if kind == PartKind::Rotator { 1.5 } else { 0.0 }
        }
        Group::One(_) | Group::Output(_) | Group::Part(_) | Group::Storage => lg(program.len()),
    }
}

/// The price of the mistake in a group, with the numbers that were fitted for it.
fn mistake_bits<V: Solver>(observation: &Observation<V>, shared: &SharedCause) -> f64 {
    let (simulator, program) = (observation.design.simulator, observation.program());
    let (group, is_fitted) = (shared.cause.group, shared.parameters > 0);
    let is_entry = matches!(group.role(), Some(Role::Table(Some(_))));
    let is_twiddles = group.role().is_some_and(Role::is_multipliers);
    let fitted = |number: Number| if is_fitted { number_bits(observation, number) } else { 0.0 };
    let model = match &shared.cause.mistake {
        Mistake::Each(model) => model,
        Mistake::Conjugate => return 2.0,
        Mistake::Stride(factor) => {
            return 4.0 + fitted(num_complex::Complex64::from(factor).into());
        }
        Mistake::Unstrided => return 4.5,
        Mistake::Unreset => return 5.0,
        Mistake::Late => return 5.5,
        Mistake::Skipped | Mistake::Mirrored | Mistake::OtherLeg => return 6.0,
        Mistake::Product(_) => return 7.0,
        Mistake::Formula(formula) => {
            let right = group.formula().unwrap_or(*formula).weights;
            let changed =
                formula.weights.into_iter().zip(right).filter(|(own, right)| own != right);
            return 8.0 + changed.map(|(weight, _)| fitted(weight.into())).sum::<f64>();
        }
        Mistake::Unnamed => {
            let each = observation.error_model.value_bits + 2.0;
            return UNMODELLED_CAUSE_BITS + shared.parameters as f64 * each;
        }
    };
    match model {
        // One dead unit as a cause ranks after the part of a folded core that would kill it.
        Model::Zero if matches!(group, Group::One(unit) if unit.stage().0 > 0) => 7.0,
        Model::Zero => 3.0,
        Model::DeadPart(_) => 5.0,
        Model::Gain(gain) => fitted(*gain) + if is_twiddles { 3.0 } else { 4.0 },
        Model::Offset(value) | Model::Stuck(value) => 6.0 + fitted(*value),
        Model::Twiddle(_) => lg(Table::of(program).len as usize) + if is_entry { 2.0 } else { 4.0 },
        Model::Linear(weights) if is_fitted => {
            let values = weights.iter().filter_map(|&weight| simulator.evaluate(weight));
            values.map(|value| fitted(value.to_number())).sum::<f64>()
                + if is_entry { 3.0 } else { 6.0 }
        }
        Model::Swap(_) => lg(program.inputs()),
        // The same bit rarely fails in every unit of a group, unless they are one piece of hardware.
        Model::Bit(..) if group.part().is_none() => 12.0,
        _ => 7.0,
    }
}

fn lg(count: usize) -> f64 {
    libm::log2(count.max(1) as f64)
}
