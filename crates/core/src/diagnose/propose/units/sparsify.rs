//! Making a set of wrong wires as small as it can be.
//!
//! One error before a butterfly is two errors after it. So wherever a single other net could do the
//! work of two or more of the set, it takes their place.

use super::ties::{Group, groups};
use crate::diagnose::algebra::{Field, Propagate};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::{LinearFit, NetErrors, Solver, Substitute};
use crate::program::Net;
use crate::sorting::sort_by_key;

/// Says of a wire whether its errors are large enough to count, given the fit that it is from.
pub(crate) type Significance<'s, V> =
    &'s dyn Fn(&LinearFit<V>) -> Box<dyn Fn(&NetErrors<V>) -> bool + 's>;

pub(crate) fn sparsify<'a, V: Solver>(
    observation: &'a Observation<'a, V>,
    mut fit: LinearFit<'a, V>,
    significance: Significance<V>,
) -> LinearFit<'a, V> {
    loop {
        let (wires, counts) = (fit.wires(), significance(&fit));
        let mut nets: Vec<Net> =
            wires.iter().filter(|wire| counts(wire)).map(|wire| wire.net).collect();
        if nets.len() == wires.len() {
            nets = exchanged(observation, &fit, &wires, &*counts);
        }
        if nets.len() == wires.len() {
            nets = fewest_of_each_group(observation, &fit, &*counts);
        }
        if nets.len() >= wires.len() {
            return fit;
        }
        fit = LinearFit::of(observation, &nets);
    }
}

/// Two errors close together may come out as three wires, of which no two can be exchanged for one.
/// Trying all the sets that can do a group's work finds those.
fn fewest_of_each_group<V: Solver>(
    observation: &Observation<V>,
    fit: &LinearFit<V>,
    counts: &dyn Fn(&NetErrors<V>) -> bool,
) -> Vec<Net> {
    let needed = |way: &Vec<NetErrors<V>>| {
        way.iter().filter(|wire| counts(wire)).map(|wire| wire.net).collect::<Vec<Net>>()
    };
    let fewest = |group: &Group<V>| group.iter().map(needed).min_by_key(Vec::len);
    groups(observation, fit).iter().filter_map(fewest).flatten().collect()
}

/// The nets after the best exchanges that do not touch each other's wires.
fn exchanged<V: Solver>(
    observation: &Observation<V>,
    fit: &LinearFit<V>,
    wires: &[NetErrors<V>],
    counts: &dyn Fn(&NetErrors<V>) -> bool,
) -> Vec<Net> {
    let substitutes = fit.substitutes();
    let mut exchanges: Vec<(&Substitute<V>, Vec<usize>)> = substitutes
        .iter()
        .map(|s| (s, most_cancelled(observation.field(), s, wires, counts)))
        .collect();
    exchanges.retain(|(_, cancelled)| cancelled.len() > 1);
    sort_by_key(&mut exchanges, |(s, cancelled)| (usize::MAX - cancelled.len(), s.terms.len()));

    let (mut nets, mut is_touched) = (fit.nets().to_vec(), vec![false; wires.len()]);
    for (substitute, cancelled) in exchanges {
        if substitute.terms.iter().all(|&(index, _)| !is_touched[index]) {
            substitute.terms.iter().for_each(|&(index, _)| is_touched[index] = true);
            nets.retain(|&net| cancelled.iter().all(|&index| wires[index].net != net));
            nets.push(substitute.net);
        }
    }
    nets
}

/// The largest group of wires whose errors one error on the substitute accounts for.
fn most_cancelled<V: Solver>(
    field: V::Field,
    substitute: &Substitute<V>,
    wires: &[NetErrors<V>],
    counts: &dyn Fn(&NetErrors<V>) -> bool,
) -> Vec<usize> {
    let mut most: Vec<usize> = Vec::new();
    for (pivot, term) in &substitute.terms {
        if most.contains(pivot) || 2 * most.len() > substitute.terms.len() {
            continue;
        }
        let own = Substitute::errors_in_place_of(field, term, &wires[*pivot].errors);
        let is_cancelled = |(index, term): &&(usize, Vec<V>)| {
            let wire = &wires[*index];
            let rest = |(probe, (&error, &own)): (usize, (&V, &V))| {
                field.minus(error, field.times(own, Substitute::factor(term, probe)))
            };
            let errors = wire.errors.iter().zip(&own).enumerate().map(rest).collect();
            !counts(&NetErrors { errors, ..*wire })
        };
        let cancelled: Vec<usize> =
            substitute.terms.iter().filter(is_cancelled).map(|term| term.0).collect();
        if cancelled.len() > most.len() {
            most = cancelled;
        }
    }
    most
}
