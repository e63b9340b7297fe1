//! Finds the other sets of wires that explain the same errors.
//!
//! An adder and the multiplier that it feeds are one wire, and any two of a butterfly's four wires
//! can replace the other two. Only a fault model can distinguish such sets.

use crate::diagnose::algebra::{Column, DEPENDENCE_TOLERANCE, Factor, Field, Span};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::{LinearFit, NetErrors, Solver, Substitute};
use crate::program::Net;

/// The maximum number of wire sets tried for one group.
const MAX_SETS: usize = 4096;

/// A group is those wires of a fit that can be exchanged only among themselves and their
/// substitutes. This lists each set of wires that explains their errors, the fit's own first.
pub(crate) type EquivalentSets<V> = Vec<Vec<NetErrors<V>>>;

/// A net of a group, with its column in terms of those of the group's own wires.
struct Member<V> {
    net: Net,
    norm: f64,
    /// For each linearisation.
    coordinates: Vec<Column<V>>,
}

pub(crate) fn groups<V: Solver>(
    observation: &Observation<V>,
    fit: &LinearFit<V>,
) -> Vec<EquivalentSets<V>> {
    let (wires, substitutes) = (fit.wires(), fit.substitutes());
    // Wires are in one group if a substitute involves them both.
    let mut labels: Vec<usize> = (0..wires.len()).collect();
    for substitute in &substitutes {
        let joined: Vec<usize> = substitute.terms.iter().map(|&(index, _)| labels[index]).collect();
        for label in labels.iter_mut().filter(|label| joined.contains(label)) {
            *label = joined[0];
        }
    }
    let group = |label: usize| {
        let own: Vec<usize> = (0..wires.len()).filter(|&index| labels[index] == label).collect();
        let is_involved = |s: &&Substitute<V>| s.terms.iter().any(|(index, _)| own.contains(index));
        let involved: Vec<&Substitute<V>> = substitutes.iter().filter(is_involved).collect();
        (!own.is_empty()).then(|| equivalent_sets(observation, &wires, &own, &involved))
    };
    (0..wires.len()).filter_map(group).collect()
}

fn equivalent_sets<V: Solver>(
    observation: &Observation<V>,
    wires: &[NetErrors<V>],
    own: &[usize],
    substitutes: &[&Substitute<V>],
) -> EquivalentSets<V> {
    let (field, maps) = (observation.field(), observation.linearisations());
    let member = |net: Net, norm: f64, terms: &[(usize, Vec<Factor<V>>)]| {
        let on = |index: &usize, map: usize| {
            terms.iter().find(|term| term.0 == *index).map_or(Factor::default(), |term| term.1[map])
        };
        let column = |map: usize| {
            Column::of(field, observation.program().has_conjugators(), |error| {
                own.iter().map(|index| on(index, map).apply(field, error)).collect()
            })
        };
        Member { net, norm, coordinates: (0..maps).map(column).collect() }
    };
    let itself = |&index: &usize| {
        member(
            wires[index].net,
            wires[index].norm,
            &[(index, vec![Factor::plain(field.one()); maps])],
        )
    };
    let mut members: Vec<Member<V>> = own.iter().map(itself).collect();
    members.extend(substitutes.iter().map(|s| member(s.net, s.norm, &s.terms)));

    let errors: Vec<Vec<V>> = (0..observation.probes())
        .map(|probe| own.iter().map(|&index| wires[index].errors[probe]).collect())
        .collect();
    let first: Vec<usize> = (0..own.len()).collect();
    let choices =
        std::iter::successors(Some(first), |choice| next_combination(choice, members.len()));
    let solved = choices.take(MAX_SETS).map(|choice| {
        solve(field, &choice.iter().map(|&index| &members[index]).collect::<Vec<_>>(), &errors)
    });
    solved.flatten().collect()
}

/// The errors on these members that add up to `errors` on each probe, if there are any.
fn solve<V: Solver>(
    field: V::Field,
    members: &[&Member<V>],
    errors: &[Vec<V>],
) -> Option<Vec<NetErrors<V>>> {
    let mut spans = vec![Span::default(); members[0].coordinates.len()];
    for member in members {
        for (span, coordinates) in spans.iter_mut().zip(&member.coordinates) {
            if !span.push(field, coordinates.clone()) {
                return None;
            }
        }
    }
    let empty = |m: &&Member<V>| NetErrors { net: m.net, norm: m.norm, errors: Vec::new() };
    let mut wires: Vec<NetErrors<V>> = members.iter().map(empty).collect();
    for (errors, span) in errors.iter().zip(spans.iter().cycle()) {
        let mut rest = errors.clone();
        let amounts = span.coordinates(field, &mut rest);
        // With conjugators, a member can increase the rank and still lack one of its two directions.
        if members[0].coordinates[0].of_i.is_some()
            && field.total_energy(&rest) > DEPENDENCE_TOLERANCE * field.total_energy(errors)
        {
            return None;
        }
        wires.iter_mut().zip(amounts).for_each(|(wire, amount)| wire.errors.push(amount));
    }
    Some(wires)
}

/// The next combination of the same size from `0..count`, in lexicographic order.
fn next_combination(choice: &[usize], count: usize) -> Option<Vec<usize>> {
    let at = (0..choice.len()).rfind(|&at| choice[at] + choice.len() - at < count)?;
    Some(choice[..at].iter().copied().chain(choice[at] + 1..).take(choice.len()).collect())
}
