//! What a class of faults is tried on: each unit of the graph, or each part of a folded core.

use super::cause::Cause;
use super::class::{Class, bit_count, nth_bit};
use super::group::Group;
use super::mistake::Mistake;
use super::model::FaultError;
use crate::arith::{Datapath, Sample};
use crate::fold::width_of;
use crate::program::binding::Part;
use crate::program::{Net, Program};
use crate::sorting;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Target {
    Net(Net),
    /// A physical unit, and the first of the nets that it computes.
    Unit(Part, Net),
    /// A delay line, a bank or a ROM, with this many words in use.
    Memory(Part, u32),
}

/// How many units, or groups of units, a campaign does not try because they compute nothing on the
/// tick of its model.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// Those that the first vector reaches only on a later tick.
    pub not_reached: u64,
    /// Those in a folded core that work on earlier and later ticks, but not on this one.
    pub idle: u64,
}

impl LeftOut {
    /// Counts one that does no work on `tick`, and that first works on `first_tick`.
    pub(super) fn add(&mut self, tick: u64, first_tick: u64) {
        *(if tick < first_tick { &mut self.not_reached } else { &mut self.idle }) += 1;
    }
}

impl Target {
    /// The net that it computes on a tick, or with no tick its first net.
    pub(super) fn net(self, tick: Option<u64>, program: &Program) -> Option<Net> {
        let is_due =
            |net: &Net| tick.is_none_or(|tick| program.timing().vector(tick, *net).is_some());
        match (self, &program.binding) {
            (Self::Unit(part, _), Some(binding)) if tick.is_some() => {
                binding.nets(part).into_iter().find(is_due)
            }
            (Self::Net(net) | Self::Unit(_, net), _) => Some(net).filter(is_due),
            (Self::Memory(..), _) => None,
        }
    }
}

impl Class {
    pub(crate) fn targets<'a>(
        &self,
        program: &'a Program,
    ) -> Result<Box<dyn Iterator<Item = Target> + 'a>, FaultError> {
        let Some(binding) = &program.binding else {
            return match self.memory() {
                Some(_) => Err(FaultError::Unfit(format!(
                    "'{self}' is for the memories of a folded core, so the circuit must be given lanes or butterflies"
                ))),
                None => Ok(Box::new(program.nets().map(Target::Net))),
            };
        };
        let mut targets = Vec::new();
        for part in binding.parts() {
            if self.memory() == Some(part.kind) {
                targets.push(Target::Memory(part, words_in_use(part, program).len() as u32));
            } else if self.memory().is_none() && !part.kind.is_memory() {
                targets.extend(binding.nets(part).first().map(|&net| Target::Unit(part, net)));
            }
        }
        Ok(Box::new(targets.into_iter()))
    }

    /// How many faults of the class a target can have.
    pub(crate) fn count_on<V: Sample>(
        &self,
        target: Target,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> u64 {
        match target {
            Target::Net(_) | Target::Unit(..) => self.count(target, program, datapath),
            Target::Memory(part, words) => {
                u64::from(words) * bit_count(word_width(part, program, datapath), datapath)
            }
        }
    }

    /// One of those faults, for an `index` below [`count_on`](Self::count_on).
    pub(crate) fn nth_on<V: Sample>(
        &self,
        index: u64,
        target: Target,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Option<Cause> {
        match target {
            Target::Net(_) => self.nth(index, target, program, datapath).map(Cause::from),
            Target::Unit(part, _) => Some(Cause {
                group: Group::Part(part),
                ..self.nth(index, target, program, datapath)?.into()
            }),
            Target::Memory(part, words) => {
                let word = Some(words_in_use(part, program)[(index % u64::from(words)) as usize]);
                let model = nth_bit(
                    index / u64::from(words),
                    word_width(part, program, datapath)?,
                    datapath,
                )?;
                Some(Cause::new(Group::Part(Part { word, ..part }), Mistake::Each(model)))
            }
        }
    }
}

fn word_width<V: Sample>(
    memory: Part,
    program: &Program,
    datapath: &dyn Datapath<V>,
) -> Option<u32> {
    width_of(Part { word: Some(0), ..memory }, program.binding.as_ref()?, datapath.kind())
}

/// Each butterfly of an in-place core has the whole table of twiddles, but may not read all of it.
fn words_in_use(memory: Part, program: &Program) -> Vec<u32> {
    match &program.binding {
        Some(binding) if binding.words(memory) > Some(0) => {
            sorting::distinct(binding.uses(memory).iter().map(|own| own.word))
        }
        _ => Vec::new(),
    }
}
