//! One trial: its bits, its tick, and what came of them.

use serde::Serialize;

use super::counts::Outcome;
use super::population::Flip;
use super::propagation::Effect;
use crate::fault::{Cause, Upset};

/// One trial of an [`Experiment`](super::Experiment).
#[derive(Debug, Clone)]
pub struct Trial<'a> {
    pub(super) number: u64,
    pub(super) tick: u64,
    pub(super) flips: Vec<Flip<'a>>,
    /// One for each vector that was struck. If none was, one for the vector that was entering.
    pub(super) effects: Vec<Effect>,
    /// The tolerance and the threshold of the report's first row.
    pub(super) criteria: Criteria,
    /// Errors have no size modulo M.
    pub(super) has_sizes: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Criteria {
    pub(super) tolerance: f64,
    /// `None` if the circuit has no check.
    pub(super) threshold: Option<f64>,
}

impl Criteria {
    pub(super) fn raises_alarm(self, checksum: f64) -> bool {
        self.threshold.is_some_and(|threshold| checksum > threshold)
    }
}

impl Trial<'_> {
    /// The names of the fields of [`row`](Self::row).
    pub const COLUMNS: &'static [&'static str] = &[
        "trial",
        "tick",
        "upsets",
        "stage",
        "part",
        "bit",
        "vector",
        "outputs_changed",
        "error",
        "checksum",
        "outcome",
    ];

    /// Its number in the whole experiment, from 0.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The flips, as faults that [`Simulator::faults_of`](crate::Simulator::faults_of) takes.
    pub fn causes(&self) -> Vec<Cause> {
        let cause =
            |flip: &Flip| Cause::of_upset(Upset::new(flip.storage, flip.word, flip.bit), self.tick);
        self.flips.iter().map(cause).collect()
    }

    /// The vectors of the stream up to the last that it concerns.
    pub fn vectors(&self) -> u64 {
        self.effects.last().map_or(0, |effect| effect.vector + 1)
    }

    /// The largest magnitude of an error in an output. It is infinite if an output is not finite,
    /// and modulo M if any has changed.
    pub fn error(&self) -> f64 {
        self.effects.iter().map(|effect| effect.error).fold(0.0, f64::max)
    }

    /// The largest magnitude of a checksum; 0 if there is none.
    pub fn checksum(&self) -> f64 {
        self.effects.iter().map(|effect| effect.checksum).fold(0.0, f64::max)
    }

    /// Its outcome for the first tolerance and the first threshold.
    pub fn outcome(&self) -> Outcome {
        self.outcome_by(self.criteria)
    }

    /// Each vector has its own alarm, so several flips count as the worst of their vectors.
    pub(super) fn outcome_by(&self, criteria: Criteria) -> Outcome {
        let outcome = |effect: &Effect| match (
            effect.error > criteria.tolerance,
            criteria.raises_alarm(effect.checksum),
        ) {
            (true, true) => Outcome::Detected,
            (true, false) => Outcome::Silent,
            (false, true) => Outcome::Needless,
            (false, false) if effect.outputs_changed > 0 => Outcome::Tolerable,
            (false, false) => Outcome::Masked,
        };
        self.effects.iter().map(outcome).max().unwrap_or(Outcome::Masked)
    }

    /// A row of a table. With several flips, a field that describes them has spaces between them.
    pub fn row(&self) -> impl Serialize + use<> {
        let joined = |items: &mut dyn Iterator<Item = String>| Vec::from_iter(items).join(" ");
        let of_flips = |field: fn(&Flip) -> String| joined(&mut self.flips.iter().map(field));
        (
            self.number,
            self.tick,
            joined(&mut self.causes().iter().map(Cause::to_string)),
            of_flips(|flip| flip.location.to_string()),
            of_flips(|flip| flip.storage.kind.name().into()),
            of_flips(|flip| flip.bit.index.to_string()),
            joined(&mut self.effects.iter().map(|effect| effect.vector.to_string())),
            self.effects.iter().map(|effect| effect.outputs_changed).sum::<usize>(),
            self.has_sizes.then(|| self.error()),
            self.criteria.threshold.map(|_| self.checksum()),
            self.outcome().to_string(),
        )
    }
}
