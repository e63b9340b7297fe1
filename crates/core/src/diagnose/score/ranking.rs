//! The one place where hypotheses are scored and ordered.
//!
//! A hypothesis's score is its price plus the price of its residual. The lowest score leads.

use std::collections::{BTreeMap, BTreeSet};

use super::hypothesis::Hypothesis;
use super::impairment::Impairment;
use super::prices::{hypothesis_bits, unit_bits};
use super::unit_fault::UnitFault;
use crate::diagnose::model::{Agreement, ErrorKind, Observation, Residual};
use crate::diagnose::solve::{Outlier, Solver, are_all_outliers};
use crate::program::Net;
use crate::sorting::sort_by;

/// If no output is more than a few last digits off, the device may round one unit differently from
/// us, and a faulty last bit would reproduce that exactly. So the evidence for a unit fault over
/// "healthy" is then capped at the price of the unit, plus this many bits for each probe.
const LAST_DIGIT_EVIDENCE_PER_PROBE: f64 = 2.0;
/// A fault with an adjustable size always fits a little of a healthy device's noise. It is ranked
/// only if it beats "healthy" by this many bits.
const MIN_LEAD_OVER_HEALTHY: f64 = 3.0;
/// Each fitted number of a cause must explain this many times the variance that remains.
const MIN_EXPLAINED_PER_PARAMETER: f64 = 16.0;

/// A hypothesis that fits the observation.
#[derive(Debug, Clone)]
pub(crate) struct Scored {
    pub(crate) hypothesis: Hypothesis,
    pub(crate) residual: Residual,
    pub(crate) bits: f64,
}

pub(crate) struct Ranking<'a, V: Solver> {
    pub(crate) observation: &'a Observation<'a, V>,
    pub(crate) max_faults: usize,
    /// The residual of "healthy", whether that fits or not.
    pub(crate) healthy: Residual,
    /// Whether the search for one faulty low bit ran out of its budget.
    pub(crate) has_untried_low_bits: bool,
    entries: Vec<Scored>,
    /// The sets of dead units that have been simulated, keyed by the nets that they leave idle.
    dead_sets: BTreeMap<BTreeSet<Net>, Agreement>,
}

impl<'a, V: Solver> Ranking<'a, V> {
    /// It starts with "healthy", if that fits.
    pub(crate) fn new(observation: &'a Observation<'a, V>, max_faults: usize) -> Self {
        let (hypothesis, mut entries) = (Hypothesis::default(), Vec::new());
        let mut healthy = observation.residual_of(&[]);
        if !agrees_enough(observation, &hypothesis, &healthy)
            || hypothesis.outlier(observation, &healthy) == Outlier::Certain
        {
            healthy = Residual::mismatch(healthy.energy);
        } else {
            entries.push(Scored { hypothesis, residual: healthy, bits: healthy.bits });
        }
        Self {
            observation,
            max_faults,
            healthy,
            has_untried_low_bits: false,
            entries,
            dead_sets: BTreeMap::new(),
        }
    }

    /// Simulates a hypothesis, and ranks it if it fits. Returns its score, if it is in the ranking.
    /// A set of dead units may be ranked as an equivalent set, and then has no score of its own.
    pub(crate) fn offer(&mut self, hypothesis: Hypothesis) -> Option<f64> {
        let known = self.bits_of(&hypothesis);
        if hypothesis.is_dead_units() {
            self.offer_dead(&hypothesis.nets());
            self.bits_of(&hypothesis)
        } else if known.is_none() && self.is_admissible(&hypothesis) {
            let residual = hypothesis.residual(self.observation);
            self.rank(hypothesis, residual)
        } else {
            known
        }
    }

    /// Offers a set of dead units. Equivalent sets are simulated once, and ranked as the preferred one.
    pub(crate) fn offer_dead(&mut self, nets: &[Net]) -> Agreement {
        self.offer_dead_if(nets, Agreement::Mismatch)
    }

    /// The same, but the set leaves no trace in the ranking unless it agrees at least as well as `worst`.
    pub(crate) fn offer_dead_if(&mut self, nets: &[Net], worst: Agreement) -> Agreement {
        let structure = self.observation.design.structure();
        let idle = structure.idled_by(nets);
        if idle.is_empty() {
            return self.healthy.agreement;
        } else if let Some(&known) = self.dead_sets.get(&idle) {
            return known;
        }
        let residual = Hypothesis::dead(nets).residual(self.observation);
        if residual.agreement > worst {
            return residual.agreement;
        }
        self.dead_sets.insert(idle, residual.agreement);
        if residual.agreement != Agreement::Mismatch {
            let preferred = Hypothesis::dead(&structure.equivalents(nets)[0]);
            if self.is_admissible(&preferred) {
                self.rank(preferred, residual);
            }
        }
        residual.agreement
    }

    /// Ranks an impairment that the simulator cannot reproduce, and that its proposer has checked.
    pub(crate) fn offer_impairment(&mut self, impairment: Impairment) {
        let hypothesis = Hypothesis::of_impairment(impairment, Vec::new());
        let bits = hypothesis_bits(self.observation, &hypothesis);
        self.entries.push(Scored {
            hypothesis,
            residual: Residual::mismatch(self.healthy.energy),
            bits,
        });
    }

    /// Removes the hypotheses that `keeps` rejects.
    pub(crate) fn retain(&mut self, keeps: impl FnMut(&Scored) -> bool) {
        self.entries.retain(keeps);
    }

    /// The score of a hypothesis, if it has been ranked.
    pub(crate) fn bits_of(&self, hypothesis: &Hypothesis) -> Option<f64> {
        self.entries.iter().find(|entry| entry.hypothesis == *hypothesis).map(|entry| entry.bits)
    }

    /// In the order in which they were offered.
    pub(crate) fn entries(&self) -> &[Scored] {
        &self.entries
    }

    pub(crate) fn has(&self, test: impl Fn(&Hypothesis) -> bool) -> bool {
        self.entries.iter().any(|entry| test(&entry.hypothesis))
    }

    /// Best first.
    pub(crate) fn ranked(&self) -> Vec<&Scored> {
        let mut ranked: Vec<&Scored> = self.entries.iter().collect();
        sort_by(&mut ranked, |a, b| a.bits.total_cmp(&b.bits));
        ranked
    }

    pub(crate) fn leader(&self) -> Option<&Scored> {
        self.entries.iter().min_by(|a, b| a.bits.total_cmp(&b.bits))
    }

    /// The best hypothesis that has only faults in single units, or is "healthy".
    pub(crate) fn unit_leader(&self) -> Option<&Scored> {
        let of_units = self.entries.iter().filter(|entry| entry.hypothesis.has_only_units());
        of_units.min_by(|a, b| a.bits.total_cmp(&b.bits))
    }

    /// The same, if it reproduces the outputs exactly.
    pub(crate) fn exact_unit_leader(&self) -> Option<&Hypothesis> {
        let leader = self.unit_leader()?;
        (leader.residual.agreement == Agreement::Exact).then_some(&leader.hypothesis)
    }

    /// The same, if it is one dead unit.
    pub(crate) fn exact_dead_unit(&self) -> Option<Net> {
        match self.exact_unit_leader()?.units() {
            [fault] if fault.is_dead() => Some(fault.net),
            _ => None,
        }
    }

    /// Whether a hypothesis would explain anything if it fitted.
    fn is_admissible(&self, hypothesis: &Hypothesis) -> bool {
        let (observation, units) = (self.observation, hypothesis.units());
        // Arbitrary values on more than half of the nets of a cut could as well be on the others.
        let unmodelled = units.iter().filter(|fault| fault.is_unmodelled()).count();
        // A value that is rounded the other way looks like a small transient or unmodelled fault, and
        // in floating point any parameter can fit a difference in the last digits.
        let could_be_rounding = |fault: &UnitFault| {
            fault.is_unmodelled()
                || (fault.probe.is_some() && !observation.design.is_bit_exact)
                || (fault.is_fitted() && !observation.design.has_words())
        };
        // If a part of a folded core fits, a group with no model that is not a part is no rival.
        let is_vaguer_than_a_part = hypothesis.has_unmodelled_cause()
            && hypothesis.parts().is_empty()
            && self.has(|other| !other.parts().is_empty());
        *hypothesis != Hypothesis::default()
            && units.len() <= self.max_faults
            && unmodelled <= observation.outputs().div_ceil(2)
            // A quarter of the values must remain to check the fitted numbers.
            && 4 * hypothesis.cause_parameters() <= 3 * observation.observed.len()
            && !(observation.error_model.is_within_last_digits() && units.iter().any(could_be_rounding))
            && !is_vaguer_than_a_part
&& !(observation.design.is_bit_exact && hypothesis.impairment().is_some())
    }

    fn rank(&mut self, hypothesis: Hypothesis, residual: Residual) -> Option<f64> {
        if !agrees_enough(self.observation, &hypothesis, &residual) {
            return None;
        }
        let mut bits = hypothesis_bits(self.observation, &hypothesis) + residual.bits;
        let is_significant = if hypothesis.units().is_empty() {
            self.group_is_significant(&hypothesis, &residual)
        } else if hypothesis.is_dead_units() {
            !self.may_fit_only_rounding(&hypothesis, &residual)
        } else {
            bits += self.last_digit_penalty();
            bits + MIN_LEAD_OVER_HEALTHY < self.healthy.bits
                && !self.may_fit_only_rounding(&hypothesis, &residual)
        };
        if is_significant {
            self.entries.push(Scored { hypothesis, residual, bits });
        }
        is_significant.then_some(bits)
    }

    /// The bits that must be added to a unit fault to keep its lead over "healthy" within the cap.
    fn last_digit_penalty(&self) -> f64 {
        let observation = self.observation;
        if !observation.error_model.is_within_last_digits()
            || self.healthy.agreement == Agreement::Mismatch
        {
            return 0.0;
        }
        let per_probe = LAST_DIGIT_EVIDENCE_PER_PROBE * observation.probes() as f64;
        (self.healthy.bits - unit_bits(observation.program()) - per_probe).max(0.0)
    }

    /// Whether a change to a whole group explains more than chance would, and leaves no outlier.
    fn group_is_significant(&self, hypothesis: &Hypothesis, residual: &Residual) -> bool {
        let parameters = hypothesis.cause_parameters();
        let variance = residual.energy / (self.observation.observed.len() - parameters) as f64;
        let by_chance = parameters.max(1) as f64 * variance;
        self.healthy.energy - residual.energy >= MIN_EXPLAINED_PER_PARAMETER * by_chance
            && hypothesis.outlier(self.observation, residual) != Outlier::Certain
    }

    /// Whether the error of some unit in a hypothesis is no larger than rounding error.
    fn may_fit_only_rounding(&self, hypothesis: &Hypothesis, residual: &Residual) -> bool {
        let observation = self.observation;
        let leaves_rounding = observation.error_model.kind == ErrorKind::Rounding
            && residual.agreement == Agreement::Close;
        // In fixed point, fitted values are sometimes a last bit off, and another fault can fit that.
        let makes_rounding = observation.design.output_step() > 0.0
            && hypothesis.has_unmodelled_units()
            && hypothesis.units().len() > 1;
        (leaves_rounding || makes_rounding) && !are_all_outliers(observation, &hypothesis.nets())
    }
}

/// A bit-exact device must be matched exactly. A fitted number may be slightly off, so a hypothesis
/// with one is still ranked as a suspect.
fn agrees_enough<V: Solver>(
    observation: &Observation<V>,
    hypothesis: &Hypothesis,
    residual: &Residual,
) -> bool {
    match residual.agreement {
        Agreement::Exact => true,
        Agreement::Close => !observation.design.is_bit_exact || hypothesis.has_fitted_numbers(),
        Agreement::Mismatch => false,
    }
}
