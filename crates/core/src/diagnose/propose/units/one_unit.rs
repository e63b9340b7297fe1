//! Proposes one faulty unit, dead or with any other fault.

use super::models::ModelFitter;
use crate::diagnose::model::{Agreement, ErrorKind};
use crate::diagnose::score::{Hypothesis, Ranking};
use crate::diagnose::solve::{LinearFit, LookUp, OutlierLimits, SingleUnits, Solver};
use crate::program::Net;

/// If a look-up returns more units than this, all units are scored instead.
const MAX_LOOK_UP_UNITS: usize = 12;
/// The number of models simulated for each unit, besides the unmodelled fault.
const MAX_MODELS: usize = 5;
/// An error no larger than rounding counts only if a model reproduces it bit for bit. That is tried
/// on this many units.
const MAX_FAINT_UNITS: usize = 3;
/// A linear fit ignores the overflow that an error can cause in a later word. So in fixed point, a
/// unit remains a candidate if it leaves at most this share of the residual energy.
const MAX_OVERFLOW_SHARE: f64 = 0.25;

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
        allowed = allowed.max(MAX_OVERFLOW_SHARE * ranking.healthy.energy);
    }
    let wrong = units.wrong.into_iter().filter(|&net| Some(structure.place(net)) != settled);
    for (rank, net) in wrong.enumerate() {
        let fit = LinearFit::of(observation, &[net]);
        let is_faint = model.kind == ErrorKind::Rounding
            && rank >= MAX_FAINT_UNITS
            && !fit.wires().iter().all(|wire| {
                OutlierLimits::of_fit(observation, &fit).are_exceeded_by(observation, wire)
            });
        if fit.leftover_energy() <= allowed && !is_faint {
            for models in ModelFitter::new(observation, &fit).fit(&fit.wires(), &[net]) {
                let tried = models.into_iter().enumerate();
                for (_, fitted) in tried
                    .filter(|(rank, fitted)| *rank < MAX_MODELS || fitted.fault.is_unmodelled())
                {
                    ranking.offer(Hypothesis::of_units(vec![fitted.fault]));
                }
            }
        }
    }
}

fn looked_up<V: Solver>(ranking: &mut Ranking<V>) -> Option<Vec<Net>> {
    let LookUp { nets, is_conclusive } = V::look_up(ranking.observation)?;
    let is_exact_when_dead =
        |&net: &Net| ranking.offer_dead_if(&[net], Agreement::Exact) == Agreement::Exact;
    let is_usable = (1..=MAX_LOOK_UP_UNITS).contains(&nets.len())
        && (is_conclusive || nets.iter().any(is_exact_when_dead));
    is_usable.then_some(nets)
}
