//! Explains shared causes, with a table of the device's twiddles and the correct ones.

use super::phrases::{cause_names, equivalents, list, within};
use crate::circuit::{Constant, Stage, Unit};
use crate::diagnose::algebra::Propagate;
use crate::diagnose::model::Observation;
use crate::diagnose::report::diagnosis::Diagnosis;
use crate::diagnose::solve::Solver;
use crate::fault::{Fault, Mistake, Model, Table, twiddle_of};
use crate::plural::counted;
use crate::sorting::distinct;

const MAX_ROWS: usize = 12;

pub(crate) fn located<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
) -> Vec<String> {
    let mut lines: Vec<String> = diagnosis.causes.iter().map(|found| found.sentence()).collect();
    let is_part = diagnosis.causes.iter().any(|found| found.cause.group.part().is_some());
    let table = if is_part { Vec::new() } else { twiddles(observation, &diagnosis.faults) };
    if table.is_empty()
        && !is_part
        && diagnosis.causes.iter().any(|found| found.cause.mistake == Mistake::Unnamed)
    {
        let name = |fault: &Fault| match fault.model() {
            Model::Swap(_) => fault.to_string(),
            _ => fault.unit().to_string(),
        };
        lines.push(format!(
            "The faults are these: {}.",
            list(diagnosis.faults.iter().map(name), " ")
        ));
    }
    lines.extend(table);
    lines.push(format!(
        "Simulated with that, which is {}{}, the circuit reproduces all {} observed values{}.",
        counted(diagnosis.faults.len(), "fault"),
        if is_part { " in the graph" } else { "" },
        observation.observed.len(),
        within(observation, diagnosis)
    ));
    if !diagnosis.equivalent_causes.is_empty() {
        let others = diagnosis.equivalent_causes.iter().map(|causes| cause_names(causes.iter()));
        lines.push(equivalents(others));
    }
    lines
}

/// A table of the wrong twiddles of each stage. It is empty if the faults are of other kinds.
fn twiddles<V: Solver>(observation: &Observation<V>, faults: &[Fault]) -> Vec<String> {
    let (simulator, program) = (observation.design.simulator, observation.program());
    let table = Table::of(program);
    let shown = |value: V| value.tidy(1e-9, 5);
    let with_value = |constant: Constant| {
        let value = simulator.evaluate(constant).map(shown)?;
        Some(if let Constant::Root { .. } = constant {
            format!("{constant} = {value}")
        } else {
            value
        })
    };
    let mut rows: Vec<((Stage, u32, String), String)> = Vec::new();
    let units: Vec<Unit> = faults.iter().map(Fault::unit).collect();
    for (fault, net) in faults.iter().zip(program.find_all(&units)) {
        let row = || {
            let ((_, order, power), stage) = (twiddle_of(program, net?)?, fault.unit().stage());
            let right = Constant::root(order, power);
            let used = match fault.model() {
                &Model::Twiddle(used) => {
                    // Of the two ways to write the power, the one nearer to 0.
                    let is_high = 2 * i64::from(used) > order.into();
                    let used = if is_high { used - order as i32 } else { used };
                    with_value(Constant::root(order, used))?
                }
                Model::Linear(weights) if weights.len() == 1 => with_value(weights[0])?,
                Model::Zero => "0".into(),
                &Model::Gain(gain) => {
                    let gain = simulator.datapath.factor(gain).ok()?;
                    shown(observation.field().times(simulator.evaluate(right)?, gain))
                }
                _ => return None,
            };
            Some(((stage, table.entry_holding(right)?, used), with_value(right)?))
        };
        let Some(row) = row() else { return Vec::new() };
        rows.push(row);
    }
    let rows = distinct(rows);
    let width =
        rows.iter().take(MAX_ROWS).map(|row| row.1.len()).fold("right twiddle".len(), usize::max);
    let mut lines = vec![format!("  stage  entry  {:width$}  the device's", "right twiddle")];
    for ((stage, entry, used), right) in rows.iter().take(MAX_ROWS) {
        lines.push(format!("  {:5}  {entry:5}  {right:width$}  {used}", stage.0));
    }
    if rows.len() > MAX_ROWS {
        lines.push(format!("  and {} more", rows.len() - MAX_ROWS));
    }
    lines
}
