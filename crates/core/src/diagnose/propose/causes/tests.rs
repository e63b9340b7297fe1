//! Each step of the search for shared causes, alone.

use super::fitter::CauseFitter;
use super::groups::{causes_of_leading_faults, entries_and_ports};
use super::impulses::Impulses;
use super::{impulses, layers, shared_causes, table, wires};
use crate::Complex64;
use crate::diagnose::score::{Impairment, Ranking};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::diagnose::testing::Expected::Injected;
use crate::diagnose::testing::Expected::Nothing;
use crate::diagnose::testing::Expected::Text;
use crate::diagnose::testing::{Case, assert_leaders, hypothesis};
use crate::fault::Cause;

/// A step that works from a two-sided run, as a proposer.
fn two_sided<V: Solver>(
    step: fn(&mut CauseFitter<V>, &TwoSidedRun<V>),
) -> impl Fn(&mut Ranking<V>) {
    move |ranking| {
        let ends = TwoSidedRun::of(ranking.observation).unwrap();
        step(&mut CauseFitter::new(ranking, 1), &ends);
    }
}

#[test]
fn shared_causes_names_the_mistake_in_a_group() {
    let rows = [
        ("fft:32 f64", 4, "s3.mul:conj", Injected),
        ("fft:32 f64", 4, "s3.sum:offset=0.25", Injected),
        ("fft:32 f64", 4, "s3.diff:linear=0.5/-2", Injected),
        ("fft:32 f64", 4, "diff:gain=0.9", Injected),
        ("fft:32 f64", 4, "s3:skipped", Injected),
        ("fft:32 q1.15,scale=half", 4, "s3.sum:re11=1", Injected),
        ("fft:32 f64", 4, "s1.add0:gain=3 s4.add9:offset=2", Nothing),
    ];
    assert_leaders::<Complex64>(|ranking| shared_causes(ranking, None), &rows);
}

#[test]
fn leading_faults_are_replaced_by_their_cause_if_they_have_one() {
    let cases = [
        ("s3.mul5:twiddle=7 s3.mul6:twiddle=6 s3.mul7:twiddle=5", Some("s3.mul:conj")),
        ("s2.add0:gain=3 s2.add1:gain=3 s2.add4:gain=3 s2.add5:gain=3", Some("s2.sum:gain=3")),
        // Input 0 feeds these two adders alone.
        ("s1.add0:offset=2 s1.add1:offset=2", Some("a0:offset=2")),
        ("s2.add0:gain=3 s2.add1:gain=3 s2.add4:gain=3", None),
    ];
    for (faults, cause) in cases {
        let found = Case::<Complex64>::new("fft:8 f64", 4).injecting(faults).leader(|ranking| {
            assert!(ranking.offer(hypothesis(ranking.observation, faults, 0)).is_some());
            causes_of_leading_faults(ranking);
        });
        assert_eq!(found, cause.unwrap_or(faults));
    }
}

#[test]
fn wires_finds_bad_ports_and_crossings() {
    let rows = [
        ("fft:32 f64", 3, "a5:gain=2", Injected),
        ("fft:32 f64", 3, "a3 a5 a6 a9", Injected),
        ("fft:32 f64", 3, "a3 a5 a6 a9 a12", Nothing),
        ("fft:32 f64", 3, "a3:swap=5", Injected),
        ("fft:32 f64", 3, "s2.add1:swap=9", Injected),
        ("fft:32 f64", 3, "s3.add1:gain=2", Nothing),
    ];
    assert_leaders::<Complex64>(two_sided(wires::propose), &rows);
    let rows = [("fft:32 mod:3329", 3, "s2.add1:swap=9", Injected)];
    assert_leaders::<u64>(two_sided(wires::propose), &rows);
}

#[test]
fn suspects_are_the_groups_that_drive_every_wrong_wire() {
    let suspects = |causes| -> Vec<String> {
        Case::<Complex64>::new("fft:32 f64", 3).injecting(causes).search(|search| {
            let ends = TwoSidedRun::of(search.observation).unwrap();
            layers::suspects(&ends).iter().map(ToString::to_string).collect()
        })
    };
    assert_eq!(suspects("s3.sum:gain=2"), ["s3.sum"]);
    assert_eq!(suspects("s3.diff:gain=2"), ["s3.diff"]);
    assert_eq!(suspects("s3.mul:conj"), ["s3.mul"]);
    assert_eq!(suspects("s2.sum:gain=2 s4.diff:gain=3"), [""; 0]);
}

#[test]
fn matrices_fit_any_linear_bug_in_one_layer() {
    let rows = [
        ("fft:16 f64", 8, "s2.add0:linear=2/3 s2.add5:linear=1/-4", Text("s2.sum:arbitrary")),
        ("fft:16 f64", 8, "s2.add0:linear=2/3 s2.add7:linear=1/4", Text("s2:arbitrary")),
        // This one is linear only in the operand together with its conjugate.
        ("fft:16 f64", 8, "s3.mul:product=ac+bd", Text("s3.mul:arbitrary")),
        ("fft:16 f64", 8, "s1.add0:gain=2 s4.add9:gain=3", Nothing),
    ];
    assert_leaders::<Complex64>(two_sided(layers::propose_matrices), &rows);
}

#[test]
fn table_finds_wrong_entries_a_stride_or_unmodelled_twiddles() {
    let five_gains =
        "s5.mul17:gain=2 s5.mul18:gain=3 s5.mul19:gain=4 s5.mul21:gain=5 s5.mul23:gain=6";
    let rows = [
        ("fft:32 f64", 4, "rom4:conj", Injected),
        ("fft:32 f64", 4, "s4.rom4:twiddle=3", Injected),
        ("fft:32 f64", 4, "rom2:twiddle=5 rom4:gain=0.5", Injected),
        ("fft:32 f64", 4, "mul:stride=1.01", Injected),
        ("fft:32 f64", 4, "s5.mul:stride=3", Injected),
        ("fft:32 f64", 4, "s3.mul:conj s5.mul:stride=2", Injected),
        ("fft:32 f64", 4, five_gains, Text("s5.mul:arbitrary")),
        ("fft:32 f64", 4, "s3.sum:offset=1", Nothing),
    ];
    assert_leaders::<Complex64>(two_sided(table::propose), &rows);
    let rows = [("fft:32 mod:3329", 4, "rom4:twiddle=3", Injected)];
    assert_leaders::<u64>(two_sided(table::propose), &rows);
}

#[test]
fn short_twiddles_have_the_width_that_they_were_rounded_to() {
    for (bits, is_accepted) in [(6, true), (8, true), (4, false)] {
        let steps = f64::from(1 << (bits - 1));
        let rounded_entry = |k: u32| {
            let z = Complex64::cis(std::f64::consts::TAU * f64::from(k) / 32.0) * steps;
            format!("rom{k}:linear={}{:+}i ", z.re.round() / steps, z.im.round() / steps)
        };
        let table: String = (1..16).map(rounded_entry).collect();
        let case = Case::<Complex64>::new("fft:32 f64", 4).injecting(&table);
        let short = format!("{:?}", Impairment::ShortTwiddles { bits });
        let expected = if is_accepted { &short } else { "mul:arbitrary" };
        assert_eq!(case.leader(two_sided(table::propose)), expected);
    }
}

#[test]
fn impulses_read_out_a_butterfly_that_every_stage_shares() {
    let cases = [
        ("diff:linear=0.5/-2", true),
        ("sum:linear=1/3", true),
        ("diff:gain=3", true),
        ("s2.diff:gain=3", false),
    ];
    for (cause, is_found) in cases {
        let case = Case::<Complex64>::new("fft:16 f64", 3).injecting(cause);
        let found = case.leader(|ranking| {
            let design = ranking.observation.design;
            let sent = Impulses::of(design).unwrap();
            let ratios = sent.ratios(design, &case.outputs_for(cause, &sent.inputs)).unwrap();
            impulses::propose(&mut CauseFitter::new(ranking, 1), &ratios);
        });
        assert_eq!(found, if is_found { cause } else { "" });
    }
}

#[test]
fn entries_and_ports_tries_one_at_a_time() {
    let rows = [
        ("fft:16 f64", 3, "rom2:conj", Injected),
        ("fft:16 f64", 3, "a5:gain=2", Injected),
        ("fft:16 f64", 3, "rom2:conj a5:gain=2", Nothing),
    ];
    assert_leaders::<Complex64>(
        |ranking| entries_and_ports(&mut CauseFitter::new(ranking, 1)),
        &rows,
    );
}

#[test]
fn fit_bit_finds_a_bit_that_is_wrong_in_the_whole_group() {
    let group = "s2.sum".parse::<Cause>().unwrap().group();
    let rows = [
        ("fft:16 q1.15,scale=half", 4, "s2.sum:re11=1", Injected),
        ("fft:16 q1.15,scale=half", 4, "s2.sum:im9=flip", Injected),
        ("fft:16 q1.15,scale=half", 4, "s2.diff:re11=1", Nothing),
    ];
    assert_leaders::<Complex64>(|ranking| CauseFitter::new(ranking, 1).fit_bit(group), &rows);
    let rows = [("fft:16 mod:3329", 4, "s2.sum:bit3=0", Injected)];
    assert_leaders::<u64>(|ranking| CauseFitter::new(ranking, 1).fit_bit(group), &rows);
}
