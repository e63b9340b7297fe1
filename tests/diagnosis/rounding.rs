//! Outputs that were merely rounded are not blamed on an adder, and do not hide a dead one.

use fft_circuit::diagnose::Verdict;
use fft_circuit::{Complex64, Diagnoser};
use rustfft::num_complex::Complex32;

use super::said;
use crate::common::signals::{in_f64, in_fixed, noise, reals, scaled, textbook_fft};

fn each_part(values: &[Complex64], round: impl Fn(f64) -> f64) -> Vec<Complex64> {
    values.iter().map(|z| Complex64::new(round(z.re), round(z.im))).collect()
}

type Rounding = fn(f64) -> f64;

const PRINTINGS: [Rounding; 4] = [
    |x| format!("{x:.4}").parse().unwrap(),
    |x| format!("{x:.5e}").parse().unwrap(),
    |x| f64::from(x as f32),
    |x| (x as f32).to_string().parse().unwrap(),
];

#[test]
fn printed_with_few_digits() {
    for (n, printing) in
        [4, 8, 64, 256].into_iter().flat_map(|n| PRINTINGS.map(|printing| (n, printing)))
    {
        let simulator = in_f64(&format!("fft:{n}"));
        for seed in 0..4 {
            let diagnoser = Diagnoser::new(&simulator).seed(seed);
            let probe = diagnoser.probes(None).unwrap();
            let verdict =
                |dead| {
                    let outputs = textbook_fft(&probe, |stage, row, sum| {
                        if (stage, row) == dead { Complex64::ZERO } else { sum }
                    });
                    said(&diagnoser.diagnose(&probe, &each_part(&outputs, printing)).unwrap())
                };
            assert_eq!(
                [verdict((0, 0)), verdict((1, 2)), verdict((2, 3))],
                ["healthy", "located s1.add2", "located s2.add3"],
                "{n}"
            );
        }
    }
}

#[test]
fn worked_by_hand_to_two_decimals() {
    let (simulator, a) = (in_f64("fft:8"), reals(&[0.0, 2.0, 3.0, -1.0, 4.0, 5.0, 7.0, 9.0]));
    let by_hand =
        each_part(&simulator.run(&a).unwrap().outputs, |x| format!("{x:.2}").parse().unwrap());
    assert_eq!(said(&Diagnoser::new(&simulator).diagnose(&a, &by_hand).unwrap()), "healthy");
}

#[test]
fn another_fft_in_single_precision() {
    for n in [8, 64, 1000, 1024] {
        let simulator = in_f64(&format!("fft:{n},sign=-"));
        let probe = Diagnoser::new(&simulator).probes(None).unwrap();
        let mut y: Vec<Complex32> =
            probe.iter().map(|z| Complex32::new(z.re as f32, z.im as f32)).collect();
        rustfft::FftPlanner::new().plan_fft_forward(n).process(&mut y);
        let observed: Vec<Complex64> =
            y.iter().map(|z| Complex64::new(z.re.into(), z.im.into())).collect();
        assert_eq!(
            said(&Diagnoser::new(&simulator).diagnose(&probe, &observed).unwrap()),
            "healthy",
            "{n}"
        );
    }
}

/// A 16-bit core that rounds at its adders, halving or not, with one adder dead or none.
fn foreign_core(
    inputs: &[Complex64],
    n: usize,
    (round, gain): (Rounding, f64),
    dead: (u32, usize),
) -> Vec<Complex64> {
    let word = |x: f64| round(x * 32768.0) / 32768.0;
    let adder = |stage, row, sum: Complex64| {
        if (stage, row) == dead { Complex64::ZERO } else { each_part(&[sum * gain], word)[0] }
    };
    inputs.chunks(n).flat_map(|a| textbook_fft(&each_part(a, word), adder)).collect()
}

#[test]
fn somebody_elses_16_bit_core() {
    let cores: [(Rounding, f64); 4] =
        [(f64::floor, 1.0), (f64::round, 1.0), (f64::floor, 0.5), (f64::round, 0.5)];
    for (n, core) in [4, 8, 16, 64, 1024].into_iter().flat_map(|n| cores.map(|core| (n, core))) {
        let spec = format!("fft:{n}");
        let ours = in_fixed(&spec, if core.1 == 1.0 { "q1.15" } else { "q1.15,scale=half" });
        let rescale = ours.scale().recip();
        for (simulator, factor) in [(ours, 1.0), (in_f64(&spec), rescale)] {
            let diagnoser = Diagnoser::new(&simulator);
            for seed in 0..6 {
                let inputs = scaled(&noise(n * (1 + seed % 3), seed as u64), 0.7);
                let diagnosis = diagnoser
                    .diagnose(&inputs, &scaled(&foreign_core(&inputs, n, core, (0, 0)), factor))
                    .unwrap();
                let may_be_healthy = diagnosis.verdict == Verdict::Healthy
                    || diagnosis.suspects.iter().any(|suspect| suspect.faults.is_empty());
                assert!(may_be_healthy, "{simulator:?}, seed {seed}: {diagnosis:?}");
            }
            let inputs =
                each_part(&diagnoser.probes(Some(4)).unwrap(), |x| (x * 32000.0).round() / 32768.0);
            let verdict = |dead| {
                said(
                    &diagnoser
                        .diagnose(&inputs, &scaled(&foreign_core(&inputs, n, core, dead), factor))
                        .unwrap(),
                )
            };
            assert_eq!(verdict((2, 1)), "located s2.add1", "{simulator:?}");
            // In the smallest circuits so few units round that one faulty last bit would look the same.
            assert!(n < 16 || verdict((0, 0)) == "healthy", "{simulator:?}");
        }
    }
}

/// Two cores may round a tie in one input differently, which is just what a fault on one tick does.
#[test]
fn one_last_bit_on_one_input_blames_nobody() {
    let simulator = in_fixed("fft:64", "q1.15");
    let diagnoser = Diagnoser::new(&simulator);
    let inputs = simulator.quantise(&scaled(&diagnoser.probes(Some(4)).unwrap(), 0.9)).unwrap();
    let mut theirs = inputs.clone();
    theirs[64 + 40].re += 1.0 / 32768.0;
    let diagnosis = diagnoser.diagnose(&inputs, &simulator.run(&theirs).unwrap().outputs).unwrap();
    assert!(
        diagnosis.verdict == Verdict::Healthy
            || diagnosis.suspects.iter().any(|suspect| suspect.faults.is_empty()),
        "{diagnosis:?}"
    );
}

#[test]
fn right_outputs_are_healthy_at_any_scale_and_good_to_finitely_many_bits() {
    let (simulator, tiny) = (in_f64("fft:8"), scaled(&noise(8, 0), 1e-310));
    let diagnosis =
        Diagnoser::new(&simulator).diagnose(&tiny, &simulator.run(&tiny).unwrap().outputs);
    assert!(diagnosis.as_ref().unwrap().is_exact, "{diagnosis:?}");

    let halving = in_fixed("fft:2", "q1.15,scale=half");
    let inputs = reals(&[0.5, 0.25 + 1.0 / 32768.0]);
    let outputs = halving.run(&inputs).unwrap().outputs;
    let faint_noise = Diagnoser::new(&halving).noise(1e-200).diagnose(&inputs, &outputs).unwrap();
    assert_eq!(said(&faint_noise), "healthy");

    let unrounded = [(inputs[0] + inputs[1]) / 2.0, (inputs[0] - inputs[1]) / 2.0];
    let better = Diagnoser::new(&halving).diagnose(&inputs, &unrounded).unwrap();
    assert!(better.good_bits.is_none_or(f64::is_finite), "{better:?}");
}
