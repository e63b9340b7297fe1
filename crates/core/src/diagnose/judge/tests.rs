//! Each doubt: a case that raises it, and close neighbours that raise none.

use super::doubts::Doubt::*;
use super::doubts::{Doubt, doubt_about_faults, doubt_about_health};
use super::standings::Standings;
use crate::Complex64;
use crate::diagnose::model::Agreement::Close;
use crate::diagnose::model::Agreement::Exact;
use crate::diagnose::model::{Agreement, Residual};
use crate::diagnose::propose::{Search, identity_convention};
use crate::diagnose::score::Scored;
use crate::diagnose::solve::Solver;
use crate::diagnose::testing::{Case, hypothesis};

/// A leader with a price of 20 bits that leaves no residual energy.
fn scored<V: Solver>(search: &Search<V>, leader: &str, agreement: Agreement) -> Scored {
    let residual = Residual { agreement, bits: 0.0, ..Residual::mismatch(0.0) };
    Scored { hypothesis: hypothesis(search.observation, leader, 0), residual, bits: 20.0 }
}

fn doubt<V: Solver>(case: &Case<V>, leader: &str, agreement: Agreement) -> Option<Doubt> {
    case.search(|search| doubt_about_faults(search, &scored(search, leader, agreement)))
}

/// Each row has a circuit, a number of probes, a leader, how well it fits, and whether the doubt is
/// raised. The units that the leader blames are dead in the device.
#[track_caller]
fn assert_raised<V: Solver>(expected: Doubt, rows: &[(&str, usize, &str, Agreement, bool)]) {
    for row @ &(circuit, probes, leader, agreement, is_raised) in rows {
        let case = Case::<V>::new(circuit, probes).injecting(&leader.replace(":arbitrary", ""));
        assert_eq!(doubt(&case, leader, agreement), is_raised.then_some(expected), "{row:?}");
    }
}

fn impulse(inputs: &mut [Complex64]) {
    inputs[1..].fill(Complex64::ZERO);
}

#[test]
fn an_impulse_leaves_adders_untested() {
    let doubt = |case: Case<Complex64>| case.search(|search| Standings::of(search).doubt);
    assert_eq!(doubt(Case::new("fft:16 f64", 1).with_inputs(impulse)), Some(UntestedAdders));
    assert_eq!(doubt(Case::new("fft:16 f64", 1)), None);
}

#[test]
fn a_small_error_on_one_net_is_a_possible_outlier_on_one_probe() {
    let doubt = |probes, last_bits: f64| {
        // s3.add0 reaches every eighth output.
        let offset =
            |y: &mut [Complex64]| y.iter_mut().step_by(8).for_each(|z| *z += last_bits / 32768.0);
        Case::new("fft:256 q1.15,scale=half", probes).changing_outputs(offset).search(|search| {
            doubt_about_health(search.observation, search.ranking.leader().unwrap(), 0)
        })
    };
    assert_eq!([doubt(1, 4.0), doubt(2, 4.0), doubt(1, 1.0)], [Some(PossibleOutlier), None, None]);
}

#[test]
fn a_convention_that_fits_too_matters_on_one_probe() {
    for (probes, matches, expected) in [(1, 1, Some(ConventionFitsToo)), (2, 1, None), (1, 0, None)]
    {
        Case::<Complex64>::new("fft:16 f64", probes).injecting("s2.add1").search(|search| {
            search.conventions.matches = vec![identity_convention(search.observation); matches];
            assert_eq!(doubt_about_faults(search, &scored(search, "s2.add1", Exact)), expected);
        });
    }
}

#[test]
fn too_few_values_remain_after_fitting() {
    let rows = [
        ("fft:4 mod:17", 1, "s2.add1:arbitrary", Exact, true),
        ("fft:4 mod:17", 2, "s2.add1:arbitrary", Exact, false),
        ("fft:4 mod:97", 1, "s2.add1:arbitrary", Exact, false),
        ("fft:4 mod:17", 2, "s2.mul:conj", Exact, true),
        ("fft:4 mod:17", 3, "s2.mul:conj", Exact, false),
        ("fft:4 mod:17", 2, "s2.mul:arbitrary", Exact, true),
        ("fft:4 mod:17", 3, "s2.mul:arbitrary", Exact, false),
    ];
    assert_raised::<u64>(TooFewValues, &rows);
}

#[test]
fn a_close_match_in_short_words_may_have_rivals() {
    let rows = [
        ("fft:16 q1.7,scale=half", 4, "s2.add1 s3.add2", Close, true),
        ("fft:16 q1.7,scale=half", 4, "s2.add1 s3.add2", Exact, false),
        ("fft:16 q1.15,scale=half", 4, "s2.add1 s3.add2", Close, false),
        ("fft:16 q1.7,scale=half", 4, "s2.add1", Close, false),
        ("fft:16 q1.7,scale=half", 15, "s3.mul:conj", Close, true),
        ("fft:16 q1.7,scale=half", 16, "s3.mul:conj", Close, false),
    ];
    assert_raised::<Complex64>(ShortWords, &rows);
}

#[test]
fn unmodelled_faults_need_two_outputs_each() {
    let rows = [
        ("fft:4 f64", 4, "s1.add0:arbitrary s2.add1 s2.add2", Exact, true),
        ("fft:4 f64", 4, "s1.add0:arbitrary s2.add1", Exact, false),
        ("fft:4 f64", 4, "s1.add0:gain=3 s2.add1 s2.add2", Exact, false),
    ];
    assert_raised::<Complex64>(TooFewOutputs, &rows);
}

#[test]
fn faults_may_compensate_where_paths_meet() {
    let rows = [
        ("fft:131 f64", 2, "s3.add1:arbitrary s3.add2", Close, true),
        ("fft:128 f64", 2, "s3.add1:arbitrary s3.add2", Close, false),
        ("fft:131 f64", 2, "s3.add1:arbitrary s3.add2", Exact, false),
        ("fft:131 f64", 2, "s3.add1:arbitrary", Close, false),
        ("fft:131 f64", 2, "s3.add1:gain=3 s3.add2", Close, false),
    ];
    assert_raised::<Complex64>(CompensatingFaults, &rows);
}

#[test]
fn a_fitted_number_needs_more_than_a_few_changed_last_digits() {
    let changed = |count: usize, last_bits: f64| {
        let offset = |y: &mut [Complex64]| {
            y.iter_mut().step_by(16).take(count).for_each(|z| *z += last_bits / 32768.0);
        };
        Case::new("fft:16 q1.15,scale=half", 16).changing_outputs(offset)
    };
    assert_eq!(doubt(&changed(15, 1.0), "s4.add0:gain=1.001", Close), Some(TooFewChanges));
    assert_eq!(doubt(&changed(16, 1.0), "s4.add0:gain=1.001", Close), None);
    assert_eq!(doubt(&changed(15, 9.0), "s4.add0:gain=1.001", Close), None);
    assert_eq!(doubt(&changed(15, 1.0), "s4.add0:re0=1", Close), None);
}

#[test]
fn a_part_must_explain_half_of_the_residual() {
    let cases =
        [("s2.sum0", 0.6, Some(ExplainsLittle)), ("s2.sum0", 0.4, None), ("s2.add0", 0.6, None)];
    for (leader, share_left, expected) in cases {
        Case::<Complex64>::new("fft:16 f64 2", 4).injecting(leader).search(|search| {
            let mut leader = scored(search, leader, Close);
            leader.residual.energy = share_left * search.ranking.healthy.energy;
            assert_eq!(doubt_about_faults(search, &leader), expected);
        });
    }
}

#[test]
fn an_unmodelled_group_in_a_folded_core_is_not_a_part() {
    let rows = [
        ("fft:16 f64 2", 4, "s2.sum:arbitrary", Exact, true),
        ("fft:16 f64 2", 4, "s2.sum0:arbitrary", Exact, false),
        ("fft:16 f64 2", 4, "s2.sum:gain=3", Exact, false),
        ("fft:16 f64", 4, "s2.sum:arbitrary", Exact, false),
    ];
    assert_raised::<Complex64>(NotAPart, &rows);
}

#[test]
fn coarse_probes_matter_for_causes_and_for_chains_of_adders() {
    let rows = [
        ("fft:16 mod:3329", 1, "s3.mul:conj", Exact, true),
        ("fft:16 mod:3329", 2, "s3.mul:conj", Exact, false),
        ("fft:16 mod:2013265921", 1, "s3.mul:conj", Exact, false),
        ("dft:4 mod:3329", 1, "s2.add0", Exact, true),
        ("dft:4 mod:3329", 2, "s2.add0", Exact, false),
        ("fft:4 mod:3329", 1, "s2.add0", Exact, false),
    ];
    assert_raised::<u64>(CoarseProbes, &rows);
}

#[test]
fn regular_inputs_confirm_only_exactly_dead_units() {
    let on_impulse = |fault| Case::new("fft:16 f64", 1).with_inputs(impulse).injecting(fault);
    let (gain, dead) = ("s2.add1:gain=3", "s2.add1");
    assert_eq!(doubt(&on_impulse(gain), gain, Exact), Some(RegularInputs));
    assert_eq!(doubt(&on_impulse(dead), dead, Close), Some(RegularInputs));
    assert_eq!(doubt(&on_impulse(dead), dead, Exact), None);
    assert_eq!(doubt(&Case::<Complex64>::new("fft:16 f64", 1).injecting(gain), gain, Exact), None);
}

#[test]
fn a_close_match_does_not_do_for_a_bit_exact_device() {
    let case = Case::<Complex64>::new("fft:16 q1.15", 4).injecting("s2.add1:gain=0.5");
    let leader = "s2.add1:gain=0.5";
    assert_eq!(doubt(&case, leader, Close), None);
    let case = case.bit_exact();
    assert_eq!(
        [Close, Exact].map(|fit| doubt(&case, leader, fit)),
        [Some(Doubt::NotBitExact), None]
    );
}
