//! Explains faults that were located in single units.

use super::phrases::{Wording, equivalents, list, names, within};
use crate::circuit::{Constant, Unit, UnitKind};
use crate::diagnose::algebra::Linearised;
use crate::diagnose::judge::port_of;
use crate::diagnose::model::Observation;
use crate::diagnose::probe::untested;
use crate::diagnose::report::advice::Advice;
use crate::diagnose::report::diagnosis::Diagnosis;
use crate::diagnose::solve::Solver;
use crate::fault::{Cause, Fault, Group, Mistake, Model, Role, Table, twiddle_of};
use crate::plural::counted;
use crate::program::Instruction;

/// Up to this many instructions for all probes, the report also says what the probes leave untested.
const MAX_COST_FOR_COVERAGE: usize = 1 << 20;

pub(crate) fn located<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
    off: &[usize],
    wording: &Wording,
) -> Vec<String> {
    let mut lines = Vec::new();
    if let ([fault], None) = (&diagnosis.faults[..], observation.design.noise) {
        lines.extend(reasoning(observation, off, fault.unit()));
    }
    lines.push(confirmation(observation, diagnosis));
    if let [fault] = &diagnosis.faults[..] {
        let mut equivalents = diagnosis.equivalent.iter().filter(|set| set.len() == 1).flatten();
        let twiddle = equivalents.find(|fault| matches!(fault.model(), Model::Twiddle(_)));
        let fault = twiddle.filter(|_| matches!(fault.model(), Model::Gain(_))).unwrap_or(fault);
        lines.extend(
            as_a_cause(observation, fault)
                .map(|cause| format!("In other words ({}): {}", cause.name(), cause.sentence())),
        );
    }
    let with_stand_ins =
        || diagnosis.faults.iter().zip(&diagnosis.stand_ins).filter(|(_, units)| !units.is_empty());
    let is_dead = diagnosis.faults.iter().all(|fault| *fault.model() == Model::Zero);
    if !diagnosis.equivalent.is_empty() && (is_dead || diagnosis.faults.len() == 1) {
        let describe = |set: &Vec<Fault>| {
            let model = if set.iter().all(is_always_zero) { " stuck at zero" } else { "" };
            format!("{}{model}", names(set))
        };
        lines.push(equivalents(diagnosis.equivalent.iter().map(describe)));
    } else if !is_dead {
        let others = |(fault, units): (&Fault, &Vec<Unit>)| {
            format!("{} for {}", list(units.iter().map(Unit::to_string), " or "), fault.unit())
        };
        let others: Vec<String> = with_stand_ins().map(others).collect();
        if !others.is_empty() {
            lines.push(format!("Other units may stand in: {}.", list(others.into_iter(), "; ")));
        }
    }
    if let [_, named @ ..] = &diagnosis.suspects[..]
        && !named.is_empty()
    {
        let named = list(named.iter().map(|suspect| names(&suspect.faults)), "; ");
        lines.push(format!(
            "These models fit too, but the inputs do not choose among them: {named}."
        ));
    }
    let untested = untested_adders(observation);
    if untested > 0 {
        lines.push(format!(
            "These inputs leave {} untested, so more may be dead. {}",
            counted(untested, "adder"),
            (wording.advice)(&Advice::ProbeEveryAdder)
        ));
    }
    lines
}

/// Lists the units that feed exactly the wrong outputs, if the faulty unit is one of them.
fn reasoning<V: Solver>(
    observation: &Observation<V>,
    off: &[usize],
    culprit: Unit,
) -> Option<String> {
    let (program, wiring) = (observation.program(), Linearised::of(observation.design.simulator));
    let is_off = |k: usize| off.binary_search(&k).is_ok();
    let (wrong, right) = (wiring.paths(is_off), wiring.paths(|k| !is_off(k)));
    let reaches_just_those =
        |net: &u32| wrong[*net as usize] == off.len() as f32 && right[*net as usize] == 0.0;
    let peers: Vec<Unit> = program
        .nets()
        .filter(reaches_just_those)
        .filter_map(|net| program.unit(net))
        .filter(|unit| unit.kind() == culprit.kind())
        .collect();
    if !peers.contains(&culprit) {
        return None;
    }

    let period = observation.outputs() / off.len();
    let is_periodic = off.len() > 1
        && period > 1
        && off.iter().copied().eq((off[0] % period..observation.outputs()).step_by(period));
    let pattern = if is_periodic {
        format!("They are the y[k] with k = {} (mod {period}). ", off[0])
    } else {
        String::new()
    };
    let kind = match culprit.kind() {
        UnitKind::Adder => "adder",
        UnitKind::Multiplier => "multiplier",
        UnitKind::Conjugator => "conjugator",
        UnitKind::Input => "input",
    };
    let those = if off.len() == 1 { "only that output" } else { "exactly those outputs" };
    let feeders = match peers[..] {
        [only] => format!("One {kind} feeds {those}: {only}"),
        _ => {
            format!("These {kind}s feed {those}: {}", list(peers.iter().map(Unit::to_string), " "))
        }
    };
    let choice = if peers.len() > 1 {
        format!("\nThe sizes and signs of the errors fit only {culprit}.")
    } else {
        String::new()
    };
    Some(format!("{pattern}{feeders}.{choice}"))
}

fn confirmation<V: Solver>(observation: &Observation<V>, diagnosis: &Diagnosis) -> String {
    let within = within(observation, diagnosis);
    let with = match &diagnosis.faults[..] {
        [fault] if matches!(fault.model(), Model::Arbitrary(_)) => {
            return format!(
                "Wrong values at {} alone reproduce every output{within}, but these inputs determine no model for them.",
                fault.unit()
            );
        }
        [fault] if is_always_zero(fault) => format!("{fault} stuck at zero"),
        [fault] => fault.to_string(),
        faults if faults.iter().all(is_always_zero) => {
            format!("these {} units stuck at zero", faults.len())
        }
        faults => format!("these {} faults", faults.len()),
    };
    let values = observation.observed.len();
    format!("Simulated with {with}, the circuit reproduces all {values} observed values{within}.")
}

fn is_always_zero(fault: &Fault) -> bool {
    *fault.model() == Model::Zero && fault.tick().is_none()
}

/// The number of adders that could also be dead without these inputs showing it.
fn untested_adders<V: Solver>(observation: &Observation<V>) -> usize {
    if observation.simulation_cost() > MAX_COST_FOR_COVERAGE {
        return 0;
    }
    let (design, expected) = (observation.design, &observation.expected[..]);
    let healthy = Observation::new(design, observation.inputs, expected, expected.into(), &[]);
    untested(&healthy, &healthy.residual_of(&[])).len()
}

/// The fault as a cause, if its unit alone makes up a port or an entry of the twiddle table.
fn as_a_cause<V: Solver>(observation: &Observation<V>, fault: &Fault) -> Option<Cause> {
    let (program, table) = (observation.program(), Table::of(observation.program()));
    let net = program.find(fault.unit())?;
    let mut mistake = Mistake::Each(fault.model().clone());
    let group = match (fault.model(), program.instruction(net), table.entry_of(program, net)) {
        (&Model::Twiddle(power), _, Some(entry)) => {
            let used = table.entry_holding(Constant::root(twiddle_of(program, net)?.1, power))?;
            let is_conjugate = entry + used == table.len;
            mistake = if is_conjugate {
                Mistake::Conjugate
            } else {
                Mistake::Each(Model::Twiddle(used as i32))
            };
            Group::Many(Role::Table(Some(entry)), None)
        }
        (_, Instruction::Input, _) => Group::One(fault.unit()),
        (_, Instruction::Multiply(port, _), Some(0)) if port_of(observation, net).is_some() => {
            let group = Group::One(Unit::input(port));
            return fault.tick().is_none().then(|| Cause::new(group, mistake));
        }
        _ => Group::Output(program.outputs().iter().position(|&output| output == net)? as u32),
    };
    (group.nets(program).ok()? == [net])
        .then(|| Cause { tick: fault.tick(), ..Cause::new(group, mistake) })
}
