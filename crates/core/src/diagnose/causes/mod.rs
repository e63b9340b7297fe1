//! Shared causes: one mistake that breaks many units, as a bug in a loop or a table does.
//!
//! They go the way that faults in single units do. Proposers suggest them, the bench simulates and
//! scores them, and the same verdict function judges the list. Most proposers work from
//! [`TwoSidedRun`]. A circuit that cannot be run backwards has its groups tried in turn.

mod bench;
mod impulses;
mod judge;
mod layers;
mod naming;
mod numbers;
mod parts;
mod readout;
mod table;
mod wires;

pub(crate) use bench::Candidate;
pub(crate) use impulses::{ButterflyRatios, Impulses};
pub(crate) use judge::judge_causes;
pub(crate) use parts::search_parts;

use super::hypothesis::{Hypothesis, Site};
use super::model::Observation;
use super::solve::{Solver, TwoSidedRun};
use crate::circuit::{Stage, Unit};
use crate::fault::{Group, Model, Role};
use crate::program::Program;
use crate::sorting::sort_by_key;
use bench::Bench;

/// The roles that every stage may have.
const ROLES: [Role; 4] = [Role::Multiplier, Role::Difference, Role::Sum, Role::Whole];

/// Up to this many nets, there is time for long shots: each whole stage when there is only one probe,
/// and one wrong bit in every stage.
const SMALL: usize = 20_000;

/// The causes that fit, where "healthy" leaves the energy `unexplained`.
pub(crate) fn search_causes<V: Solver>(
    observation: &Observation<V>,
    unexplained: f64,
    butterfly: Option<&ButterflyRatios<V>>,
) -> Vec<Candidate> {
    // Any dead stage would give nothing but zeros.
    if observation.observed.iter().all(|&y| y == V::default()) {
        return Vec::new();
    }
    let (mut bench, ends) = (Bench::new(observation, unexplained), TwoSidedRun::of(observation));
    let suspects = ends.as_ref().map(layers::suspects).unwrap_or_default();
    if let Some(ends) = &ends {
        wires::propose(&mut bench, ends);
        name_each(&mut bench, &suspects);
        if !bench.has_named() {
            table::propose(&mut bench, ends);
        }
    }
    let everywhere = ROLES.map(|role| Group::Many(role, None));
    if !bench.has_named() {
        name_each(&mut bench, &everywhere);
    }
    if let Some(ratios) = butterfly.filter(|_| !bench.has_named()) {
        impulses::propose(&mut bench, ratios);
    }
    let is_small = observation.program().len() <= SMALL;
    if !bench.has_named() && (is_small || observation.probes() > 1) {
        // The ends would have pointed to any one role of a stage.
        let roles = if ends.is_some() { &[Role::Whole][..] } else { &ROLES };
        name_each(&mut bench, &in_each_stage(roles, observation.program()));
    }
    match &ends {
        Some(ends) if !bench.has_named() => layers::propose_matrices(&mut bench, ends),
        None if !bench.has_named() => entries_and_ports(&mut bench),
        _ => {}
    }
    let roles = if is_small { 3 } else { 0 };
    for group in suspects.into_iter().chain(everywhere.into_iter().take(roles)) {
        if bench.candidates.is_empty() && !bench.is_spent() {
            bench.name_a_bit(group);
        }
    }
    bench.candidates
}

/// The causes that could be another name for a few faults that fit.
pub(crate) fn renaming<V: Solver>(
    observation: &Observation<V>,
    unexplained: f64,
    faults: &Hypothesis,
) -> Vec<Candidate> {
    let (program, count) = (observation.program(), faults.sites().len());
    // Two dead adders are plainer than any name for them.
    if count < if faults.is_all_dead() { 3 } else { 2 } {
        return Vec::new();
    }
    let mut bench = Bench::new(observation, unexplained);
    let mut groups = Vec::new();
    for site in faults.sites() {
        // A gain on an adder is one on the multiplier that it feeds.
        let structure = observation.design.structure();
        let nets = structure.readers_of(site.net).chain([site.net]);
        for (net, entry) in nets.map(|net| (net, bench.table.entry_of(program, net))) {
            let roles = ROLES[..3].iter().copied().chain(entry.map(|_| Role::Table(entry)));
            for (role, stage) in
                roles.flat_map(|r| [(r, None), (r, Some(program.place(net).stage))])
            {
                groups.push(Group::Many(role, stage));
            }
        }
    }
    // Each of the faults must be in the group, which may have as many units again that are unchanged.
    let mut shared: Vec<Group> = Vec::new();
    for &group in &groups {
        let is_shared = groups.iter().filter(|&&other| other == group).count() >= count;
        let is_small =
            || group.nets(program).is_ok_and(|nets| (2..=2 * count).contains(&nets.len()));
        if is_shared && !shared.contains(&group) && is_small() {
            shared.push(group);
        }
    }
    name_each(&mut bench, &shared);
    let may_be_wiring = faults.sites().iter().all(Site::is_fitted) && count <= 8;
    let is_twiddle = |site: &Site| matches!(site.model, Model::Twiddle(_) | Model::Gain(_));
    let may_be_entries = faults.sites().iter().all(is_twiddle) && count > 2;
    if (may_be_wiring || may_be_entries) && !bench.has_named() {
        match TwoSidedRun::of(observation) {
            Some(ends) => {
                wires::propose(&mut bench, &ends);
                table::propose(&mut bench, &ends);
            }
            None => ports(&mut bench),
        }
    }
    bench.candidates
}

fn in_each_stage(roles: &[Role], program: &Program) -> Vec<Group> {
    let stages = (1..=program.stages()).map(|stage| Some(Stage(stage)));
    stages.flat_map(|stage| roles.iter().map(move |&role| Group::Many(role, stage))).collect()
}

/// After a group of multipliers come those of them that read the table, if they are not all.
fn name_each<V: Solver>(bench: &mut Bench<V>, groups: &[Group]) {
    let program = bench.observation.program();
    let size = |group: Group| group.nets(program).map_or(0, |nets| nets.len());
    for &group in groups {
        if bench.is_spent() {
            return;
        } else if size(group) > 0 {
            bench.name(group);
        }
        if let Group::Many(Role::Multiplier, stage) = group {
            let readers = Group::Many(Role::Table(None), stage);
            if (1..size(group)).contains(&size(readers)) {
                bench.name(readers);
            }
        }
    }
}

/// Each entry that several multipliers read, from the most read, and then each input.
fn entries_and_ports<V: Solver>(bench: &mut Bench<V>) {
    let read = bench.table.entries_read(bench.observation.program());
    let mut entries: Vec<&[u32]> =
        read.chunk_by(u32::eq).filter(|readers| readers.len() > 1).collect();
    sort_by_key(&mut entries, |readers| usize::MAX - readers.len());
    name_first(bench, &mut entries.iter().map(|k| Group::Many(Role::Table(Some(k[0])), None)));
    ports(bench);
}

fn ports<V: Solver>(bench: &mut Bench<V>) {
    let inputs = 0..bench.observation.program().inputs() as u32;
    name_first(bench, &mut inputs.map(|k| Group::One(Unit::input(k))));
}

/// Stops at the first group that has a mistake which fits.
fn name_first<V: Solver>(bench: &mut Bench<V>, groups: &mut dyn Iterator<Item = Group>) {
    while let Some(group) = groups.next().filter(|_| !bench.has_named() && !bench.is_spent()) {
        bench.name(group);
    }
}
