//! When each vector is at each net. Whatever speaks of ticks asks here.

use super::flat::{Net, Program};
use crate::circuit::Stage;

/// The timetable, for vectors that enter back to back. Ticks count from 1 and vectors from 0.
///
/// In a parallel core every stage takes one tick and a vector enters on every tick, so vector v is
/// in stage s on tick v + s. It is on the inputs while it is in stage 1. In a folded core a vector
/// takes a tick for each beat, and the binding says when each net has its turn.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timing<'a> {
    program: &'a Program,
}

impl Program {
    pub(crate) fn timing(&self) -> Timing<'_> {
        Timing { program: self }
    }
}

impl Timing<'_> {
    /// The tick on which a net of a vector is worked out.
    pub(crate) fn tick(self, vector: u64, net: Net) -> u64 {
        match &self.program.binding {
            // A folded core has its checksums once the last output has left.
            Some(_) if self.program.is_check(net) => self.output_tick(vector, usize::MAX),
            Some(binding) => vector * self.period() + binding.first_tick(net),
            None => vector + first_tick(self.program.place(net).stage),
        }
    }

    /// The tick on which an output of a vector is on the ports.
    pub(crate) fn output_tick(self, vector: u64, output: usize) -> u64 {
        let first = match &self.program.binding {
            Some(binding) => binding.output_tick(output.min(self.program.data_outputs().len() - 1)),
            None => first_tick(Stage(self.program.stages())),
        };
        vector * self.period() + first
    }

    /// The vector for which a net is worked out on a tick, if it is on that tick.
    pub(crate) fn vector(self, tick: u64, net: Net) -> Option<u64> {
        let since = tick.checked_sub(self.tick(0, net))?;
        since.is_multiple_of(self.period()).then(|| since / self.period())
    }

    /// In a parallel core: the vector that is in a stage on a tick, unless none has got there yet.
    pub(crate) fn vector_in(self, tick: u64, stage: Stage) -> Option<u64> {
        tick.checked_sub(first_tick(stage))
    }

    /// Ticks from one vector to the next.
    pub(crate) fn period(self) -> u64 {
        self.program.binding.as_ref().map_or(1, |binding| binding.period())
    }

    /// Ticks from a vector starting to go in to its result starting to come out.
    pub(crate) fn latency(self) -> u32 {
        let binding = self.program.binding.as_ref();
        binding.map_or(self.program.stages(), |binding| binding.latency() as u32)
    }

    /// Ticks from the first of so many vectors going in to the last coming out.
    pub(crate) fn cycles(self, vectors: u64) -> u64 {
        let Some(last) = vectors.checked_sub(1) else { return 0 };
        match self.program.binding {
            Some(_) => self.output_tick(last, self.program.outputs().len() - 1) - 1,
            None => last + u64::from(self.latency()),
        }
    }
}

fn first_tick(stage: Stage) -> u64 {
    stage.0.max(1).into()
}
