//! The statistics of many trials.

use serde_json::{Value, json};

use super::rates::wilson_interval;
use super::setting::Setting;
use super::trial::{Outcome, Trial};
use crate::diagnose::Hint;
use crate::fault::LeftOut;
use crate::json::joined;

/// Totals over the trials of one setting. A rate or a mean is `None` if nothing goes into it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Summary {
    counts: [u64; 6],
    named: u64,
    detected: Mean,
    rank: Mean,
    resolution: Mean,
    probes: Mean,
    undetected: Vec<String>,
    within_rounding: u64,
    left_out: LeftOut,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Mean {
    sum: u64,
    count: u64,
}

impl Mean {
    fn add(&mut self, value: Option<usize>) {
        self.sum += value.unwrap_or(0) as u64;
        self.count += u64::from(value.is_some());
    }

    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum as f64 / self.count as f64)
    }
}

impl Summary {
    pub(super) fn new(left_out: LeftOut) -> Self {
        Self { left_out, ..Self::default() }
    }

    pub(super) fn add(&mut self, trial: &Trial, is_grading: bool) {
        if is_grading && trial.detected == Some(false) {
            let names: Vec<String> = trial.causes.iter().map(ToString::to_string).collect();
            self.undetected.push(names.join(" "));
            self.within_rounding +=
                u64::from(matches!(trial.diagnosis.typed_hints[..], [Hint::Rounding { .. }]));
        }
        self.counts[trial.outcome as usize] += 1;
        self.named += u64::from(trial.is_named);
        self.detected.add(trial.detected.map(usize::from));
        self.rank.add(trial.rank());
        self.resolution.add(trial.resolution());
        self.probes.add(Some(trial.diagnosis.probes));
    }

    /// How many trials there were.
    pub fn trials(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// How many came out so.
    pub fn count(&self, outcome: Outcome) -> u64 {
        self.counts[outcome as usize]
    }

    /// How many of the successes also gave the model of each fault.
    pub fn named(&self) -> u64 {
        self.named
    }

    /// The share that came out exact or equivalent.
    pub fn success(&self) -> Option<f64> {
        Mean {
            sum: self.count(Outcome::Exact) + self.count(Outcome::Equivalent),
            count: self.trials(),
        }
        .value()
    }

    /// Wilson's 95% confidence interval for that share, if the trials were a random sample.
    pub fn success_interval(&self) -> Option<[f64; 2]> {
        wilson_interval(self.count(Outcome::Exact) + self.count(Outcome::Equivalent), self.trials())
    }

    /// Fault coverage: of the faults that some input could show, the share that these did.
    pub fn coverage(&self) -> Option<f64> {
        self.detected.value()
    }

    /// The mean of [`Trial::rank`].
    pub fn first_hit_rank(&self) -> Option<f64> {
        self.rank.value()
    }

    /// The mean of [`Trial::resolution`].
    pub fn resolution(&self) -> Option<f64> {
        self.resolution.value()
    }

    /// The mean number of probes.
    pub fn probes(&self) -> Option<f64> {
        self.probes.value()
    }

    /// Each set of faults, as text, that the [graded vectors](super::Campaign::inputs) do not show.
    pub fn undetected(&self) -> &[String] {
        &self.undetected
    }

    /// The units that a model with a tick could not be tried on. Every shard gives the whole count.
    pub fn left_out(&self) -> LeftOut {
        self.left_out
    }

    /// How many of those do change the outputs, but by no more than rounding could. A
    /// [bit-exact](super::Campaign::bit_exact) campaign detects them.
    pub fn undetected_within_rounding(&self) -> u64 {
        self.within_rounding
    }

    /// One of the `rows` of [`to_json`], given the setting that was run.
    pub fn to_json(&self, setting: &Setting) -> Value {
        let mut object = json!({
            "model": setting.model.to_string(),
            "faults": setting.faults,
            "snr": setting.snr,
            "probes": setting.probes,
            "trials": self.trials(),
        });
        for outcome in Outcome::ALL {
            object[outcome.to_string()] = json!(self.count(outcome));
        }
        let rest = json!({
            "named": self.named,
            "success": self.success(),
            "success_interval": self.success_interval().filter(|_| setting.is_random()),
            "coverage": self.coverage(),
            "first_hit_rank": self.first_hit_rank(),
            "resolution": self.resolution(),
            "mean_probes": self.probes(),
            "undetected": self.undetected,
            "undetected_within_rounding": self.within_rounding,
            "left_out": self.left_out,
        });
        joined(object, rest)
    }
}

/// The JSON of `fftc campaign`, which has a row for each setting.
pub fn to_json(rows: &[(Setting, Summary)]) -> Value {
    let rows: Value = rows.iter().map(|(setting, summary)| summary.to_json(setting)).collect();
    json!({ "rows": rows })
}
