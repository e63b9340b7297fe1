//! One whole diagnosis, up to its conclusion: search the circuit as it was given, then search again
//! under each convention that may fit, and keep the result with the lowest score. Rivals are
//! compared only under the same convention.

use super::judge::{Conclusion, Standings, probes_to_give_up};
use super::model::Observation;
use super::propose::{
    ConventionSearch, Scope, Search, identity_convention, in_other_structures, run_passes,
};
use super::score::{Convention, UnitFault};
use super::solve::Solver;

/// The score of an evident convention under which nothing fits. It beats only "nothing fits at all",
/// whose score is infinite.
const EVIDENT_CONVENTION_BITS: f64 = f64::MAX;

/// A convention to search under.
struct Candidate {
    convention: Convention,
    /// Whether it is so close to the outputs that it is reported even if nothing fits under it.
    is_evident: bool,
}

pub(crate) fn conclude<V: Solver>(observation: &Observation<V>, scope: &Scope<V>) -> Conclusion {
    let search = run_passes(observation, scope);
    let as_given = Conclusion::of(&search);
    let candidates = candidates(&search, &as_given);
    let (samples, is_match) =
        (observation.program().inputs(), search.conventions.has_usual_match());
    // If a usual convention matches and is a candidate, it wins whatever the circuit as given scores.
    let mut best_bits = if is_match { f64::INFINITY } else { as_given.bits(samples) };
    let mut best = as_given;
    for Candidate { convention, is_evident } in candidates {
        // One located cause says where the bug is, which the order that it produces does not.
        if convention.may_be_a_bug() && best.has_one_located_cause() {
            continue;
        }
        let under = conclude_under(convention, observation, scope);
        let (bits, is_simple) = (under.bits(samples), under.is_simple());
        let bits = if is_evident { bits.min(EVIDENT_CONVENTION_BITS) } else { bits };
        if bits < best_bits {
            (best, best_bits) = (under, bits);
        }
        if is_simple {
            break;
        }
    }
    Conclusion { matches: if is_match { search.conventions.matches } else { Vec::new() }, ..best }
}

fn conclude_under<V: Solver>(
    convention: Convention,
    observation: &Observation<V>,
    scope: &Scope<V>,
) -> Conclusion {
    let is_accepted =
        scope.conventions == ConventionSearch::Accept && !convention.has_unnamed_order();
    let scope = Scope { conventions: ConventionSearch::Off, butterfly: None, ..scope.clone() };
    let found =
        convention.undone(observation, &|undone| Conclusion::of(&run_passes(undone, &scope)));
    let (standings, mut probes_needed) =
        found.map_or((Standings::unexplained(), 0), |found| (found.standings, found.probes_needed));
    if convention.may_be_a_bug() {
        // More probes may reveal a shared cause that gives the same order.
        probes_needed = probes_needed.max(probes_to_give_up(observation.design, 0));
    }
    Conclusion {
        convention: Some(convention),
        is_accepted,
        standings,
        matches: Vec::new(),
        probes_needed,
    }
}

/// The conventions that may give a better answer than the circuit as it was given, the likeliest first.
fn candidates<V: Solver>(search: &Search<V>, as_given: &Conclusion) -> Vec<Candidate> {
    let (observation, scope, found) = (search.observation, search.scope, &search.conventions);
    let (accepts_any, mut candidates) = (scope.conventions == ConventionSearch::Accept, Vec::new());
    let structures = |convention: &Convention| match accepts_any {
        true => in_other_structures(observation, scope.transform.as_ref(), convention),
        false => Vec::new(),
    };
    let mut add = |own: Option<&Convention>, others: Vec<Convention>, is_evident: bool| {
        let all = own.cloned().into_iter().chain(others);
        candidates.extend(all.map(|convention| Candidate { convention, is_evident }));
    };
    if found.has_usual_match() {
        if accepts_any || search.lacks_an_explanation() {
            add(found.matches.first(), structures(&found.matches[0]), true);
        }
        return candidates;
    }
    if accepts_any && !as_given.is_simple() {
        add(None, structures(&identity_convention(observation)), false);
    }
    if search.lacks_an_explanation() || search.leader_may_imitate_a_convention() {
        for (near, is_far_closer) in &found.near {
            add(Some(near), structures(near), *is_far_closer && search.lacks_an_explanation());
        }
    }
    // An order that a bug in one stage may have produced is the last resort. Several unmodelled faults
    // can imitate any order, so they do not count as an explanation here.
    let unmodelled = as_given
        .standings
        .leader
        .as_ref()
        .map_or(0, |leader| leader.hypothesis.only(UnitFault::is_unmodelled).units().len());
    if scope.max_faults > 1 && (search.lacks_an_explanation() || unmodelled > 1) {
        add(found.matches.first(), Vec::new(), false);
    }
    candidates
}
