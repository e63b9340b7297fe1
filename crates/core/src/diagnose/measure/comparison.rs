//! A device's matrix beside the right one.

use super::matrix::Matrix;
use super::meter::rms;
use super::reference::Reference;
use crate::diagnose::algebra::{Factor, Field, Propagate, Scalar, i};
use crate::diagnose::model::Design;

/// Weights that agree to this fraction are equal, which allows for twiddles in single precision.
const FLOAT_TOLERANCE: f64 = 1e-5;
/// The tighter tolerance for computed weights, and for a circuit whose weights differ greatly in size.
const DOUBLE_TOLERANCE: f64 = 1e-11;
/// A weight may be off by this multiple of its estimated standard error.
const MAX_STANDARD_ERRORS: f64 = 5.0;

/// Both matrices have a row for each output, and a column for each of `inputs`. If either map is
/// linear over the reals only, as many columns follow for the conjugates of those inputs.
#[derive(Clone)]
pub(crate) struct Comparison<V: Scalar> {
    pub(crate) field: V::Field,
    /// The index of each column's input, and of each row's output.
    pub(crate) inputs: Vec<usize>,
    pub(crate) outputs: Vec<usize>,
    /// Without the scale that the arithmetic gives.
    pub(crate) device: Matrix<V>,
    pub(crate) right: Matrix<V>,
    /// The largest random error of a weight, over the root mean square of the right ones.
    noise: f64,
    /// The largest error of a weight that is due to short twiddles, over the weight.
    twiddle_error: f64,
}

/// A way to be linear over the reals only, after which a complex matrix is left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conjugation {
    IgnoresImaginaryParts,
    IgnoresRealParts,
    ConjugatesInputs,
    ConjugatesOutputs,
    KeepsRealParts,
}

impl<V: Scalar> Comparison<V> {
    /// `device` has the reference's scale, and its weights have the given standard error.
    pub(crate) fn new(
        reference: &Reference<V>,
        inputs: Vec<usize>,
        mut device: Matrix<V>,
        [standard_error, twiddle_error]: [f64; 2],
    ) -> Self {
        let (field, unscale) = (reference.field(), reference.scale.recip());
        device.entries.iter_mut().for_each(|weight| *weight = field.scaled(*weight, unscale));
        let right = right_matrix(reference, &inputs, device.columns > inputs.len());
        let noise = MAX_STANDARD_ERRORS * standard_error * unscale / rms(field, &right.entries);
        let outputs = (0..device.rows()).collect();

        Self { field, inputs, outputs, device, right, noise, twiddle_error }
    }

    /// Other matrices of the same precision.
    pub(crate) fn with(&self, device: Matrix<V>, right: Matrix<V>) -> Self {
        let (inputs, outputs) = (self.inputs.clone(), self.outputs.clone());
        Self { inputs, outputs, device, right, ..*self }
    }

    pub(crate) fn has_conjugates(&self) -> bool {
        self.device.columns > self.inputs.len()
    }

    /// Some of the rows, and some of the inputs' columns, by position.
    pub(crate) fn select(&self, rows: &[usize], positions: &[usize]) -> Self {
        let conjugates = positions.iter().map(|position| position + self.inputs.len());
        let columns: Vec<usize> =
            positions.iter().copied().chain(conjugates.filter(|_| self.has_conjugates())).collect();
        Self {
            inputs: positions.iter().map(|&position| self.inputs[position]).collect(),
            outputs: rows.iter().map(|&row| self.outputs[row]).collect(),
            device: self.device.select(rows, &columns),
            right: self.right.select(rows, &columns),
            ..*self
        }
    }

    /// The test for equal weights. Removing a stage is a scaled unitary map, so it leaves the noise
    /// in proportion to the right matrix.
    pub(crate) fn equality(&self) -> Equality<V> {
        let field = self.field;
        if V::as_complex(&self.right.entries).is_none() {
            return Equality::exact(field, 0.0);
        }
        let peak = |matrix: &Matrix<V>| {
            matrix.entries.iter().map(|&weight| field.energy(weight)).fold(0.0, f64::max).sqrt()
        };
        let (size, count) = (rms(field, &self.right.entries), self.right.entries.len() as f64);
        let (right_peak, noise) = (peak(&self.right), self.noise * size);
        Equality {
            field,
            tolerance: noise + self.twiddle_error * peak(&self.device).min(right_peak),
            // The root mean square of n errors is within a share of about 1/√n of their standard error.
            mean_tolerance: noise / MAX_STANDARD_ERRORS
                * (1.0 + MAX_STANDARD_ERRORS / count.sqrt())
                + self.twiddle_error * size,
            right_tolerance: DOUBLE_TOLERANCE * right_peak,
        }
    }

    pub(crate) fn wrong_rows(&self, equality: Equality<V>) -> Vec<usize> {
        let is_wrong = |&row: &usize| !equality.all(self.device.row(row), self.right.row(row));
        (0..self.device.rows()).filter(is_wrong).collect()
    }

    /// Divides the device's matrix by the ratio of its first weight to the right one, and returns that
    /// ratio too. `None` if the ratio is 0 or 1.
    pub(crate) fn without_gain(&self) -> Option<(V, Self)> {
        let (field, equality, [device, right]) =
            (self.field, self.equality(), [self.device.entries[0], self.right.entries[0]]);
        if equality.is_zero(device) || equality.holds(device, right) {
            return None;
        }
        let (gain, mut rest) = (field.divide(device, right)?, self.clone());
        let inverse = field.inverse(gain)?;
        rest.device.entries.iter_mut().for_each(|weight| *weight = field.times(*weight, inverse));
        // The gain is measured too, and its error is in every weight.
        rest.noise *= inverse.magnitude();
        rest.twiddle_error += rest.noise;
        Some((gain, rest))
    }

    /// Takes out a conjugation at a port, if that leaves a complex matrix where the right one is.
    pub(crate) fn without_conjugation(&self) -> Option<(Conjugation, Self)> {
        let (field, equality, n) = (self.field, self.equality(), self.inputs.len());
        let half = |matrix: &Matrix<V>, start: usize| {
            Matrix::from_fn(matrix.rows(), n, |row, column| matrix.at(row, start + column))
        };
        let is_zero = |matrix: &Matrix<V>| matrix.entries.iter().all(|&w| equality.is_zero(w));
        if !self.has_conjugates() || !is_zero(&half(&self.right, n)) {
            return None;
        }
        let (plain, conjugate) = (half(&self.device, 0), half(&self.device, n));
        let mapped = |matrix: &Matrix<V>, map: &dyn Fn(V) -> V| Matrix {
            columns: n,
            entries: matrix.entries.iter().map(|&weight| map(weight)).collect(),
        };
        let conjugate_is =
            |map: &dyn Fn(V) -> V| equality.all(&conjugate.entries, &mapped(&plain, map).entries);
        let (doubled, right) = (mapped(&plain, &|w| field.add(w, w)), half(&self.right, 0));
        let (conjugation, device) = if is_zero(&plain) {
            // Conjugated inputs and conjugated outputs both fit. Report the one after which the
            // remaining matrix is closer to the right one.
            let dual = field.dual(&right.entries)?;
            let likeness = |matrix: &Matrix<V>| field.energy(field.dot(&dual, &matrix.entries));
            match mapped(&conjugate, &V::conjugate) {
                undone if likeness(&undone) > likeness(&conjugate) => {
                    (Conjugation::ConjugatesOutputs, undone)
                }
                _ => (Conjugation::ConjugatesInputs, conjugate),
            }
        } else if conjugate_is(&|w| w) {
            (Conjugation::IgnoresImaginaryParts, doubled)
        } else if conjugate_is(&|w| field.negate(w)) {
            (Conjugation::IgnoresRealParts, doubled)
        } else if conjugate_is(&V::conjugate) {
            (Conjugation::KeepsRealParts, doubled)
        } else {
            return None;
        };
        let (noise, rest) = (2.0 * self.noise, self.with(device, right));
        Some((conjugation, Self { noise, ..rest }))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Equality<V: Scalar> {
    pub(crate) field: V::Field,
    /// The largest error of a measured weight.
    pub(crate) tolerance: f64,
    /// The largest root mean square of the errors of all the weights.
    pub(crate) mean_tolerance: f64,
    /// The largest error of a right weight.
    right_tolerance: f64,
}

impl<V: Scalar> Equality<V> {
    fn exact(field: V::Field, tolerance: f64) -> Self {
        Self { field, tolerance, mean_tolerance: tolerance, right_tolerance: tolerance }
    }

    /// For weights of the right matrix, which are not measured.
    pub(crate) fn of_right(self) -> Self {
        Self::exact(self.field, self.right_tolerance)
    }

    pub(crate) fn is_zero(self, weight: V) -> bool {
        self.field.energy(weight) <= self.tolerance * self.tolerance
    }

    pub(crate) fn holds(self, a: V, b: V) -> bool {
        self.is_zero(self.field.minus(a, b))
    }

    pub(crate) fn all(self, a: &[V], b: &[V]) -> bool {
        a.iter().zip(b).all(|(&a, &b)| self.holds(a, b))
    }

    /// For a value whose error is up to `factor` times that of one weight.
    pub(crate) fn widened(self, factor: f64) -> Self {
        Self { tolerance: self.tolerance * factor, ..self }
    }
}

/// The circuit's own matrix, from its responses to impulses.
pub(crate) fn right_matrix<V: Scalar>(
    reference: &Reference<V>,
    inputs: &[usize],
    has_conjugates: bool,
) -> Matrix<V> {
    let simulator = &reference.simulator;
    let responses = |height: &dyn Fn(usize) -> V| {
        let impulses = Matrix::from_fn(inputs.len(), simulator.inputs(), |impulse, input| {
            if input == inputs[impulse] { height(input) } else { V::default() }
        });
        let zeros = || vec![V::default(); inputs.len() * simulator.outputs()];
        let entries = simulator.run(&impulses.entries).map_or_else(|_| zeros(), |run| run.outputs);
        Matrix { columns: simulator.outputs(), entries }.transposed()
    };
    let to_real = responses(&|_| reference.field().one());
    if !has_conjugates {
        return to_real;
    }

    let to_imaginary = responses(&|j| if reference.is_complex[j] { i() } else { V::default() });
    with_conjugates(reference.field(), &to_real, &to_imaginary)
}

/// From the weights of the real and of the imaginary parts, those of the inputs and of their
/// conjugates: r·re(a) + m·im(a) = (r − i·m)/2·a + (r + i·m)/2·conj(a).
pub(crate) fn with_conjugates<V: Scalar>(
    field: V::Field,
    of_real: &Matrix<V>,
    of_imaginary: &Matrix<V>,
) -> Matrix<V> {
    let n = of_real.columns;
    Matrix::from_fn(of_real.rows(), 2 * n, |row, column| {
        let j = column % n;
        let factor = Factor::of_effects(field, of_real.at(row, j), of_imaginary.at(row, j));
        if column < n { factor.direct } else { factor.conjugate }
    })
}

/// How far the simulator's twiddles may take a weight from its exact value, over that value.
pub(crate) fn twiddle_error<V: Scalar>(design: &Design<V>, reference: &Reference<V>) -> f64 {
    let simulator = design.simulator;
    let (field, exact) = (reference.field(), reference.simulator.datapath.constants());
    let pairs = simulator.datapath.constants().iter().zip(exact);
    let largest = pairs.map(|(&a, &b)| field.minus(a, b).magnitude()).fold(0.0, f64::max);
    // A device may also store 1 as the largest word below it.
    let step = simulator.word_formats().filter(|_| simulator.modulus().is_none());
    let step = step.map_or(0.0, |[input, _]| 0.5f64.powi(input.width as i32 - 1));
    let least = if design.weights().is_some() { DOUBLE_TOLERANCE } else { FLOAT_TOLERANCE };
    (2.0 * largest.max(step) * f64::from(simulator.program.stages())).max(least)
}
