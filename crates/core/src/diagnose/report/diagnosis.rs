//! The result of a diagnosis, as data.

use super::advice::Advice;
use super::hint::Hint;
use super::measured::Measurement;
use super::source::SourceFinding;
use crate::circuit::{Stage, Unit};
use crate::diagnose::judge::{Doubt, Verdict};
use crate::diagnose::score::Convention;
use crate::fault::{Cause, Fault, Mistake, Model};

/// One explanation that fits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// Its faults; none for "healthy".
    pub faults: Vec<Fault>,
    /// The share of the difference from a healthy device that it leaves unexplained, from 0 to 1.
    pub residual: f64,
    /// The causes that those faults share, if they do.
    pub causes: Vec<Cause>,
}

/// A shared cause that was located.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The group, and what is wrong with it.
    pub cause: Cause,
    /// The stages in which it changes some unit.
    pub stages: Vec<Stage>,
}

/// A verdict and its evidence.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The verdict.
    pub verdict: Verdict,
    /// If located: the smallest set that reproduces the observation, with adders preferred.
    pub faults: Vec<Fault>,
    /// If located: other sets that no input can distinguish from it.
    pub equivalent: Vec<Vec<Fault>>,
    /// If located: for each fault, the other units that may be the broken one in its place. They are
    /// the multiplier that an adder feeds, the port that a multiplier reads, and the other wires of a
    /// butterfly where two wires tie.
    pub stand_ins: Vec<Vec<Unit>>,
    /// Whether the best explanation reproduces the outputs to their last digit, and not merely to
    /// within rounding or noise.
    pub is_exact: bool,
    /// If it matches to within rounding: the ratio of signal to residual, in bits. That is the
    /// precision of a healthy device.
    pub good_bits: Option<f64>,
    /// The explanations that fit, best first.
    pub suspects: Vec<Suspect>,
    /// If the outputs are right: how many adders could be dead without these inputs showing it.
    pub untested: usize,
    /// The number of input vectors used.
    pub probes: usize,
    /// Likely mismatches of convention or of precision, in words.
    pub hints: Vec<String>,
    /// The same hints as data.
    pub typed_hints: Vec<Hint>,
    /// What to try next, if the hints or the verdict suggest anything.
    pub next_step: Option<Advice>,
    /// If located: the causes that the faults share, if they do.
    pub causes: Vec<Finding>,
    /// If there are such causes: others that no input can distinguish from them.
    pub equivalent_causes: Vec<Vec<Cause>>,
    /// How the device's signs, orders or scale differ from the circuit's, if they do.
    pub convention: Option<Convention>,
    /// If the convention leaves it unexplained: the diagnosis with the convention undone. With
    /// [`any_convention`](crate::Diagnoser::any_convention), that is this diagnosis itself.
    pub under_convention: Option<Box<Diagnosis>>,
    /// If unexplained: the stages that are nevertheless shown to be healthy.
    pub cleared: Vec<Stage>,
    /// If unexplained, and the errors look like noise: its root mean square.
    pub likely_noise: Option<f64>,
    /// What was [measured](crate::Diagnoser::measure) of the device as a whole, if anything.
    pub measured: Option<Measurement>,
    /// Why the device could not be measured, if a run that only measures failed.
    pub not_measured: Option<String>,
    /// The diagnosis at the smallest size that fails, if that is below this one's.
    pub at_smallest_size: Option<Box<Diagnosis>>,
    /// If recorded vectors were too few to measure the device: how many random ones would do.
    pub vectors_to_measure: Option<usize>,
    /// If the device is a [traced](crate::trace) function: where in its source it goes wrong.
    pub source: Option<SourceFinding>,
    /// Why a function that is wrong has no `source`.
    pub not_traced: Option<String>,
    /// If unexplained: whether the probes alone would have made it healthy.
    pub(crate) is_right_on_probes: bool,
    /// If inconclusive: why the best explanation may fit by coincidence.
    pub(crate) doubt: Option<Doubt>,
}

impl Diagnosis {
    pub(crate) fn new(verdict: Verdict, probes: usize) -> Self {
        Self {
            verdict,
            faults: Vec::new(),
            equivalent: Vec::new(),
            stand_ins: Vec::new(),
            is_exact: false,
            good_bits: None,
            suspects: Vec::new(),
            untested: 0,
            probes,
            hints: Vec::new(),
            typed_hints: Vec::new(),
            next_step: None,
            causes: Vec::new(),
            equivalent_causes: Vec::new(),
            convention: None,
            under_convention: None,
            cleared: Vec::new(),
            likely_noise: None,
            measured: None,
            not_measured: None,
            at_smallest_size: None,
            vectors_to_measure: None,
            source: None,
            not_traced: None,
            is_right_on_probes: false,
            doubt: None,
        }
    }

    /// The units of the located faults, and then those that may be broken in their place.
    pub fn blamed(&self) -> [Vec<Unit>; 2] {
        let equivalent = self.equivalent.iter().flatten().map(Fault::unit);
        let others = equivalent.chain(self.stand_ins.iter().flatten().copied());
        [self.faults.iter().map(Fault::unit).collect(), others.collect()]
    }

    /// Whether it says what is wrong, and not only where. Several separate faults are taken for the symptoms of one mistake.
    pub(crate) fn names_a_mistake(&self) -> bool {
        let found = self.under_convention.as_deref().unwrap_or(self);
        let is_modelled = match &found.causes[..] {
            [] => {
                found.faults.len() <= 1
                    && found
                        .faults
                        .iter()
                        .all(|fault| !matches!(fault.model(), Model::Arbitrary(_)))
            }
            causes => causes.iter().all(|finding| finding.cause.mistake != Mistake::Unnamed),
        };
        is_modelled
            && matches!(found.verdict, Verdict::Healthy | Verdict::Located)
            && self.convention.as_ref().is_none_or(|convention| !convention.has_unnamed_order())
    }

    /// The diagnosis once other runs have shown that the device is wrong.
    pub(crate) fn contradicted(self) -> Self {
        if !self.may_be_healthy() {
            return self;
        }
        Self {
            convention: self.convention,
            is_right_on_probes: true,
            ..Self::new(Verdict::Unexplained, self.probes)
        }
    }

    /// Whether "healthy" is the best explanation, proven or not.
    pub(crate) fn may_be_healthy(&self) -> bool {
        self.verdict == Verdict::Healthy
            || self.suspects.first().is_some_and(|best| best.faults.is_empty())
    }
}

impl Finding {
    /// As [`Cause::sentence`], but it mentions only the faulty stages.
    pub fn sentence(&self) -> String {
        if self.cause.mistake != Mistake::Unnamed || self.cause.group.stage().is_some() {
            return self.cause.sentence();
        }
        let stages: Vec<String> = self.stages.iter().map(Stage::to_string).collect();
        format!("Stages {} use wrong twiddles.", stages.join(", "))
    }
}
