//! The first wrong operation of a function at one size, as lines of its source.

use num_complex::Complex64;

use super::constants::are_equal;
use super::dataflow::Dataflow;
use super::function::{TraceError, checked};
use super::lines::{FAR, NEAR, Suspects};
use super::parts::{first_lost_part, join};
use super::record::{Failure, FailureKind, Moment, Record, Role, Statement, Step};
use super::traced::Traced;
use crate::circuit::{Circuit, Unit, UnitKind};
use crate::diagnose::{
    Diagnosable, LengthHint, Origin, SourceFinding, WrongWire, first_wrong_wire,
};
use crate::sim::Simulator;

/// What the two circuits of a function compute, if its real and imaginary parts disagree.
const HALVES: [&str; 2] = [
    "the transform whose real parts the function returns",
    "the transform whose imaginary parts the function returns",
];

/// A finding, with the function's circuit and the wrong unit in it.
pub(super) struct Located {
    pub(super) source: SourceFinding,
    pub(super) circuit: Circuit,
    pub(super) unit: Option<Unit>,
    /// Whether a function that is written for another size would look like this: its table has roots of
    /// another order, or it leaves outputs incomplete or scaled.
    pub(super) may_be_wrong_size: bool,
    factor: Option<Complex64>,
}

impl Located {
    /// Whether a finding at another size has the same line and the same wrong factor.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.source.lines.first() == other.source.lines.first()
            && self.factor.zip(other.factor).is_none_or(|(a, b)| are_equal(a, b))
    }
}

/// `None` if the function is right at this size, or if no one operation can be blamed.
pub(super) fn locate<V: Diagnosable>(
    record: &Record,
    flow: Dataflow,
    right: &Simulator<V>,
) -> Result<Option<Located>, TraceError> {
    let is_complex_linear = right.program.first_net_with_parts().is_none();
    let lost_part =
        first_lost_part(&flow).filter(|it| is_complex_linear && !it.moments.is_empty()).cloned();
    let joined = join(flow);
    let whole = checked(record, &joined.whole)?;
    if let Some(operation) = lost_part {
        let part = if operation.step == Step::Real { "imaginary" } else { "real" };
        let predicate = format!("drops the {part} part of a complex value");
        let moments = operation.moments.iter().filter_map(|&at| Some((0, record.moments.get(at)?)));
        let suspects =
            Suspects { moments: moments.collect(), role: Role::Signal, operations: usize::MAX };
        let source = finding(&record.statements, &suspects, right.points(), "part", &predicate);
        return Ok(source.map(|source| Located {
            source,
            circuit: whole.circuit,
            unit: None,
            may_be_wrong_size: false,
            factor: None,
        }));
    }

    let mut candidates = vec![whole];
    let is_in_halves = is_complex_linear && !joined.halves.is_empty();
    if is_in_halves {
        candidates = joined
            .halves
            .iter()
            .zip(HALVES)
            .map(|(half, about)| Traced::of(record, half, about))
            .collect::<Result<_, _>>()?;
    }
    let found = candidates.into_iter().filter_map(|it| Some((wrong_wire(&it, right)?, it)));
    let earliest =
        found.min_by_key(|(wrong, _)| (wrong.output.is_some(), wrong.unit.map(Unit::stage)));
    Ok(earliest.and_then(|(mut wrong, traced)| {
        if is_in_halves && wrong.is_quarter_turn {
            (wrong.kind, wrong.predicate) =
                ("part", "adds a real part to an imaginary part".into());
            wrong.unit = wrong.related.iter().copied().find(|unit| unit.kind() == UnitKind::Adder);
        } else if wrong.kind == "unfinished" && record.is_in_place {
            wrong.predicate +=
                "; the function returns None, so its argument is taken for its result";
        }
        let suspects = suspects(record, &traced, &wrong);
        let source =
            finding(&record.statements, &suspects, right.points(), wrong.kind, &wrong.predicate)?;
        let may_be_wrong_size =
            wrong.has_foreign_factor || matches!(wrong.kind, "unwritten" | "unfinished" | "scaled");
        Some(Located {
            source,
            circuit: traced.circuit,
            unit: wrong.unit,
            may_be_wrong_size,
            factor: wrong.factor,
        })
    }))
}

/// A result of the wrong length, as a finding on the line that returns it.
pub(super) fn of_length<V: Diagnosable>(
    record: &Record,
    right: &Simulator<V>,
) -> Option<SourceFinding> {
    let predicate = wrong_length(record.outputs.len(), right)?;
    let suspects = Suspects {
        moments: vec![(0, record.result.as_ref()?)],
        role: Role::Signal,
        operations: usize::MAX,
    };
    finding(&record.statements, &suspects, right.points(), "result", &predicate)
}

/// Such as "returns a sequence of length 7, where it should be 8", if the length is wrong.
pub(super) fn wrong_length<V: Diagnosable>(length: usize, right: &Simulator<V>) -> Option<String> {
    let hint = match LengthHint::of(right, 1, length)? {
        hint @ LengthHint::Circuit(_) => format!("; {hint}"),
        _ => String::new(),
    };
    Some(format!(
        "returns a sequence of length {length}, where it should be {}{hint}",
        right.outputs()
    ))
}

/// An exception, a hang or a result that is no vector, as a finding on its line.
pub(super) fn of_failure(failure: &Failure, size: usize) -> Option<SourceFinding> {
    let kind = match failure.kind {
        FailureKind::Exception => "exception",
        FailureKind::Timeout => "timeout",
        FailureKind::Result => "result",
        FailureKind::Load | FailureKind::Untraceable => return None,
    };
    let suspects = Suspects {
        moments: vec![(0, failure.moment.as_ref()?)],
        role: Role::Number,
        operations: usize::MAX,
    };
    finding(&failure.statements, &suspects, size, kind, &failure.predicate())
}

fn wrong_wire<V: Diagnosable>(traced: &Traced, right: &Simulator<V>) -> Option<WrongWire> {
    let arithmetic = right.modulus().map_or("f64".into(), |modulus| format!("mod:{modulus}"));
    let order = |unit: Unit| traced.units.get(&unit).map_or(0, |(position, _)| *position);
    let mut circuit = traced.circuit.clone();
    circuit.input_kinds.clone_from(&right.program.input_kinds);
    first_wrong_wire(&V::simulator(&circuit, &arithmetic)?, right, Origin::Program(&order))
}

fn finding(
    statements: &[Statement],
    suspects: &Suspects,
    size: usize,
    kind: &'static str,
    predicate: &str,
) -> Option<SourceFinding> {
    let (&(_, first), lines) = (suspects.moments.first()?, suspects.lines(statements));
    // Counters that are left over from an earlier loop would only distract.
    let is_mentioned = |name: &str| {
        let mut words = lines
            .iter()
            .flat_map(|line| line.code.split(|c: char| !c.is_alphanumeric() && c != '_'));
        words.any(|word| word == name)
    };
    let text = format!("{} {predicate}.", first.subject(statements, is_mentioned)?);
    Some(SourceFinding { size, kind, text, variables: first.variables.clone(), lines })
}

fn suspects<'r>(record: &'r Record, traced: &Traced, wrong: &WrongWire) -> Suspects<'r> {
    let units = wrong.unit.iter().chain(&wrong.related);
    let own: Vec<usize> = units
        .filter_map(|unit| traced.units.get(unit))
        .flat_map(|(_, moments)| moments)
        .copied()
        .collect();
    let last = record.operations.iter().rposition(|it| it.at.is_some_and(|at| own.contains(&at)));
    let mut operations = last.map_or(usize::MAX, |last| last + 1);
    let own = own.iter().filter_map(|&at| record.moments.get(at));
    let mut moments: Vec<(u32, &Moment)> =
        own.enumerate().map(|(rank, it)| (u32::from(rank > 0) * NEAR, it)).collect();
    // The statement that returns an output may have taken it from the wrong place.
    if matches!(wrong.kind, "unwritten" | "unfinished" | "misplaced") || moments.is_empty() {
        moments.iter_mut().for_each(|(distance, _)| *distance += FAR);
        moments.splice(0..0, record.result.iter().map(|result| (0, result)));
        operations = usize::MAX;
    }
    // An FFT uses all that it computes, so a result that is lost was stored in the wrong place, or not read.
    moments.extend(record.first_unused().map(|unused| (NEAR, unused)));
    let role = if matches!(wrong.kind, "factor" | "scaled" | "misplaced") {
        Role::Number
    } else {
        Role::Signal
    };
    Suspects { moments, role, operations }
}
