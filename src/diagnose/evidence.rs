//! What the searches ask of an observation, whatever its values are.

use crate::fault::{Fault, Model};
use crate::program::{Net, Program};

/// At most this many leads are followed up by simulation at once.
pub(super) const FOLLOWED: usize = 48;

/// How well a hypothesis does.
#[derive(Debug, Clone, Copy)]
pub struct Fit {
    /// How far its outputs are from the observed ones: their weighted squared distance, or modulo
    /// M how many differ. Under noise it is minus the log of the likelihood.
    pub(super) misfit: f64,
    /// Whether it reproduces the observation, as far as the precision of the data shows.
    pub(super) fits: bool,
}

/// One more unit that may be dead.
#[derive(Debug, Clone, Copy)]
pub struct Lead {
    pub(super) net: Net,
    /// The misfit that killing it is predicted to leave.
    pub(super) misfit: f64,
}

/// The outcome of scoring every unit at once.
#[derive(Default)]
pub struct Leads {
    /// Those that may explain all that is left, best first.
    pub(super) closing: Vec<Lead>,
    /// Those that explain most, best first.
    pub(super) best: Vec<Lead>,
}

/// A unit whose output alone, wrong in some way, may explain everything.
pub struct Site {
    pub(super) net: Net,
    /// The wrong values themselves: [`Model::Arbitrary`].
    pub(super) values: Model,
    /// Named models whose parameters come from those values. Each is a list of spellings, from the
    /// roundest to the most exact, with the one probe that it is confined to, if any.
    pub(super) models: Vec<(Vec<Model>, Option<usize>)>,
}

/// Thresholds on the misfit under noise, in units of log-likelihood.
#[derive(Debug, Clone, Copy)]
pub struct Odds {
    /// A fault must gain this much to be believed.
    pub(super) to_accuse: f64,
    /// A rival must lose this much to be dismissed.
    pub(super) to_dismiss: f64,
}

pub trait Evidence {
    fn program(&self) -> &Program;

    fn probes(&self) -> usize;

    /// About how many bits of information one value holds.
    fn bits_per_value(&self) -> f64;

    /// The thresholds, if there is noise; otherwise a hypothesis just fits or does not.
    fn odds(&self) -> Option<Odds> {
        None
    }

    /// Simulates these units dead. They must be in order.
    fn judge_dead(&self, dead: &[Net]) -> Fit;

    /// Whether these dead units, and no other fault, explain the observation.
    fn confirm_dead(&self, dead: &[Net]) -> bool {
        self.judge_dead(dead).fits
    }

    /// Simulates one fault, if the circuit can have it.
    fn judge(&self, fault: &Fault) -> Option<Fit>;

    /// Scores every unit as the next to be dead, and keeps the `width` best.
    fn leads(&self, dead: &[Net], width: usize) -> Leads;

    /// How many hypotheses are worth keeping at each step of a thorough search.
    fn thorough_width(&self) -> usize;

    /// The share of the misfit that a true fault among `faults` can be relied on to remove.
    fn least_progress(&self, faults: usize) -> f64;

    fn sites(&self) -> Vec<Site>;

    /// Whether an output of a probe differs from a healthy chip's.
    fn is_off(&self, probe: usize, output: usize) -> bool;

    /// Whether some output is so far off that no rounding could be the cause.
    fn is_glaring(&self) -> bool {
        true
    }

    /// The strength, in the terms of `Domain::strengths`, past which a dead adder is sure to show:
    /// the first figure, plus the second for each output that the adder reaches.
    fn sure_strength(&self) -> (f32, f32);
}

/// The ways to read one observation.
pub struct Readings<'a> {
    /// At the precision of the arithmetic and of the digits given, or under the noise stated.
    pub(super) strict: Box<dyn Evidence + 'a>,
    /// As the work of a core that rounds in some other way, where that makes sense.
    pub(super) lenient: Option<Box<dyn Fn() -> Lenient<'a> + 'a>>,
    /// Which outputs are not all finite, in which case neither means anything.
    pub(super) not_finite: Option<&'static str>,
}

/// An observation read as the work of a core that rounds in its own way.
pub struct Lenient<'a> {
    pub(super) evidence: Box<dyn Evidence + 'a>,
    /// If rounding can account for everything: the same, with the largest difference taken as
    /// noise, and that difference.
    pub(super) as_noise: Option<(Box<dyn Evidence + 'a>, f64)>,
    /// The bits that it takes to write the differences from a healthy chip down, and their number.
    pub(super) surprise: (f64, usize),
    /// Whether no difference is more than a few last bits.
    pub(super) is_slight: bool,
    /// Whether the differences are far beyond any rounding.
    pub(super) is_glaring: bool,
}

/// Keeps the `most` leads of least misfit out of very many, and ties in the order offered.
pub(super) struct Shortlist {
    leads: Vec<Lead>,
    most: usize,
    cut: f64,
}

impl Shortlist {
    pub(super) fn new(most: usize) -> Self {
        Self {
            leads: Vec::new(),
            most,
            cut: if most == 0 { f64::NEG_INFINITY } else { f64::INFINITY },
        }
    }

    pub(super) fn offer(&mut self, net: Net, misfit: f64) {
        if misfit < self.cut {
            self.leads.push(Lead { net, misfit });
            if self.leads.len() >= 2 * self.most + 16 {
                self.trim();
                self.cut = self.leads[self.most - 1].misfit;
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<Lead> {
        self.trim();
        self.leads
    }

    fn trim(&mut self) {
        self.leads.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
        self.leads.truncate(self.most);
    }
}
