//! What all folded cores have in common: parts that each serve many nets, and a timetable.

use std::borrow::Cow;

use super::part::Part;
use crate::program::Net;

/// One net that a part computes or stores.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Use {
    pub(crate) net: Net,
    /// The word of the part's memory that holds the net or its constant; otherwise 0.
    pub(crate) word: u32,
    /// The index in [`Hardware::cuts`] of the cut that contains the net.
    pub(crate) cut: u32,
}

/// A core whose vectors enter back to back. Ticks count from 1, and are those of the first vector.
pub(crate) trait Hardware {
    /// Such as "2 lanes" or "1 butterfly".
    fn size_in_words(&self) -> String;

    /// Samples that enter on one tick.
    fn lanes(&self) -> usize;

    /// Ticks from one vector to the next.
    fn period(&self) -> u64;

    /// The tick on which a net is computed.
    fn first_tick(&self, net: Net) -> u64;

    /// The tick on which an output is on the ports.
    fn output_tick(&self, output: usize) -> u64;

    /// Every adder, rotator and memory.
    fn parts(&self) -> Vec<Part>;

    /// The words in a part's memory, which may be none. `None` if there is no such part.
    fn words(&self, part: Part) -> Option<usize>;

    /// The adder or rotator that computes a net, if one does.
    fn part_of(&self, net: Net) -> Option<Part>;

    /// Every use of a whole part, in the order of time.
    fn uses(&self, part: Part) -> Cow<'_, [Use]>;

    /// Sets of nets that each carry a whole vector.
    fn cuts(&self) -> Vec<&[Net]>;

    /// The nets that show a part's errors when the outputs are run backwards.
    fn affected(&self, part: Part) -> Vec<Use> {
        self.uses(part).into_owned()
    }

    /// The nets that a part, or one word of it, serves.
    fn nets(&self, part: Part) -> Vec<Net> {
        let uses = self.uses(part.whole());
        uses.iter()
            .filter(|own| part.word.is_none_or(|word| word == own.word))
            .map(|own| own.net)
            .collect()
    }

    /// Ticks from the first sample in to the first sample out.
    fn latency(&self) -> u64 {
        self.output_tick(0) - 1
    }
}
