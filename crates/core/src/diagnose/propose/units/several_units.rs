//! Several units, each wrong in any way: find wires that account for the residual, make them as few
//! as possible, and put a name to each.

use super::models::{FittedModel, ModelFitter};
use super::sparsify::{Significance, sparsify};
use super::ties::groups;
use crate::diagnose::algebra::Field;
use crate::diagnose::model::{Agreement, ErrorKind, Observation, chi_squared_bound};
use crate::diagnose::score::{Hypothesis, NEGLIGIBLE_BITS, Ranking, UnitFault};
use crate::diagnose::solve::{LinearFit, NetErrors, OutlierLimits, Solver};
use crate::program::Net;
use crate::sorting::sort_by_key;

/// A wire that is this many times the noise cannot be mistaken for its neighbour.
const UNMISTAKABLE: f64 = 100.0;
/// No more ways than this are named for one group.
const WAYS_NAMED: usize = 64;
/// Of names whose estimates are within this many bits, the plainest comes first.
const AS_GOOD_BITS: f64 = 4.0;

/// One way to account for a group: some wires, and a name for each.
struct Choice {
    names: Vec<FittedModel>,
    /// Whether each of its wires has its best name.
    is_best_on_its_wires: bool,
}

impl Choice {
    fn estimate(&self) -> f64 {
        self.names.iter().map(|name| name.estimate).sum()
    }

    fn units(&self) -> impl Iterator<Item = UnitFault> {
        self.names.iter().map(|name| name.fault.clone())
    }

    fn unmodelled_count(&self) -> usize {
        self.names.iter().filter(|name| name.fault.is_unmodelled()).count()
    }
}

pub(crate) fn several_units<V: Solver>(ranking: &mut Ranking<V>) {
    let observation = ranking.observation;
    let outputs = observation.outputs();
    // A wrong early choice takes further wires to make up for it, before all are simplified.
    let most = (2 * ranking.max_faults + 4).min(outputs - outputs.div_ceil(4));
    for support in V::supports(observation, most) {
        simplify_and_propose(ranking, support);
    }
}

fn simplify_and_propose<'a, V: Solver>(ranking: &mut Ranking<'a, V>, support: LinearFit<'a, V>) {
    let observation = ranking.observation;
    let model = &observation.error_model;
    // Chance is what the luckiest of all wires would get from noise.
    let above_chance: Significance<V> = &|fit| {
        let by_chance = chi_squared_bound(
            observation.probes() as f64,
            libm::log(observation.program().len() as f64),
        );
        let least = by_chance * model.variance_given(fit.variance());
        Box::new(move |wire| energy(observation, wire) > least)
    };
    let fit = sparsify(observation, support, above_chance);
    offer_fit(ranking, &fit);
    if model.kind == ErrorKind::Rounding {
        // Rounding is not noise, and some of it is well above chance.
        let above_rounding: Significance<V> = &|fit| {
            let limits = OutlierLimits::of_fit(observation, fit);
            Box::new(move |wire| limits.are_exceeded_by(observation, wire))
        };
        let outliers = sparsify(observation, fit.clone(), above_rounding);
        if outliers.nets() != fit.nets() {
            offer_fit(ranking, &outliers);
        }
    } else if let Some(noise) = model.noise() {
        for nets in near_misses(observation, &fit, noise) {
            offer_fit(ranking, &LinearFit::of(observation, &nets));
        }
    }
}

fn energy<V: Solver>(observation: &Observation<V>, wire: &NetErrors<V>) -> f64 {
    observation.field().total_energy(&wire.errors) * wire.norm
}

/// Under noise, the fit without a weak wire, and with each of that wire's neighbours in its place.
fn near_misses<V: Solver>(
    observation: &Observation<V>,
    fit: &LinearFit<V>,
    noise: f64,
) -> Vec<Vec<Net>> {
    let (structure, mut sets) = (observation.design.structure(), Vec::new());
    let wires = fit.wires();
    for weak in wires.iter().filter(|wire| energy(observation, wire) < UNMISTAKABLE * noise) {
        let rest: Vec<Net> = fit.nets().iter().copied().filter(|&net| net != weak.net).collect();
        sets.extend(
            structure.adjacent_places(weak.net).into_iter().map(|net| [&rest[..], &[net]].concat()),
        );
        sets.push(rest);
    }
    sets
}

/// Puts names to a fit's wires, if they explain the residual.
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
    // The estimates choose first. The second round offers the rivals of what the first has found.
    let mut chosen = vec![0; of_each_group.len()];
    if improve(ranking, &of_each_group, &mut chosen) {
        improve(ranking, &of_each_group, &mut chosen);
    }
    if observation.design.output_step() > 0.0 && fit.nets().len() > 1 {
        // Some wires may only hold the rounding that changes after a fault.
        ranking.offer(without_needless_faults(ranking, combined(&of_each_group, &chosen)));
    }
}

fn combined(of_each_group: &[Vec<Choice>], chosen: &[usize]) -> Hypothesis {
    let choices = of_each_group.iter().zip(chosen).map(|(all, &choice)| &all[choice]);
    Hypothesis::of_units(choices.flat_map(Choice::units).collect())
}

/// For one group after another: offers each of its choices, and keeps the plainest of the best. Says
/// whether that changed any.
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
        scores.retain(|(_, bits, _)| *bits <= least + AS_GOOD_BITS);
        let plainest = scores.into_iter().min_by(|a, b| a.2.cmp(&b.2));
        chosen[group] = plainest.map_or(before[group], |(choice, ..)| choice);
    }
    chosen != before
}

/// If a hypothesis is exact, the same without the sites that it is exact without.
fn without_needless_faults<V: Solver>(
    ranking: &Ranking<V>,
    mut hypothesis: Hypothesis,
) -> Hypothesis {
    let is_exact = |hypothesis: &Hypothesis| {
        hypothesis.residual(ranking.observation).agreement == Agreement::Exact
    };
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

/// The good ways to name one group, the best first.
fn choices<V: Solver>(
    observation: &Observation<V>,
    fitter: &ModelFitter<V>,
    wires: &[NetErrors<V>],
    ways: &[Vec<NetErrors<V>>],
) -> Vec<Choice> {
    let Some(own) = ways.first() else { return Vec::new() };
    let outside = wires.iter().filter(|wire| own.iter().all(|member| member.net != wire.net));
    // Ways that use the first unit of each place come first.
    let structure = observation.design.structure();
    let is_first = |net: Net| structure.place(net) == net;
    let mut ways: Vec<&Vec<NetErrors<V>>> = ways.iter().collect();
    sort_by_key(&mut ways, |way| way.iter().filter(|wire| !is_first(wire.net)).count());
    let has_plain_way = ways[0].iter().all(|wire| is_first(wire.net));

    let mut choices: Vec<Choice> = Vec::new();
    for way in ways.into_iter().take(WAYS_NAMED) {
        let all: Vec<NetErrors<V>> = outside.clone().chain(way).cloned().collect();
        let names = fitter.fit(&all, &way.iter().map(|wire| wire.net).collect::<Vec<Net>>());
        let best: Vec<FittedModel> = names.iter().map(|names| names[0].clone()).collect();
        for (at, names) in names.iter().enumerate() {
            for other in &names[1..] {
                let mut names = best.clone();
                names[at] = other.clone();
                choices.push(Choice { names, is_best_on_its_wires: false });
            }
        }
        choices.push(Choice { names: best, is_best_on_its_wires: true });
    }
    if has_plain_way {
        // Dead or free, a multiplier only repeats what was said of the unit that feeds it.
        let is_repeat =
            |fault: UnitFault| !is_first(fault.net) && (fault.is_dead() || fault.is_unmodelled());
        choices.retain(|choice| !choice.units().any(is_repeat));
    }
    let best = choices.iter().min_by(|a, b| a.estimate().total_cmp(&b.estimate()));
    let (least, free) = best.map_or((0.0, 0), |best| (best.estimate(), best.unmodelled_count()));
    // Free values cost more on some wires than on others, but they tie all the same.
    let is_tied = |c: &Choice| free > 0 && c.unmodelled_count() == free && c.is_best_on_its_wires;
    choices.retain(|choice| choice.estimate() <= least + NEGLIGIBLE_BITS || is_tied(choice));
    sort_by_key(&mut choices, |choice| {
        let behind = ((choice.estimate() - least) / AS_GOOD_BITS) as usize;
        (behind, Hypothesis::of_units(choice.units().collect()).preference(observation.program()))
    });
    choices
}
