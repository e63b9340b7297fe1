//! The search for one unit that is wrong in any way at all, and for the name of that way.

use super::evidence::{Evidence, Site};
use crate::circuit::UnitKind;
use crate::fault::{Fault, Model};
use crate::number::Number;
use crate::program::Net;

/// A coincidence that needs this many bits of luck is not believed.
pub(super) const LUCK: f64 = 20.0;
/// With this many probes, a unit that fits no named model has shown that it has none.
const PROBES_TO_NAME: usize = 4;

/// One fault that fits.
#[derive(Debug, Clone)]
pub(super) struct Single {
    pub(super) net: Net,
    pub(super) fault: Fault,
    pub(super) misfit: f64,
}

/// The single faults that fit.
#[derive(Default)]
pub(super) struct Singles {
    /// Those of the simplest kind that the data support, best first.
    pub(super) named: Vec<Single>,
    /// Named too, but with as many parameters as wrong values. They matter if equivalent to those.
    pub(super) unsupported: Vec<Single>,
    /// Each unit that fits with any values at all, best first.
    pub(super) arbitrary: Vec<Single>,
    /// Whether more probes are unlikely to put a name to those.
    pub(super) is_exhausted: bool,
}

pub(super) fn search(evidence: &dyn Evidence) -> Singles {
    let (probes, bits) = (evidence.probes(), evidence.bits_per_value());
    let mut singles = Singles { is_exhausted: probes >= PROBES_TO_NAME, ..Singles::default() };
    // A free value for each probe fits by itself one output of each; the others are the evidence.
    let spare_values = (evidence.program().outputs().len() - 1) * probes;
    let arbitrary_counts =
        spare_values as f64 * bits >= libm::log2(evidence.program().len() as f64) + LUCK / 2.0;

    let mut transient = Vec::new();
    for site in evidence.sites() {
        let arbitrary = fitting(evidence, &site, &site.values, None);
        // Under noise, a name must explain about as much as the free values do.
        let slack = evidence.odds().map(|odds| 2.0 * probes as f64 + odds.to_dismiss);
        let most = slack
            .zip(arbitrary.as_ref())
            .map_or(f64::INFINITY, |(slack, arbitrary)| arbitrary.misfit + slack);
        for (spellings, only) in &site.models {
            let mut fits =
                spellings.iter().filter_map(|model| fitting(evidence, &site, model, *only));
            let Some(single) = fits.find(|single| single.misfit <= most) else { continue };
            let has_parameter =
                matches!(single.fault.model(), Model::Stuck(_) | Model::Offset(_) | Model::Gain(_));
            let spare_probes = probes - usize::from(has_parameter);
            match (only, has_parameter) {
                _ if spare_probes as f64 * bits < LUCK => singles.unsupported.push(single),
                (Some(_), true) => transient.push(single),
                _ => singles.named.push(single),
            }
        }
        singles.arbitrary.extend(arbitrary.filter(|_| arbitrary_counts));
    }
    if singles.named.is_empty() {
        singles.named = transient;
    } else {
        singles.unsupported.extend(transient);
    }
    singles.is_exhausted &= (probes - 1) as f64 * bits >= LUCK;
    singles.named.sort_by_key(preference);
    singles.arbitrary.sort_by_key(preference);
    singles
}

fn fitting(
    evidence: &dyn Evidence,
    site: &Site,
    model: &Model,
    only: Option<usize>,
) -> Option<Single> {
    let unit = evidence.program().unit(site.net)?;
    let tick = only.map(|probe| probe as u64 + u64::from(unit.stage().0));
    let fault = tick.into_iter().fold(Fault::new(unit, model.clone()), Fault::on_tick);
    let fit = evidence.judge(&fault).filter(|fit| fit.fits)?;
    Some(Single { net: site.net, fault, misfit: fit.misfit })
}

/// Models with no parameter first, a change of sign among them; then adders.
fn preference(single: &Single) -> (u8, bool, Net) {
    let rank = match single.fault.model() {
        Model::Zero | Model::Bit(..) => 0,
        Model::Gain(Number::Integer(-1)) if single.fault.unit().kind() == UnitKind::Adder => 0,
        Model::Twiddle(_) => 1,
        _ => 2,
    };
    (rank, single.fault.unit().kind() != UnitKind::Adder, single.net)
}
