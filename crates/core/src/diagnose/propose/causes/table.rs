//! Wrong twiddles: from the table that was read out, to the causes that would give it.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::fitter::{CauseFitter, Proposal};
use super::readout::{Key, SIGNIFICANT, TwiddleEstimate, TwiddleEstimates, read_out};
use super::short_twiddles::short_twiddles;
use crate::circuit::Stage;
use crate::diagnose::algebra::shortest_decimal;
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Fault, Group, Mistake, Model, Placed, Role, twiddle_of};
use crate::program::{Net, Program};
use crate::sorting::sort_by_key;

/// More wrong entries than this are not listed one by one.
const MOST_ENTRIES: usize = 4;

pub(crate) fn propose<V: Solver>(fitter: &mut CauseFitter<V>, ends: &TwoSidedRun<V>) {
    let mut readings = read_out(ends, fitter.table);
    let (model, count) = (&ends.observation.error_model, readings.len().max(1) as f64);
    let left = readings.iter().map(|(_, reading)| reading.variance).sum::<f64>() / count;
    // With one probe nothing is left over to measure the rounding by.
    let variance =
        if ends.observation.probes() > 1 { left.min(ends.variance) } else { ends.variance };
    let variance = model.variance_given(variance);
    let all = readings.clone();
    readings.retain(|(_, reading)| reading.error > SIGNIFICANT * variance);
    let Some(&((first, _), _)) = readings.first() else { return };
    let stage = Some(first).filter(|&first| readings.iter().all(|&((stage, _), _)| stage == first));

    entries(fitter, &readings, stage, variance);
    if readings.len() > 1 {
        stride(fitter, &readings, stage, variance);
    }
    if !fitter.has_modelled_cause() {
        short_twiddles(fitter, &all, variance);
    }
    if !fitter.has_modelled_cause() && ends.observation.probes() > 1 && left <= ends.variance {
        unnamed(fitter, &readings, stage, variance);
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
        wrong.iter().map(|&((_, k), reading)| (k, reading)).collect();
    sort_by_key(&mut entries, |&(entry, _)| entry);
    entries.dedup_by_key(|&mut (entry, _)| entry);
    let Some(&(worst, TwiddleEstimate { error, .. })) =
        entries.iter().max_by(|a, b| a.1.error.total_cmp(&b.1.error))
    else {
        return;
    };
    // A gross error makes small ones downstream, through the values that it rounds differently.
    if entries.len() > MOST_ENTRIES {
        entries.retain(|(_, reading)| reading.error > 1e-2 * error);
    }
    for stage in [None].into_iter().chain(stage.map(Some)) {
        let group = |entry: u32| Group::Many(Role::Table(Some(entry)), stage);
        // All its multipliers together measure an entry more finely than one does.
        fitter.fit_group(group(worst));
        for tightness in 0..3 {
            let proposal = |&(entry, reading): &(u32, TwiddleEstimate<V>)| {
                let tolerance = fitter.parameter_tolerances(reading.energy, variance)[tightness];
                fitter.entry_holding(group(entry), entry, reading.value, tolerance)
            };
            if fitter.has_modelled_cause() || entries.len() > MOST_ENTRIES {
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
    // From the smallest angle up, so that each tells how many whole turns the next has made.
    for (entry, reading) in by_angle.into_iter().filter(|&(entry, _)| entry > 0) {
        let Some(&[z]) = V::as_complex(&[reading.value]) else {
            let Some(used) = fitter.entry_near(reading.value, 0.0) else { return };
            (factor, weight) = (f64::from(used) / f64::from(entry), 1.0);
            break;
        };
        let right = f64::from(entry) * fitter.table.step();
        let off = libm::atan2(z.im, z.re) / TAU - factor * right;
        let own_weight = reading.energy * (TAU * right).powi(2);
        weight += own_weight;
        factor += (off - off.round()) / right * own_weight / weight;
    }
    for tolerance in
        fitter.parameter_tolerances(weight, variance).into_iter().filter(|_| factor.is_finite())
    {
        let factor = shortest_decimal(factor.into(), tolerance);
        let proposal =
            |role| Proposal::new(Group::Many(role, stage), Mistake::Stride(factor.re), 1);
        if fitter.offer(vec![proposal(Role::Multiplier)])
            || fitter.offer(vec![proposal(Role::Table(None))])
        {
            return;
        }
    }
}

/// Each wrong twiddle has the value that was read.
fn unnamed<V: Solver>(
    fitter: &mut CauseFitter<V>,
    wrong: &TwiddleEstimates<V>,
    stage: Option<Stage>,
    variance: f64,
) {
    let (program, table) = (fitter.observation.program(), fitter.table);
    for tightness in [0, 2] {
        let constant = |&(key, reading): &(Key, TwiddleEstimate<V>)| {
            let tolerance = fitter.parameter_tolerances(reading.energy, variance)[tightness];
            let entry = fitter.entry_near(reading.value, tolerance);
            (
                key,
                entry.map_or(fitter.constant(reading.value, tolerance), |k| table.value(k.into())),
            )
        };
        let constants: FxHashMap<_, _> = wrong.iter().map(constant).collect();
        let fault = |net: Net| {
            let ((_, order, _), unit) = (twiddle_of(program, net)?, program.unit(net)?);
            let constant = constants.get(&(unit.stage(), table.entry_of(program, net)?))?;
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

/// A mistake for each stage that has faults, if each has a usual one that gives just those.
fn stage_by_stage(faults: &[Placed], program: &Program) -> Option<Vec<Proposal>> {
    let name = |faults: &[Placed]| {
        let group = Group::Many(Role::Multiplier, Some(faults[0].1.unit().stage()));
        let usual =
            [Mistake::Conjugate, Mistake::Stride(2.0), Mistake::Stride(0.0), Mistake::Stride(0.5)];
        let mut proposals = usual.into_iter().map(|mistake| Proposal::new(group, mistake, 0));
        proposals.find(|proposal| {
            proposal.cause.expand(program).is_ok_and(|expanded| expanded == faults)
        })
    };
    faults.chunk_by(|a, b| a.1.unit().stage() == b.1.unit().stage()).map(name).collect()
}
