//! Circuits with conjugators, in which an error spreads linearly only over the reals.

use std::f64::consts::TAU;

use fft_circuit::campaign::Outcome;
use fft_circuit::fault::Cause;
use fft_circuit::{Complex64, Diagnoser, Simulator};

use super::{campaign, summed_up};
use crate::common::signals::{in_f64, in_fixed, scaled};

fn assert_all_located(simulator: &Simulator<Complex64>, model: &str, faults: usize, trials: u64) {
    let summary = campaign(simulator, |setting| {
        (setting.model, setting.faults) = (model.parse().unwrap(), faults);
        setting.trials = Some(trials);
    });
    let located = summary.count(Outcome::Exact) + summary.count(Outcome::Equivalent);
    assert_eq!(located, trials, "{simulator:?}: {faults} of {model}");
}

fn verdict(spec: &str, device: impl Fn(&[Complex64]) -> Vec<Complex64>) -> String {
    let simulator = in_f64(spec);
    let diagnoser = Diagnoser::new(&simulator);
    let inputs = diagnoser.probes(Some(4)).unwrap();
    let observed: Vec<Complex64> = inputs.chunks(simulator.inputs()).flat_map(device).collect();
    summed_up(&diagnoser.diagnose(&inputs, &observed).unwrap())
}

fn with_causes(spec: &str, causes: &str) -> impl Fn(&[Complex64]) -> Vec<Complex64> + use<> {
    let simulator = in_f64(spec);
    let causes: Vec<Cause> = causes.split_whitespace().map(|text| text.parse().unwrap()).collect();
    let faults = simulator.faults_of(&causes).unwrap();
    move |input| simulator.inject(&faults).unwrap().run(input).unwrap().outputs
}

#[test]
fn one_fault_of_any_model_is_located() {
    for spec in ["rfft:32", "irfft:16,packed", "rfft:9", "irfft:9", "rfft:80,radix=4"] {
        assert_all_located(&in_f64(spec), "mixed", 1, 30);
    }
    for spec in ["rfft:16,packed", "irfft:16"] {
        assert_all_located(&in_f64(spec), "all:arbitrary", 1, 30);
        assert_all_located(&in_fixed(spec, "q1.15,scale=half"), "all:gain", 1, 30);
    }
}

#[test]
fn two_faults_are_located() {
    for spec in ["rfft:16", "irfft:16"] {
        for model in ["all:zero", "all:gain", "all:stuck"] {
            assert_all_located(&in_f64(spec), model, 2, 30);
        }
    }
}

/// Each of these is also one arbitrary error on the wire whose parts they split.
#[test]
fn faults_on_real_wires_are_not_blamed_on_the_wire_before_them() {
    for (spec, causes) in [
        ("rfft:16", "s8.add0:gain=2 s8.add8:gain=3"),
        ("irfft:16", "s6.add3:gain=-1 s9.add6:gain=2"),
        ("irfft:16", "s9.add0:swap=2"),
    ] {
        assert_eq!(verdict(spec, with_causes(spec, causes)), format!("located {causes}"));
    }
}

#[test]
fn crossed_wires_are_located_although_the_circuit_cannot_be_run_backwards() {
    for spec in ["rfft:32", "irfft:32"] {
        assert_all_located(&in_f64(spec), "swap", 1, 20);
    }
}

#[test]
fn a_faulty_port_is_not_blamed_on_the_adder_that_reads_it() {
    for (spec, cause) in [("irfft:16", "a0"), ("rfft:16", "a4:gain=2")] {
        assert_eq!(verdict(spec, with_causes(spec, cause)), format!("located {cause}"));
    }
}

#[test]
fn conjugated_twiddles_in_the_unpacking_of_another_program_are_named() {
    let device = |a: &[Complex64]| {
        let root = |turns: f64| Complex64::cis(TAU * turns);
        let spectrum = |first: usize, k: usize| -> Complex64 {
            (0..16).map(|j| a[2 * j + first] * root(-((j * k) as f64) / 16.0)).sum()
        };
        (0..=16).map(|k| spectrum(0, k) + root(k as f64 / 32.0) * spectrum(1, k)).collect()
    };
    assert_eq!(verdict("rfft:32,sign=-", device), "located s9.mul:conj");
}

#[test]
fn the_other_sign_and_a_scale_are_conventions_even_with_a_fault() {
    for (spec, other, causes, factor, said) in [
        ("rfft:16", "rfft:16,sign=-", "", 1.0, "rfft:16,sign=-: healthy"),
        ("rfft:16,packed", "rfft:16,sign=-,packed", "", 1.0, "rfft:16,sign=-,packed: healthy"),
        ("irfft:16", "irfft:16,sign=-", "", 16.0, "irfft:16,sign=- scaled by 16: healthy"),
        ("rfft:32", "rfft:32,sign=-", "s5.add6", 1.0, "rfft:32,sign=-: located s5.add6"),
    ] {
        let device = with_causes(other, causes);
        assert_eq!(verdict(spec, |input| scaled(&device(input), factor)), said);
    }
}
