//! One unit that is dead, or wrong in any other way.

use super::models::ModelFitter;
use crate::diagnose::model::{Agreement, ErrorKind};
use crate::diagnose::score::{Hypothesis, Ranking};
use crate::diagnose::solve::{LinearFit, LookUp, OutlierLimits, SingleUnits, Solver};
use crate::program::Net;

/// If a look-up names more units than this, it takes scores to choose among them.
const MOST_LOOKED_UP: usize = 12;
/// This many models of each unit are simulated, beside free values.
const NAMES_TRIED: usize = 5;
/// An error no larger than rounding counts only if a model reproduces it bit for bit. That is tried
/// on this many units.
const FAINT_UNITS_TRIED: usize = 3;
/// An error can make a later word overflow, which a linear fit knows nothing of. So in fixed point
/// a unit is followed up if it leaves no more than this share of the residual.
const LEFT_BY_OVERFLOW: f64 = 0.25;

pub(crate) fn one_unit<V: Solver>(ranking: &mut Ranking<V>) {
    if let Some(nets) = looked_up(ranking) {
        offer(ranking, SingleUnits { dead: nets.clone(), wrong: nets });
        if ranking.exact_unit_leader().is_some() {
            return;
        }
    }
    offer(ranking, V::single_units(ranking.observation));
}

fn offer<V: Solver>(ranking: &mut Ranking<V>, units: SingleUnits) {
    let observation = ranking.observation;
    let model = &observation.error_model;
    for &net in &units.dead {
        ranking.offer_dead(&[net]);
    }
    // If a dead unit is exact, no other model of it can do better.
    let structure = observation.design.structure();
    let settled = ranking.exact_dead_unit().map(|net| structure.place(net));

    let mut allowed = observation.allowed_energy();
    if observation.design.output_step() > 0.0 {
        allowed = allowed.max(LEFT_BY_OVERFLOW * ranking.healthy.energy);
    }
    let wrong = units.wrong.into_iter().filter(|&net| Some(structure.place(net)) != settled);
    for (rank, net) in wrong.enumerate() {
        let fit = LinearFit::of(observation, &[net]);
        let is_faint = model.kind == ErrorKind::Rounding
            && rank >= FAINT_UNITS_TRIED
            && !fit.wires().iter().all(|wire| {
                OutlierLimits::of_fit(observation, &fit).are_exceeded_by(observation, wire)
            });
        if fit.leftover_energy() <= allowed && !is_faint {
            for names in ModelFitter::new(observation, &fit).fit(&fit.wires(), &[net]) {
                let tried = names.into_iter().enumerate();
                for (_, name) in
                    tried.filter(|(rank, name)| *rank < NAMES_TRIED || name.fault.is_unmodelled())
                {
                    ranking.offer(Hypothesis::of_units(vec![name.fault]));
                }
            }
        }
    }
}

fn looked_up<V: Solver>(ranking: &Ranking<V>) -> Option<Vec<Net>> {
    let LookUp { nets, is_conclusive } = V::look_up(ranking.observation)?;
    let is_exact_when_dead = |&net: &Net| {
        Hypothesis::dead(&[net]).residual(ranking.observation).agreement == Agreement::Exact
    };
    let stands = (1..=MOST_LOOKED_UP).contains(&nets.len())
        && (is_conclusive || nets.iter().any(is_exact_when_dead));
    stands.then_some(nets)
}
