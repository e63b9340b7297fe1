//! Choosing which groups to fit a mistake to.

use super::fitter::CauseFitter;
use super::{table, wires};
use crate::circuit::{Stage, Unit};
use crate::diagnose::score::{Hypothesis, Ranking, UnitFault};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Group, Model, Role};
use crate::program::Program;
use crate::sorting::sort_by_key;

/// The roles that every stage may have.
pub(crate) const ROLES: [Role; 4] = [Role::Multiplier, Role::Difference, Role::Sum, Role::Whole];
/// Crossed wires and bad ports break at most this many units.
const MAX_FAULTS_FROM_WIRING: usize = 8;

/// Proposes the causes that would give the few unit faults that lead the ranking.
pub(crate) fn causes_of_leading_faults<V: Solver>(ranking: &mut Ranking<V>) {
    let observation = ranking.observation;
    let Some(leader) = ranking.unit_leader().map(|leader| leader.hypothesis.clone()) else {
        return;
    };
    let faults = leader.units();
    // Two dead adders are simpler than any cause for them.
    if faults.len() < if leader.is_dead_units() { 3 } else { 2 } {
        return;
    }
    // The unit faults were fitted on all the probes, so a cause must be too, to compete with them.
    let mut fitter = CauseFitter::new(ranking, observation.probes());
    let groups = groups_containing(&fitter, &leader);
    fit_each(&mut fitter, &groups);
    if groups.contains(&Group::Many(Role::Multiplier, None)) && !fitter.has_modelled_cause() {
        fitter.fit_formula(Group::Many(Role::Multiplier, None), false, None);
    }

    let may_be_wiring =
        faults.iter().all(UnitFault::is_fitted) && faults.len() <= MAX_FAULTS_FROM_WIRING;
    let is_twiddle = |fault: &UnitFault| matches!(fault.model, Model::Twiddle(_) | Model::Gain(_));
    let may_be_entries = faults.iter().all(is_twiddle) && faults.len() > 2;
    if (may_be_wiring || may_be_entries) && !fitter.has_modelled_cause() {
        match TwoSidedRun::of(observation) {
            Some(ends) => {
                wires::propose(&mut fitter, &ends);
                table::propose(&mut fitter, &ends);
            }
            None => ports(&mut fitter),
        }
    }
}

/// The groups to which these faults, or the units that they feed, point at least once for each fault.
/// A group may have at most twice as many units as there are faults.
fn groups_containing<V: Solver>(fitter: &CauseFitter<V>, faults: &Hypothesis) -> Vec<Group> {
    let (program, structure) =
        (fitter.observation.program(), fitter.observation.design.structure());
    let (count, mut groups) = (faults.units().len(), Vec::new());
    // A gain on an adder is also a gain on the multiplier that it feeds.
    for net in faults.nets().into_iter().flat_map(|net| structure.readers_of(net).chain([net])) {
        let entry = fitter.table.entry_of(program, net).map(|entry| Role::Table(Some(entry)));
        for role in ROLES[..3].iter().copied().chain(entry) {
            groups.extend(
                [None, Some(program.place(net).stage)].map(|stage| Group::Many(role, stage)),
            );
        }
    }
    let mut shared: Vec<Group> = Vec::new();
    for &group in &groups {
        if groups.iter().filter(|&&other| other == group).count() >= count
            && !shared.contains(&group)
            && group.nets(program).is_ok_and(|nets| (2..=2 * count).contains(&nets.len()))
        {
            shared.push(group);
        }
    }
    shared
}

pub(crate) fn in_each_stage(roles: &[Role], program: &Program) -> Vec<Group> {
    let stages = (1..=program.stages()).map(|stage| Some(Stage(stage)));
    stages.flat_map(|stage| roles.iter().map(move |&role| Group::Many(role, stage))).collect()
}

/// After a group of multipliers, it also tries only those of them that read the twiddle table.
pub(crate) fn fit_each<V: Solver>(fitter: &mut CauseFitter<V>, groups: &[Group]) {
    let program = fitter.observation.program();
    let size = |group: Group| group.nets(program).map_or(0, |nets| nets.len());
    for &group in groups {
        if fitter.is_over_budget() {
            return;
        } else if size(group) > 0 {
            fitter.fit_group(group);
        }
        if let Group::Many(Role::Multiplier, stage) = group {
            let readers = Group::Many(Role::Table(None), stage);
            if (1..size(group)).contains(&size(readers)) {
                fitter.fit_group(readers);
            }
        }
    }
}

/// Tries each entry that several multipliers read, the most read first, and then each input.
pub(crate) fn entries_and_ports<V: Solver>(fitter: &mut CauseFitter<V>) {
    let read = fitter.table.entries_read(fitter.observation.program());
    let mut entries: Vec<&[u32]> =
        read.chunk_by(u32::eq).filter(|readers| readers.len() > 1).collect();
    sort_by_key(&mut entries, |readers| usize::MAX - readers.len());
    fit_until_found(
        fitter,
        &mut entries.iter().map(|k| Group::Many(Role::Table(Some(k[0])), None)),
    );
    ports(fitter);
}

fn ports<V: Solver>(fitter: &mut CauseFitter<V>) {
    let inputs = 0..fitter.observation.program().inputs() as u32;
    fit_until_found(fitter, &mut inputs.map(|k| Group::One(Unit::input(k))));
}

fn fit_until_found<V: Solver>(
    fitter: &mut CauseFitter<V>,
    groups: &mut dyn Iterator<Item = Group>,
) {
    for group in groups {
        if fitter.has_modelled_cause() || fitter.is_over_budget() {
            return;
        }
        fitter.fit_group(group);
    }
}
