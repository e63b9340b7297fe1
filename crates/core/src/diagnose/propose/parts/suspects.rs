//! Ranks the parts of a folded core, by comparing a part's share of its cut's error with its share
//! of the cut's wires.

use crate::program::Net;
use crate::program::binding::{Binding, Part, PartKind, Use};
use crate::sorting::{sort_by, sort_by_key};

/// This many of the best adders and rotators are always tried, and as many memory words.
pub(crate) const MIN_PARTS_TRIED: usize = 8;
/// A part with this share of its cut's error is tried too, up to rank `MAX_UNITS`.
pub(crate) const MIN_ERROR_SHARE: f64 = 0.9;
const MAX_UNITS: usize = 48;

pub(crate) struct SuspectPart {
    pub(crate) part: Part,
    /// Its share of its cut's error, and of its cut's wires. For several cuts, the means of those.
    pub(crate) error_share: f64,
    pub(crate) wire_share: f64,
}

impl SuspectPart {
    fn of(part: Part, uses: &[Use], share: &dyn Fn(&Use) -> f64, wires: usize) -> Self {
        let cuts = uses.chunk_by(|a, b| a.cut == b.cut).count().max(1);
        let error_share = uses.iter().map(share).sum::<f64>() / cuts as f64;
        Self { part, error_share, wire_share: uses.len() as f64 / (cuts * wires) as f64 }
    }

    /// A part that serves a whole cut cannot score above chance. Nor can a unit that serves every
    /// stage, since each cut also has its errors from all the other stages.
    pub(crate) fn cannot_be_ranked(&self) -> bool {
        let is_shared_unit = self.part.stage.is_none() && self.part.word.is_none();
        self.wire_share >= 1.0 || (is_shared_unit && self.wire_share * MAX_UNITS as f64 >= 1.0)
    }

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
    let (cuts, error) =
        (binding.cuts(), |net: Net| errors.get(net as usize).copied().unwrap_or(1.0));
    let totals: Vec<f64> = cuts.iter().map(|cut| cut.iter().map(|&net| error(net)).sum()).collect();
    let share = |own: &Use| error(own.net) / totals[own.cut as usize].max(f64::MIN_POSITIVE);
    let (mut units, mut words, mut bank_words) = (Vec::new(), Vec::new(), Vec::new());
    for part in binding.parts() {
        let mut uses = binding.affected(part);
        if !part.kind.is_memory() {
            units.push(SuspectPart::of(part, &uses, &share, cuts[0].len()));
        }
        sort_by_key(&mut uses, |own| own.word);
        for uses in uses.chunk_by(|a, b| a.word == b.word).filter(|_| binding.words(part) > Some(0))
        {
            let word = SuspectPart::of(
                Part { word: Some(uses[0].word), ..part },
                uses,
                &share,
                cuts[0].len(),
            );
            let list = if part.kind == PartKind::Bank { &mut bank_words } else { &mut words };
            list.extend(Some(word).filter(|word| word.error_share > 0.0));
        }
    }
    let mut suspects = best(units, MIN_PARTS_TRIED, MAX_UNITS);
    suspects.extend(best(words, MIN_PARTS_TRIED, 2 * MIN_PARTS_TRIED));
    // Modulo M an error has no size, and a word of a bank ties with its partner in every pass.
    suspects.extend(best(bank_words, MIN_PARTS_TRIED.max(cuts.len()), 0));
    sort_by(&mut suspects, |a, b| b.score().total_cmp(&a.score()));
    suspects
}

/// The first `min_rank`, and those up to `max_rank` that have most of the error.
fn best(mut suspects: Vec<SuspectPart>, min_rank: usize, max_rank: usize) -> Vec<SuspectPart> {
    sort_by(&mut suspects, |a, b| b.score().total_cmp(&a.score()));
    let mut rank = 0;
    suspects.retain(|suspect| {
        rank += 1;
        rank <= min_rank
            || suspect.cannot_be_ranked()
            || (rank <= max_rank && suspect.error_share >= MIN_ERROR_SHARE)
    });
    suspects
}
