//! Mismatches of convention are named, with the spec that matches.

use fft_circuit::diagnose::Verdict;
use fft_circuit::{Complex64, Diagnoser};

use crate::common::signals::{in_f64, in_fixed, in_modular};

#[test]
fn each_convention_and_several_at_once() {
    type Change = fn(Complex64) -> Complex64;
    let (same, swap): (Change, Change) = (|z| z, |z| Complex64::new(z.im, z.re));
    let cases: [(&str, &str, Change, Change, &str); 10] = [
        ("fft:16", "fft:16,sign=-", same, same, "fft:16,sign=-"),
        ("fft:16,sign=-", "fft:16,out=bitrev", same, same, "fft:16,out=bitrev"),
        ("fft:16,dif", "fft:16,in=bitrev", same, same, "fft:16,dif,in=bitrev"),
        ("fft:16", "fft:16", same, |z| z / 16.0, "fft:16 scaled by 1/16 (which is ifft:16,sign=-)"),
        ("fft:8", "fft:8", same, |z| z / 8f64.sqrt(), "fft:8 scaled by 1/sqrt(8)"),
        (
            "fft:16",
            "fft:16",
            same,
            swap,
            "fft:16, with real and imaginary parts swapped in the outputs",
        ),
        (
            "fft:16",
            "fft:16",
            swap,
            same,
            "fft:16, with real and imaginary parts swapped in the inputs",
        ),
        ("fft:4x4", "fft:4x4,sign=-", same, |z| z * 3.0, "fft:4x4,sign=- scaled by 3"),
        ("wht:8", "wht:8", same, |z| z / 2.0, "wht:8 scaled by 1/2"),
        (
            "fft:1024",
            "fft:1024,sign=-,out=bitrev",
            same,
            |z| Complex64::new(z.im, z.re) / 32.0,
            "fft:1024,sign=-,out=bitrev scaled by 1/32, with real and imaginary parts swapped in the outputs",
        ),
    ];
    for (ours, theirs, before, after, hint) in cases {
        let simulator = in_f64(ours);
        let probe = Diagnoser::new(&simulator).probes(None).unwrap();
        let outputs = in_f64(theirs)
            .run(&probe.iter().copied().map(before).collect::<Vec<_>>())
            .unwrap()
            .outputs;
        let diagnosis = Diagnoser::new(&simulator)
            .diagnose(&probe, &outputs.into_iter().map(after).collect::<Vec<_>>())
            .unwrap();
        assert_eq!(
            (diagnosis.verdict, diagnosis.hints.len()),
            (Verdict::Unexplained, 1 + usize::from(hint.contains("swapped")))
        );
        assert!(diagnosis.hints.contains(&format!("the outputs match {hint}")), "{diagnosis:?}");
    }
}

#[test]
fn in_a_16_bit_core_and_modulo_m() {
    let (ours, theirs) = (
        in_fixed("fft:64", "q1.15"),
        in_fixed("fft:64,sign=-,dif", "q1.15,scale=half,round=trunc"),
    );
    let probe = Diagnoser::new(&ours).probes(None).unwrap();
    let diagnosis =
        Diagnoser::new(&ours).diagnose(&probe, &theirs.run(&probe).unwrap().outputs).unwrap();
    assert_eq!(
        diagnosis.hints,
        ["the outputs match fft:64,sign=- scaled by 1/64 (which is ifft:64)"]
    );

    let (ours, theirs) =
        (in_modular("fft:16", "mod:97"), in_modular("fft:16,sign=-,out=bitrev", "mod:97"));
    let probe = Diagnoser::new(&ours).probes(None).unwrap();
    let diagnosis =
        Diagnoser::new(&ours).diagnose(&probe, &theirs.run(&probe).unwrap().outputs).unwrap();
    assert_eq!(
        (diagnosis.verdict, diagnosis.hints),
        (Verdict::Unexplained, vec!["the outputs match fft:16,sign=-,out=bitrev".into()])
    );
}

#[test]
fn on_real_inputs_the_hint_is_a_spec() {
    let ramp: Vec<Complex64> = (0..8).map(|k| f64::from(k).into()).collect();
    let diagnosis = Diagnoser::new(&in_f64("fft:8"))
        .diagnose(&ramp, &in_f64("fft:8,sign=-").run(&ramp).unwrap().outputs)
        .unwrap();
    assert_eq!(diagnosis.hints, ["the outputs match fft:8,sign=-"]);
}

#[test]
fn a_convention_shows_through_a_fault() {
    let (ours, theirs) = (in_f64("fft:64"), in_f64("fft:64,sign=-"));
    let probe = Diagnoser::new(&ours).probes(None).unwrap();
    let observed =
        theirs.inject(&["s2.add5:stuck=3".parse().unwrap()]).unwrap().run(&probe).unwrap().outputs;
    let diagnosis = Diagnoser::new(&ours).diagnose(&probe, &observed).unwrap();
    assert_eq!(
        diagnosis.hints,
        ["the outputs are far closer to fft:64,sign=-; diagnose against that"]
    );
}
