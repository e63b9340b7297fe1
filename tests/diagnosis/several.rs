//! Several dead units at once, and the sets that no input can tell apart.

use fft_circuit::campaign::Outcome;
use fft_circuit::{Diagnoser, Fault};

use super::{campaign, said};
use crate::common::signals::{in_f64, in_fixed, in_modular};

#[test]
fn one_probe_locates_every_pair_at_16() {
    let summary = campaign(&in_f64("fft:16"), |s| (s.faults, s.probes) = (2, Some(1)));
    // Each of the 24 butterflies past stage 1 has a pair of outputs equivalent to its pair of inputs.
    assert_eq!((summary.count(Outcome::Exact), summary.count(Outcome::Equivalent)), (1992, 24));
}

#[test]
#[ignore = "needs time: a long campaign"]
fn every_pair_at_16_in_fixed_point_and_modulo_m() {
    for format in ["q1.15", "q1.15,scale=half"] {
        assert_eq!(
            campaign(&in_fixed("fft:16", format), |s| s.faults = 2).success(),
            Some(1.0),
            "{format}"
        );
    }
    for modulus in ["mod:17", "mod:8380417"] {
        assert_eq!(
            campaign(&in_modular("fft:16", modulus), |s| s.faults = 2).success(),
            Some(1.0),
            "{modulus}"
        );
    }
}

#[test]
fn one_probe_locates_8_at_1024() {
    let summary =
        campaign(&in_f64("fft:1024"), |s| (s.faults, s.probes, s.trials) = (8, Some(1), Some(200)));
    assert!(summary.success() >= Some(0.99), "{summary:?}");
}

/// What is said of these dead units, and the equivalent sets.
fn diagnosed(spec: &str, dead: &str, max_faults: usize) -> (String, Vec<String>) {
    let simulator = in_f64(spec);
    let faults: Vec<Fault> = dead.split(' ').map(|unit| unit.parse().unwrap()).collect();
    let diagnoser = Diagnoser::new(&simulator).max_faults(max_faults);
    let probe = diagnoser.probes(None).unwrap();
    let diagnosis = diagnoser
        .diagnose(&probe, &simulator.inject(&faults).unwrap().run(&probe).unwrap().outputs)
        .unwrap();
    let names = |set: &Vec<Fault>| set.iter().map(Fault::to_string).collect::<Vec<_>>().join(" ");
    (said(&diagnosis), diagnosis.equivalent.iter().map(names).collect())
}

#[test]
fn equivalent_sets_are_listed_and_adders_preferred() {
    assert_eq!(
        diagnosed("fft:8", "s3.mul5", 8),
        ("located s2.add5".into(), vec!["s3.mul5".into()])
    );
    assert_eq!(diagnosed("fft:8", "s1.mul1", 8), ("located s1.mul1".into(), vec![]));
    let (verdict, equivalent) = diagnosed("fft:8", "s2.add0 s2.add2", 8);
    assert_eq!(
        (&verdict[..], equivalent),
        ("located s1.add0 s1.add2", vec!["s2.add0 s2.add2".into(), "s1.add0 s2.mul2".into()])
    );
    // The first adder feeds only the dead one, and cannot be seen.
    assert_eq!(diagnosed("dft:4", "s2.add0 s3.add0", 8).0, "located s3.add0");
}

#[test]
fn more_faults_than_allowed_are_unexplained() {
    assert_eq!(
        diagnosed("fft:16", "s4.add0 s4.add3 s4.add9", 3).0,
        "located s4.add0 s4.add3 s4.add9"
    );
    assert_eq!(diagnosed("fft:16", "s4.add0 s4.add3 s4.add9", 2).0, "unexplained");
    assert_eq!(diagnosed("fft:16", "s4.add0", 0).0, "unexplained");
}
