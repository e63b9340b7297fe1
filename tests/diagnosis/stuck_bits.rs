//! The count of untested stuck bits, against injecting each one and running the simulator.

use fft_circuit::diagnose::Diagnosable;
use fft_circuit::{Diagnoser, Fault, Simulator};

use crate::common::signals::{in_fixed, in_modular};

const COMPLEX_WORDS: &[&str] = &["re", "im"];
const RESIDUE_WORDS: &[&str] = &["bit"];

/// The adders that have any effect. The last output of a padded convolution's FFT has none.
fn live_adders<V: Diagnosable>(simulator: &Simulator<V>) -> Vec<String> {
    let inputs = Diagnoser::new(simulator).probes(Some(16)).unwrap();
    let healthy = simulator.run(&inputs).unwrap().outputs;
    let is_live = |unit: &String| {
        let dead: Fault = unit.parse().unwrap();
        simulator.inject(&[dead]).unwrap().run(&inputs).unwrap().outputs != healthy
    };
    let names = simulator.units().map(|unit| unit.to_string());
    names.filter(|name| name.contains("add") && is_live(name)).collect()
}

/// How many stuck bits of those adders change no output.
fn brute_force<V: Diagnosable>(simulator: &Simulator<V>, words: &[&str], inputs: &[V]) -> usize {
    let (healthy, mut injected, mut untested) = (simulator.run(inputs).unwrap().outputs, 0, 0);
    for adder in live_adders(simulator) {
        for (word, level) in words.iter().flat_map(|word| [(word, 0), (word, 1)]) {
            for bit in 0..64 {
                let fault: Fault = format!("{adder}:{word}{bit}={level}").parse().unwrap();
                let Ok(chip) = simulator.inject(&[fault]) else { break };
                injected += 1;
                untested += usize::from(chip.run(inputs).unwrap().outputs == healthy);
            }
        }
    }
    assert!(injected > 0, "{simulator:?}");
    untested
}

/// Compares the counts on one probe, on three, and on the bit probes. Returns the last count.
fn compare<V: Diagnosable>(simulator: &Simulator<V>, words: &[&str]) -> usize {
    let diagnoser = Diagnoser::new(simulator);
    let sets = [diagnoser.probes(Some(1)), diagnoser.probes(Some(3)), diagnoser.bit_probes()];
    let counts = sets.map(Result::unwrap).map(|inputs| {
        let untested = diagnoser.untested_bits(&inputs).unwrap();
        assert_eq!(untested, brute_force(simulator, words, &inputs), "{simulator:?}");
        untested
    });
    counts[2]
}

#[test]
fn bit_probes_test_the_bits_that_halving_can_round_away() {
    assert_eq!(compare(&in_fixed("fft:16", "q1.15,scale=half"), COMPLEX_WORDS), 0);
    compare(&in_fixed("fft:8,dif", "q1.5,scale=half,round=trunc"), COMPLEX_WORDS);
}

#[test]
fn the_count_is_exact_without_halving() {
    assert_eq!(compare(&in_fixed("fft:8", "q1.7"), COMPLEX_WORDS), 0);
}

#[test]
fn the_count_is_exact_where_paths_meet() {
    for (spec, format) in [("dht:8", "q1.7,scale=half"), ("dht:8", "q1.7"), ("conv:4x4", "q1.7")] {
        compare(&in_fixed(spec, format), COMPLEX_WORDS);
    }
}

#[test]
fn the_count_is_exact_modulo_m() {
    for (spec, modulus) in [("fft:8", "mod:17"), ("fft:4", "mod:65"), ("conv:4x4", "mod:17")] {
        compare(&in_modular(spec, modulus), RESIDUE_WORDS);
    }
}
