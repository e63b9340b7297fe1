//! The hardware of one check in a folded core. It watches the ports, and does not delay the data.
//!
//! On each side, every lane has a multiplier with its weights in a ROM, and one accumulator adds the
//! products of a vector. The inputs' sum waits in a queue until the outputs' sum is complete.

use super::step::Rotator;
use crate::program::Net;

#[derive(Debug, Clone)]
pub(crate) struct Checker {
    /// That of the inputs, and that of the outputs.
    pub(crate) sums: [WeightedSum; 2],
    pub(crate) checksum: Net,
    /// The words of the queue: a power of two.
    pub(crate) queue_words: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct WeightedSum {
    /// The product of each sample, in the order of the ports.
    pub(crate) products: Vec<Net>,
    pub(crate) total: Net,
    /// The multiplier of each lane.
    pub(crate) rotators: Vec<Rotator>,
}

impl Checker {
    /// The names of the two sides, as the ports have them.
    pub(crate) const SIDES: [&str; 2] = ["in", "out"];
}
