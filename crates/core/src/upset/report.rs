//! The totals of an experiment.

use std::collections::BTreeMap;

use super::counts::{Counts, share};
use super::population::{Flip, Location};
use super::trial::{Criteria, Trial};
use crate::campaign::wilson_interval;

/// What an [`Experiment`](super::Experiment) found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The bits that flip in each trial.
    pub flips: usize,
    /// The bits of each kind of part, such as `delay` or `register`.
    pub bits: BTreeMap<&'static str, u64>,
    /// The generator of the inputs, unless they were given.
    pub input: Option<String>,
    /// The range, with both ends, from which each trial's tick is drawn.
    pub ticks: [u64; 2],
    /// Whether there were enough input vectors to fill the core. If not, more upsets are masked
    /// than in a long stream.
    pub is_full: bool,
    /// The number of overflows on these inputs with no upset. They can raise false alarms.
    pub overflows: u64,
    /// The weight of an output's last bit, in fixed point.
    pub last_bit: Option<f64>,
    /// The root-mean-square checksum of a healthy core, if the circuit has a check.
    pub checksum_noise: Option<f64>,
    /// One for each tolerance and threshold, with the thresholds varying fastest.
    pub rows: Vec<Row>,
    /// The same for a range of thresholds around the noise, with no counts by stage, part or bit.
    pub sweep: Vec<Row>,
    /// The trials that changed an output, by the size of their largest error. There are none modulo M.
    pub errors: Vec<ErrorBin>,
}

/// The counts for one tolerance and one threshold. A trial with several flips counts under each
/// stage, part and bit that it has.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Row {
    /// The largest error that does no harm.
    pub tolerance: f64,
    /// The largest checksum that raises no alarm; `None` if the circuit has no check.
    pub threshold: Option<f64>,
    /// All trials.
    pub counts: Counts,
    /// The vectors with no upset on which alarms were counted. Every shard has all of them.
    pub healthy_vectors: u64,
    /// Those that raised one.
    pub false_alarms: u64,
    /// By where the bit is.
    pub by_stage: BTreeMap<Location, Counts>,
    /// By the kind of part that has it.
    pub by_part: BTreeMap<&'static str, Counts>,
    /// By its place in its word, where 0 is the last.
    pub by_bit: BTreeMap<u32, Counts>,
}

/// The trials whose largest error is above the bound of the bin before, and at most this one's.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct ErrorBin {
    /// Infinite for the last.
    pub at_most: f64,
    /// How many there were.
    pub trials: u64,
    /// Those that raised an alarm at the first threshold.
    pub alarms: u64,
}

impl Row {
    pub(super) fn criteria(&self) -> Criteria {
        Criteria { tolerance: self.tolerance, threshold: self.threshold }
    }

    /// The share of the healthy vectors that raised an alarm.
    pub fn false_alarm_rate(&self) -> f64 {
        share(self.false_alarms, self.healthy_vectors).unwrap_or(0.0)
    }

    /// Wilson's 95% interval for that share, if the circuit has a check.
    pub fn false_alarm_interval(&self) -> Option<[f64; 2]> {
        wilson_interval(self.false_alarms, self.healthy_vectors)
    }
}

impl Report {
    pub(super) fn add(&mut self, trial: &Trial) {
        for row in &mut self.sweep {
            row.counts.add(trial.outcome_by(row.criteria()));
        }
        for row in &mut self.rows {
            let outcome = trial.outcome_by(row.criteria());
            row.counts.add(outcome);
            distinct(&trial.flips, |flip| flip.location)
                .for_each(|key| row.by_stage.entry(key).or_default().add(outcome));
            distinct(&trial.flips, |flip| flip.storage.kind.name())
                .for_each(|key| row.by_part.entry(key).or_default().add(outcome));
            distinct(&trial.flips, |flip| flip.bit.index)
                .for_each(|key| row.by_bit.entry(key).or_default().add(outcome));
        }
        let error = trial.error();
        if let Some(bin) = self.errors.iter_mut().find(|bin| 0.0 < error && error <= bin.at_most) {
            bin.trials += 1;
            bin.alarms += u64::from(trial.criteria.raises_alarm(trial.checksum()));
        }
    }

    /// Counts the false alarms on one healthy vector.
    pub(super) fn add_healthy(&mut self, checksum: f64) {
        for row in self.rows.iter_mut().chain(&mut self.sweep) {
            row.healthy_vectors += 1;
            row.false_alarms += u64::from(row.criteria().raises_alarm(checksum));
        }
    }

    /// The bins of [`errors`](Self::errors) from the first to the last that has a trial.
    pub fn occupied_errors(&self) -> &[ErrorBin] {
        let is_occupied = |bin: &ErrorBin| bin.trials > 0;
        let end = self.errors.iter().rposition(is_occupied).map_or(0, |last| last + 1);
        &self.errors[self.errors.iter().position(is_occupied).unwrap_or(0)..end]
    }
}

/// Each key of some flips, once.
fn distinct<'a, K: PartialEq + 'a>(
    flips: &'a [Flip],
    key: fn(&Flip) -> K,
) -> impl Iterator<Item = K> + 'a {
    let is_first =
        move |&k: &usize| flips[..k].iter().all(|earlier| key(earlier) != key(&flips[k]));
    (0..flips.len()).filter(is_first).map(move |k| key(&flips[k]))
}
