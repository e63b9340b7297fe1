//! Proposes causes that would produce the estimated twiddle table.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::fitter::{CauseFitter, Proposal};
use super::readout::{
    MIN_SIGNIFICANT_RATIO, StageEntry, TwiddleEstimate, TwiddleEstimates, estimate_twiddles,
    position,
};
use super::short_twiddles::short_twiddles;
use crate::circuit::Stage;
use crate::diagnose::algebra::shortest_decimal;
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Fault, Group, Mistake, Model, Placed, Role, twiddle_of};
use crate::program::{Net, Program};
use crate::sorting::sort_by_key;

/// The maximum number of wrong entries that are listed individually.
const MAX_ENTRIES: usize = 4;

pub(crate) fn propose<V: Solver>(fitter: &mut CauseFitter<V>, run: &TwoSidedRun<V>) {
    let mut estimates = estimate_twiddles(run, fitter.table);
    let (model, count) = (&run.observation.error_model, estimates.len().max(1) as f64);
    let residual = estimates.iter().map(|(_, estimate)| estimate.variance).sum::<f64>() / count;
    // One probe leaves no residual from which to estimate the rounding.
    let variance =
        if run.observation.probes() > 1 { residual.min(run.variance) } else { run.variance };
    let variance = model.variance_given(variance);
    short_twiddles(fitter, &estimates, variance);
    estimates.retain(|(_, estimate)| estimate.error > MIN_SIGNIFICANT_RATIO * variance);
    let Some(&((first, _), _)) = estimates.first() else { return };
    let stage =
        Some(first).filter(|&first| estimates.iter().all(|&((stage, _), _)| stage == first));

    entries(fitter, &estimates, stage, variance);
    if estimates.len() > 1 {
        stride(fitter, &estimates, stage, variance);
    }

    if !fitter.has_modelled_cause() && run.observation.probes() > 1 && residual <= run.variance {
        unmodelled(fitter, &estimates, stage, variance);
    }
}

/// A few wrong entries, in every stage that reads them or in one.
fn entries<V: Solver>(
    fitter: &mut CauseFitter<V>,
    wrong: &TwiddleEstimates<V>,
    stage: Option<Stage>,
    variance: f64,
) {
    let mut entries: Vec<(u32, TwiddleEstimate<V>)> =
        wrong.iter().map(|&((_, k), estimate)| (k, estimate)).collect();
    sort_by_key(&mut entries, |&(entry, _)| entry);
    entries.dedup_by_key(|&mut (entry, _)| entry);
    let Some(&(worst, TwiddleEstimate { error, .. })) =
        entries.iter().max_by(|a, b| a.1.error.total_cmp(&b.1.error))
    else {
        return;
    };
    // A large error changes the rounding downstream, which appears as small errors there.
    if entries.len() > MAX_ENTRIES {
        entries.retain(|(_, estimate)| estimate.error > 1e-2 * error);
    }
    for stage in [None].into_iter().chain(stage.map(Some)) {
        let group = |entry: u32| Group::Many(Role::Table(Some(entry)), stage);
        // A fit over all of an entry's multipliers is more precise than an estimate from one.
        fitter.fit_group(group(worst));
        for level in 0..3 {
            let proposal = |&(entry, estimate): &(u32, TwiddleEstimate<V>)| {
                let tolerance = fitter.parameter_tolerances(estimate.energy, variance)[level];
                fitter.entry_holding(group(entry), entry, estimate.value, tolerance)
            };
            if fitter.has_modelled_cause() || entries.len() > MAX_ENTRIES {
                break;
            }
            fitter.offer(entries.iter().map(proposal).collect());
        }
        if fitter.has_modelled_cause() {
            return;
        }
    }
}

/// All the angles are too large or too small by one factor, as with a wrong value of π.
fn stride<V: Solver>(
    fitter: &mut CauseFitter<V>,
    wrong: &TwiddleEstimates<V>,
    stage: Option<Stage>,
    variance: f64,
) {
    let mut by_angle: Vec<(u32, TwiddleEstimate<V>)> =
        wrong.iter().map(|(key, r)| (key.1, *r)).collect();
    sort_by_key(&mut by_angle, |&(entry, _)| entry);
    let (mut factor, mut weight) = (1.0, 0.0);
    // Unwrap the phase from the smallest angle up: each angle predicts the whole turns of the next.
    for (entry, estimate) in by_angle.into_iter().filter(|&(entry, _)| entry > 0) {
        let Some(&[z]) = V::as_complex(&[estimate.value]) else {
            let Some(used) = fitter.entry_near(estimate.value, 0.0) else { return };
            (factor, weight) = (f64::from(used) / f64::from(entry), 1.0);
            break;
        };
        let correct = f64::from(entry) * fitter.table.step();
        let error_turns = libm::atan2(z.im, z.re) / TAU - factor * correct;
        let own_weight = estimate.energy * (TAU * correct).powi(2);
        weight += own_weight;
        factor += (error_turns - error_turns.round()) / correct * own_weight / weight;
    }
    for tolerance in
        fitter.parameter_tolerances(weight, variance).into_iter().filter(|_| factor.is_finite())
    {
        let factor = shortest_decimal(factor.into(), tolerance).re;
        let (mistake, parameters) = match (factor + 1.0) % f64::from(fitter.table.len) {
            0.0 => (Mistake::Conjugate, 0),
            _ => (Mistake::Stride(factor), 1),
        };
        let mut groups = [Role::Multiplier, Role::Table(None), Role::GeneralMultiplier]
            .map(|role| Group::Many(role, stage))
            .into_iter();
        let proposal = |group| vec![Proposal::new(group, mistake.clone(), parameters)];
        if groups.any(|group| fitter.cone_first(group, &|fitter| fitter.offer(proposal(group)))) {
            return;
        }
    }
}

/// Proposes a cause with no model, in which each wrong twiddle has its estimated value.
fn unmodelled<V: Solver>(
    fitter: &mut CauseFitter<V>,
    wrong: &TwiddleEstimates<V>,
    stage: Option<Stage>,
    variance: f64,
) {
    let (program, table) = (fitter.observation.program(), fitter.table);
    for level in [0, 2] {
        let constant = |&(key, estimate): &(StageEntry, TwiddleEstimate<V>)| {
            let tolerance = fitter.parameter_tolerances(estimate.energy, variance)[level];
            let entry = fitter.entry_near(estimate.value, tolerance);
            let literal = fitter.constant(estimate.value, tolerance);
            ((key, estimate.position), entry.map_or(literal, |k| table.value(k.into())))
        };
        let constants: FxHashMap<_, _> = wrong.iter().map(constant).collect();
        let fault = |net: Net| {
            let ((_, order, _), unit) = (twiddle_of(program, net)?, program.unit(net)?);
            let key = (unit.stage(), table.entry_of(program, net)?);
            let constant =
                constants.get(&(key, None)).or(constants.get(&(key, position(program, net))))?;
            Some((net, Fault::new(unit, Model::multiplying_by(*constant, order))))
        };
        let faults: Vec<Placed> = program.nets().filter_map(fault).collect();
        if stage.is_none()
            && stage_by_stage(&faults, program).is_some_and(|proposals| fitter.offer(proposals))
        {
            return;
        }
        let group = Group::Many(Role::Multiplier, stage);
        if fitter.offer_unmodelled(group, faults, wrong.len()) {
            return;
        }
    }
}

/// One common mistake for each faulty stage, if together they give exactly these faults.
fn stage_by_stage(faults: &[Placed], program: &Program) -> Option<Vec<Proposal>> {
    let of_stage = |faults: &[Placed]| {
        let group = Group::Many(Role::Multiplier, Some(faults[0].1.unit().stage()));
        let common =
            [Mistake::Conjugate, Mistake::Stride(2.0), Mistake::Stride(0.0), Mistake::Stride(0.5)];
        let mut proposals = common.into_iter().map(|mistake| Proposal::new(group, mistake, 0));
        proposals.find(|proposal| {
            proposal.cause.expand(program).is_ok_and(|expanded| expanded == faults)
        })
    };
    faults.chunk_by(|a, b| a.1.unit().stage() == b.1.unit().stage()).map(of_stage).collect()
}
