//! Fixed point: its bits, its range and its accuracy.

mod accuracy;
mod bits;
mod block;
mod model;
mod range;

use fft_circuit::arith::{F64, Fixed};
use fft_circuit::{Complex64, Simulator, build};
use rand::{RngExt, SeedableRng};

fn fixed(spec: &str, arith: &str) -> Simulator<Complex64> {
    let simulator = Simulator::new(&build(spec).unwrap(), &arith.parse::<Fixed>().unwrap());
    simulator.unwrap_or_else(|error| panic!("{spec}: {error}"))
}

fn double(spec: &str) -> Simulator<Complex64> {
    Simulator::new(&build(spec).unwrap(), &F64).unwrap()
}

/// Samples whose parts are uniform from −level to level.
fn uniform(count: usize, level: f64) -> Vec<Complex64> {
    let mut random = chacha20::ChaCha8Rng::seed_from_u64(1965);
    let mut part = || random.random_range(-level..level);
    (0..count).map(|_| Complex64::new(part(), part())).collect()
}
