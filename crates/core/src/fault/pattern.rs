//! A cause with `*` for a number, which a campaign tries with each number in turn: `s*.mul:conj`,
//! `rom*:conj`, `a*`.

use super::cause::Cause;
use super::group::{Group, Table};
use super::injection::Injection;
use super::mistake::Mistake;
use super::model::{FaultError, Model};
use super::target::LeftOut;
use crate::arith::{Datapath, Sample};
use crate::circuit::Stage;
use crate::program::Program;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Pattern {
    /// The text of a cause, with at most one `*`.
    Numbered(String),
    /// Each wire out of a stage, crossed with one other.
    Swaps,
}

impl Pattern {
    /// `None` for a model that is tried on each unit. So `mul:zero` is every multiplier in turn,
    /// and `all.mul:zero` all of them at once.
    pub(super) fn parse(text: &str) -> Result<Option<Self>, FaultError> {
        let (name, behaviour) = text.split_once(':').unwrap_or((text, "zero"));
        let mistake = |text: &str| Mistake::parse(text.split(['@', ':']).next().unwrap_or(text));
        let is_shared = |text: &str| mistake(text).is_ok_and(|m| !matches!(m, Mistake::Each(_)));
        let text = match name {
            "swap" => return Ok(Some(Self::Swaps)),
            "mul" | "all" if !is_shared(behaviour) => return Ok(None),
            "skipped" | "mirrored" | "otherleg" => format!("s*:{text}"),
            _ if is_shared(text) => format!("s*.mul:{text}"),
            _ if Group::parse(&name.replacen('*', "1", 1)).is_some() => text.into(),
            _ => return Ok(None),
        };
        text.replacen('*', "1", 1).parse::<Cause>()?;
        Ok(Some(Self::Numbered(text)))
    }

    /// Those that a circuit can have, and that change something in it.
    pub(super) fn causes<V: Sample>(
        &self,
        program: &Program,
        datapath: &dyn Datapath<V>,
        left_out: &mut LeftOut,
    ) -> Result<Vec<Cause>, FaultError> {
        let Self::Numbered(text) = self else { return Ok(swaps(program)) };
        let numbers: Vec<u32> = match text.split_once('*') {
            None => vec![0],
            Some(("s", _)) => (1..=program.stages()).collect(),
            Some(("a", _)) => (0..program.inputs() as u32).collect(),
            Some(("y", _)) => (0..program.outputs().len() as u32).collect(),
            Some(_) => {
                Table::of(program).entries_read(program).chunk_by(u32::eq).map(|k| k[0]).collect()
            }
        };
        let (mut causes, mut first_error) = (Vec::new(), None);
        for number in numbers {
            let cause: Cause = text.replacen('*', &number.to_string(), 1).parse()?;
            match first_working_tick(&cause, program, datapath) {
                Ok(Some(_)) => {
                    causes.push(cause);
                    continue;
                }
                Ok(None) => {}
                Err(error) => drop(first_error.get_or_insert(error)),
            }
            if let Some(tick) = cause.tick
                && let Ok(Some(first)) =
                    first_working_tick(&Cause { tick: None, ..cause }, program, datapath)
            {
                left_out.add(tick, first);
            }
        }
        first_error.filter(|_| causes.is_empty()).map_or(Ok(causes), Err)
    }
}

/// The first tick on which any unit that a cause breaks does work; `None` if it changes nothing.
fn first_working_tick<V: Sample>(
    cause: &Cause,
    program: &Program,
    datapath: &dyn Datapath<V>,
) -> Result<Option<u64>, FaultError> {
    let faults = cause.expand(program)?;
    let faults: Vec<_> = faults.iter().map(|(net, fault)| (*net, fault)).collect();
    let injections = Injection::fit_at(&faults, program, datapath)?;
    Ok(injections.iter().map(|injection| program.timing().tick(0, injection.net)).min())
}

/// All pairs would be too many, so the distance between the two rows varies with the first.
fn swaps(program: &Program) -> Vec<Cause> {
    let mut causes = Vec::new();
    for stage in (1..=program.stages()).map(Stage) {
        let ports: Vec<_> = program.ports(stage).into_iter().collect();
        for (index, &(_, net)) in ports.iter().enumerate().filter(|_| ports.len() > 1) {
            let (other, _) = ports[(index + 1 + index * index % (ports.len() - 1)) % ports.len()];
            let mistake = Mistake::Each(Model::Swap(other));
            causes.extend(program.unit(net).map(|unit| Cause::new(Group::One(unit), mistake)));
        }
    }
    causes
}
