//! The result of a search under one convention, and its score beside those under others.

use super::more_probes::probes_needed;
use super::standings::Standings;
use super::verdict::{Verdict, verdict};
use crate::diagnose::propose::Search;
use crate::diagnose::score::{Convention, Scored, convention_bits};
use crate::diagnose::solve::Solver;
use crate::fault::Model;
use crate::number::Number;

/// A group with no model can absorb most of a convention. So under a convention its score is
/// multiplied by this, and it wins only by becoming much cheaper.
const UNMODELLED_CAUSE_WEIGHT: f64 = 1.25;

pub struct Conclusion {
    /// The convention that was undone before the search; `None` for the circuit as it was given.
    pub(crate) convention: Option<Convention>,
    /// Whether the verdict under that convention is the verdict on the device. Otherwise the device is
    /// `unexplained`, and what was found under the convention is only reported beside that.
    pub(crate) is_accepted: bool,
    pub(crate) standings: Standings,
    /// The usual conventions that reproduce the outputs, whether one was undone or not.
    pub(crate) matches: Vec<Convention>,
    /// How many probes in all it should rest on.
    pub(crate) probes_needed: usize,
}

impl Conclusion {
    pub(crate) fn of<V: Solver>(search: &Search<V>) -> Self {
        let standings = Standings::of(search);
        let probes_needed = probes_needed(search.observation, &standings, search.scope.max_faults);
        Self { convention: None, is_accepted: true, standings, matches: Vec::new(), probes_needed }
    }

    /// The verdict under the convention, whether that is accepted or not.
    pub(crate) fn verdict(&self) -> Verdict {
        verdict(&self.standings)
    }

    /// The leader's score plus the price of the convention, for vectors of this many samples.
    pub(crate) fn bits(&self, samples: usize) -> f64 {
        let Some(Scored { hypothesis, bits, .. }) = &self.standings.leader else {
            return f64::INFINITY;
        };
        let weight = if hypothesis.has_unmodelled_cause() { UNMODELLED_CAUSE_WEIGHT } else { 1.0 };
        self.convention
            .as_ref()
            .map_or(*bits, |convention| weight * bits + convention_bits(convention, samples))
    }

    pub(crate) fn has_one_located_cause(&self) -> bool {
        self.standings.leader.as_ref().is_some_and(|leader| leader.hypothesis.causes().len() == 1)
            && self.verdict() == Verdict::Located
    }

    /// Whether no other convention could give a simpler answer: the device is healthy, or has one
    /// fault or one modelled cause. A complex gain may be a twiddle in another structure.
    pub(crate) fn is_simple(&self) -> bool {
        let Some(Scored { hypothesis, .. }) = &self.standings.leader else { return false };
        let is_one_mistake = match hypothesis.units() {
            [fault] => !matches!(fault.model, Model::Gain(Number::Complex(gain)) if gain.im != 0.0),
            _ => hypothesis.is_one_modelled_cause(),
        };
        hypothesis.blames_nothing() || (is_one_mistake && self.verdict() == Verdict::Located)
    }
}
