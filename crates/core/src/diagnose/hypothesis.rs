//! A hypothesis is a set of broken units, each with a model of how it is broken.

use std::mem::discriminant;

use crate::circuit::UnitKind;
use crate::fault::{Fault, Model};
use crate::number::Number;
use crate::program::{Net, Program};
use crate::sorting::sort_by_key;

/// Each fault after the first costs this many bits more, so that of two sets that fit equally well
/// the smaller wins by more than the verdict's margin.
const FURTHER_FAULT_BITS: f64 = 11.0;

/// One broken unit.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Site {
    pub(crate) net: Net,
    pub(crate) model: Model,
    /// The one probe that it spoils, unless it is permanent.
    pub(crate) probe: Option<usize>,
    /// What it takes to write down the model and its parameters. A dead unit takes none.
    pub(crate) bits: f64,
    /// If it is free: the gain that comes closest to its values.
    pub(crate) nearest_gain: Option<Number>,
}

/// With no sites, it says that the chip is healthy.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Hypothesis {
    /// In the order of their nets.
    sites: Vec<Site>,
}

impl Site {
    pub(crate) fn dead(net: Net) -> Self {
        Self::new(net, Model::Zero)
    }

    /// Permanent, and not yet priced.
    pub(crate) fn new(net: Net, model: Model) -> Self {
        Self { net, model, probe: None, bits: 0.0, nearest_gain: None }
    }

    pub(crate) fn is_dead(&self) -> bool {
        self.model == Model::Zero && self.probe.is_none()
    }

    /// Whether it has a free value for each probe that it spoils, so that it fits any error there.
    pub(crate) fn is_free(&self) -> bool {
        matches!((&self.model, self.probe), (Model::Arbitrary(_), _) | (Model::Stuck(_), Some(_)))
    }

    /// Whether what it puts out owes nothing to its operands, so that it hides any error in them.
    pub(crate) fn masks(&self) -> bool {
        matches!(self.model, Model::Zero | Model::Stuck(_) | Model::Arbitrary(_))
    }

    /// Whether some number in its model was fitted to the observation.
    pub(crate) fn is_fitted(&self) -> bool {
        !matches!(self.model, Model::Zero | Model::Twiddle(_) | Model::Bit(..))
    }

    /// Whether two sites say the same, but perhaps for the digits of a fitted number.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let is_same_model = match self.is_fitted() {
            true => discriminant(&self.model) == discriminant(&other.model),
            false => self.model == other.model,
        };
        self.net == other.net && self.probe == other.probe && is_same_model
    }

    pub(crate) fn fault(&self, program: &Program) -> Option<Fault> {
        let unit = program.unit(self.net)?;
        let fault = Fault::new(unit, self.model.clone());
        Some(match self.probe {
            Some(probe) => fault.on_tick(program.timing().tick(probe as u64, self.net)),
            None => fault,
        })
    }

    /// Among equivalent faults, the lowest is the one to report.
    fn obscurity(&self, program: &Program) -> usize {
        let is_adder = program.instruction(self.net).kind() == Some(UnitKind::Adder);
        match self.model {
            Model::Zero | Model::Bit(..) => 0,
            Model::Gain(Number::Integer(-1)) if is_adder => 0,
            Model::Twiddle(_) => 1,
            _ => 2,
        }
    }
}

impl Hypothesis {
    pub(crate) fn new(mut sites: Vec<Site>) -> Self {
        sort_by_key(&mut sites, |site| site.net);
        Self { sites }
    }

    pub(crate) fn dead(nets: &[Net]) -> Self {
        Self::new(nets.iter().map(|&net| Site::dead(net)).collect())
    }

    pub(crate) fn sites(&self) -> &[Site] {
        &self.sites
    }

    pub(crate) fn nets(&self) -> Vec<Net> {
        self.sites.iter().map(|site| site.net).collect()
    }

    pub(crate) fn is_healthy(&self) -> bool {
        self.sites.is_empty()
    }

    /// Whether the other has a site like each of its own.
    pub(crate) fn is_within(&self, other: &Self) -> bool {
        self.beyond(other).sites.is_empty()
    }

    /// Whether it has faults, and every one is a dead unit.
    pub(crate) fn is_all_dead(&self) -> bool {
        !self.is_healthy() && self.sites.iter().all(Site::is_dead)
    }

    /// Only some of its sites.
    pub(crate) fn only(&self, keeps: impl Fn(&Site) -> bool) -> Self {
        Self { sites: self.sites.iter().filter(|site| keeps(site)).cloned().collect() }
    }

    /// With each free site replaced.
    pub(crate) fn with_free_sites_as(&self, replacement: impl Fn(&Site) -> Site) -> Self {
        let site = |site: &Site| if site.is_free() { replacement(site) } else { site.clone() };
        Self { sites: self.sites.iter().map(site).collect() }
    }

    pub(crate) fn has_free_sites(&self) -> bool {
        self.sites.iter().any(Site::is_free)
    }

    /// Its sites that the other has nothing like.
    pub(crate) fn beyond(&self, other: &Self) -> Self {
        self.only(|site| !other.sites.iter().any(|theirs| site.is_like(theirs)))
    }

    /// What it takes to write it down: each unit, its model and its parameters.
    pub(crate) fn bits(&self, program: &Program) -> f64 {
        let further_probes = self.sites.len().saturating_sub(1) as f64 * FURTHER_FAULT_BITS;
        further_probes + self.sites.iter().map(|site| unit_bits(program) + site.bits).sum::<f64>()
    }

    /// In the order of their units.
    pub(crate) fn faults(&self, program: &Program) -> Vec<Fault> {
        let mut faults: Vec<Fault> = self.sites.iter().filter_map(|s| s.fault(program)).collect();
        sort_by_key(&mut faults, Fault::unit);
        faults
    }

    /// Among equivalent hypotheses the lowest is reported: the one with fewer units, then with
    /// plainer models, then with fewer multipliers, then earlier in the circuit.
    pub(crate) fn preference(&self, program: &Program) -> (usize, usize, usize, Vec<Net>) {
        let obscurity = self.sites.iter().map(|site| site.obscurity(program)).sum();
        let multipliers = self.sites.iter().filter(|site| !program.is_adder(site.net)).count();
        (self.sites.len(), obscurity, multipliers, self.nets())
    }
}

/// What it takes to say which unit.
pub(crate) fn unit_bits(program: &Program) -> f64 {
    libm::log2((program.len() - program.inputs()).max(2) as f64)
}
