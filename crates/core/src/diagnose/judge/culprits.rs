//! Which of the equivalent explanations to report, once faults are located.

use super::stand_ins::{port_of, stand_ins};
use super::standings::Standings;
use crate::circuit::Unit;
use crate::diagnose::model::{Agreement, MAX_LISTED, Observation};
use crate::diagnose::propose::without_models;
use crate::diagnose::score::{Hypothesis, Relation, Scored, SharedCause, UnitFault};
use crate::diagnose::solve::Solver;
use crate::fault::{Fault, Mistake, Model};
use crate::program::Net;
use crate::sorting::sort_by_key;

pub(crate) struct Culprits<'s> {
    /// The leader, or a hypothesis that is equivalent to it or claims less.
    pub(crate) reported: Scored,
    /// Its faults; or the smallest set of dead units that does the same as its causes.
    pub(crate) faults: Vec<Fault>,
    /// For each of those, the other units that may be the broken one.
    pub(crate) stand_ins: Vec<Vec<Unit>>,
    /// Other sets of faults that no input could distinguish from them.
    pub(crate) equivalent: Vec<Vec<Fault>>,
    /// The same for causes.
    pub(crate) equivalent_causes: Vec<&'s Hypothesis>,
    /// If some unit is reported as unmodelled because several models fit it: those.
    pub(crate) possible_models: Vec<&'s Scored>,
}

pub(crate) fn culprits<'s, V: Solver>(
    observation: &Observation<V>,
    standings: &'s Standings,
    leader: &'s Scored,
) -> Culprits<'s> {
    match leader.hypothesis.has_causes() {
        true => of_causes(observation, standings, leader),
        false => of_units(observation, standings, leader),
    }
}

fn of_units<'s, V: Solver>(
    observation: &Observation<V>,
    standings: &'s Standings,
    leader: &'s Scored,
) -> Culprits<'s> {
    let (program, class) =
        (observation.program(), equivalence_class(observation, standings, leader));
    let (reported, equivalent, possible_models) =
        match without_ambiguous_models(observation, standings, leader, &class[0]) {
            Some(unmodelled) => {
                let models = models_beyond(standings, leader, &unmodelled.hypothesis);
                (unmodelled, &[][..], models)
            }
            None => (Scored { hypothesis: class[0].clone(), ..*leader }, &class[1..], Vec::new()),
        };
    let others = standings.those(Relation::Equivalent).map(|other| &other.hypothesis);
    Culprits {
        faults: reported.hypothesis.faults(program),
        stand_ins: stand_ins(observation, &reported.hypothesis, class.iter().chain(others)),
        equivalent: equivalent.iter().take(MAX_LISTED).map(|set| set.faults(program)).collect(),
        equivalent_causes: Vec::new(),
        possible_models,
        reported,
    }
}

fn of_causes<'s, V: Solver>(
    observation: &Observation<V>,
    standings: &'s Standings,
    leader: &'s Scored,
) -> Culprits<'s> {
    let (program, ours) = (observation.program(), &leader.hypothesis);
    let mut faults = ours.faults(program);
    let mut stand_ins = vec![Vec::new(); faults.len()];
    let groups =
        |h: &Hypothesis| h.causes().iter().map(|shared| shared.cause.group).collect::<Vec<_>>();
    // On one group, two fitted numbers are estimates of one mistake, but two formulas need not be.
    let is_formula = |shared: &SharedCause| {
        matches!(shared.cause.mistake, Mistake::Product(_) | Mistake::Formula(_))
    };
    let is_other_cause = |other: &&Hypothesis| {
        other.has_causes()
            && other.has_modelled_causes() == ours.has_modelled_causes()
            && other.faults(program) != faults
            && (groups(other) != groups(ours) || other.causes().iter().any(is_formula))
    };
    let equivalents = standings.those(Relation::Equivalent).map(|other| &other.hypothesis);
    let equivalent_causes: Vec<&Hypothesis> = equivalents.filter(is_other_cause).collect();
    let mut equivalent: Vec<Vec<Fault>> =
        equivalent_causes.iter().map(|other| other.faults(program)).collect();

    if let Some(dead) =
        standings.those(Relation::Equivalent).find(|other| other.hypothesis.is_dead_units())
    {
        let dead = of_units(observation, standings, dead);
        equivalent = [vec![dead.faults.clone()], dead.equivalent].concat();
        if dead.faults.len() < faults.len() || dead.faults == faults {
            (faults, stand_ins) = (dead.faults, dead.stand_ins);
        }
        equivalent.retain(|set| *set != faults);
    }
    Culprits {
        reported: leader.clone(),
        faults,
        stand_ins,
        equivalent,
        equivalent_causes,
        possible_models: Vec::new(),
    }
}

/// Some unit faults and all others that no input could distinguish from them, in order of preference.
fn equivalence_class<V: Solver>(
    observation: &Observation<V>,
    standings: &Standings,
    best: &Scored,
) -> Vec<Hypothesis> {
    let others = standings.those(Relation::Equivalent).filter(|other| {
        !other.hypothesis.has_causes()
            && other.residual.agreement <= best.residual.agreement
            && other.hypothesis.is_dead_units() == best.hypothesis.is_dead_units()
    });
    let mut class: Vec<Hypothesis> = Vec::new();
    for Scored { hypothesis, .. } in [best].into_iter().chain(others) {
        let members: Vec<Hypothesis> = if hypothesis.is_dead_units() {
            let sets = observation.design.structure().equivalents(&hypothesis.nets());
            sets.iter().map(|set| Hypothesis::dead(set)).collect()
        } else {
            [hypothesis.clone()].into_iter().chain(on_its_port(observation, hypothesis)).collect()
        };
        for member in members {
            if class.iter().all(|known| !member.is_within(known)) {
                class.push(member);
            }
        }
    }
    sort_by_key(&mut class, |member| member.preference(observation.program()));
    class
}

/// A dead real or imaginary part on a multiplier by 1 is the same fault on the port that only it
/// reads, where it is likelier. For other faults, the port is only listed as a stand-in.
fn on_its_port<V: Solver>(
    observation: &Observation<V>,
    hypothesis: &Hypothesis,
) -> Option<Hypothesis> {
    let [fault @ UnitFault { model: Model::DeadPart(_), .. }] = hypothesis.units() else {
        return None;
    };
    let on_port = Hypothesis::of_units(vec![UnitFault {
        net: port_of(observation, fault.net)?,
        ..fault.clone()
    }]);
    (on_port.residual(observation).agreement != Agreement::Mismatch).then_some(on_port)
}

/// The hypotheses near the lead that have a model where `unmodelled` has none.
fn models_beyond<'s>(
    standings: &'s Standings,
    leader: &'s Scored,
    unmodelled: &Hypothesis,
) -> Vec<&'s Scored> {
    let has_more_models = |scored: &&Scored| {
        scored.hypothesis.beyond(unmodelled).units().iter().any(|fault| !fault.is_unmodelled())
    };
    let near = [leader].into_iter().chain(standings.close_other_models());
    let mut models: Vec<&Scored> = near.filter(has_more_models).collect();
    models.dedup_by(|a, b| a.hypothesis.is_within(&b.hypothesis));
    models
}

/// `preferred`, with each unit left unmodelled for which another model fits almost as well. A dead
/// unit stays dead, since nothing about it was fitted. `None` if there is no such unit.
fn without_ambiguous_models<V: Solver>(
    observation: &Observation<V>,
    standings: &Standings,
    leader: &Scored,
    preferred: &Hypothesis,
) -> Option<Scored> {
    let structure = observation.design.structure();
    let competes = |other: &UnitFault, fault: &UnitFault| {
        // An unmodelled fault is proposed on the first unit of a place, for the whole place.
        let is_same_unit = other.net == fault.net
            || (other.is_unmodelled() && other.net == structure.place(fault.net));
        // A tick comes only once, so no further probe could confirm the model of a transient.
        let is_weaker = fault.probe.is_some() && other.is_unmodelled();
        is_same_unit && !other.is_like(fault) && !is_weaker
    };
    let others: Vec<Hypothesis> = standings
        .close_other_models()
        .map(|other| other.hypothesis.beyond(&leader.hypothesis))
        .collect();
    let is_ambiguous = |fault: &UnitFault| {
        !fault.is_dead()
            && !fault.is_unmodelled()
            && others.iter().flat_map(Hypothesis::units).any(|other| competes(other, fault))
    };
    let ambiguous: Vec<Net> = preferred.only(is_ambiguous).nets();
    if ambiguous.is_empty() {
        return None;
    }
    let hypothesis = without_models(observation, preferred, &ambiguous);
    let residual = hypothesis.residual(observation);
    (residual.agreement != Agreement::Mismatch).then_some(Scored {
        hypothesis,
        residual,
        ..*leader
    })
}
