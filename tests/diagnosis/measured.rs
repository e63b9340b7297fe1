//! Devices whose bugs have no name are measured and described. `tests/mutation` checks such
//! sentences against the true matrix; these cases keep the useful ones.

use std::f64::consts::TAU;

use fft_circuit::diagnose::{
    Diagnosable, DiagnoseError, Diagnosis, LengthHint, Linearity, Measurement, Verdict,
};
use fft_circuit::{Complex64 as C, Diagnoser, Simulator};
use rustfft::FftPlanner;

use crate::common::signals::{in_f64, in_fixed, in_modular, noise, reals};

const PRIME: u64 = 998_244_353;

fn w(n: usize, k: usize) -> C {
    C::cis(-TAU * k as f64 / n as f64)
}

fn fft(x: &[C]) -> Vec<C> {
    let mut y = x.to_vec();
    FftPlanner::new().plan_fft_forward(x.len()).process(&mut y);
    y
}

fn each(x: &[C], change: impl Fn(usize, C) -> C) -> Vec<C> {
    x.iter().enumerate().map(|(k, &z)| change(k, z)).collect()
}

fn spaced<V: Copy>(x: &[V], first: usize, step: usize) -> Vec<V> {
    x[first..].iter().step_by(step).copied().collect()
}

fn reversed(x: &[C], radix: usize) -> Vec<C> {
    let digits = x.len().ilog(radix);
    let reverse = |k: usize| (0..digits).fold(0, |r, d| r * radix + k / radix.pow(d) % radix);
    each(x, |k, _| x[reverse(k)])
}

/// Decimation in time, on inputs that are already reordered.
fn stages(mut x: Vec<C>, radix: usize, twiddles_come_last: bool) -> Vec<C> {
    for step in (0..x.len().ilog(radix)).map(|stage| radix.pow(stage)) {
        let (u, m) = (x.clone(), step * radix);
        x = each(&u, |k, _| {
            let (port, offset) = (k % m / step, k % step);
            let term = |leg: usize| {
                let twiddle = w(m, offset * if twiddles_come_last { port } else { leg });
                u[k - port * step + leg * step] * w(radix, port * leg) * twiddle
            };
            (0..radix).map(term).sum()
        });
    }
    x
}

fn running_sum(x: &[C]) -> Vec<C> {
    let mut y = fft(x);
    for k in 1..y.len() {
        y[k] = y[k] + y[k - 1];
    }
    y
}

/// Every sum of a block reads the block's first lower row.
fn wrong_index(x: &[C]) -> Vec<C> {
    let mut y = reversed(x, 2);
    for half in (0..x.len().ilog2()).map(|stage| 1 << stage) {
        let u = y.clone();
        let lower = |k: usize| if k & half == 0 { k - k % half + half } else { k };
        y = each(&u, |k, _| u[k & !half] + w(2 * half, k) * u[lower(k)]);
    }
    y
}

/// As a core that halves in each stage and has 16-bit words would give them.
fn in_16_bits(y: Vec<C>) -> Vec<C> {
    let word =
        |part: f64| (part / y.len() as f64 * 32768.0).floor().clamp(-32768.0, 32767.0) / 32768.0;
    each(&y, |_, z| C::new(word(z.re), word(z.im)))
}

fn ntt(x: &[u64], top: u64) -> Vec<u64> {
    let power = |base: u64, exponent: usize| {
        let bits = (0..24).rev().map(|bit| exponent >> bit & 1 == 1);
        bits.fold(1, |power, is_set| power * power % PRIME * if is_set { base } else { 1 } % PRIME)
    };
    if x.len() == 1 {
        return x.to_vec();
    }
    let ([u, v], half) = ([0, 1].map(|first| ntt(&spaced(x, first, 2), top)), x.len() / 2);
    let turned = |k: usize| v[k] * power(power(top, (1 << 23) / x.len()), k) % PRIME;
    let output =
        |k: usize| if k < half { u[k] + turned(k) } else { u[k - half] + PRIME - turned(k - half) };
    (0..x.len()).map(|k| output(k) % PRIME).collect()
}

/// `run` gets the size, and the vectors of one run.
fn measure_runs<V: Diagnosable>(
    simulator: &Simulator<V>,
    shrinks: bool,
    mut run: impl FnMut(usize, &[V]) -> Vec<V>,
) -> Diagnosis {
    let diagnoser = Diagnoser::new(simulator);
    let (mut inputs, mut observed) = (diagnoser.probes(None).unwrap(), Vec::new());
    let diagnosis = diagnoser.interrogate(&mut inputs, |inputs| {
        observed = run(simulator.inputs(), inputs);
        Ok::<_, DiagnoseError>(observed.clone())
    });
    let device =
        |design: &Simulator<V>, inputs: &[V]| Ok::<_, String>(run(design.inputs(), inputs));
    diagnoser.measure(&inputs, &observed, diagnosis.unwrap(), shrinks, device).unwrap()
}

fn measure<V: Diagnosable>(
    simulator: &Simulator<V>,
    shrinks: bool,
    transform: impl Fn(&[V]) -> Vec<V>,
) -> Measurement {
    let run = |n: usize, inputs: &[V]| inputs.chunks(n).flat_map(&transform).collect();
    measure_runs(simulator, shrinks, run).measured.unwrap()
}

fn from_vectors(
    simulator: &Simulator<C>,
    inputs: &[C],
    transform: impl Fn(&[C]) -> Vec<C>,
) -> Diagnosis {
    let observed: Vec<C> = inputs.chunks(simulator.inputs()).flat_map(transform).collect();
    let diagnoser = Diagnoser::new(simulator);
    let diagnosis = diagnoser.diagnose(inputs, &observed).unwrap();
    diagnoser.measure_observed(inputs, &observed, diagnosis).unwrap()
}

#[track_caller]
fn assert_says(measured: &Measurement, rank: usize, words: &str) {
    let finding = measured.findings.get(rank).map_or("", |finding| &finding.text);
    assert!(finding.contains(words), "{words}\n{:#?}", measured.findings);
}

type Transform = fn(&[C]) -> Vec<C>;

#[test]
fn bugs_that_people_have_reported() {
    let cases: [(&str, Transform, &str); 8] = [
        ("fft:16", running_sum, "This is a right FFT followed by a running sum"),
        (
            "fft:16",
            |x| each(x, |k, _| x[k % 8 * 2] + w(16, k) * x[k % 8 * 2 + 1]),
            "Stages 1 to 3 do no arithmetic, and only pass values on: v0 = a0, v1 = a2,",
        ),
        (
            "fft:16",
            |x| {
                stages(
                    [0, 8, 2, 1, 4, 3, 6, 5, 7, 9, 10, 11, 12, 13, 14, 15].map(|j| x[j]).into(),
                    2,
                    false,
                )
            },
            "gets the inputs as a0 a8 a2 a1 a4 a3 a6 a5 a7 a9 a10 a11 a12 a13 a14 a15; it should get them in bit-reversed order",
        ),
        (
            "fft:64,radix=4",
            |x| stages(reversed(x, 4), 4, true),
            "fft:16,radix=4,sign=-. There, stage 2 applies its twiddles to the outputs of its",
        ),
        (
            "fft:16,radix=4",
            |x| stages(reversed(x, 2), 4, false),
            "in bit-reversed order, as a0 a8 a4 a12 a2 a10 a6 a14 a1 a9 a5 a13 a3 a11 a7 a15; it should get them in digit-reversed order (base 4)",
        ),
        (
            "fft:4x8",
            |x| {
                let y: Vec<C> = x.chunks(8).flat_map(fft).collect();
                each(&y, |k, z| if k % 8 < 4 { fft(&spaced(&y, k % 8, 8))[k / 8] } else { z })
            },
            "Columns 4 to 7 are not transformed",
        ),
        (
            "fft:24",
            |x| {
                let first =
                    |r: usize, k: usize| (0..8).map(|j| x[3 * j + r] * w(24, j * k % 8)).sum::<C>();
                each(x, |k, _| (0..3).map(|r| first(r, k % 8) * w(24, r * k)).sum())
            },
            "Stages 1 to 3 have the wrong root of unity: where the weights should be built from w8^-1, they are built from w24^-1",
        ),
        ("fft:16", |x| x.chunks(8).flat_map(fft).collect(), "as if the device's size were 8"),
    ];
    for (spec, transform, words) in cases {
        let measured = measure(&in_f64(&format!("{spec},sign=-")), false, transform);
        assert!(
            measured.findings.iter().any(|found| found.text.contains(words)),
            "{words}: {:#?}",
            measured.findings
        );
        assert_eq!((measured.linear, measured.stateless), (Linearity::Complex, Some(true)));
    }
}

#[test]
fn transforms_of_real_samples_are_described_by_their_whole_spectrum() {
    /// The twiddles of the last step are conjugated from bin 9 on.
    fn mixed(x: &[C]) -> Vec<C> {
        let [even, odd] = [0, 1].map(|first| fft(&spaced(x, first, 2)));
        (0..=16)
            .map(|k| even[k % 16] + odd[k % 16] * w(32, if k < 9 { k } else { 32 - k }))
            .collect()
    }
    let measured = measure(&in_f64("rfft:32,sign=-"), false, mixed);
    assert_says(
        &measured,
        0,
        "Stage 5 of fft:32,sign=- should compute y9 = u9 + w32^-9·u25, but computes y9 = u9 − w32^-7·u25.",
    );
    let packed = |x: &[C]| {
        let y = each(&fft(x), |k, z| z * if k == 16 { 2.0 } else { f64::from(k != 3 && k != 5) });
        each(&y[..16], |k, z| if k == 0 { C::new(z.re, y[16].re) } else { z })
    };
    let measured = measure(&in_f64("rfft:32,packed,sign=-"), false, packed);
    assert_says(&measured, 0, "y3 = 0, y5 = 0, y16 = 2·Y16, y27 = 0 and y29 = 0");

    let inverse = |half: &[C]| {
        let whole: Vec<C> =
            (0..16).map(|k| if k <= 8 { half[k].conj() } else { half[16 - k] }).collect();
        each(&running_sum(&whole), |_, z| (z.re / 16.0).into())
    };
    let measured = measure(&in_f64("irfft:16,sign=-"), false, inverse);
    assert_says(&measured, 0, "followed by a running sum");
    assert_eq!(measured.linear, Linearity::Real);
}

#[test]
fn a_factor_on_every_output_does_not_hide_the_bug() {
    let scaled =
        |x: &[C]| each(&running_sum(x), |_, z| C::new((z.re * 1e5).round(), (z.im * 1e5).round()));
    let measured = measure(&in_f64("fft:8,sign=-"), false, scaled);
    assert_says(&measured, 0, "an extra factor of 100000.");
    assert_says(&measured, 1, "Apart from that, this is a right FFT followed by a running sum");
}

#[test]
fn outputs_that_are_far_too_small_do_not_pass_for_a_gain() {
    let tiny = |n: usize, inputs: &[C]| {
        inputs.chunks(n).flat_map(|x| each(&running_sum(x), |_, z| z * 1e-4)).collect()
    };
    let diagnosis = measure_runs(&in_f64("fft:8,sign=-"), false, tiny);
    assert_eq!(diagnosis.verdict, Verdict::Unexplained);
    assert_says(&diagnosis.measured.unwrap(), 1, "followed by a running sum");
}

#[test]
fn a_window_in_short_words_is_not_taken_for_a_gain() {
    let windowed = |x: &[C]| {
        let y = fft(&each(x, |j, z| z * (0.54 - 0.46 * w(15, j).re)));
        each(&y, |_, z| C::new((z.re * 8.0).round(), (z.im * 8.0).round()) / 128.0)
    };
    let measured = measure(&in_fixed("fft:16,sign=-", "q1.7,scale=half"), false, windowed);
    assert_says(&measured, 0, "preceded by a scaling of the inputs, as by a window");
}

#[test]
fn outputs_of_very_different_sizes_are_described() {
    let simulator = in_f64("eval:8,points=1/2/3/4/5/6/7/8");
    let mixing = |x: &[C]| {
        simulator.run(&each(x, |j, z| if j == 2 { z + x[5] } else { z })).unwrap().outputs
    };
    let measured = measure(&simulator, false, mixing);
    assert_says(&measured, 0, "computes y1 = a0 + 2·a1 + 4·a2 + 8·a3 + 16·a4 + 36·a5 + 64·a6");
    assert_says(&measured, 1, "a0 to a4, a6 and a7 have the right weight in every output");
}

#[test]
fn the_verdict_is_for_the_size_that_was_asked_for() {
    let from_four =
        |n: usize, x: &[C]| if n < 4 { x.to_vec() } else { x.chunks(n).flat_map(fft).collect() };
    let diagnosis = measure_runs(&in_f64("fft:16,sign=-"), true, from_four);
    assert_eq!(diagnosis.verdict, Verdict::Healthy);
    assert_says(
        &diagnosis.measured.unwrap(),
        0,
        "if the device should work at N = 2, diagnose that size",
    );
}

#[test]
fn a_generator_in_the_place_of_a_root() {
    let simulator = in_modular("fft:16", &format!("mod:{PRIME}"));
    for shrinks in [false, true] {
        let measured = measure(&simulator, shrinks, |x| ntt(x, 3));
        assert_says(&measured, 0, "938296341 is not a root of unity of order 4");
    }
    // 3^119 has the order 2^23.
    assert_eq!(measure(&simulator, true, |x| ntt(x, 15_311_432)).sizes_passed, [2, 4, 8, 16]);
}

#[test]
fn the_smallest_size_that_fails_has_one_wrong_stage() {
    let sentence = "At N = 4, stage 2 should compute y1 = u1 − i·u3, but computes y1 = u1 − i·u2.";
    let measured = measure(&in_f64("fft:256,sign=-"), true, wrong_index);
    assert_says(&measured, 0, sentence);
    assert_eq!((measured.size, &measured.sizes_passed[..]), (Some(4), &[2][..]));
    for (j, impulse) in (0..4).map(|j| (j, each(&[C::ZERO; 4], |k, _| f64::from(k == j).into()))) {
        let column = measured.matrix.iter().flatten().map(|row| row[j].to_complex());
        assert_eq!(
            column.zip(wrong_index(&impulse)).filter(|(a, b)| (a - b).norm() < 1e-12).count(),
            4
        );
    }
    let simulator = in_fixed("fft:256,sign=-", "q1.15,scale=half");
    assert_says(&measure(&simulator, true, |x| in_16_bits(wrong_index(x))), 0, sentence);
}

#[test]
fn sixteen_bits_are_enough_at_256_points() {
    let simulator = in_fixed("fft:256,sign=-", "q1.15,scale=half");
    let measured = measure(&simulator, false, |x| in_16_bits(running_sum(x)));
    // The sums do not fit the words.
    assert_says(&measured, 0, "stops being linear only above some amplitude");
    assert_says(
        &measured,
        1,
        "At the lower amplitude, this is a right FFT followed by a running sum",
    );
    let measured = measure(&simulator, false, |x| in_16_bits(wrong_index(x)));
    assert_says(
        &measured,
        0,
        "There, stage 2 should compute y1 = u1 − i·u3, but computes y1 = u1 − i·u2.",
    );
}

#[test]
fn a_matrix_that_is_too_large_is_measured_in_part() {
    let measured = measure(&in_f64("fft:4096,sign=-"), false, running_sum);
    assert_says(
        &measured,
        0,
        "If all inputs but a0 and a2048 are zero, the outputs y0 and y1 should",
    );
    assert_says(&measured, measured.findings.len() - 1, "too large to measure");
}

#[test]
fn each_way_not_to_be_linear_is_told() {
    fn clipped(z: C) -> C {
        C::new(z.re.clamp(-2.0, 2.0), z.im.clamp(-2.0, 2.0))
    }
    let cases: [(Transform, Linearity, &str); 9] = [
        (
            |x| running_sum(&each(x, |_, z| z.re.into())),
            Linearity::Real,
            "ignores the imaginary parts",
        ),
        (|x| running_sum(&each(x, |_, z| z.conj())), Linearity::Real, "conjugates its inputs"),
        (
            |x| each(&running_sum(x), |_, z| z.re.into()),
            Linearity::Real,
            "keeps only the real parts",
        ),
        (
            |x| fft(&each(x, |k, z| C::new(z.re, reversed(x, 2)[k].im))),
            Linearity::Real,
            "a1 is replaced by re(a1) + i·im(a8)",
        ),
        (
            |x| each(&running_sum(x), |k, z| z + f64::from(k == 3)),
            Linearity::Affine,
            "zeros, y3 = 1.",
        ),
        (|x| each(&fft(x), |k, z| z * x[k]), Linearity::No, "terms of degree 2"),
        (|x| each(&fft(x), |_, z| clipped(z)), Linearity::No, "fails only above some amplitude"),
        (
            |x| each(&running_sum(x), |_, z| clipped(z)),
            Linearity::No,
            "stops being linear only above",
        ),
        (
            |x| each(&fft(x), |_, z| C::new(z.re.trunc(), z.im.trunc())),
            Linearity::No,
            "a whole number",
        ),
    ];
    for (transform, linear, words) in cases {
        let measured = measure(&in_f64("fft:16,sign=-"), false, transform);
        assert_says(&measured, 0, words);
        assert_eq!((measured.linear, &measured.matrix), (linear, &None), "{words}");
        // What is left of these is described too.
        if words.contains("its") || words.contains("parts") || words.contains("stops") {
            assert_says(&measured, 1, "followed by a running sum");
        }
    }
    let simulator = in_modular("fft:4", &format!("mod:{PRIME}"));
    let in_48_bits = |x: &[u64]| {
        let weight = |e: usize| (0..e).fold(1, |power, _| power * 911_660_635 % PRIME);
        (0..4)
            .map(|k| (0..4).map(|j| x[j] * weight(j * k) % (1 << 48)).sum::<u64>() % PRIME)
            .collect()
    };
    assert_says(
        &measure(&simulator, false, in_48_bits),
        0,
        "samples have 18 bits, but not with 19",
    );
    let squares = |x: &[u64]| x.iter().map(|a| a * a % PRIME * x[0] % PRIME).collect();
    assert_says(
        &measure(&in_modular("fft:8", &format!("mod:{PRIME}")), false, squares),
        0,
        "degree 3",
    );
}

#[test]
fn a_device_with_state_is_not_healthy() {
    let simulator = in_f64("fft:16,sign=-");
    let never_cleared = |n: usize, inputs: &[C]| {
        let mut held = vec![C::ZERO; n];
        let transform = |x: &[C]| {
            held = each(x, |k, z| z + held[k]);
            fft(&held)
        };
        inputs.chunks(n).flat_map(transform).collect()
    };
    let diagnosis = measure_runs(&simulator, false, never_cleared);
    let measured = diagnosis.measured.unwrap();
    assert_eq!((diagnosis.verdict, diagnosis.probes), (Verdict::Unexplained, 1));
    assert_eq!((measured.repeatable, measured.stateless), (Some(true), Some(false)));
    assert_says(&measured, 0, "as if a buffer were never cleared");

    // A list of results that grows, and is printed whole after each vector.
    let growing = |n: usize, inputs: &[C]| {
        (n..=inputs.len())
            .step_by(n)
            .flat_map(|end| inputs[..end].chunks(n).flat_map(fft))
            .collect()
    };
    let diagnosis = measure_runs(&simulator, false, growing);
    assert_eq!(diagnosis.verdict, Verdict::Unexplained);
    assert!(diagnosis.not_measured.unwrap().contains("may keep the results of earlier vectors"));

    let alternating = |n: usize, inputs: &[C]| {
        let vectors: Vec<&[C]> = inputs.chunks(n).collect();
        (0..vectors.len()).flat_map(|v| fft(vectors[v & !1])).collect()
    };
    assert_eq!(
        measure_runs(&simulator, false, alternating).measured.unwrap().stateless,
        Some(false)
    );
    let all_at_once = measure_runs(&simulator, false, |_, inputs| fft(inputs)).measured.unwrap();
    assert_says(&all_at_once, 0, "as if it took its whole input for one vector");
    assert_eq!(all_at_once.repeatable, Some(true));
}

#[test]
fn a_device_that_changes_between_runs_is_not_healthy() {
    let mut runs = 0;
    let drifting = |n: usize, inputs: &[C]| {
        runs += 1;
        inputs
            .chunks(n)
            .flat_map(|x| each(&fft(x), |k, z| z * if k == 5 { f64::from(runs) } else { 1.0 }))
            .collect()
    };
    let diagnosis = measure_runs(&in_f64("fft:16,sign=-"), false, drifting);
    let measured = diagnosis.measured.unwrap();
    assert_eq!((diagnosis.verdict, measured.repeatable), (Verdict::Unexplained, Some(false)));
    assert_says(&measured, 0, "two runs on the same vector differ in y5,");
}

#[test]
fn a_device_that_takes_only_one_vector_stays_healthy_with_a_warning() {
    let diagnosis = measure_runs(&in_f64("fft:16,sign=-"), false, |n, inputs| fft(&inputs[..n]));
    assert_eq!((diagnosis.verdict, &diagnosis.measured), (Verdict::Healthy, &None));
    assert!(diagnosis.not_measured.unwrap().contains("must transform every vector"));
}

#[test]
fn right_devices_that_round_in_their_own_way_stay_healthy() {
    fn check<V: Diagnosable>(ours: &Simulator<V>, theirs: &Simulator<V>) {
        let diagnosis = measure_runs(ours, false, |_, inputs| theirs.run(inputs).unwrap().outputs);
        let findings = diagnosis.measured.map(|measured| measured.findings);
        assert_eq!((diagnosis.verdict, findings), (Verdict::Healthy, Some(vec![])), "{theirs:?}");
    }
    for spec in [
        "fft:2",
        "fft:64",
        "ifft:60,dif",
        "fft:31",
        "wht:16",
        "conv:4x4",
        "dft:5",
        "rfft:16",
        "irfft:16",
        "irfft:8,packed",
    ] {
        check(&in_f64(spec), &in_f64(spec));
        for format in ["q1.15", "q1.15,scale=half", "q1.11"] {
            check(&in_fixed(spec, format), &in_fixed(spec, &format!("{format},round=trunc")));
        }
    }
    check(&in_f64("interp:6"), &in_f64("interp:6"));
    check(&in_modular("fft:16", "mod:17"), &in_modular("fft:16,dif", "mod:17"));
    let printed =
        |x: &[C]| each(&fft(x), |_, z| C::new((z.re * 1e3).round(), (z.im * 1e3).round()) / 1e3);
    assert_eq!(
        measure(&in_f64("fft:64,sign=-"), true, printed).sizes_passed,
        [2, 4, 8, 16, 32, 64]
    );
}

#[test]
fn recorded_vectors_are_measured_if_there_are_enough() {
    let simulator = in_f64("fft:16,sign=-");
    let few = from_vectors(&simulator, &noise(4 * 16, 1), running_sum);
    assert_eq!((&few.measured, few.vectors_to_measure), (&None, Some(24)));
    let enough = from_vectors(&simulator, &noise(24 * 16, 1), running_sum).measured.unwrap();
    assert_says(&enough, 0, "followed by a running sum");
    assert_eq!((enough.repeatable, enough.stateless, enough.findings.len()), (None, Some(true), 1));

    let impulses = reals(&(0..256).map(|at| f64::from(at % 17 == 0)).collect::<Vec<f64>>());
    let assumed = from_vectors(&simulator, &impulses, running_sum).measured.unwrap();
    assert_says(&assumed, 0, "followed by a running sum");
    assert_says(&assumed, 1, "assumes that the device is linear");
    assert_says(&assumed, 2, "holds for real inputs");

    let conjugating = |x: &[C]| running_sum(&each(x, |_, z| z.conj()));
    assert_eq!(
        from_vectors(&simulator, &noise(24 * 16, 1), conjugating).vectors_to_measure,
        Some(48)
    );
    let measured = from_vectors(&simulator, &noise(48 * 16, 1), conjugating).measured.unwrap();
    assert_says(&measured, 0, "conjugates its inputs");
    let inputs = [vec![C::ZERO; 300 * 16], noise(400 * 16, 1)].concat();
    assert_says(
        &from_vectors(&simulator, &inputs, running_sum).measured.unwrap(),
        0,
        "a running sum",
    );
    let once_wrong = |x: &[C]| if x[0] == inputs[698 * 16] { running_sum(x) } else { fft(x) };
    assert_eq!(
        from_vectors(&simulator, &inputs, once_wrong).measured.unwrap().linear,
        Linearity::No
    );
    let squaring = from_vectors(&simulator, &noise(48 * 16, 1), |x| each(&fft(x), |_, z| z * z));
    assert_eq!(squaring.measured.unwrap().linear, Linearity::No);
}

#[test]
fn a_wrong_length_suggests_a_size_or_a_layout() {
    let (simulator, circuit) =
        (in_f64("fft:16,sign=-"), |spec: &str| LengthHint::Circuit(spec.into()));
    for (vectors, samples, hint) in [
        (2, 32, None),
        (2, 18, Some(circuit("rfft:16,sign=-"))),
        (1, 8, Some(circuit("rfft:16,packed,sign=-"))),
        (1, 30, Some(circuit("irfft:30,sign=-"))),
        (3, 96, Some(LengthHint::Interleaved)),
        (3, 16, Some(LengthHint::OneVector)),
        (1, 64, Some(LengthHint::Size(64))),
        (1, 15, Some(LengthHint::Off(-1))),
    ] {
        assert_eq!(LengthHint::of(&simulator, vectors, samples), hint);
    }
}
