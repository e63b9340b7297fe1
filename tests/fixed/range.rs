//! What fits: nothing overflows under `scale=grow`, and the rest is counted or refused.

use fft_circuit::arith::Fixed;
use fft_circuit::circuit::{Builder, Row};
use fft_circuit::{Circuit, Complex64, Simulator, build};

use super::{double, fixed, uniform};

const FAMILIES: &str = "fft:1 fft:2 fft:8 fft:64 fft:32,dif ifft:16 fft:27,radix=3 fft:16,radix=4 \
    fft:30 fft:29 fft:4x8 fft:16,negacyclic ifft:8,negacyclic wht:16 dht:16 czt:6,z=0.8+0.6i \
    czt:4,z=1.1-0.3i conv:5x4 conv:4x4,method=direct conv:4x4,method=karatsuba cconv:8 \
    cconv:8,negacyclic dft:12 horner:8";

/// For each output and each direction on the axes, the corners that push it furthest that way.
fn worst_cases(spec: &str, top: f64) -> Vec<Complex64> {
    let reference = double(spec);
    let (n, outputs) = (reference.inputs(), reference.outputs());
    let ones = vec![Complex64::ONE; n];
    let base = reference.run(&ones).unwrap().outputs;
    // How each output moves with input j. Around all ones, that works for products too.
    let slopes = |j: usize| {
        let mut input = ones.clone();
        input[j] += 1.0;
        let moved = reference.run(&input).unwrap().outputs;
        moved.iter().zip(&base).map(|(y, base)| y - base).collect::<Vec<Complex64>>()
    };
    let slopes: Vec<Vec<Complex64>> = (0..n).map(slopes).collect();

    let end = |x: f64| if x > 1e-9 { top } else { -1.0 };
    let mut inputs = Vec::new();
    for corner in [(-1.0, -1.0), (top, top), (-1.0, top), (top, -1.0)] {
        inputs.extend(vec![Complex64::new(corner.0, corner.1); n]);
    }
    for (k, quarter) in (0..outputs).flat_map(|k| (0..4).map(move |quarter| (k, quarter))) {
        let wanted = slopes.iter().map(|slope| Complex64::I.powi(quarter) * slope[k].conj());
        inputs.extend(wanted.map(|z| Complex64::new(end(z.re), end(z.im))));
    }
    inputs.extend(uniform(50 * n, 1.0).iter().map(|z| Complex64::new(end(z.re), end(z.im))));
    inputs
}

#[test]
fn growing_words_never_overflow() {
    for spec in FAMILIES.split_whitespace() {
        for (fraction, options) in
            [(15, "round=even"), (3, "round=up"), (3, "round=trunc,twiddle=3"), (1, "guard=2")]
        {
            let input = worst_cases(spec, 1.0 - 0.5f64.powi(fraction));
            let run = fixed(spec, &format!("q1.{fraction},{options}")).run(&input).unwrap();
            assert_eq!(run.overflows, 0, "{spec} in q1.{fraction},{options}");
        }
    }
}

#[test]
fn growing_words_give_the_right_answer_at_their_limits() {
    for spec in FAMILIES.split_whitespace() {
        let input = worst_cases(spec, 1.0 - 0.5f64.powi(15));
        let [found, exact] = [fixed(spec, "q1.15"), double(spec)].map(|s| s.run(&input).unwrap());
        let error = found.outputs.iter().zip(&exact.outputs).map(|(y, exact)| (y - exact).norm());
        assert!(error.fold(0.0, f64::max) < 0.01, "{spec}");
    }
}

#[test]
fn growth_is_one_bit_a_stage_and_one_for_rotation() {
    let width = |spec| fixed(spec, "q1.15").word_formats().unwrap()[1].width;
    assert_eq!(["wht:8", "fft:8", "fft:64", "fft:1024"].map(width), [19, 20, 23, 27]);
}

#[test]
fn overflows_are_counted_from_the_first_unit() {
    // Stage 1 gives 0.75 on rows 0 and 2, and only their sum is too large.
    let input = [Complex64::from(0.375); 4];
    for (overflow, y0) in [("saturate", 127.0 / 128.0), ("wrap", -0.5)] {
        let simulator = fixed("fft:4", &format!("q1.7,scale=none,overflow={overflow}"));
        let run = simulator.run(&input.repeat(3)).unwrap();
        assert_eq!((run.outputs[0].re, run.overflows), (y0, 3));
        assert_eq!(run.first_overflow, "s2.add0".parse().ok());
    }
}

#[test]
fn halving_keeps_inputs_of_half_scale_from_overflowing() {
    for spec in FAMILIES.split_whitespace() {
        let input: Vec<Complex64> = worst_cases(spec, 1.0).iter().map(|z| z / 2.0).collect();
        let simulator = fixed(spec, "q1.15,scale=half");
        assert_eq!(simulator.run(&input).unwrap().overflows, 0, "{spec}");
        assert_eq!(simulator.word_formats().map(|[a, y]| a == y), Some(true));
    }
}

#[test]
fn halving_scales_by_the_power_of_two_above_the_gain() {
    let divisor = |spec| fixed(spec, "q1.15,scale=half").scale().recip();
    let specs =
        ["fft:1", "fft:64", "fft:9", "fft:12", "ifft:64", "conv:4x4,method=direct", "conv:4x4"];
    assert_eq!(specs.map(divisor), [1.0, 64.0, 16.0, 16.0, 1.0, 4.0, 16.0]);
}

#[test]
fn an_input_outside_the_range_is_refused() {
    let simulator = fixed("fft:1", "q1.15");
    let run = |re, im| simulator.run(&[Complex64::new(re, im)]);
    assert_eq!(run(-1.0, 0.999_999).unwrap().outputs, [Complex64::new(-1.0, 32767.0 / 32768.0)]);
    for (re, im) in [(1.0, 0.0), (0.0, -1.000_01), (f64::NAN, 0.0), (0.0, f64::INFINITY)] {
        let message = run(re, im).unwrap_err().to_string();
        assert!(message.contains("is outside the range of q1.15, which is -1 to 0.99996"));
    }
}

#[test]
fn words_past_the_limits_are_refused() {
    let refusal = |circuit: &Circuit, arith: &str| {
        Simulator::new(circuit, &arith.parse::<Fixed>().unwrap()).unwrap_err().to_string()
    };
    assert!(refusal(&build("fft:64").unwrap(), "q1.50").contains("past the limit of 53"));
    assert!(refusal(&build("fft:2").unwrap(), "q1.52,scale=half").contains("narrower format"));

    let mut builder = Builder::new("far apart");
    let input = builder.input(Row(0));
    let tiny = builder.constant(Row(1), "0.001".parse().unwrap());
    builder.next_stage();
    let huge = builder.multiply(Row(0), input, "1e17".parse().unwrap());
    builder.next_stage();
    let sum = builder.add(Row(0), huge, tiny);
    builder.output(sum);
    assert!(refusal(&builder.finish().unwrap(), "q50.0,scale=half").contains("too far apart"));
}
