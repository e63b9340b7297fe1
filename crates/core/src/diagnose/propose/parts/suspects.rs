//! Ranks the parts of a folded core, by comparing a part's share of its cut's error with its share
//! of the cut's wires.

use crate::program::Net;
use crate::program::binding::{Binding, Part, PartKind, Site, Work};
use crate::sorting::sort_by;

/// This many of the best adders and rotators are always tried, and as many memory words.
pub(crate) const MIN_PARTS_TRIED: usize = 8;
/// A part with this share of its cut's error is tried too, up to rank `MAX_UNITS`.
pub(crate) const MIN_ERROR_SHARE: f64 = 0.9;
const MAX_UNITS: usize = 48;

pub(crate) struct SuspectPart {
    pub(crate) part: Part,
    pub(crate) site: Site,
    /// Its share of its cut's error, and of its cut's wires.
    pub(crate) error_share: f64,
    pub(crate) wire_share: f64,
}

impl SuspectPart {
    /// The log-likelihood ratio, per unit of error, against uniformly distributed errors.
    fn score(&self) -> f64 {
        let term = |p: f64, q: f64| if p > 0.0 && q > 0.0 { p * libm::log(p / q) } else { 0.0 };
        let score = term(self.error_share, self.wire_share)
            + term(1.0 - self.error_share, 1.0 - self.wire_share);
        if self.error_share >= self.wire_share { score } else { -score }
    }
}

/// The parts to try, the likeliest first, given the error energy on each net. If `errors` is empty,
/// all nets count equally.
pub(crate) fn rank_parts(errors: &[f64], binding: &Binding) -> Vec<SuspectPart> {
    let wires = binding.beats * binding.lanes;
    let error = |net: Net| errors.get(net as usize).copied().unwrap_or(1.0);
    let totals: Vec<f64> =
        binding.steps.iter().map(|step| step.leaving.iter().map(|&net| error(net)).sum()).collect();
    let (mut units, mut words) = (Vec::new(), Vec::new());
    for (part, site) in binding.parts() {
        let (step, mut served) = (&binding.steps[site.step], binding.served(part.kind, site));
        if let (PartKind::Delay, Work::Feedback { .. }) = (part.kind, &step.work) {
            // An error in the delayed operand appears in both results of its butterfly.
            let leaving = step.leaving[site.lane..].iter().step_by(binding.lanes);
            served.iter_mut().zip(leaving).for_each(|(served, &net)| served.1 = net);
        }
        let mut sums = vec![(0.0, 0.0); binding.words(part.kind, site)];
        let mut whole = SuspectPart {
            part,
            site,
            error_share: 0.0,
            wire_share: served.len() as f64 / wires as f64,
        };
        for (word, net) in served {
            let share = error(net) / totals[site.step].max(f64::MIN_POSITIVE);
            whole.error_share += share;
            if let Some((held, size)) = sums.get_mut(word as usize) {
                (*held, *size) = (*held + share, *size + 1.0 / wires as f64);
            }
        }
        for (word, (held, size)) in (0..).zip(sums).filter(|(_, (held, _))| *held > 0.0) {
            words.push(SuspectPart {
                part: Part { word: Some(word), ..part },
                site,
                error_share: held,
                wire_share: size,
            });
        }
        units.extend(Some(whole).filter(|_| part.kind != PartKind::Delay));
    }
    let mut suspects = best(units, MAX_UNITS);
    suspects.extend(best(words, 2 * MIN_PARTS_TRIED));
    sort_by(&mut suspects, |a, b| b.score().total_cmp(&a.score()));
    suspects
}

/// A part that serves a whole cut cannot score above chance, so it is kept whatever its rank.
fn best(mut suspects: Vec<SuspectPart>, max_rank: usize) -> Vec<SuspectPart> {
    sort_by(&mut suspects, |a, b| b.score().total_cmp(&a.score()));
    let mut rank = 0;
    suspects.retain(|suspect| {
        rank += 1;
        rank <= MIN_PARTS_TRIED
            || suspect.wire_share >= 1.0
            || (rank <= max_rank && suspect.error_share >= MIN_ERROR_SHARE)
    });
    suspects
}
