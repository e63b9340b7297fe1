//! Test signals, and an FFT that owes nothing to the crate.

use std::f64::consts::TAU;

use fft_circuit::arith::{F64, Fixed, Modular};
use fft_circuit::{Complex64, Simulator, build};
use rand::{RngExt, SeedableRng};

pub fn generator(seed: u64) -> chacha20::ChaCha8Rng {
    chacha20::ChaCha8Rng::seed_from_u64(seed)
}

/// Both parts uniform on [−1, 1).
pub fn noise(len: usize, seed: u64) -> Vec<Complex64> {
    let mut random = generator(seed);
    (0..len)
        .map(|_| Complex64::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0)))
        .collect()
}

pub fn scaled(values: &[Complex64], factor: f64) -> Vec<Complex64> {
    values.iter().map(|z| z * factor).collect()
}

pub fn reals(values: &[f64]) -> Vec<Complex64> {
    values.iter().map(|&x| x.into()).collect()
}

/// ‖got − wanted‖ / ‖wanted‖.
pub fn relative_error(got: &[Complex64], wanted: &[Complex64]) -> f64 {
    assert_eq!(got.len(), wanted.len());
    let error: f64 = got.iter().zip(wanted).map(|(g, w)| (g - w).norm_sqr()).sum();
    (error / wanted.iter().map(Complex64::norm_sqr).sum::<f64>()).sqrt()
}

pub fn in_f64(spec: &str) -> Simulator<Complex64> {
    Simulator::new(&build(spec).unwrap(), &F64).unwrap()
}

pub fn in_fixed(spec: &str, format: &str) -> Simulator<Complex64> {
    Simulator::new(&build(spec).unwrap(), &format.parse::<Fixed>().unwrap()).unwrap()
}

pub fn in_modular(spec: &str, modulus: &str) -> Simulator<u64> {
    Simulator::new(&build(spec).unwrap(), &modulus.parse::<Modular>().unwrap()).unwrap()
}

/// The textbook's loop. `adder(stage, row, sum)` gives what each adder puts out.
pub fn textbook_fft(
    a: &[Complex64],
    adder: impl Fn(u32, usize, Complex64) -> Complex64,
) -> Vec<Complex64> {
    let bits = a.len().ilog2();
    let reversed = |k: usize| (0..bits).fold(0, |r, bit| r << 1 | k >> bit & 1);
    let mut y: Vec<Complex64> = (0..a.len()).map(|k| a[reversed(k)]).collect();
    for s in 1..=bits {
        let m = 1 << s;
        for top in (0..a.len()).filter(|top| top % m < m / 2) {
            let (u, t) =
                (y[top], Complex64::cis(TAU * (top % m) as f64 / m as f64) * y[top + m / 2]);
            (y[top], y[top + m / 2]) = (adder(s, top, u + t), adder(s, top + m / 2, u - t));
        }
    }
    y
}
