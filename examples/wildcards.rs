//! Finds a pattern with `?` wildcards in a text, by three convolutions.
//!
//! With a wildcard as 0, the pattern p matches the text t at i exactly when
//! Σ p[j]·(p[j] − t[i + j])² = Σ p³ − 2·Σ p²t + Σ pt² is 0. Each sum is a convolution of the text
//! with the reversed pattern.

use fft_circuit::convolve::{self, Wrap};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (text, pattern) = ("a better butter makes a batter better", "b?tter");
    let code = |byte: u8| if byte == b'?' { 0 } else { i128::from(byte) };
    let correlate = |p_power: u32, t_power: u32| {
        let p: Vec<i128> = pattern.bytes().rev().map(|byte| code(byte).pow(p_power)).collect();
        let t: Vec<i128> = text.bytes().map(|byte| code(byte).pow(t_power)).collect();
        convolve::integers(&p, &t, Wrap::Linear)
    };
    let (cubes, mixed, squares) = (correlate(3, 0)?, correlate(2, 1)?, correlate(1, 2)?);

    let ends = (pattern.len() - 1..text.len())
        .filter(|&end| cubes[end] - 2 * mixed[end] + squares[end] == 0);
    let starts: Vec<usize> = ends.map(|end| end + 1 - pattern.len()).collect();
    for &start in &starts {
        println!("{start}: {}", &text[start..][..pattern.len()]);
    }
    assert_eq!(starts, [2, 9, 24, 31]);
    Ok(())
}
