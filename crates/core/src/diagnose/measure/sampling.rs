//! Measures a device's matrix with vectors of our own choice.
//!
//! Modulo M these are impulses. An impulse would use few of the bits of a short word, so complex
//! values get the rows of a Hadamard matrix, with random signs. Those are orthogonal and fill the
//! words, and N of them give each weight with √N times less rounding error than impulses do.

use num_complex::Complex64;
use rand::RngExt;

use super::behaviour::{Behaviour, Difference, Linearity};
use super::comparison::{Comparison, twiddle_error, with_conjugates};
use super::matrix::Matrix;
use super::meter::{Failure, Meter, scaled, sum};
use super::reference::{Reference, smaller_sizes};
use crate::arith::Sample;
use crate::diagnose::algebra::{Field, Propagate, Scalar, i};

/// The budget for measuring a matrix. A larger one has only some of its columns measured.
const MAX_SAMPLES: usize = 1 << 21;
/// The matrix must predict the outputs for this many random vectors.
const CHECKS: usize = 8;

/// The device's matrix, or `None` if it does not predict the outputs for other vectors.
pub(crate) fn sample_matrix<V: Scalar>(
    meter: &mut Meter<V>,
    reference: &Reference<V>,
    behaviour: &Behaviour<V>,
) -> Result<Option<Comparison<V>>, Failure> {
    let (design, field) = (meter.design, reference.field());
    let inputs = affordable_inputs(reference);
    let has_offset = behaviour.linearity == Linearity::Affine;
    let offset: Vec<V> =
        behaviour.offset.iter().map(|&y| if has_offset { y } else { V::default() }).collect();
    let height = V::from_number(Complex64::from(behaviour.magnitude).into());
    let height = if design.simulator.modulus().is_some() { field.one() } else { height };
    let height = scaled(design, &vec![height; design.simulator.inputs()], 1.0)[0];

    let mut device = responses(meter, &inputs, &|_| height, height, &offset)?;
    if behaviour.has_conjugates || !reference.is_complex_linear() {
        let turned = field.times(height, i());
        let sample = |j: usize| if reference.is_complex[j] { turned } else { V::default() };
        device =
            with_conjugates(field, &device, &responses(meter, &inputs, &sample, height, &offset)?);
    }

    let mut checks = Vec::new();
    for _ in 0..CHECKS {
        let (full, mut check) = (meter.random_vector(behaviour.magnitude), Vec::new());
        check.resize(full.len(), V::default());
        inputs.iter().for_each(|&j| check[j] = full[j]);
        checks.push(check);
    }
    let mut row_energies = vec![0.0; device.rows()];
    for (check, outputs) in checks.iter().zip(meter.run(&checks)?) {
        let predicted = device.outputs_for(field, inputs.iter().map(|&j| check[j]));
        let error = sum(field, &[&outputs], &[&predicted, &offset]);
        if Difference::of(design, &error, 4, behaviour.precision, &outputs).is_some() {
            return Ok(None);
        }
        row_energies.iter_mut().zip(error).for_each(|(sum, error)| *sum += field.energy(error));
    }
    // Rounding differs between outputs, so the noisiest one sets the tolerance. A few outputs may
    // all be predicted exactly by chance, so their last digit counts too.
    let noise = (row_energies.into_iter().fold(0.0, f64::max) / CHECKS as f64).sqrt();
    let noise = noise.max(behaviour.precision.resolution / 2.0);
    let standard_error =
        noise / (height.magnitude().max(f64::MIN_POSITIVE) * (inputs.len() as f64).sqrt());
    let errors = [standard_error, twiddle_error(design, reference)];
    Ok(Some(Comparison::new(reference, inputs, device, errors)))
}

/// Every input, or else the first few and as many evenly spaced ones, which small transforms inside
/// the large one read.
fn affordable_inputs<V: Scalar>(reference: &Reference<V>) -> Vec<usize> {
    let n = reference.simulator.inputs();
    let columns = (MAX_SAMPLES / n.max(reference.simulator.outputs())).max(4);
    if n.next_power_of_two() <= columns {
        return (0..n).collect();
    }
    let sizes = reference.spec.iter().flat_map(smaller_sizes).map(|spec| spec.sizes()[0]);
    let size = sizes.take_while(|size| 8 * size <= columns.max(32)).last().unwrap_or(2);
    crate::sorting::distinct((0..size).flat_map(|j| [j, j * (n / size)]))
}

/// The response to `sample(j)` on each input j of `inputs` alone, divided by `height`.
fn responses<V: Scalar>(
    meter: &mut Meter<V>,
    inputs: &[usize],
    sample: &dyn Fn(usize) -> V,
    height: V,
    offset: &[V],
) -> Result<Matrix<V>, Failure> {
    let (field, n) = (meter.design.field(), meter.design.simulator.inputs());
    let are_impulses = meter.design.simulator.modulus().is_some();
    let count = if are_impulses { inputs.len() } else { inputs.len().next_power_of_two() };
    // The signs of the inputs keep the outputs small, and those of the vectors turn the bias of
    // truncation into noise.
    let mut signs = |count: usize| -> Vec<bool> {
        (0..count).map(|_| !are_impulses && meter.random.random()).collect()
    };
    let (input_signs, vector_signs) = (signs(inputs.len()), signs(count));
    let signed =
        |value: V, is_negative: bool| if is_negative { field.negate(value) } else { value };
    let vector = |v: usize| {
        let mut vector = vec![V::default(); n];
        for (position, &j) in inputs.iter().enumerate().filter(|(p, _)| !are_impulses || *p == v) {
            let is_odd = !are_impulses && (v & position).count_ones() % 2 == 1;
            vector[j] = signed(sample(j), is_odd ^ input_signs[position] ^ vector_signs[v]);
        }
        vector
    };
    let mut outputs = meter.run(&(0..count).map(vector).collect::<Vec<_>>())?;
    for (outputs, &sign) in outputs.iter_mut().zip(&vector_signs) {
        outputs.iter_mut().zip(offset).for_each(|(y, &c)| *y = signed(field.minus(*y, c), sign));
    }
    let mut factor = field.inverse(height).unwrap_or_default();
    if !are_impulses {
        multiply_by_hadamard(field, &mut outputs);
        factor = field.scaled(factor, 1.0 / count as f64);
    }
    Ok(Matrix::from_fn(offset.len(), inputs.len(), |k, position| {
        field.times(signed(outputs[position][k], input_signs[position]), factor)
    }))
}

/// A Hadamard matrix is its own inverse, but for its size as a factor.
fn multiply_by_hadamard<V: Sample>(field: impl Field<V>, rows: &mut [Vec<V>]) {
    for half in (0..rows.len().ilog2()).map(|bit| 1 << bit) {
        for block in rows.chunks_mut(2 * half) {
            let (upper, lower) = block.split_at_mut(half);
            for (u, v) in upper.iter_mut().flatten().zip(lower.iter_mut().flatten()) {
                (*u, *v) = (field.add(*u, *v), field.minus(*u, *v));
            }
        }
    }
}
