//! Minimises a set of faulty wires.
//!
//! One error before a butterfly equals two errors after it. So wherever one other net explains the
//! errors of two or more wires of the set, it replaces them.

use super::ties::{EquivalentSets, groups};
use crate::diagnose::algebra::{Factor, Field};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::{LinearFit, NetErrors, Solver, Substitute};
use crate::program::Net;
use crate::sorting::sort_by_key;

/// Given a fit, returns a test of whether a wire's errors are significant.
pub(crate) type Significance<'s, V> =
    &'s dyn Fn(&LinearFit<V>) -> Box<dyn Fn(&NetErrors<V>) -> bool + 's>;

pub(crate) fn sparsify<'a, V: Solver>(
    observation: &'a Observation<'a, V>,
    mut fit: LinearFit<'a, V>,
    significance: Significance<V>,
) -> LinearFit<'a, V> {
    loop {
        let (wires, is_significant) = (fit.wires(), significance(&fit));
        let mut nets: Vec<Net> =
            wires.iter().filter(|wire| is_significant(wire)).map(|wire| wire.net).collect();
        if nets.len() == wires.len() {
            nets = exchanged(observation, &fit, &wires, &*is_significant);
        }
        if nets.len() == wires.len() {
            nets = fewest_of_each_group(observation, &fit, &*is_significant);
        }
        if nets.len() >= wires.len() {
            return fit;
        }
        fit = LinearFit::of(observation, &nets);
    }
}

/// Two nearby errors may be fitted as three wires, of which no two can be exchanged for one. Trying
/// every equivalent set of a group finds the two.
fn fewest_of_each_group<V: Solver>(
    observation: &Observation<V>,
    fit: &LinearFit<V>,
    is_significant: &dyn Fn(&NetErrors<V>) -> bool,
) -> Vec<Net> {
    let needed = |set: &Vec<NetErrors<V>>| {
        set.iter().filter(|wire| is_significant(wire)).map(|wire| wire.net).collect::<Vec<Net>>()
    };
    let fewest = |group: &EquivalentSets<V>| group.iter().map(needed).min_by_key(Vec::len);
    groups(observation, fit).iter().filter_map(fewest).flatten().collect()
}

/// The nets after applying the best exchanges that share no wire.
fn exchanged<V: Solver>(
    observation: &Observation<V>,
    fit: &LinearFit<V>,
    wires: &[NetErrors<V>],
    is_significant: &dyn Fn(&NetErrors<V>) -> bool,
) -> Vec<Net> {
    let substitutes = fit.substitutes();
    let mut exchanges: Vec<(&Substitute<V>, Vec<usize>)> = substitutes
        .iter()
        .map(|s| (s, most_cancelled(observation.field(), s, wires, is_significant)))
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
    is_significant: &dyn Fn(&NetErrors<V>) -> bool,
) -> Vec<usize> {
    let mut most: Vec<usize> = Vec::new();
    for (pivot, term) in &substitute.terms {
        if most.contains(pivot) || 2 * most.len() > substitute.terms.len() {
            continue;
        }
        let own = Substitute::errors_in_place_of(field, term, &wires[*pivot].errors);
        let is_cancelled = |(index, term): &&(usize, Vec<Factor<V>>)| {
            let wire = &wires[*index];
            let rest = |(probe, (&error, &own)): (usize, (&V, &V))| {
                field.minus(error, Substitute::factor(term, probe).apply(field, own))
            };
            let errors = wire.errors.iter().zip(&own).enumerate().map(rest).collect();
            !is_significant(&NetErrors { errors, ..*wire })
        };
        let cancelled: Vec<usize> =
            substitute.terms.iter().filter(is_cancelled).map(|term| term.0).collect();
        if cancelled.len() > most.len() {
            most = cancelled;
        }
    }
    most
}
