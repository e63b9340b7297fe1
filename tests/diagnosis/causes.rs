//! Shared causes: what they stand for, and that they are found in every structure and arithmetic.

use fft_circuit::campaign::Outcome;
use fft_circuit::diagnose::{Diagnosable, Diagnosis, Verdict};
use fft_circuit::fault::Cause;
use fft_circuit::{Complex64, Diagnoser, Simulator};

use super::{campaign, summed_up};
use crate::common::signals::{in_f64, in_fixed, in_modular, noise, reals, textbook_fft};

fn faults<V: Diagnosable>(simulator: &Simulator<V>, causes: &str) -> Vec<fft_circuit::Fault> {
    let causes: Vec<Cause> = causes.split(' ').map(|text| text.parse().unwrap()).collect();
    simulator.faults_of(&causes).unwrap()
}

fn diagnosed<V: Diagnosable>(simulator: &Simulator<V>, causes: &str, inputs: &[V]) -> Diagnosis {
    let observed = simulator.inject(&faults(simulator, causes)).unwrap().run(inputs).unwrap();
    Diagnoser::new(simulator).diagnose(inputs, &observed.outputs).unwrap()
}

fn found<V: Diagnosable>(simulator: &Simulator<V>, causes: &str, probes: usize) -> String {
    let inputs = Diagnoser::new(simulator).probes(Some(probes)).unwrap();
    summed_up(&diagnosed(simulator, causes, &inputs))
}

#[test]
fn a_cause_stands_for_the_units_that_it_changes() {
    for (spec, cause, expected) in [
        ("fft:8", "s2.sum", "s2.add0 s2.add1 s2.add4 s2.add5"),
        ("fft:4", "diff:gain=2", "s1.add1:gain=2 s1.add3:gain=2 s2.add2:gain=2 s2.add3:gain=2"),
        ("fft:8", "rom2:conj", "s2.mul3:twiddle=3 s2.mul7:twiddle=3 s3.mul6:twiddle=6"),
        ("fft:8,sign=-", "s3.rom2:twiddle=3", "s3.mul6:twiddle=5"),
        ("fft:8", "s2.rom2:twiddle=1", "s2.mul3:linear=w8^1 s2.mul7:linear=w8^1"),
        ("fft:8,dif", "s2.mul:stride=2", "s2.mul3:twiddle=2 s2.mul7:twiddle=2"),
        ("fft:8,dif", "y1", "s3.add4"),
        ("fft:4", "sum@1", "s1.add0@1 s1.add2@1"),
        ("fft:8", "s1.mul:conj", ""),
    ] {
        let names: Vec<String> =
            faults(&in_f64(spec), cause).iter().map(|f| f.to_string()).collect();
        assert_eq!(names.join(" "), expected, "{cause}");
        assert_eq!(cause.parse::<Cause>().unwrap().to_string(), cause);
    }
}

#[test]
fn ports_and_crossed_wires_do_what_they_say() {
    let (simulator, inputs) = (in_f64("fft:64"), noise(64 * 40, 1));
    let run = |causes: &str| {
        simulator.inject(&faults(&simulator, causes)).unwrap().run(&inputs).unwrap().outputs
    };
    let is_near =
        |a: &[Complex64], b: &[Complex64]| a.iter().zip(b).all(|(a, b)| (a - b).norm() < 1e-12);
    let mut input = inputs[64 * 39..].to_vec();
    input[5] *= 2.0;
    input.swap(1, 9);
    assert!(is_near(
        &run("a5:gain=2 a1:swap=9")[64 * 39..],
        &textbook_fft(&input, |_, _, sum| sum)
    ));

    let seen = std::cell::RefCell::new([Complex64::ZERO; 64]);
    let input = &inputs[64 * 39..];
    textbook_fft(input, |stage, row, sum| {
        if stage == 2 {
            seen.borrow_mut()[row] = sum;
        }
        sum
    });
    let crossed = |stage, row, sum| match (stage, row) {
        (2, 3 | 5) => seen.borrow()[8 - row],
        _ => sum,
    };
    assert!(is_near(&run("s2.add3:swap=5")[64 * 39..], &textbook_fft(input, crossed)));
}

#[test]
fn a_cause_that_does_not_fit_is_refused_by_name() {
    let simulator = in_f64("fft:8");
    for (text, why) in [
        ("s4.mul", "its stages are 1 to 3"),
        ("rom7", "no multiplier that reads entry 7"),
        ("a8", "its inputs are a0 to a7"),
        ("y8", "its outputs are y0 to y7"),
        ("s2.sum:conj", "only a multiplier by a root of unity has a twiddle"),
        ("s2.sum:swap=3", "it takes one unit"),
        ("s2.add3:swap=3", "crossed with itself"),
        ("s2.add3:swap=8", "no wire on row 8"),
        ("s2.add3:linear=1", "each of the two operands"),
        ("s2.mul:skipped", "for whole stages"),
        ("mul:stride=x", "stride needs a factor"),
        ("mul:conjj", "did you mean 'conj'"),
        ("rum5", "or a group such as"),
    ] {
        let faults = text.parse().and_then(|cause| simulator.faults_of(&[cause]));
        let error = faults.and_then(|faults| simulator.inject(&faults)).unwrap_err().to_string();
        assert!(error.contains(why), "{text}: {error}");
    }
}

fn each_stage_and_entry<V: Diagnosable>(simulator: &Simulator<V>, probes: usize) {
    for model in ["s*.mul:conj", "s*.mul:stride=2", "rom*:conj", "s*.sum"] {
        let summary = campaign(simulator, |setting| {
            (setting.model, setting.probes) = (model.parse().unwrap(), Some(probes));
        });
        let counts = [summary.count(Outcome::Exact), summary.named()];
        assert!(
            counts == [summary.trials(); 2] && counts[0] > 2,
            "{simulator:?} {model}: {summary:?}"
        );
    }
}

#[test]
fn each_stage_and_entry_is_named_from_a_few_probes() {
    for spec in ["fft:16", "fft:16,dif,sign=-"] {
        each_stage_and_entry(&in_f64(spec), 4);
        each_stage_and_entry(&in_fixed(spec, "q1.15,scale=half,round=trunc"), 8);
        each_stage_and_entry(&in_modular(spec, "mod:12289"), 4);
    }
}

#[test]
fn groups_come_from_the_graph_of_any_circuit() {
    for (spec, cause) in [
        ("fft:64,radix=4", "rom4:conj"),
        ("fft:64,radix=4", "s2.rom:conj"),
        ("fft:30", "s3.rom:stride=2"),
        ("ifft:32,negacyclic", "s3.mul:conj"),
        ("fft:8x4", "s4.diff:gain=0.5"),
        ("fft:32", "s2.mul:conj s3.mul:conj"),
        ("fft:32", "s3.mul:stride=3"),
        ("fft:32", "s2.add1:swap=8 s2.add4:swap=21 s2.add9:swap=30"),
        ("wht:32", "s3.diff:linear=1/0"),
        ("cconv:16", "rom2:conj"),
        ("conv:8x8", "s3.sum:gain=0.5"),
        ("dft:8", "rom3:conj"),
        ("dft:8", "a5:gain=3"),
    ] {
        assert_eq!(found(&in_f64(spec), cause, 4), format!("located {cause}"), "{spec}");
    }
    let simulator = in_fixed("fft:16", "q1.15");
    assert_eq!(found(&simulator, "s2.sum:re13=flip", 8), "located s2.sum:re13=flip");
}

#[test]
fn one_regular_input_leaves_a_cause_in_doubt() {
    let ramp = reals(&(1..=32).map(f64::from).collect::<Vec<_>>());
    let diagnosis = diagnosed(&in_f64("fft:32"), "mul:unstrided", &ramp);
    assert_eq!((diagnosis.verdict, diagnosis.causes.len()), (Verdict::Inconclusive, 0));
    assert_eq!(diagnosis.suspects[0].causes, ["mul:unstrided".parse().unwrap()]);
}

#[test]
fn faults_that_share_nothing_have_no_cause() {
    let simulator = in_f64("fft:32");
    let inputs = Diagnoser::new(&simulator).probes(Some(4)).unwrap();
    let diagnosis =
        diagnosed(&simulator, "s3.add1:gain=2 s3.add8:gain=3 s4.mul9:twiddle=5", &inputs);
    assert_eq!(
        (diagnosis.verdict, diagnosis.faults.len(), diagnosis.causes.len()),
        (Verdict::Located, 3, 0)
    );
}

#[test]
fn what_is_unexplained_still_has_its_sound_stages_cleared() {
    let simulator = in_f64("fft:256");
    let broken: Vec<String> =
        (0..12).map(|k| format!("s{}.add{}:offset={k}.5", 2 + k % 2, 21 * k)).collect();
    let inputs = Diagnoser::new(&simulator).probes(Some(2)).unwrap();
    let diagnosis = diagnosed(&simulator, &broken.join(" "), &inputs);
    let cleared: Vec<u32> = diagnosis.cleared.iter().map(|stage| stage.0).collect();
    assert_eq!(diagnosis.verdict, Verdict::Unexplained);
    assert!(
        cleared.ends_with(&[6, 7, 8]) && !cleared.contains(&2) && !cleared.contains(&3),
        "{cleared:?}"
    );
}

#[test]
fn a_small_bug_is_not_cleared_beside_a_large_one() {
    let simulator = in_f64("fft:32,dif");
    let inputs = Diagnoser::new(&simulator).probes(Some(4)).unwrap();
    let diagnosis = diagnosed(&simulator, "s5.sum:gain=1.5 s3.mul:stride=1.003", &inputs);
    assert_eq!(diagnosis.verdict, Verdict::Unexplained);
    assert!(diagnosis.cleared.iter().all(|stage| ![3, 5].contains(&stage.0)), "{diagnosis:?}");
}

#[test]
fn an_entry_is_measured_on_all_its_multipliers_where_one_is_too_coarse() {
    let (ours, theirs) = ("q1.11,scale=half", "q1.11,scale=half,round=trunc");
    let (ours, theirs) = (in_fixed("fft:256", ours), in_fixed("fft:256", theirs));
    let inputs = Diagnoser::new(&ours).probes(Some(8)).unwrap();
    let observed = theirs.inject(&faults(&theirs, "rom96:twiddle=123")).unwrap().run(&inputs);
    let diagnosis = Diagnoser::new(&ours).diagnose(&inputs, &observed.unwrap().outputs).unwrap();
    assert_eq!(summed_up(&diagnosis), "located rom96:twiddle=123");
}
