//! Simulating hypotheses, and ranking them by one score.
//!
//! The score is a description length: the bits that it takes to write down the hypothesis, and
//! then what it leaves unexplained. One bit more means half as likely.

use std::collections::{BTreeMap, BTreeSet};

use super::hypothesis::{Hypothesis, Site, unit_bits};
use super::model::{Agreement, ErrorKind, Observation, Residual};
use super::solve::{Outlier, Solver, all_stand_out, outlier_left_with};
use crate::fault::Injection;
use crate::program::Net;
use crate::sorting::sort_by;

/// When no output is more than a few last digits off, the device may just round one unit in a way of
/// its own, and a faulty last bit would reproduce that exactly. So the evidence for such a fault
/// over "healthy" is capped: at enough to choose the unit, and this many bits for each probe.
const SLIGHT_BITS_PER_PROBE: f64 = 2.0;

/// Some fault that can be made as small as one likes always fits a healthy chip's noise a little.
/// Such a fault stands out only if it beats "healthy" by this many bits.
const STANDS_OUT_BITS: f64 = 3.0;

/// A hypothesis that fits.
#[derive(Debug, Clone)]
pub(crate) struct Scored {
    pub(crate) hypothesis: Hypothesis,
    pub(crate) residual: Residual,
    pub(crate) bits: f64,
}

pub(crate) struct Ranking<'a, V: Solver> {
    pub(crate) observation: &'a Observation<'a, V>,
    pub(crate) max_faults: usize,
    /// What "healthy" leaves unexplained, whether it fits or not.
    pub(crate) healthy: Residual,
    entries: Vec<Scored>,
    /// Dead sets that have been simulated, by the nets that they leave idle.
    dead_sets: BTreeMap<BTreeSet<Net>, Agreement>,
}

impl<'a, V: Solver> Ranking<'a, V> {
    /// It starts with "healthy", if that fits.
    pub(crate) fn new(observation: &'a Observation<'a, V>, max_faults: usize) -> Self {
        let (mut healthy, mut entries) = (observation.residual_of(&[]), Vec::new());
        if healthy.agreement == Agreement::Close
            && outlier_left_by(observation, &Hypothesis::default()) == Outlier::Certain
        {
            healthy = Residual::off(healthy.energy);
        }
        if healthy.agreement != Agreement::Mismatch {
            entries.push(Scored {
                hypothesis: Hypothesis::default(),
                residual: healthy,
                bits: healthy.bits,
            });
        }
        let dead_sets = BTreeMap::new();
        Self { observation, max_faults, healthy, entries, dead_sets }
    }

    /// Simulates a hypothesis, and ranks it if it fits.
    pub(crate) fn offer(&mut self, hypothesis: Hypothesis) {
        if hypothesis.is_all_dead() {
            self.offer_dead(&hypothesis.nets());
        } else if self.may_be_ranked(&hypothesis) && self.bits_of(&hypothesis).is_none() {
            let residual = self.simulate(&hypothesis);
            self.rank(hypothesis, residual);
        }
    }

    /// The same for a set of dead units. What is ranked is the preferred set equivalent to it.
    pub(crate) fn offer_dead(&mut self, nets: &[Net]) -> Agreement {
        self.offer_dead_down_to(nets, Agreement::Mismatch)
    }

    /// Offers one dead unit, which leaves no trace in the ranking unless it is exact.
    pub(crate) fn offer_if_exact(&mut self, net: Net) -> bool {
        self.offer_dead_down_to(&[net], Agreement::Exact) == Agreement::Exact
    }

    fn offer_dead_down_to(&mut self, nets: &[Net], worst: Agreement) -> Agreement {
        let structure = self.observation.design.structure();
        let idle = structure.idled_by(nets);
        if idle.is_empty() {
            return self.healthy.agreement;
        } else if let Some(&known) = self.dead_sets.get(&idle) {
            return known;
        }
        let residual = self.simulate(&Hypothesis::dead(nets));
        if residual.agreement > worst {
            return residual.agreement;
        }
        self.dead_sets.insert(idle, residual.agreement);
        if residual.agreement != Agreement::Mismatch {
            let preferred = Hypothesis::dead(&structure.equivalents(nets)[0]);
            if self.may_be_ranked(&preferred) {
                self.rank(preferred, residual);
            }
        }
        residual.agreement
    }

    /// The score of a hypothesis, if it has been ranked.
    pub(crate) fn bits_of(&self, hypothesis: &Hypothesis) -> Option<f64> {
        self.entries.iter().find(|entry| entry.hypothesis == *hypothesis).map(|entry| entry.bits)
    }

    pub(crate) fn leader(&self) -> Option<&Scored> {
        self.entries.iter().min_by(|a, b| a.bits.total_cmp(&b.bits))
    }

    /// The leader, if it reproduces the outputs exactly.
    pub(crate) fn exact_leader(&self) -> Option<&Hypothesis> {
        let leader = self.leader()?;
        (leader.residual.agreement == Agreement::Exact).then_some(&leader.hypothesis)
    }

    /// The same, if it is one dead unit.
    pub(crate) fn exact_dead_unit(&self) -> Option<Net> {
        match self.exact_leader()?.sites() {
            [site] if site.is_dead() => Some(site.net),
            _ => None,
        }
    }

    /// All that fit, best first.
    pub(crate) fn ranked(&self) -> Vec<&Scored> {
        let mut ranked: Vec<&Scored> = self.entries.iter().collect();
        sort_by(&mut ranked, |a, b| a.bits.total_cmp(&b.bits));
        ranked
    }

    pub(crate) fn simulate(&self, hypothesis: &Hypothesis) -> Residual {
        match self.observation.injections(hypothesis) {
            Some(injections) => self.observation.residual_of(&injections),
            None => Residual::off(f64::INFINITY),
        }
    }

    fn may_be_ranked(&self, hypothesis: &Hypothesis) -> bool {
        let (observation, sites) = (self.observation, hypothesis.sites());
        // Free values on more than half of the wires could as well be on the other half.
        let free = sites.iter().filter(|site| site.is_free()).count();
        // One value that is rounded the other way looks just like a slight fault on one probe, and
        // a slight difference in floating point can be fitted by any parameter.
        let could_be_rounding = |site: &Site| {
            let is_loose = site.is_fitted() && !observation.design.has_words();
            site.is_free() || site.probe.is_some() || is_loose
        };
        (1..=self.max_faults).contains(&sites.len())
            && free <= observation.outputs().div_ceil(2)
            && !(observation.error_model.is_within_last_digits()
                && sites.iter().any(could_be_rounding))
    }

    fn rank(&mut self, hypothesis: Hypothesis, residual: Residual) {
        let mut bits = hypothesis.bits(self.observation.program()) + residual.bits;
        if !hypothesis.is_all_dead() {
            bits += self.slight_penalty();
            if bits + STANDS_OUT_BITS >= self.healthy.bits {
                return;
            }
        }
        if residual.agreement != Agreement::Mismatch && !self.fits_rounding(&hypothesis, &residual)
        {
            self.entries.push(Scored { hypothesis, residual, bits });
        }
    }

    /// If the errors are slight: the bits by which "healthy" is further behind than the cap allows.
    fn slight_penalty(&self) -> f64 {
        let observation = self.observation;
        if !observation.error_model.is_within_last_digits()
            || self.healthy.agreement == Agreement::Mismatch
        {
            return 0.0;
        }
        let per_probe = SLIGHT_BITS_PER_PROBE * observation.probes() as f64;
        (self.healthy.bits - unit_bits(observation.program()) - per_probe).max(0.0)
    }

    /// Whether some fault of a hypothesis may just be standing in for rounding error.
    fn fits_rounding(&self, hypothesis: &Hypothesis, residual: &Residual) -> bool {
        let observation = self.observation;
        let leaves_rounding = observation.error_model.kind == ErrorKind::Rounding
            && residual.agreement == Agreement::Close;
        // Free values in fixed point are a last bit out here and there, which another site can fit.
        let makes_rounding = observation.design.output_step() > 0.0
            && hypothesis.has_free_sites()
            && hypothesis.sites().len() > 1;
        (leaves_rounding || makes_rounding) && !all_stand_out(observation, &hypothesis.nets())
    }
}

impl<V: Solver> Observation<'_, V> {
    /// `None` if the arithmetic cannot have one of the faults.
    pub(crate) fn injections(&self, hypothesis: &Hypothesis) -> Option<Vec<Injection<V>>> {
        let (program, datapath) = (self.program(), &*self.design.simulator.datapath);
        Injection::fit(&hypothesis.faults(program), program, datapath).ok()
    }
}

/// Whether what a hypothesis leaves unexplained, and puts down to rounding, has an outlier.
pub(crate) fn outlier_left_by<V: Solver>(
    observation: &Observation<V>,
    hypothesis: &Hypothesis,
) -> Outlier {
    outlier_left_with(observation, &observation.injections(hypothesis).unwrap_or_default())
}
