//! One dead adder, and the four verdicts.

use fft_circuit::arith::{F32, F64, Modular};
use fft_circuit::campaign::Outcome;
use fft_circuit::diagnose::{Diagnosable, Verdict};
use fft_circuit::{Complex64, Diagnoser, Fault, Simulator, build};
use proptest::prelude::*;

use super::{campaign, said};
use crate::common::seeded;
use crate::common::signals::{in_f64, in_fixed, in_modular, noise, reals, scaled, textbook_fft};

/// The faulty outputs come from a separate loop, and never from the simulator.
#[test]
fn one_probe_locates_every_adder_up_to_256() {
    for bits in 1..=8 {
        let simulator = in_f64(&format!("fft:{}", 1 << bits));
        let seasoned = Diagnoser::new(&simulator);
        let probe = seasoned.probes(None).unwrap();
        assert_eq!(probe.len(), 1 << bits);
        assert_eq!(
            said(&seasoned.diagnose(&probe, &textbook_fft(&probe, |_, _, sum| sum)).unwrap()),
            "healthy"
        );
        for dead in (1..=bits).flat_map(|stage| (0..1 << bits).map(move |row| (stage, row))) {
            let observed =
                textbook_fft(
                    &probe,
                    |stage, row, sum| if (stage, row) == dead { Complex64::ZERO } else { sum },
                );
            // A new diagnoser uses the backward pass, and one that has seen a few its dictionary.
            let diagnosis = Diagnoser::new(&simulator).diagnose(&probe, &observed).unwrap();
            assert_eq!(said(&diagnosis), format!("located s{}.add{}", dead.0, dead.1));
            assert_eq!(seasoned.diagnose(&probe, &observed).unwrap(), diagnosis);
        }
    }
}

#[test]
fn a_diagnosis_does_not_depend_on_how_many_came_before() {
    fn check<V: Diagnosable>(simulator: &Simulator<V>) {
        let seasoned = Diagnoser::new(simulator);
        let probes = seasoned.extend(Vec::new(), 2).unwrap();
        for (unit, model) in simulator.units().step_by(3).zip(["", "", ":gain=-1"].iter().cycle()) {
            let chip = simulator.inject(&[format!("{unit}{model}").parse().unwrap()]).unwrap();
            let observed = chip.run(&probes).unwrap().outputs;
            let first = Diagnoser::new(simulator).diagnose(&probes, &observed).unwrap();
            assert_eq!(seasoned.diagnose(&probes, &observed).unwrap(), first, "{unit}{model}");
        }
    }
    for spec in ["fft:32", "fft:12,dif", "dft:4"] {
        let circuit = build(spec).unwrap();
        check(&Simulator::new(&circuit, &F64).unwrap());
        check(&Simulator::new(&circuit, &F32).unwrap());
        check(&in_fixed(spec, "q1.15"));
        check(&in_fixed(spec, "q1.9,scale=half"));
        for modulus in ["mod:193", "mod:2013265921"] {
            let modular: Modular = modulus.parse().unwrap();
            check(&Simulator::new(&circuit, &modular).unwrap());
        }
    }
}

#[test]
#[ignore = "needs time: a long campaign"]
fn one_probe_locates_every_adder_in_q1_15() {
    for (spec, format, adders) in [
        ("fft:64", "q1.15", 384),
        ("fft:64", "q1.15,scale=half", 384),
        ("fft:1024", "q1.15", 10_240),
        ("fft:1024", "q1.15,scale=half", 10_240),
    ] {
        let simulator = in_fixed(spec, format);
        let probe = Diagnoser::new(&simulator).probes(None).unwrap();
        assert_eq!(
            (probe.len(), simulator.run(&probe).unwrap().overflows),
            (simulator.inputs(), 0)
        );
        assert_eq!(simulator.quantise(&probe).unwrap(), probe);
        assert_eq!(
            campaign(&simulator, |s| s.probes = Some(1)).count(Outcome::Exact),
            adders,
            "{spec} in {format}"
        );
    }
}

#[test]
fn short_words_take_more_probes_or_leave_doubt() {
    for format in ["q1.3,scale=half", "q2.2,scale=none", "q1.2"] {
        let simulator = in_fixed("fft:32", format);
        let probes = Diagnoser::new(&simulator).probes(None).unwrap();
        assert_eq!(simulator.run(&probes).unwrap().overflows, 0, "{format}");
        let summary = campaign(&simulator, |s| s.probes = Some(1));
        assert_eq!(
            summary.count(Outcome::Exact) + summary.count(Outcome::Inconclusive),
            160,
            "{format}: {summary:?}"
        );
    }
}

#[test]
fn a_small_modulus_gets_few_probes() {
    for (spec, modulus, most) in [
        ("fft:8", "mod:17", 1),
        ("fft:16", "mod:17", 1),
        ("fft:256", "mod:257", 1),
        ("wht:64", "mod:3", 5),
    ] {
        let simulator = in_modular(spec, modulus);
        let diagnoser = Diagnoser::new(&simulator);
        let probes = diagnoser.probes(None).unwrap();
        assert!(
            probes.len() <= most * simulator.inputs(),
            "{spec}: {}",
            probes.len() / simulator.inputs()
        );
        assert_eq!(diagnoser.untested(&probes).unwrap(), []);
    }
}

#[test]
fn an_impulse_leaves_adders_untested() {
    let (simulator, impulse) = (in_f64("fft:4"), reals(&[1.0, 0.0, 0.0, 0.0]));
    let diagnosis = Diagnoser::new(&simulator).diagnose(&impulse, &reals(&[1.0; 4])).unwrap();
    let suspects: Vec<Vec<String>> = diagnosis
        .suspects
        .iter()
        .map(|s| s.faults.iter().map(Fault::to_string).collect())
        .collect();
    assert_eq!((diagnosis.verdict, diagnosis.untested), (Verdict::Inconclusive, 2));
    assert_eq!(suspects, [vec![], vec!["s1.add2"], vec!["s1.add3"]]);
}

#[test]
fn padding_cannot_be_exercised_and_is_not_asked_to_be() {
    for spec in ["conv:2x7", "conv:4x4,method=karatsuba", "fft:29", "dht:8", "fft:1"] {
        let simulator = in_f64(spec);
        let diagnoser = Diagnoser::new(&simulator);
        let probe = diagnoser.probes(None).unwrap();
        assert_eq!(
            said(&diagnoser.diagnose(&probe, &simulator.run(&probe).unwrap().outputs).unwrap()),
            "healthy",
            "{spec}"
        );
    }
}

#[test]
fn random_outputs_are_unexplained() {
    for n in [2, 4, 8, 64, 1024] {
        let diagnosis = Diagnoser::new(&in_f64(&format!("fft:{n}")))
            .diagnose(&noise(n, 1), &noise(n, 2))
            .unwrap();
        assert_eq!((diagnosis.verdict, diagnosis.hints), (Verdict::Unexplained, vec![]), "{n}");
    }
}

#[test]
fn bad_observations_are_errors() {
    let (simulator, modular) = (in_f64("fft:2"), in_modular("fft:2", "mod:17"));
    let error = |inputs: &[f64], observed: &[f64]| {
        Diagnoser::new(&simulator)
            .diagnose(&reals(inputs), &reals(observed))
            .unwrap_err()
            .to_string()
    };
    assert!(error(&[], &[]).contains("at least one"));
    assert!(error(&[1.0, 2.0], &[3.0]).contains("2 output samples"));
    assert!(error(&[1.0, 2.0], &[3.0, f64::NAN]).contains("not all finite"));
    assert!(error(&[1e308, 1e308], &[0.0, 0.0]).contains("not all finite"));
    assert!(
        Diagnoser::new(&modular)
            .diagnose(&[1, 2], &[3, 17])
            .unwrap_err()
            .to_string()
            .contains("no residue")
    );
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn any_adder_is_located_at_any_scale(bits in 1..11, pick: prop::sample::Index, seed: u64, scale in prop::sample::select(vec![1e-150, 1e-9, 1.0, 1e9, 1e150])) {
        let simulator = in_f64(&format!("fft:{}", 1 << bits));
        let adders: Vec<String> = simulator.units().map(|unit| unit.to_string()).filter(|name| name.contains("add")).collect();
        let (diagnoser, adder) = (Diagnoser::new(&simulator).seed(seed), pick.get(&adders));
        let probe = scaled(&diagnoser.probes(None).unwrap(), scale);
        let observed = simulator.inject(&[adder.parse().unwrap()]).unwrap().run(&probe).unwrap().outputs;
        prop_assert_eq!(said(&diagnoser.diagnose(&probe, &observed).unwrap()), format!("located {adder}"));
        prop_assert_eq!(said(&diagnoser.diagnose(&probe, &simulator.run(&probe).unwrap().outputs).unwrap()), "healthy");
    }
}

#[test]
fn words_too_short_for_any_probe_clear_no_chip() {
    let simulator = in_fixed("fft:16", "q1.1,scale=none");
    let diagnoser = Diagnoser::new(&simulator);
    let probes = diagnoser.probes(None).unwrap();
    assert_eq!(
        said(&diagnoser.diagnose(&probes, &simulator.run(&probes).unwrap().outputs).unwrap()),
        "inconclusive"
    );
}
