//! One faulty unit in a long chain such as ((a + b) + c) + d.
//!
//! All the units of a chain have parallel columns, so their scores tie and only a few are tried. Here
//! a model is fitted to each of them, without simulation, and the best are offered.

use super::models::ModelFitter;
use crate::diagnose::score::{Hypothesis, Ranking};
use crate::diagnose::solve::{LinearFit, Solver};
use crate::sorting::sort_by;

/// A chain of up to this many units has been tried in full as single units.
const MAX_SHORT_CHAIN: usize = 24;
/// The number of models that are simulated.
const MAX_OFFERED: usize = 8;

/// Runs only if the best hypothesis is a single faulty unit for which no model has been found.
pub(crate) fn along_a_chain<V: Solver>(ranking: &mut Ranking<V>) {
    let observation = ranking.observation;
    let Some([leader]) = ranking.unit_leader().map(|leader| leader.hypothesis.units()) else {
        return;
    };
    if !leader.is_unmodelled() {
        return;
    }
    let fit = LinearFit::of(observation, &[leader.net]);
    let chain = fit.parallel_nets();
    if chain.len() > MAX_SHORT_CHAIN {
        let mut models = ModelFitter::new(observation, &fit).fit_each_alone(&chain);
        models.retain(|model| !model.fault.is_unmodelled());
        sort_by(&mut models, |a, b| a.estimate.total_cmp(&b.estimate));
        for model in models.into_iter().take(MAX_OFFERED) {
            ranking.offer(Hypothesis::of_units(vec![model.fault]));
        }
    }
}
