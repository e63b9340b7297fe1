//! Block floating point.

use std::f64::consts::TAU;

use fft_circuit::arith::Fixed;
use fft_circuit::sim::Sqnr;
use fft_circuit::{Complex64, Simulator, build};

use super::{double, fixed, uniform};
use crate::common::signals::{relative_error, scaled};

/// x / 2^shift to the nearest, and ties to the even neighbour.
fn rounded(x: i64, shift: u32) -> i64 {
    (x as f64 / f64::from(1 << shift)).round_ties_even() as i64
}

/// The textbook's loop on 16-bit integers, with twiddles of 16 bits.
fn model(input: &[[i64; 2]]) -> (Vec<[i64; 2]>, i32) {
    let (n, mut exponent) = (input.len(), 0);
    let mut y =
        Vec::from_iter((0..n).map(|k| input[k.reverse_bits() >> (usize::BITS - n.ilog2())]));
    for half in (0..n.ilog2()).map(|stage| 1 << stage) {
        let fits = |bits: u32| {
            y.iter().flatten().all(|part| (-1 << (bits - 1)..1 << (bits - 1)).contains(part))
        };
        let shift = [14, 15].into_iter().filter(|&bits| !fits(bits)).count() as u32;
        for top in (0..n).filter(|top| top & half == 0) {
            let twiddle = Complex64::cis(TAU * (top % half) as f64 / (2 * half) as f64) * 16384.0;
            let ([c, d], [a, b], u) =
                ([twiddle.re, twiddle.im].map(|x| x.round() as i64), y[top + half], y[top]);
            let t = [rounded(a * c - b * d, 14), rounded(a * d + b * c, 14)];
            [y[top], y[top + half]] =
                [1, -1].map(|sign| [0, 1].map(|p| rounded(u[p] + sign * t[p], shift)));
        }
        exponent += shift as i32;
    }
    (y, exponent)
}

#[test]
fn the_words_and_the_exponent_are_those_of_a_loop_on_integers() {
    let simulator = fixed("fft:64", "q1.15,scale=block,twiddle=16");
    let words = |values: &[Complex64]| {
        Vec::from_iter(values.iter().map(|z| [z.re, z.im].map(|x| (x * 32768.0) as i64)))
    };
    let mut exponents = Vec::new();
    for level in [0.999, 0.45, 0.2, 0.05, 0.001] {
        let input = simulator.quantise(&uniform(64, level)).unwrap();
        let run = simulator.run(&input).unwrap();
        assert_eq!((words(&run.outputs), run.exponents[0]), model(&words(&input)), "{level}");
        exponents.push(run.exponents[0]);
    }
    assert!(exponents.is_sorted_by(|a, b| a >= b) && exponents[0] > 4 && exponents[4] == 0);
}

#[test]
fn a_quiet_tone_keeps_its_precision() {
    let sqnr = |scale: &str, bin: f64| {
        let tone = Vec::from_iter(
            (0..1024).map(|j| Complex64::from_polar(0.01, TAU * bin * f64::from(j) / 1024.0)),
        );
        let simulator = fixed("fft:1024", &format!("q1.15,twiddle=16,scale={scale}"));
        let mut sqnr = Sqnr::new(&build("fft:1024").unwrap(), &simulator).unwrap().unwrap();
        sqnr.add(&tone, &simulator.run(&tone).unwrap().with_exponents()).unwrap();
        sqnr.decibels()
    };
    for bin in [9.0, 9.5, 100.37, 411.11] {
        assert!(sqnr("block", bin) >= 50.0, "{bin}: {}", sqnr("block", bin));
    }
    assert!((22.0..26.0).contains(&sqnr("half", 100.37)));
}

#[test]
fn each_family_is_right_at_full_scale_and_does_not_overflow() {
    for spec in "fft:64 fft:64,dif ifft:64 rfft:64 rfft:64,dif wht:64 fft:64,radix=4 fft:64,r22 fft:8x8 fft:64,negacyclic,dif".split(' ') {
        let simulator = fixed(spec, "q1.15,scale=block");
        let corner = |z: Complex64| Complex64::new(z.re.signum(), z.im.signum()) * 0.9999;
        let random = uniform(64 * 8, 0.999);
        let mut inputs = [vec![Complex64::new(-1.0, -1.0); 64], random.iter().copied().map(corner).collect(), scaled(&random, 0.249), random].concat();
        inputs.iter_mut().filter(|_| simulator.has_real_inputs()).for_each(|z| z.im = 0.0);
        let run = simulator.run(&inputs).unwrap();
        let (got, wanted) = (run.with_exponents(), double(spec).run(&inputs).unwrap().outputs);
        assert_eq!(run.overflows, 0, "{spec}");
        for (got, wanted) in got.chunks(simulator.outputs()).zip(wanted.chunks(simulator.outputs())) {
            assert!(relative_error(got, wanted) < 1e-3, "{spec}: {}", relative_error(got, wanted));
        }
    }
}

#[test]
fn a_circuit_whose_wires_would_differ_in_exponent_is_refused() {
    let block: Fixed = "q1.15,scale=block".parse().unwrap();
    for (spec, message) in [
        ("fft:3", "adds two wires that have different exponents"),
        ("cconv:4", "s3.mul0 multiplies two signals"),
        ("rfft:8,packed", "y0 would not have the exponent"),
    ] {
        let said = Simulator::new(&build(spec).unwrap(), &block).unwrap_err().to_string();
        assert!(
            said.contains("has no block floating-point form") && said.contains(message),
            "{said}"
        );
    }
}
