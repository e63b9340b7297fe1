//! Each proposer alone.

use super::units::{BeamEffort, dead_units, one_unit, pairs, several_units};
use crate::arith::{F64, Modular};
use crate::diagnose::model::{Design, Observation};
use crate::diagnose::score::Ranking;
use crate::diagnose::solve::Solver;
use crate::{Fault, Simulator, build, random};

/// The leader after one proposer has had some random probes of a broken chip.
fn leader<V: Solver>(
    simulator: &Simulator<V>,
    faults: &str,
    probes: usize,
    proposer: fn(&mut Ranking<V>),
) -> String {
    let faults: Vec<Fault> = faults.split(' ').map(|fault| fault.parse().unwrap()).collect();
    let inputs = simulator.random_vectors(probes, 1.0, &mut random::stream(1, 0));
    let observed = simulator.inject(&faults).unwrap().run(&inputs).unwrap().outputs;
    let (design, expected) =
        (Design::new(simulator, None), simulator.run(&inputs).unwrap().outputs);
    let observation = Observation::new(&design, &inputs, &observed, expected.into(), &[]);
    let mut ranking = Ranking::new(&observation, 8);
    proposer(&mut ranking);
    let found =
        ranking.leader().map_or(Vec::new(), |best| best.hypothesis.faults(&simulator.program));
    found.iter().map(Fault::to_string).collect::<Vec<_>>().join(" ")
}

fn in_f64() -> Simulator<crate::Complex64> {
    Simulator::new(&build("fft:64").unwrap(), &F64).unwrap()
}

#[test]
fn one_unit_names_one_and_never_two() {
    let alone = |faults| leader(&in_f64(), faults, 2, one_unit);
    for fault in
        ["s3.add1", "s3.add1:stuck=2i", "s3.add1:gain=0.123", "s1.mul1:offset=1e-6", "s3.add1@4"]
    {
        assert_eq!(alone(fault), fault);
    }
    assert_eq!(alone("s3.add1 s6.add40"), "");
}

#[test]
fn dead_units_finds_only_dead_ones() {
    let alone =
        |faults| leader(&in_f64(), faults, 1, |ranking| dead_units(ranking, BeamEffort::Usual));
    assert_eq!(alone("s1.add0 s3.add1 s6.add40"), "s1.add0 s3.add1 s6.add40");
    assert_eq!(alone("s1.add0 s3.add1:gain=3"), "");
}

#[test]
fn several_units_names_each_of_a_mixture() {
    let mixture = "s1.add0:gain=3 s3.add1:offset=1 s4.add33:offset=2 s5.add2 s6.add40:stuck=5";
    assert_eq!(leader(&in_f64(), mixture, 3, several_units), mixture);
    let modulus: Modular = "mod:3329".parse().unwrap();
    let modular = Simulator::new(&build("fft:64").unwrap(), &modulus).unwrap();
    assert_eq!(leader(&modular, mixture, 6, several_units), mixture);
}

#[test]
fn pairs_finds_two_wires_and_never_three() {
    let modulus: Modular = "mod:3329".parse().unwrap();
    let modular = Simulator::new(&build("fft:32").unwrap(), &modulus).unwrap();
    assert_eq!(leader(&modular, "s1.add0 s4.add9", 1, pairs), "s1.add0 s4.add9");
    assert_eq!(leader(&in_f64(), "s1.add0 s4.add9", 1, pairs), "s1.add0 s4.add9");
    assert_eq!(leader(&in_f64(), "s1.add0 s4.add9 s6.add40", 1, pairs), "");
}
