//! Each fault model does to its unit what it says.

use fft_circuit::arith::Sample;
use fft_circuit::{Complex64, Fault, Simulator};

use crate::common::signals::{
    in_f64, in_fixed, in_modular, noise, reals, relative_error, textbook_fft,
};

fn broken<V: Sample>(simulator: &Simulator<V>, faults: &str, inputs: &[V]) -> Vec<V> {
    let faults: Vec<Fault> = faults.split(' ').map(|fault| fault.parse().unwrap()).collect();
    simulator.inject(&faults).unwrap().run(inputs).unwrap().outputs
}

#[test]
fn adders_break_as_in_a_separate_loop() {
    let (simulator, a) = (in_f64("fft:8"), noise(8, 0));
    type Effect = fn(Complex64) -> Complex64;
    let models: [(&str, Effect); 6] = [
        ("s2.add5", |_| Complex64::ZERO),
        ("S2.ADD5:Stuck=1+2i", |_| Complex64::new(1.0, 2.0)),
        ("s2_add5:offset=0.1", |sum| sum + 0.1),
        ("s2.add5:gain=-1", |sum| -sum),
        ("s2.add5:offset=1 s2.add5:gain=2", |sum| (sum + 1.0) * 2.0),
        // The multiplier that this adder feeds has ω_8^1, and ω_8^3 is i times that.
        ("s3.mul5:twiddle=3", |sum| sum * Complex64::I),
    ];
    for (faults, effect) in models {
        let wanted = textbook_fft(
            &a,
            |stage, row, sum| if (stage, row) == (2, 5) { effect(sum) } else { sum },
        );
        assert!(relative_error(&broken(&simulator, faults, &a), &wanted) < 1e-15, "{faults}");
    }
}

#[test]
fn a_fault_on_one_tick_strikes_the_vector_then_in_its_stage() {
    let (simulator, inputs) = (in_f64("fft:8"), noise(40, 1));
    let mut wanted = simulator.run(&inputs).unwrap().outputs;
    wanted[16..24].copy_from_slice(&broken(&simulator, "s2.add5", &inputs)[16..24]);
    assert_eq!(broken(&simulator, "s2.add5@4", &inputs), wanted);
    assert_ne!(wanted, simulator.run(&inputs).unwrap().outputs);
}

#[test]
fn bits_stick_and_flip() {
    let (simulator, a) = (in_fixed("fft:2", "q4.0"), reals(&[3.0, 2.0]));
    for (fault, re, im) in [
        ("re0=0", 4.0, 0.0),
        ("re1=1", 7.0, 0.0),
        ("re2=flip", 1.0, 0.0),
        ("re4=1", -11.0, 0.0),
        ("im3=1", 5.0, 8.0),
        ("re1=0", 5.0, 0.0),
    ] {
        assert_eq!(
            broken(&simulator, &format!("s1.add0:{fault}"), &a),
            [Complex64::new(re, im), Complex64::ONE],
            "{fault}"
        );
    }
    // Halved, the sum 0.5 reads 0.25, and a fault's value is in those terms too.
    let halving = in_fixed("fft:2", "q1.3,scale=half");
    assert_eq!(
        broken(&halving, "s1.add0:re0=1 s1.add1:stuck=-0.5", &reals(&[0.25, 0.25])),
        reals(&[0.375, -0.5])
    );
}

#[test]
fn faults_modulo_17() {
    let simulator = in_modular("fft:2", "mod:17");
    for (fault, sum) in [
        ("zero", 0),
        ("stuck=-1", 16),
        ("offset=15", 3),
        ("gain=4", 3),
        ("bit1=1", 7),
        ("bit4=flip", 4),
    ] {
        assert_eq!(broken(&simulator, &format!("s1.add0:{fault}"), &[3, 2]), [sum, 1], "{fault}");
    }
    assert_eq!(broken(&simulator, "s1.mul1:twiddle=1", &[3, 2]), [1, 5]);
}

#[test]
fn a_fault_reads_back_as_it_is_printed() {
    for text in [
        "s2.add5",
        "s2.add5_1@4",
        "s2.mul7:twiddle=-3",
        "s1.add0:stuck=1+2i@9",
        "s1.add0:im3=flip",
        "s1.add0:arbitrary=1/0.5-i",
    ] {
        assert_eq!(text.parse::<Fault>().unwrap().to_string(), text);
    }
}
