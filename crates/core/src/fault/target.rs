//! What a class of faults is tried on: each unit of the graph, or each part of a folded core.

use super::cause::Cause;
use super::class::{Class, bit_count, nth_bit};
use super::group::Group;
use super::mistake::Mistake;
use super::model::FaultError;
use super::part::width_of;
use crate::arith::{Datapath, Sample};
use crate::program::binding::{Part, PartKind};
use crate::program::{Net, Program};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Target {
    Net(Net),
    /// A physical unit, which can have the faults that this one of its nets can.
    Unit(Part, Net),
    /// A delay line or a ROM, with this many words.
    Memory(Part, u32),
}

impl Class {
    pub(crate) fn targets<'a>(
        &self,
        program: &'a Program,
    ) -> Result<Box<dyn Iterator<Item = Target> + 'a>, FaultError> {
        let Some(binding) = &program.binding else {
            return match self.memory() {
                Some(_) => Err(FaultError::Unfit(format!(
                    "'{self}' is for the memories of a folded core, so the circuit must be given lanes"
                ))),
                None => Ok(Box::new(program.nets().map(Target::Net))),
            };
        };
        let mut targets = Vec::new();
        for (part, site) in binding.parts() {
            if self.memory() == Some(part.kind) {
                targets.push(Target::Memory(part, binding.words(part.kind, site) as u32));
            } else if self.memory().is_none() && part.kind != PartKind::Delay {
                let is_due = |net: &Net| {
                    self.tick().is_none_or(|tick| program.timing().vector(tick, *net).is_some())
                };
                targets.extend(
                    binding
                        .nets(part, site)
                        .into_iter()
                        .find(is_due)
                        .map(|net| Target::Unit(part, net)),
                );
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
            Target::Net(net) | Target::Unit(_, net) => self.count(net, program, datapath),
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
            Target::Net(net) => self.nth(index, net, program, datapath).map(Cause::from),
            Target::Unit(part, net) => Some(Cause {
                group: Group::Part(part),
                ..self.nth(index, net, program, datapath)?.into()
            }),
            Target::Memory(part, words) => {
                let word = Some((index % u64::from(words)) as u32);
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
    let binding = program.binding.as_ref()?;
    width_of(Part { word: Some(0), ..memory }, binding.site(memory)?, binding, datapath)
}
