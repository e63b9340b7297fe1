//! What a diagnosis says.

use std::fmt;

use crate::fault::Fault;

/// The four things that can be said of a chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The outputs are right, and the inputs exercised every adder that can be exercised.
    Healthy,
    /// One smallest set of faults, up to equivalence, reproduces the observation.
    Located,
    /// Several explanations fit these inputs, perhaps "healthy" among them.
    Inconclusive,
    /// Nothing that was looked for fits.
    Unexplained,
}

/// One explanation that fits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// Its faults; none for "healthy".
    pub faults: Vec<Fault>,
    /// The share of the difference from a healthy chip that it leaves unexplained, from 0 to 1.
    pub residual: f64,
}

/// A verdict and its grounds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The verdict.
    pub verdict: Verdict,
    /// If located: the smallest set that reproduces the observation, with adders preferred.
    pub faults: Vec<Fault>,
    /// If located: other sets that no input could tell from it.
    pub equivalent: Vec<Vec<Fault>>,
    /// The explanations that fit, best first.
    pub suspects: Vec<Suspect>,
    /// If the outputs are right: how many adders could be dead without these inputs showing it.
    pub untested: usize,
    /// How many input vectors it rests on.
    pub probes: usize,
    /// Likely mismatches of convention or of precision, in words.
    pub hints: Vec<String>,
}

/// Lists of suspects and of equivalent sets stop at this length.
pub(super) const LISTED: usize = 64;

impl Diagnosis {
    pub(super) fn new(verdict: Verdict, probes: usize) -> Self {
        Self {
            verdict,
            faults: Vec::new(),
            equivalent: Vec::new(),
            suspects: Vec::new(),
            untested: 0,
            probes,
            hints: Vec::new(),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Healthy => "healthy",
            Self::Located => "located",
            Self::Inconclusive => "inconclusive",
            Self::Unexplained => "unexplained",
        })
    }
}
