//! Each proposer of units and of parts, alone. The other proposers are tested in their own folders.

use super::parts::folded_parts;
use super::units::{
    BeamEffort, along_a_chain, dead_rivals, dead_units, low_bits, one_unit, pairs, several_units,
};
use crate::Complex64;
use crate::diagnose::score::Ranking;
use crate::diagnose::testing::Expected::Injected;
use crate::diagnose::testing::Expected::Nothing;
use crate::diagnose::testing::Expected::Text;
use crate::diagnose::testing::{Case, assert_leaders, hypothesis, text};

#[test]
fn one_unit_names_one_and_never_two() {
    let rows = [
        ("fft:64 f64", 2, "s3.add1", Injected),
        ("fft:64 f64", 2, "s3.add1:stuck=2i", Injected),
        ("fft:64 f64", 2, "s3.add1:gain=0.123", Injected),
        ("fft:64 f64", 2, "s1.mul1:offset=1e-6", Injected),
        ("fft:64 f64", 2, "s3.add1@4", Injected),
        ("fft:64 f64", 3, "s3.add1:re=0", Injected),
        ("fft:64 f64", 3, "s3.add1:im=0", Injected),
        ("fft:64 f64", 2, "s3.mul5:twiddle=3", Injected),
        // In the circuit for a large prime, paths meet.
        ("fft:131 f64", 3, "s3.add1:offset=0.5", Injected),
        ("fft:64 f64", 2, "s3.add1 s6.add40", Nothing),
    ];
    assert_leaders::<Complex64>(one_unit, &rows);
    let rows = [
        ("fft:64 mod:3329", 3, "s3.add1:gain=5", Injected),
        ("fft:64 mod:3329", 3, "s3.add1 s6.add40", Nothing),
    ];
    assert_leaders::<u64>(one_unit, &rows);
}

#[test]
fn one_unit_tells_a_fault_from_stated_noise() {
    let noisy = |faults| Case::new("fft:64 f64", 4).injecting(faults).with_stated_noise(0.01);
    assert_eq!(noisy("s3.add1").leader(one_unit), "s3.add1");
    assert_eq!(noisy("").leader(one_unit), "healthy");
}

#[test]
fn low_bits_finds_one_low_bit() {
    let rows = [
        ("fft:16 q1.15,scale=half", 32, "s2.add1:re1=1", Injected),
        ("fft:16 q1.15,scale=half", 32, "s3.add2:im0=flip", Injected),
        ("fft:16 q1.15,scale=half", 32, "s2.add1:re12=1", Nothing),
        ("fft:16 q1.15,scale=half", 32, "s4.add0:re0=1 s4.add1:re0=1", Text("healthy")),
    ];
    assert_leaders::<Complex64>(low_bits, &rows);
}

#[test]
fn dead_units_finds_only_dead_ones() {
    let rows = [
        ("fft:64 f64", 1, "s1.add0 s3.add1 s6.add40", Injected),
        ("fft:64 f64", 1, "s1.add0 s3.add1:gain=3", Nothing),
    ];
    assert_leaders::<Complex64>(|ranking| dead_units(ranking, BeamEffort::Usual), &rows);
}

#[test]
fn dead_rivals_drops_or_replaces_a_unit_only_if_the_inputs_allow_it() {
    let ranked = |edit: fn(&mut [Complex64]), dead: &str| -> Vec<String> {
        Case::new("fft:16 f64", 1).with_inputs(edit).injecting(dead).search(|search| {
            assert!(search.ranking.offer(hypothesis(search.observation, dead, 0)).is_some());
            dead_rivals(&mut search.ranking);
            search
                .ranking
                .ranked()
                .iter()
                .map(|s| text(search.observation, &s.hypothesis))
                .collect()
        })
    };
    // s1.add1 is x0 − x8.
    assert_eq!(ranked(|x| x[8] = x[0], "s1.add1 s4.add2")[0], "s4.add2");
    assert_eq!(ranked(|_| (), "s1.add1 s4.add2"), ["s1.add1 s4.add2"]);
    // s1.add0 is x0 + x8 and s1.add2 is x4 + x12. With s2.add2 dead, only their sum is used.
    let with_equal_sums = ranked(|x| (x[4], x[12]) = (x[0], x[8]), "s1.add0 s2.add2");
    assert_eq!(with_equal_sums, ["s1.add0 s2.add2", "s1.add2 s2.add2"]);
    assert_eq!(ranked(|_| (), "s1.add0 s2.add2"), ["s1.add0 s2.add2"]);
}

#[test]
fn several_units_names_each_of_a_mixture_up_to_the_maximum() {
    let mixture = "s1.add0:gain=3 s3.add1:offset=1 s4.add33:offset=2 s5.add2 s6.add40:stuck=5";
    assert_leaders::<Complex64>(several_units, &[("fft:64 f64", 3, mixture, Injected)]);
    assert_leaders::<u64>(several_units, &[("fft:64 mod:3329", 6, mixture, Injected)]);
    let up_to_four = |ranking: &mut Ranking<Complex64>| {
        ranking.max_faults = 4;
        several_units(ranking);
    };
    assert_leaders(up_to_four, &[("fft:64 f64", 3, mixture, Nothing)]);
}

#[test]
fn pairs_finds_two_wires_and_never_three() {
    assert_leaders::<u64>(pairs, &[("fft:32 mod:3329", 1, "s1.add0 s4.add9", Injected)]);
    let rows = [
        ("fft:64 f64", 1, "s1.add0 s4.add9", Injected),
        ("fft:64 f64", 1, "s1.add0 s4.add9 s6.add40", Nothing),
    ];
    assert_leaders::<Complex64>(pairs, &rows);
}

#[test]
fn folded_parts_finds_a_model_a_bit_or_several_dead_parts() {
    let rows = [
        ("fft:32 f64 2", 4, "s2.sum0", Injected),
        ("fft:32 f64 2", 4, "s2.sum0:gain=0.5", Injected),
        ("fft:32 q1.15,scale=half 2", 8, "s2.sum0:re9=1", Injected),
        ("fft:32 q1.15,scale=half 2", 8, "s4.sum0:im0=1", Injected),
        ("fft:32 f64 4", 4, "s2.sum0 s2.diff1", Injected),
        ("fft:64 f64 2", 8, "s2.sum0 s4.diff0", Injected),
        ("fft:32 f64 2", 4, "s1.add0:gain=3 s4.add9:gain=2", Nothing),
        ("fft:32 f64", 4, "s2.sum", Nothing),
    ];
    assert_leaders::<Complex64>(folded_parts, &rows);
}

#[test]
fn along_a_chain_finds_the_model_that_one_unit_misses() {
    let case = Case::<u64>::new("horner:96 mod:7681", 3).injecting("s90.add7:gain=5");
    assert_ne!(case.leader(one_unit), "s90.add7:gain=5");
    let both = case.leader(|ranking| {
        one_unit(ranking);
        along_a_chain(ranking);
    });
    assert_eq!(both, "s90.add7:gain=5");
}
