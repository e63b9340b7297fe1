//! Multiplying two polynomials through a convolution circuit, exactly where they are integers.

use num_complex::Complex64;

use crate::arith::{ArithError, Arithmetic, Modular};
use crate::build::{Spec, SpecError};
use crate::circuit::{Circuit, Size};
use crate::modulus::Modulus;
use crate::number::Number;
use crate::sim::{SimError, Simulator};
use crate::{json, memory};

/// The coefficients from which a double no longer holds every integer.
const EXACT_IN_DOUBLES: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Beside the graph: its program in two arithmetics, and the values of a run.
const BYTES_PER_NET: u64 = 96;

/// Why there is no product.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum ConvolveError {
    #[error("a cyclic convolution needs two vectors of one length, not {0} and {1}")]
    Lengths(usize, usize),
    #[error("precision ran out: {0} does not give these integers exactly")]
    Precision(String),
    #[error(
        "precision ran out: the coefficients could reach {0:.1e}, past the 2^63 that one modulus can hold; \
         split the numbers into smaller digits"
    )]
    TooLarge(f64),
    #[error(transparent)]
    Spec(#[from] SpecError),
    #[error(transparent)]
    Arith(#[from] ArithError),
    #[error(transparent)]
    Sim(#[from] SimError),
}

/// What to reduce the product by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// Nothing: M and N coefficients give M + N − 1.
    Linear,
    /// x^N − 1.
    Cyclic,
    /// x^N + 1.
    Negacyclic,
}

/// The exact product of integer polynomials, worked out modulo a prime that is large enough.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::convolve::{self, Wrap};
///
/// assert_eq!(convolve::integers(&[1, -2], &[3, 4, 5], Wrap::Linear)?, [3, -2, -3, -10]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn integers(a: &[i128], b: &[i128], wrap: Wrap) -> Result<Vec<i64>, ConvolveError> {
    // No coefficient is past the product of the Euclidean norms; the factor covers their rounding.
    let norm = |p: &[i128]| p.iter().map(|&x| (x as f64).powi(2)).sum::<f64>().sqrt();
    let peak = |p: &[i128]| p.iter().map(|&x| (x as f64).abs()).fold(0.0, f64::max);
    let sum = |p: &[i128]| p.iter().map(|&x| (x as f64).abs()).sum::<f64>();
    let bound = (norm(a) * norm(b)).min(peak(a) * sum(b)).min(sum(a) * peak(b)) * (1.0 + 1e-6);
    if bound > 0.999 * 2f64.powi(63) {
        return Err(ConvolveError::TooLarge(bound));
    }
    let (residues, modulus) = residues(
        &circuit(a.len(), b.len(), wrap)?,
        a,
        b,
        &Modular::at_least(2 * bound as u64 + 2),
    )?;
    let signed = |residue: u64| {
        residue.wrapping_sub(if residue > modulus.0 / 2 { modulus.0 } else { 0 }) as i64
    };
    Ok(residues.into_iter().map(signed).collect())
}

/// The product modulo M.
pub fn modular(
    a: &[i128],
    b: &[i128],
    wrap: Wrap,
    arithmetic: &Modular,
) -> Result<Vec<u64>, ConvolveError> {
    Ok(residues(&circuit(a.len(), b.len(), wrap)?, a, b, arithmetic)?.0)
}

/// The product in floating or fixed point, at its true scale. If all coefficients are whole, so
/// is the result: it is rounded, checked modulo a large prime, and refused if it is not exact.
pub fn complex(
    a: &[Complex64],
    b: &[Complex64],
    wrap: Wrap,
    arithmetic: &impl Arithmetic<Value = Complex64>,
) -> Result<Vec<Complex64>, ConvolveError> {
    let circuit = circuit(a.len(), b.len(), wrap)?;
    let simulator = Simulator::new(&circuit, arithmetic)?;
    let inputs = [a, b].concat();
    let product = simulator.run(&inputs)?.outputs.into_iter().map(|y| y / simulator.scale());
    if inputs.iter().any(|z| z.re.fract() != 0.0 || z.im.fract() != 0.0) {
        return Ok(product.collect());
    }
    let rounded: Vec<Complex64> =
        product.map(|y| Complex64::new(y.re.round() + 0.0, y.im.round() + 0.0)).collect();
    match is_exact(&circuit, a, b, &rounded)? {
        true => Ok(rounded),
        false => Err(ConvolveError::Precision(simulator.arithmetic())),
    }
}

/// For each coefficient that [`complex`] gives, a bound on its floating-point rounding error.
pub fn rounding_errors(
    a: &[Complex64],
    b: &[Complex64],
    wrap: Wrap,
    arithmetic: &impl Arithmetic<Value = Complex64>,
) -> Result<Vec<f64>, ConvolveError> {
    let simulator = Simulator::new(&circuit(a.len(), b.len(), wrap)?, arithmetic)?;
    Ok(simulator.healthy().rounding_errors(0, &[a, b].concat())?)
}

/// The JSON of `fftc convolve`. Give the coefficients of [`complex`] as [`Number::Complex`], and
/// the others as [`Number::Integer`].
pub fn to_json(product: &[Number]) -> serde_json::Value {
    serde_json::json!({ "outputs": json::vectors(&mut product.iter().copied(), product.len()) })
}

/// Whether Gaussian integers are the product, judged part by part modulo a prime past 2^63.
fn is_exact(
    circuit: &Circuit,
    a: &[Complex64],
    b: &[Complex64],
    product: &[Complex64],
) -> Result<bool, ConvolveError> {
    if ![a, b, product].concat().iter().all(|z| z.l1_norm() < EXACT_IN_DOUBLES) {
        return Ok(false);
    }
    let simulator = Simulator::new(circuit, &Modular::at_least(1 << 63))?;
    let modulus = Modulus(simulator.modulus().unwrap_or(2));
    let parts = |p: &[Complex64]| -> [Vec<u64>; 2] {
        [
            p.iter().map(|z| modulus.reduce(z.re as i128)).collect(),
            p.iter().map(|z| modulus.reduce(z.im as i128)).collect(),
        ]
    };
    let ([a_re, a_im], [b_re, b_im], [re, im]) = (parts(a), parts(b), parts(product));
    let inputs = [&a_re[..], &b_re, &a_im, &b_im, &a_re, &b_im, &a_im, &b_re].concat();
    let (y, n) = (simulator.run(&inputs)?.outputs, product.len());
    Ok((0..n).all(|k| {
        re[k] == modulus.subtract(y[k], y[n + k])
            && im[k] == modulus.add(y[2 * n + k], y[3 * n + k])
    }))
}

fn residues(
    circuit: &Circuit,
    a: &[i128],
    b: &[i128],
    arithmetic: &Modular,
) -> Result<(Vec<u64>, Modulus), ConvolveError> {
    let simulator = Simulator::new(circuit, arithmetic)?;
    let modulus = Modulus(simulator.modulus().unwrap_or(2));
    let inputs: Vec<u64> = a.iter().chain(b).map(|&x| modulus.reduce(x)).collect();
    Ok((simulator.run(&inputs)?.outputs, modulus))
}

fn circuit(m: usize, n: usize, wrap: Wrap) -> Result<Circuit, ConvolveError> {
    let spec: Spec = match wrap {
        Wrap::Linear => format!("conv:{m}x{n}"),
        _ if m != n => return Err(ConvolveError::Lengths(m, n)),
        Wrap::Cyclic => format!("cconv:{n}"),
        Wrap::Negacyclic => format!("cconv:{n},negacyclic"),
    }
    .parse()?;
    let bytes = |size: &Size| size.graph_bytes() + BYTES_PER_NET * size.nets() as u64;
    Ok(spec.build_if(|size| memory::check(bytes(size)).map_err(SpecError::from))?)
}
