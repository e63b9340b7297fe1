//! The outcome of an upset, and counts of outcomes.

use std::fmt;

use crate::campaign::wilson_interval;

/// What an upset did to the outputs, and whether it raised an alarm. Those that matter more come later.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Outcome {
    /// The outputs are unchanged, and there is no alarm.
    Masked,
    /// They changed by no more than the tolerance, and there is no alarm.
    Tolerable,
    /// There is an alarm, though they are unchanged or within the tolerance.
    Needless,
    /// An error is beyond the tolerance, and there is an alarm.
    Detected,
    /// An error is beyond the tolerance, and there is no alarm.
    Silent,
}

impl Outcome {
    /// In the order of the reports.
    pub const ALL: [Self; 5] =
        [Self::Masked, Self::Tolerable, Self::Needless, Self::Detected, Self::Silent];
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["masked", "tolerable", "needless", "detected", "silent"][*self as usize])
    }
}

/// How many trials had each outcome.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts([u64; Outcome::ALL.len()]);

impl Counts {
    pub(super) fn add(&mut self, outcome: Outcome) {
        self.0[outcome as usize] += 1;
    }

    /// Those with one outcome.
    pub fn of(self, outcome: Outcome) -> u64 {
        self.0[outcome as usize]
    }

    /// All of them.
    pub fn trials(self) -> u64 {
        self.0.iter().sum()
    }

    /// Those with an error beyond the tolerance, detected or not.
    pub fn harmful(self) -> u64 {
        self.of(Outcome::Detected) + self.of(Outcome::Silent)
    }

    /// Wilson's 95% interval for the share of the trials with one outcome.
    pub fn interval(self, outcome: Outcome) -> Option<[f64; 2]> {
        wilson_interval(self.of(outcome), self.trials())
    }

    /// Of the harmful trials, the share that were detected.
    pub fn detection(self) -> Option<f64> {
        share(self.of(Outcome::Detected), self.harmful())
    }

    /// Wilson's 95% interval for that share.
    pub fn detection_interval(self) -> Option<[f64; 2]> {
        wilson_interval(self.of(Outcome::Detected), self.harmful())
    }
}

pub(super) fn share(count: u64, total: u64) -> Option<f64> {
    (total > 0).then(|| count as f64 / total as f64)
}
