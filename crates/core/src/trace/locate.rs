//! The first wrong operation of a function at one size, as lines of its source.

use super::dataflow::Dataflow;
use super::function::{TraceError, checked};
use super::lines::{Aspect, suspect_lines};
use super::parts::{first_lost_part, join};
use super::record::{Failure, FailureKind, Moment, Record, Statement, Step};
use super::traced::Traced;
use crate::circuit::{Circuit, Unit};
use crate::diagnose::{
    Diagnosable, LengthHint, Origin, SourceFinding, WrongWire, first_wrong_wire,
};
use crate::sim::Simulator;

/// A finding, with the function's circuit and the wrong unit in it.
pub(super) struct Located {
    pub(super) source: SourceFinding,
    pub(super) circuit: Option<Circuit>,
    pub(super) unit: Option<Unit>,
}

/// `None` if the function is right at this size, or if no one operation can be blamed.
pub(super) fn locate<V: Diagnosable>(
    record: &Record,
    flow: Dataflow,
    right: &Simulator<V>,
) -> Result<Option<Located>, TraceError> {
    let lost_part =
        first_lost_part(&flow).filter(|_| right.program.first_net_with_parts().is_none());
    let lost_part = lost_part.cloned();
    let joined = join(flow);
    let whole = checked(record, &joined.whole)?;
    let finding = |kind, predicate: &str, moments: &[&Moment], aspect| {
        let before = operations_before(record, moments);
        finding(&record.statements, right.points(), kind, predicate, moments, aspect, before)
    };
    if let Some(operation) = lost_part {
        let part = if operation.step == Step::Real { "imaginary" } else { "real" };
        let predicate = format!("drops the {part} part of a complex value");
        let moments = moments_at(record, &operation.moments);
        let source = finding("part", &predicate, &moments, Aspect::Signal);
        return Ok(source.map(|source| Located {
            source,
            circuit: Some(whole.circuit),
            unit: None,
        }));
    }

    let halves = joined.halves.iter().map(|half| Traced::of(record, half));
    let mut candidates = match right.program.first_net_with_parts() {
        None if !joined.halves.is_empty() => halves.collect::<Result<_, _>>()?,
        _ => vec![whole],
    };
    let wrong_wire = |traced: &Traced| {
        let arithmetic = right.modulus().map_or("f64".into(), |modulus| format!("mod:{modulus}"));
        let mut circuit = traced.circuit.clone();
        circuit.input_kinds.clone_from(&right.program.input_kinds);
        first_wrong_wire(&V::simulator(&circuit, &arithmetic)?, right, Origin::Program)
    };
    let found = candidates.iter().enumerate().filter_map(|(k, it)| Some((k, wrong_wire(it)?)));
    let earliest =
        found.min_by_key(|(_, wrong)| (wrong.output.is_some(), wrong.unit.map(Unit::stage)));
    let Some((position, wrong)) = earliest else { return Ok(None) };
    let traced = candidates.swap_remove(position);
    let aspect =
        if matches!(wrong.kind, "factor" | "scaled") { Aspect::Number } else { Aspect::Signal };
    let source = finding(wrong.kind, &wrong.predicate, &suspects(record, &traced, &wrong), aspect);
    Ok(source.map(|source| Located { source, circuit: Some(traced.circuit), unit: wrong.unit }))
}

/// A result of the wrong length, as a finding on the line that returns it.
pub(super) fn of_length<V: Diagnosable>(
    record: &Record,
    right: &Simulator<V>,
) -> Option<SourceFinding> {
    let predicate = wrong_length(record.outputs.len(), right)?;
    let moments = [record.result.as_ref()?];
    finding(
        &record.statements,
        right.points(),
        "result",
        &predicate,
        &moments,
        Aspect::Signal,
        usize::MAX,
    )
}

/// Such as "returns 7 values, where fft:8 has 8 outputs", if the length is wrong.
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
    let moments = [failure.moment.as_ref()?];
    let source =
        finding(&failure.statements, size, kind, "", &moments, Aspect::Number, usize::MAX)?;
    Some(SourceFinding { text: format!("{}.", failure.sentence()), ..source })
}

fn finding(
    statements: &[Statement],
    size: usize,
    kind: &'static str,
    predicate: &str,
    moments: &[&Moment],
    aspect: Aspect,
    before: usize,
) -> Option<SourceFinding> {
    let first = moments.first()?;
    Some(SourceFinding {
        size,
        kind,
        text: format!("{} {predicate}.", first.subject(statements)?),
        variables: first.variables.clone(),
        lines: suspect_lines(statements, moments, aspect, before),
    })
}

/// The moments of a wrong wire's units. An output is finished by the statement that returns it.
fn suspects<'r>(record: &'r Record, traced: &Traced, wrong: &WrongWire) -> Vec<&'r Moment> {
    let units = wrong.unit.iter().chain(&wrong.related);
    let moments: Vec<usize> =
        units.filter_map(|unit| traced.moments.get(unit)).flatten().copied().collect();
    let mut moments = moments_at(record, &moments);
    match (&record.result, wrong.kind) {
        (Some(result), "unwritten" | "unfinished" | "misplaced") => moments.insert(0, result),
        (Some(result), _) if moments.is_empty() => moments.push(result),
        _ => {}
    }
    moments
}

fn moments_at<'r>(record: &'r Record, positions: &[usize]) -> Vec<&'r Moment> {
    positions.iter().filter_map(|&position| record.moments.get(position)).collect()
}

/// The number of operations up to the last that was done at one of these moments.
fn operations_before(record: &Record, moments: &[&Moment]) -> usize {
    let is_result =
        |moment: &&Moment| record.result.as_ref().is_some_and(|it| std::ptr::eq(it, *moment));
    let is_then =
        |at: usize| moments.iter().any(|moment| std::ptr::eq(*moment, &record.moments[at]));
    let last = record.operations.iter().rposition(|operation| operation.at.is_some_and(is_then));
    last.filter(|_| !moments.iter().any(is_result)).map_or(usize::MAX, |last| last + 1)
}
