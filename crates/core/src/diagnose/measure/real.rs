//! The matrix of a transform of real samples, extended to that of a complex transform.
//!
//! `rfft` gives half of a spectrum whose other half is its conjugate, and `irfft` takes one. With the
//! other half filled in, the matrix is square, and the stages of an ordinary FFT can be taken off it.

use num_complex::Complex64;

use super::comparison::Comparison;
use super::matrix::Matrix;
use super::reference::Reference;
use crate::diagnose::algebra::Scalar;

/// The whole comparison, and the complex transform that its right matrix is. `None` for other circuits.
pub(crate) fn extended<V: Scalar>(
    comparison: &Comparison<V>,
    reference: &Reference<V>,
) -> Option<(Comparison<V>, Reference<V>)> {
    let spec = reference
        .spec
        .as_ref()
        .filter(|_| comparison.inputs.len() == reference.simulator.inputs())?;
    let (n, sign) = (spec.points(), spec.sign().symbol());
    let (family, is_forward) = match spec.family_name() {
        "rfft" => ("fft", true),
        "irfft" if comparison.has_conjugates() => ("ifft", false),
        _ => return None,
    };
    let extend = if is_forward { with_other_outputs } else { with_other_inputs };
    let complex = reference.of_spec(&format!("{family}:{n},sign={sign}").parse().ok()?)?;
    let mut whole = comparison.with(extend(&comparison.device, n), extend(&comparison.right, n));
    (whole.inputs, whole.outputs) = ((0..n).collect(), (0..n).collect());
    Some((whole, complex))
}

/// y[N − k] = conj(y[k]). If there are only N/2 rows, y[N/2] is packed into y0.
fn with_other_outputs<V: Scalar>(half: &Matrix<V>, n: usize) -> Matrix<V> {
    let (at, is_packed) =
        (|k: usize, j: usize| half.at(k, j).to_number().to_complex(), 2 * half.rows() == n);
    Matrix::from_fn(n, n, |k, j| {
        let weight = match k {
            0 if is_packed => at(0, j).re.into(),
            _ if is_packed && 2 * k == n => at(0, j).im.into(),
            _ if 2 * k <= n => at(k, j),
            _ => at(n - k, j).conj(),
        };
        V::from_number(weight.into())
    })
}

/// a[N − j] = conj(a[j]), so its weight is that of the conjugate. a0 and a[N/2] are real.
fn with_other_inputs<V: Scalar>(half: &Matrix<V>, n: usize) -> Matrix<V> {
    let inputs = half.columns / 2;
    let at = |k: usize, column: usize| half.at(k, column).to_number().to_complex();
    Matrix::from_fn(n, n, |k, j| {
        let weight = match j {
            _ if 2 * j == n && j == inputs => Complex64::I * (at(k, 0) - at(k, inputs)),
            _ if j == 0 || 2 * j == n => at(k, j) + at(k, inputs + j),
            _ if 2 * j < n => at(k, j),
            _ => at(k, inputs + n - j),
        };
        V::from_number(weight.into())
    })
}
