//! The first wrong operation of a circuit that should compute what another does.
//!
//! There are two methods. An inspection (`wires/`) tests each wire, and so finds the first of any number of
//! mistakes, but only in a Cooley–Tukey FFT. A repair works for any circuit, but only for a mistake
//! in one node: it diagnoses the *right* outputs as those of a faulty copy of the wrong circuit.
//! If changing one constant does not repair a netlist, changing one operand is tried (`rewiring.rs`).

use super::algebra::Field;
use super::diagnosable::Diagnosable;
use super::diagnoser::Diagnoser;
use super::measure::Reference;
use super::report::{WrongWire, wrong_wire};
use super::rewiring::rewire;
use super::wires::{Blame, Flaw};
use crate::circuit::{Constant, Unit};
use crate::fault::{Fault, Model};
use crate::program::{Instruction, Net};
use crate::sim::Simulator;
use crate::{limits, memory, random};

/// The random vectors of a repair. Naming a wrong constant needs two, and the rest rule out chance.
const REPAIR_PROBES: usize = 4;
/// The wrong units of one node. A butterfly of radix 4 has this many ports.
const MAX_UNITS_REPAIRED: usize = 4;
/// The peak memory of an inspection, as measured on `fft:4096` and `fft:8192`, with a margin.
const BYTES_PER_WIRE: u64 = 4000;

/// Where a circuit comes from, which decides the method that is tried first.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    /// A mistake is most likely in one line, and so in one node.
    Netlist,
    /// A mistake in a loop is in many nodes. The function gives the order in which the program ran them.
    Program(&'a dyn Fn(Unit) -> usize),
}

/// Whether neither circuit has more than `INSPECTED_WIRES` wires, and there is memory to search them.
pub(crate) fn can_inspect<V: Diagnosable>(ours: &Simulator<V>, right: &Simulator<V>) -> bool {
    let wires = ours.program.len().max(right.program.len());
    wires <= limits::INSPECTED_WIRES && memory::check(BYTES_PER_WIRE * wires as u64).is_ok()
}

/// `None` if the two agree without rounding, or if neither method finds the place.
pub(crate) fn first_wrong_wire<V: Diagnosable>(
    ours: &Simulator<V>,
    right: &Simulator<V>,
    origin: Origin,
) -> Option<WrongWire> {
    if !can_inspect(ours, right)
        || (ours.inputs(), ours.outputs()) != (right.inputs(), right.outputs())
    {
        return None;
    }
    let (ours, right) = (Reference::of(ours)?.simulator, Reference::of(right)?);
    let time = |net: Net| match (origin, ours.program.unit(net)) {
        (Origin::Program(order), Some(unit)) => order(unit),
        _ => net as usize,
    };
    let inspected = V::inspect(&ours, &right.simulator, &time);
    let surplus_depth = inspected.as_ref().map_or(0, |it| it.surplus_depth);
    // Butterflies with shared partial sums add some depth. Other algorithms double it.
    let blame = inspected
        .map(|it| it.blame)
        .filter(|_| surplus_depth <= ours.inputs().ilog2() as usize + 1);
    let is_trusted = blame.is_some() && surplus_depth <= 1;
    let repair = if is_trusted && matches!(origin, Origin::Program(_)) {
        None
    } else {
        repair(&ours, &right.simulator)
    };
    let has_constant = matches!(repair, Some(Blame { flaw: Flaw::Factor { .. }, .. }));
    if matches!(origin, Origin::Netlist)
        && !has_constant
        && let Some(blame) = rewire(&ours, &right.simulator)
    {
        return Some(wrong_wire(&blame, &ours.program, &right));
    }
    let blame = match (repair, blame) {
        // Several places may repair the outputs alike, so only a wrong constant says more than an inspection.
        (Some(Blame { flaw: Flaw::Repairable, .. }), Some(blame)) if is_trusted => blame,
        (repair, blame) => repair.or(blame)?,
    };
    // One line of a program reads many wrong operands, but in a netlist one node makes them wrong.
    let blame = match (origin, &blame.flaw) {
        (Origin::Netlist, &Flaw::Operand { unconfirmed: Some(net), .. }) => {
            Blame::new(net, Flaw::Value)
        }
        _ => blame,
    };
    Some(wrong_wire(&blame, &ours.program, &right))
}

/// The one node whose change would make every output right, if there is one.
fn repair<V: Diagnosable>(ours: &Simulator<V>, right: &Simulator<V>) -> Option<Blame<V>> {
    let mut inputs = ours.random_vectors(REPAIR_PROBES, 1.0, &mut random::stream(0, 0));
    right.drop_unwired_parts(&mut inputs);
    let diagnoser = Diagnoser::new(ours).max_faults(MAX_UNITS_REPAIRED);
    let diagnosis = diagnoser.diagnose(&inputs, &right.run(&inputs).ok()?.outputs).ok()?;
    let (program, input) = (&ours.program, &inputs[..ours.inputs()]);

    let other_constant = |faults: &Vec<Fault>| {
        let [fault] = &faults[..] else { return None };
        let net = program.find(fault.unit())?;
        let (Instruction::Multiply(operand, by), Model::Gain(_) | Model::Twiddle(_)) =
            (program.instruction(net), fault.model())
        else {
            return None;
        };
        let mut values = Vec::new();
        ours.inject(faults).ok()?.engine().evaluate(0, input, &mut values).ok()?;
        let right = V::field(ours).divide(values[net as usize], values[operand as usize])?;
        let points = match program.constants()[by as usize] {
            Constant::Root { order, .. } => order as usize,
            _ => 1,
        };
        let actual = Some(ours.datapath.constants()[by as usize]);
        Some(Blame::new(net, Flaw::Factor { actual, right, points }))
    };
    // For each fault, its net and the nets that may be wrong in its place.
    let places = diagnosis.faults.iter().zip(&diagnosis.stand_ins).map(|(fault, others)| {
        let units = [fault.unit()].into_iter().chain(others.iter().copied());
        units.filter_map(|unit| program.find(unit)).collect()
    });
    let places: Vec<Vec<Net>> = places.collect();
    let is_in_every_place = |&&net: &&Net| {
        let node = program.node_name(net);
        places.iter().all(|nets| nets.iter().any(|&other| program.node_name(other) == node))
    };
    let other_values =
        || Some(Blame::new(*places.first()?.iter().find(is_in_every_place)?, Flaw::Repairable));
    [&diagnosis.faults]
        .into_iter()
        .chain(&diagnosis.equivalent)
        .find_map(other_constant)
        .or_else(other_values)
}
