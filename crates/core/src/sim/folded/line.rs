//! The delay lines of one step, and the two counters that drive them.
//!
//! A line of D words works in blocks of 2D beats. Each beat that comes is written. During the second
//! half of a block, each also lets one go. The D words that are left then drain on the next D ticks,
//! whether or not more comes. The next block's first half takes at least that long, and lets nothing
//! go. So the input may pause on any tick, and the last vector needs nothing to push it out.

pub(super) struct Lines<V> {
    delay: usize,
    lanes: usize,
    /// Word by word, and in each word lane by lane.
    words: Vec<V>,
    /// Beats that have left.
    left: u64,
}

/// What the lines do on one tick.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// Nothing leaves.
    Filling,
    /// A beat of the second half has come, and meets the one that has waited for it.
    Meeting,
    Draining,
}

impl<V: Copy + Default> Lines<V> {
    pub(super) fn new(delay: usize, lanes: usize) -> Self {
        Self { delay, lanes, words: vec![V::default(); delay * lanes], left: 0 }
    }

    /// Starts a tick on which this beat comes, if any does, and reads a word of each line.
    pub(super) fn read(&mut self, beat: Option<usize>, words: &mut Vec<V>) -> Phase {
        let phase = match beat {
            _ if self.left & self.delay as u64 != 0 => Phase::Draining,
            Some(beat) if beat & self.delay != 0 => Phase::Meeting,
            _ => Phase::Filling,
        };
        let address = (self.left % self.delay as u64) as usize;
        words.clear();
        words.extend(&self.words[address * self.lanes..][..self.lanes]);
        self.left += u64::from(phase != Phase::Filling);
        phase
    }

    pub(super) fn write(&mut self, beat: usize, lane: usize, value: V) {
        self.words[beat % self.delay * self.lanes + lane] = value;
    }
}
