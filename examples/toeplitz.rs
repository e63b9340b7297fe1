//! A Toeplitz matrix times a vector in O(n log n).
//!
//! The matrix has T[i][j] = t[i − j + n − 1], so row i times x is coefficient i + n − 1 of the
//! convolution of its 2n − 1 diagonals with x.

use fft_circuit::arith::F64;
use fft_circuit::{Complex64, Simulator};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let diagonals = [4.0, 3.0, 2.0, 1.0, -1.0, 0.5, 7.0];
    let x = [1.0, 0.0, -2.0, 3.0];
    let n = x.len();

    let circuit = fft_circuit::build(&format!("conv:{}x{n}", diagonals.len()))?;
    let input: Vec<Complex64> = diagonals.iter().chain(&x).map(Complex64::from).collect();
    let convolution = Simulator::new(&circuit, &F64)?.run(&input)?.outputs;

    for (i, y) in convolution[n - 1..2 * n - 1].iter().enumerate() {
        let by_definition: f64 = (0..n).map(|j| diagonals[i + n - 1 - j] * x[j]).sum();
        println!("y{i} = {:.3}", y.re);
        assert!((y - by_definition).norm() < 1e-12);
    }
    Ok(())
}
