//! Verdicts at small sizes, against trying every set of dead units.

use fft_circuit::diagnose::{Diagnosable, Verdict};
use fft_circuit::fault::Model;
use fft_circuit::{Complex64, Diagnoser, Fault, Simulator};
use proptest::prelude::*;

use crate::common::seeded;
use crate::common::signals::{in_f64, in_modular, noise, reals, relative_error};

/// Every set of up to `most` dead units, the smallest first.
fn all_sets<V: Diagnosable>(simulator: &Simulator<V>, most: usize) -> Vec<Vec<Fault>> {
    let mut sets: Vec<Vec<Fault>> = vec![vec![]];
    for unit in simulator.units().collect::<std::collections::BTreeSet<_>>() {
        let grown = sets
            .iter()
            .filter(|set| set.len() < most)
            .map(|set| [&set[..], &[Fault::new(unit, Model::Zero)]].concat());
        sets.extend(grown.collect::<Vec<_>>());
    }
    sets.sort_by_key(Vec::len);
    sets
}

/// `generic` are inputs on which chips agree only if they always do. A regular input is one of a few
/// round numbers.
fn check<V: Diagnosable>(
    simulator: &Simulator<V>,
    most: usize,
    (input, is_regular): (&[V], bool),
    generic: &[V],
    same: impl Fn(&[V], &[V]) -> bool,
) {
    let run =
        |set: &[Fault], inputs: &[V]| simulator.inject(set).unwrap().run(inputs).unwrap().outputs;
    let sets: Vec<_> = all_sets(simulator, most)
        .into_iter()
        .map(|set| (run(&set, input), run(&set, generic), set))
        .collect();
    let diagnoser = Diagnoser::new(simulator).max_faults(most);
    for (observed, _, truth) in &sets {
        let fitting: Vec<_> = sets.iter().filter(|(outputs, ..)| same(outputs, observed)).collect();
        let (_, behaviour, smallest) = fitting[0];
        let is_unique = match smallest.len() {
            0 => fitting.iter().all(|(_, other, set)| {
                set.len() > 1
                    || set.iter().any(|f| f.to_string().contains("mul"))
                    || same(other, behaviour)
            }),
            size => {
                fitting.iter().all(|(_, other, set)| set.len() > size || same(other, behaviour))
            }
        };
        let diagnosis = diagnoser.diagnose(input, observed).unwrap();
        let context = format!("{truth:?} gave {diagnosis:?}");
        match diagnosis.verdict {
            Verdict::Healthy => assert!(smallest.is_empty() && is_unique, "{context}"),
            Verdict::Located => {
                assert!(is_unique && diagnosis.faults.len() == smallest.len(), "{context}");
                for set in diagnosis.equivalent.iter().chain([&diagnosis.faults]) {
                    assert!(same(&run(set, generic), behaviour), "{context}");
                }
                let listed = |set: &Vec<Fault>| {
                    *set == diagnosis.faults || diagnosis.equivalent.contains(set)
                };
                assert!(
                    fitting.iter().all(|(.., set)| set.len() > smallest.len() || listed(set)),
                    "{context}"
                );
            }
            // A regular input also leaves room for a unit that is wrong in another way.
            Verdict::Inconclusive => {
                let has_other_model = diagnosis
                    .suspects
                    .iter()
                    .flat_map(|s| &s.faults)
                    .any(|fault| *fault.model() != Model::Zero);
                assert!(!is_unique || (has_other_model && is_regular), "{context}");
                assert!(
                    diagnosis
                        .suspects
                        .iter()
                        .all(|suspect| same(&run(&suspect.faults, input), observed)),
                    "{context}"
                );
            }
            Verdict::Unexplained => panic!("{context}"),
        }
    }
}

#[test]
fn in_floating_point() {
    let same =
        |a: &[Complex64], b: &[Complex64]| a.iter().zip(b).all(|(a, b)| (a - b).norm() < 1e-9);
    for (spec, n, most) in
        [("fft:4", 4, 3), ("fft:8", 8, 2), ("fft:4,dif", 4, 3), ("fft:3", 3, 2), ("dft:3", 3, 2)]
    {
        let pattern = |sample: fn(usize) -> f64| reals(&(0..n).map(sample).collect::<Vec<_>>());
        for input in
            [noise(n, 3), pattern(|_| 1.0), pattern(|k| k as f64), pattern(|k| f64::from(k == 1))]
        {
            check(&in_f64(spec), most, (&input, input != noise(n, 3)), &noise(2 * n, 4), same);
        }
    }
}

#[test]
fn modulo_17() {
    let generic: Vec<u64> = noise(160, 0).iter().map(|z| (8.0 + 8.0 * z.re) as u64).collect();
    for (spec, input) in [("fft:4", &[5, 4, 3, 2][..]), ("fft:8", &[0, 5, 3, 7, 7, 2, 1, 6])] {
        check(&in_modular(spec, "mod:17"), 2, (input, true), &generic, |a, b| a == b);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn located_faults_reproduce_the_observation(
        spec in prop::sample::select(vec!["fft:8", "fft:16,dif", "ifft:6", "conv:3x2", "dht:4", "horner:3"]),
        picks in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(vec!["", "", "", ":gain=0.5", ":offset=2i", ":stuck=1"])), 1..4),
        samples in prop::collection::vec(-2..3, 48),
        probes in 1..4usize,
    ) {
        let simulator = in_f64(spec);
        let units: Vec<_> = simulator.units().collect();
        let faults: Vec<Fault> = picks.iter().map(|(unit, model)| format!("{}{model}", unit.get(&units)).parse().unwrap()).collect();
        let inputs: Vec<Complex64> = samples[..probes * simulator.inputs()].iter().map(|&x| f64::from(x).into()).collect();
        let run = |faults: &[Fault]| simulator.inject(faults).unwrap().run(&inputs).unwrap().outputs;

        let diagnosis = Diagnoser::new(&simulator).diagnose(&inputs, &run(&faults)).unwrap();
        prop_assert_eq!(diagnosis.verdict == Verdict::Located, !diagnosis.faults.is_empty());
        for set in diagnosis.equivalent.iter().chain([&diagnosis.faults]).filter(|set| !set.is_empty()) {
            let padded = |faults| [run(faults), reals(&[1.0])].concat();
            prop_assert!(relative_error(&padded(set), &padded(&faults)) < 1e-9, "{:?} gave {:?}", faults, diagnosis);
        }
    }
}
