//! A 16-point FFT that uses nothing from this crate, with one bug planted in it. Find it with
//!
//! ```text
//! fftc diagnose fft:16 --device "cargo run -q --example buggy_fft"
//! ```
//!
//! As any device does, it reads `re,im` rows on standard input and prints as many back.

use std::f64::consts::TAU;

const N: usize = 16;

fn fft(a: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut y: Vec<(f64, f64)> =
        (0..N).map(|k| a[k.reverse_bits() >> (usize::BITS - N.ilog2())]).collect();
    for m in [2, 4, 8, 16] {
        for k in (0..N).step_by(m) {
            for j in 0..m / 2 {
                // The bug: one butterfly reads the wrong entry of the twiddle table.
                let power = if (m, k, j) == (8, 8, 1) { 2 } else { j };
                let (sin, cos) = (TAU * power as f64 / m as f64).sin_cos();
                let (u, v) = (y[k + j], y[k + j + m / 2]);
                let t = (v.0 * cos - v.1 * sin, v.0 * sin + v.1 * cos);
                y[k + j] = (u.0 + t.0, u.1 + t.1);
                y[k + j + m / 2] = (u.0 - t.0, u.1 - t.1);
            }
        }
    }
    y
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut samples = Vec::new();
    for line in std::io::stdin().lines().skip(1) {
        let line = line?;
        let (re, im) = line.split_once(',').ok_or("a row must be re,im")?;
        samples.push((re.parse()?, im.parse()?));
    }
    println!("re,im");
    for (re, im) in samples.chunks_exact(N).flat_map(fft) {
        println!("{re},{im}");
    }
    Ok(())
}
