//! Proposes several units with any faults. It finds wires that explain the residual, minimises
//! their number, and fits a model to each.

use super::models::{FittedModel, ModelFitter};
use super::sparsify::{Significance, sparsify};
use super::ties::groups;
use crate::diagnose::algebra::Field;
use crate::diagnose::model::{Agreement, ErrorKind, Observation, chi_squared_bound};
use crate::diagnose::score::{Hypothesis, NEGLIGIBLE_BITS, Ranking, UnitFault};
use crate::diagnose::solve::{LinearFit, NetErrors, OutlierLimits, Solver};
use crate::program::Net;
use crate::sorting::sort_by_key;

/// A wire may be mistaken for a neighbour if its error energy is below this multiple of the noise.
const MAX_WEAK_SNR: f64 = 100.0;
/// The maximum number of wire sets in one group that models are fitted to.
const MAX_SETS_FITTED: usize = 64;
/// Scores within this many bits count as tied, and the simplest choice then comes first.
const TIE_BITS: f64 = 4.0;

/// One explanation of a group: some wires, and a model for each.
struct Choice {
    models: Vec<FittedModel>,
    /// Whether each wire has its best model.
    has_best_models: bool,
}

impl Choice {
    fn estimate(&self) -> f64 {
        self.models.iter().map(|fitted| fitted.estimate).sum()
    }

    fn units(&self) -> impl Iterator<Item = UnitFault> {
        self.models.iter().map(|fitted| fitted.fault.clone())
    }

    fn unmodelled_count(&self) -> usize {
        self.models.iter().filter(|fitted| fitted.fault.is_unmodelled()).count()
    }
}

pub(crate) fn several_units<V: Solver>(ranking: &mut Ranking<V>) {
    let observation = ranking.observation;
    let outputs = observation.outputs();
    // A wrong early choice needs extra wires to compensate, until the set is sparsified.
    let max_wires = (2 * ranking.max_faults + 4).min(outputs - outputs.div_ceil(4));
    for support in V::supports(observation, max_wires) {
        simplify_and_propose(ranking, support);
    }
}

pub(super) fn simplify_and_propose<'a, V: Solver>(
    ranking: &mut Ranking<'a, V>,
    support: LinearFit<'a, V>,
) {
    let observation = ranking.observation;
    let model = &observation.error_model;
    let above_chance: Significance<V> = &|fit| {
        let least = max_energy_by_chance(observation, fit);
        Box::new(move |wire| energy(observation, wire) > least)
    };
    let fit = sparsify(observation, support, above_chance);
    offer_fit(ranking, &fit);
    if model.kind == ErrorKind::Rounding {
        // Rounding error is not independent noise, and can be well above that threshold.
        let above_rounding: Significance<V> = &|fit| {
            let limits = OutlierLimits::of_fit(observation, fit);
            Box::new(move |wire| limits.are_exceeded_by(observation, wire))
        };
        let outliers = sparsify(observation, fit.clone(), above_rounding);
        if outliers.nets() != fit.nets() {
            offer_fit(ranking, &outliers);
        }
    } else if let Some(noise) = model.noise() {
        for nets in neighbouring_sets(observation, &fit, noise) {
            offer_fit(ranking, &LinearFit::of(observation, &nets));
        }
    }
}

/// The largest energy that noise alone would give any wire.
pub(super) fn max_energy_by_chance<V: Solver>(
    observation: &Observation<V>,
    fit: &LinearFit<V>,
) -> f64 {
    let nats = libm::log(observation.program().len() as f64);
    chi_squared_bound(observation.probes() as f64, nats)
        * observation.error_model.variance_given(fit.variance())
}

pub(super) fn energy<V: Solver>(observation: &Observation<V>, wire: &NetErrors<V>) -> f64 {
    observation.field().total_energy(&wire.errors) * wire.norm
}

/// The sets with one weak wire removed, or replaced by a neighbour. Noise may confuse these.
fn neighbouring_sets<V: Solver>(
    observation: &Observation<V>,
    fit: &LinearFit<V>,
    noise: f64,
) -> Vec<Vec<Net>> {
    let (structure, mut sets) = (observation.design.structure(), Vec::new());
    let wires = fit.wires();
    for weak in wires.iter().filter(|wire| energy(observation, wire) < MAX_WEAK_SNR * noise) {
        let rest: Vec<Net> = fit.nets().iter().copied().filter(|&net| net != weak.net).collect();
        sets.extend(
            structure.adjacent_places(weak.net).into_iter().map(|net| [&rest[..], &[net]].concat()),
        );
        sets.push(rest);
    }
    sets
}

/// Fits models to a fit's wires and offers them, if the wires explain the residual.
pub(crate) fn offer_fit<V: Solver>(ranking: &mut Ranking<V>, fit: &LinearFit<V>) {
    let observation = ranking.observation;
    let is_too_many = !(1..=ranking.max_faults).contains(&fit.nets().len());
    if is_too_many || fit.leftover_energy() > observation.allowed_energy() {
        return;
    }
    let (fitter, wires) = (ModelFitter::new(observation, fit), fit.wires());
    let of_each_group: Vec<Vec<Choice>> = groups(observation, fit)
        .iter()
        .map(|group| choices(observation, &fitter, &wires, group))
        .collect();
    if of_each_group.iter().any(Vec::is_empty) {
        return;
    }
    // Start from the best estimates. The second round offers the rivals of the first round's
    // result.
    let mut chosen = vec![0; of_each_group.len()];
    if improve(ranking, &of_each_group, &mut chosen) {
        improve(ranking, &of_each_group, &mut chosen);
    }
    if observation.design.output_step() > 0.0 && fit.nets().len() > 1 {
        // Some wires may only absorb the changes in rounding that follow a fault.
        ranking.offer(without_needless_faults(observation, combined(&of_each_group, &chosen)));
    }
}

fn combined(of_each_group: &[Vec<Choice>], chosen: &[usize]) -> Hypothesis {
    let choices = of_each_group.iter().zip(chosen).map(|(all, &choice)| &all[choice]);
    Hypothesis::of_units(choices.flat_map(Choice::units).collect())
}

/// Offers every choice for each group in turn, and keeps the simplest of the best. Returns whether
/// `chosen` changed.
fn improve<V: Solver>(
    ranking: &mut Ranking<V>,
    of_each_group: &[Vec<Choice>],
    chosen: &mut [usize],
) -> bool {
    let (program, before) = (ranking.observation.program(), chosen.to_vec());
    ranking.offer(combined(of_each_group, chosen));
    for (group, choices) in of_each_group.iter().enumerate() {
        let mut scores = Vec::new();
        for choice in 0..choices.len() {
            chosen[group] = choice;
            let hypothesis = combined(of_each_group, chosen);
            if choice != before[group] {
                ranking.offer(hypothesis.clone());
            }
            let bits = ranking.bits_of(&hypothesis);
            scores.extend(bits.map(|bits| (choice, bits, hypothesis.preference(program))));
        }
        let least = scores.iter().map(|(_, bits, _)| *bits).fold(f64::INFINITY, f64::min);
        scores.retain(|(_, bits, _)| *bits <= least + TIE_BITS);
        let simplest = scores.into_iter().min_by(|a, b| a.2.cmp(&b.2));
        chosen[group] = simplest.map_or(before[group], |(choice, ..)| choice);
    }
    chosen != before
}

/// Removes from an exact hypothesis each fault that it does not need to stay exact.
fn without_needless_faults<V: Solver>(
    observation: &Observation<V>,
    mut hypothesis: Hypothesis,
) -> Hypothesis {
    let is_exact = |h: &Hypothesis| h.residual(observation).agreement == Agreement::Exact;
    if is_exact(&hypothesis) {
        for net in hypothesis.nets() {
            let smaller = hypothesis.only(|fault| fault.net != net);
            if is_exact(&smaller) {
                hypothesis = smaller;
            }
        }
    }
    hypothesis
}

/// The competitive choices for one group, the best first.
fn choices<V: Solver>(
    observation: &Observation<V>,
    fitter: &ModelFitter<V>,
    wires: &[NetErrors<V>],
    wire_sets: &[Vec<NetErrors<V>>],
) -> Vec<Choice> {
    let Some(own) = wire_sets.first() else { return Vec::new() };
    let outside = wires.iter().filter(|wire| own.iter().all(|member| member.net != wire.net));
    // Sets that use the first unit of each place come first.
    let structure = observation.design.structure();
    let is_first = |net: Net| structure.place(net) == net;
    let mut wire_sets: Vec<&Vec<NetErrors<V>>> = wire_sets.iter().collect();
    sort_by_key(&mut wire_sets, |set| set.iter().filter(|wire| !is_first(wire.net)).count());
    let has_canonical_set = wire_sets[0].iter().all(|wire| is_first(wire.net));

    let mut choices: Vec<Choice> = Vec::new();
    for set in wire_sets.into_iter().take(MAX_SETS_FITTED) {
        let all: Vec<NetErrors<V>> = outside.clone().chain(set).cloned().collect();
        let models = fitter.fit(&all, &set.iter().map(|wire| wire.net).collect::<Vec<Net>>());
        let best: Vec<FittedModel> = models.iter().map(|models| models[0].clone()).collect();
        for (at, models) in models.iter().enumerate() {
            for other in &models[1..] {
                let mut models = best.clone();
                models[at] = other.clone();
                choices.push(Choice { models, has_best_models: false });
            }
        }
        choices.push(Choice { models: best, has_best_models: true });
    }
    if has_canonical_set {
        // A dead or unmodelled multiplier duplicates the same fault on the unit that feeds it.
        let is_repeat =
            |fault: UnitFault| !is_first(fault.net) && (fault.is_dead() || fault.is_unmodelled());
        choices.retain(|choice| !choice.units().any(is_repeat));
    }
    let best = choices.iter().min_by(|a, b| a.estimate().total_cmp(&b.estimate()));
    let (least, unmodelled) =
        best.map_or((0.0, 0), |best| (best.estimate(), best.unmodelled_count()));
    // Unmodelled faults have different prices on different wires, but still count as tied.
    let is_tied =
        |c: &Choice| unmodelled > 0 && c.unmodelled_count() == unmodelled && c.has_best_models;
    choices.retain(|choice| choice.estimate() <= least + NEGLIGIBLE_BITS || is_tied(choice));
    sort_by_key(&mut choices, |choice| {
        let behind = ((choice.estimate() - least) / TIE_BITS) as usize;
        (behind, Hypothesis::of_units(choice.units().collect()).preference(observation.program()))
    });
    choices
}
