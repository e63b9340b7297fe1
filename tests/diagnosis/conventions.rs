//! A convention is fitted, means what it says, and has faults sought under it.

use fft_circuit::diagnose::{Diagnosis, Verdict};
use fft_circuit::{Complex64, Diagnoser};

use super::summed_up;
use crate::common::signals::{in_f64, in_fixed, in_modular, noise, relative_error, textbook_fft};

const Q: u64 = 12289;

fn power(base: u64, exponent: usize) -> u64 {
    (0..exponent).fold(1, |product, _| product * base % Q)
}

/// y[k] = scale · Σ a[j]·point(k)^j, by the definition.
fn modular(spec: &str, scale: u64, point: impl Fn(usize) -> u64) -> Diagnosis {
    let simulator = in_modular(spec, "mod:12289");
    let inputs = Diagnoser::new(&simulator).probes(Some(2)).unwrap();
    let evaluate =
        |a: &[u64], x: u64| a.iter().rev().fold(0, |sum, c| (sum * x + c) % Q) * scale % Q;
    let outputs =
        inputs.chunks(16).flat_map(|a| (0..16).map(|k| evaluate(a, point(k))).collect::<Vec<_>>());
    Diagnoser::new(&simulator).diagnose(&inputs, &outputs.collect::<Vec<_>>()).unwrap()
}

#[test]
fn another_root_and_a_montgomery_factor() {
    // 11 generates the group, so these have the orders 16 and 32.
    let (omega, psi) = (power(11, 768), power(11, 384));
    let root = power(omega, 3);
    assert_eq!(
        summed_up(&modular("fft:16", 1, |k| power(root, k))),
        format!("fft:16 in mod:12289,root={root}: healthy")
    );
    let root = power(psi, 5);
    assert_eq!(
        summed_up(&modular("fft:16,negacyclic", 1, |k| power(root, 2 * k + 1))),
        format!("fft:16,negacyclic in mod:12289,root={root}: healthy")
    );
    assert_eq!(
        summed_up(&modular("fft:16", power(2, 16), |k| power(omega, k))),
        "fft:16 scaled by 4091 (the Montgomery factor R, where R = 2^16): healthy"
    );
}

#[test]
fn the_orders_and_the_scale_mean_what_they_say() {
    let (simulator, inputs) = (in_f64("fft:16"), noise(64, 3));
    let scale = Complex64::new(0.3, -1.7);
    let shuffled = |x: &[Complex64]| {
        (0..16)
            .map(|k| x[[3, 9, 0, 14, 7, 1, 12, 5, 15, 2, 8, 11, 4, 13, 6, 10][k]])
            .collect::<Vec<_>>()
    };
    let fft = |x: &[Complex64]| {
        textbook_fft(x, |_, _, sum| sum).iter().map(|y| y * scale).collect::<Vec<_>>()
    };
    for is_input in [true, false] {
        let device = |x: &[Complex64]| if is_input { fft(&shuffled(x)) } else { shuffled(&fft(x)) };
        let observed: Vec<Complex64> = inputs.chunks(16).flat_map(device).collect();
        let diagnosis = Diagnoser::new(&simulator).diagnose(&inputs, &observed).unwrap();
        let convention = diagnosis.convention.unwrap();
        assert_eq!(
            (diagnosis.verdict, convention.input_order.is_some()),
            (Verdict::Unexplained, is_input)
        );

        let ordered = |order: &Option<Vec<usize>>, x: &[Complex64]| match order {
            Some(order) => order.iter().map(|&k| x[k]).collect(),
            None => x.to_vec(),
        };
        let outputs =
            simulator.run(&ordered(&convention.input_order, &inputs[..16])).unwrap().outputs;
        let outputs = ordered(&convention.output_order, &outputs);
        let outputs: Vec<_> = outputs.iter().map(|y| y * convention.scale.to_complex()).collect();
        assert!(relative_error(&outputs, &observed[..16]) < 1e-12);
    }
}

#[test]
fn a_fault_under_a_scale_for_each_vector() {
    let (simulator, inputs) = (in_f64("fft:32"), noise(96, 4));
    let device = |(vector, x): (i32, &[Complex64])| {
        let outputs =
            textbook_fft(x, |stage, row, sum| if (stage, row) == (3, 5) { -sum } else { sum });
        outputs.into_iter().map(move |y| y / 2f64.powi(vector + 2))
    };
    let observed: Vec<Complex64> = (0..).zip(inputs.chunks(32)).flat_map(device).collect();
    let diagnosis = Diagnoser::new(&simulator).any_convention(true).diagnose(&inputs, &observed);
    assert_eq!(
        summed_up(&diagnosis.unwrap()),
        "fft:32 scaled by a factor for each vector (1/4, 1/8, 1/16): located s3.add5:gain=-1"
    );
}

#[test]
fn a_scale_does_not_hide_how_the_outputs_were_rounded() {
    let (ours, theirs) =
        (in_fixed("fft:64", "q1.15"), in_fixed("fft:64", "q1.15,scale=half,round=trunc"));
    let inputs = Diagnoser::new(&ours).probes(Some(8)).unwrap();
    let observed = theirs.inject(&["s4.mul9:twiddle=2".parse().unwrap()]).unwrap().run(&inputs);
    assert_eq!(
        summed_up(&Diagnoser::new(&ours).diagnose(&inputs, &observed.unwrap().outputs).unwrap()),
        "fft:64 scaled by 1/64 (which is ifft:64,sign=-): located s4.mul9:twiddle=2"
    );

    let ours = in_f64("fft:32");
    let printed = |x: f64| format!("{:.3}", x / 32f64.sqrt()).parse().unwrap();
    let outputs = inputs[..128].chunks(32).flat_map(|x| textbook_fft(x, |_, _, sum| sum));
    let observed: Vec<Complex64> =
        outputs.map(|y| Complex64::new(printed(y.re), printed(y.im))).collect();
    assert_eq!(
        summed_up(&Diagnoser::new(&ours).diagnose(&inputs[..128], &observed).unwrap()),
        "fft:32 scaled by 1/sqrt(32): healthy"
    );
}

#[test]
fn unrelated_outputs_have_no_convention_and_no_cause() {
    for (n, seed) in [(4, 0), (4, 1), (4, 2), (8, 3), (8, 4), (16, 5)] {
        let simulator = in_f64(&format!("fft:{n}"));
        let (inputs, observed) = (noise(4 * n, seed), noise(4 * n, 100 + seed));
        let diagnosis =
            Diagnoser::new(&simulator).any_convention(true).diagnose(&inputs, &observed);
        assert_eq!(summed_up(&diagnosis.unwrap()), "unexplained", "{n}, {seed}");
    }
}

#[test]
fn a_stream_that_is_out_of_step_blames_no_unit() {
    let (simulator, inputs) = (in_f64("fft:16"), noise(64, 5));
    let fft = |x: &[Complex64]| -> Vec<Complex64> {
        x.chunks(16).flat_map(|x| textbook_fft(x, |_, _, sum| sum)).collect()
    };
    let late = |x: &[Complex64], by: usize| [&vec![Complex64::ZERO; by], &x[..64 - by]].concat();
    for (observed, words) in [
        (late(&fft(&inputs), 1), "outputs late by 1 sample"),
        (late(&fft(&inputs), 16), "outputs late by 16 samples"),
        (fft(&late(&inputs, 3)), "inputs late by 3 samples"),
    ] {
        let diagnosis =
            Diagnoser::new(&simulator).any_convention(true).diagnose(&inputs, &observed);
        assert_eq!(
            summed_up(&diagnosis.unwrap()),
            format!("the outputs match fft:16, with the whole stream of {words}")
        );
    }
}

#[test]
fn noise_under_a_scale_is_given_in_the_devices_own_numbers() {
    let (simulator, inputs) = (in_f64("fft:64"), noise(256, 6));
    let outputs = inputs.chunks(64).flat_map(|x| textbook_fft(x, |_, _, sum| sum));
    let observed: Vec<Complex64> = outputs.zip(noise(256, 7)).map(|(y, e)| 16.0 * y + e).collect();
    let diagnose = |sigma: f64| {
        let diagnoser = Diagnoser::new(&simulator).any_convention(true).noise(sigma);
        diagnoser.diagnose(&inputs, &observed).unwrap()
    };
    let sigma = diagnose(0.0).likely_noise.unwrap();
    assert_eq!(summed_up(&diagnose(sigma)), "fft:64 scaled by 16: healthy", "{sigma}");
}

#[test]
fn a_dropped_part_is_not_called_a_wrong_stage_however_many_probes_there_are() {
    let inputs = noise(16 * 8, 8);
    let outputs = inputs.chunks(16).flat_map(|x| textbook_fft(x, |_, _, sum| sum));
    let observed: Vec<Complex64> = outputs.map(|y| y.re.into()).collect();
    let diagnosis = Diagnoser::new(&in_f64("fft:16")).diagnose(&inputs, &observed).unwrap();
    assert_eq!(summed_up(&diagnosis), "the outputs match fft:16, but only its real parts");
}
