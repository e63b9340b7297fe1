//! Whether a device is repeatable, keeps no state, and is linear.
//!
//! Two runs of 2x, y, 2x, x, x + y, i·y, 0 and 2x answer all three. 2x comes again after an even
//! and after an odd number of vectors, since a device may alternate between two buffers.

use super::meter::{Failure, HALF_SCALE, Meter, Precision, rms, scaled, sum};
use super::reference::Reference;
use crate::diagnose::algebra::{Field, Propagate, Scalar, i, least_squares};
use crate::diagnose::model::Design;

/// The positions of the vectors in the run.
const DOUBLE_X: usize = 0;
const Y: usize = 1;
const DOUBLE_X_AGAIN: usize = 2;
const X: usize = 3;
const X_PLUS_Y: usize = 4;
const I_TIMES_Y: usize = 5;
const ZERO: usize = 6;
const DOUBLE_X_LAST: usize = 7;
/// y is halved at most this many times to avoid an overflow.
const MAX_HALVINGS: usize = 4;

/// The strongest sense in which a device is linear.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Linearity {
    /// One matrix of complex numbers, or of residues, gives its outputs.
    Complex,
    /// It is linear over the real numbers only, as taking a conjugate or a real part is.
    Real,
    /// It is linear but for a constant offset.
    Affine,
    /// None of these.
    No,
}

/// A difference between outputs that should be equal.
#[derive(Debug, Clone)]
pub(crate) struct Difference {
    /// Outputs that differ by more than rounding.
    pub(crate) outputs: Vec<usize>,
    /// Its root mean square over that of the outputs. `None` for residues.
    pub(crate) share: Option<f64>,
}

impl Difference {
    /// `None` if `difference`, a signed sum of `terms` outputs, is only rounding and noise.
    pub(crate) fn of<V: Scalar>(
        design: &Design<V>,
        difference: &[V],
        terms: usize,
        precision: Precision,
        signal: &[V],
    ) -> Option<Self> {
        let (field, limit) = (design.field(), precision.limit(terms));
        let weighted = |values: &[V]| design.weighted(values.iter().copied()).collect::<Vec<V>>();
        let difference = weighted(difference);
        let size = Some(rms(field, &difference)).filter(|&size| size > limit)?;
        let is_large = |k: &usize| field.energy(difference[*k]) > limit * limit;
        let share = V::as_complex(signal).map(|_| size / rms(field, &weighted(signal)));
        Some(Self { outputs: (0..difference.len()).filter(is_large).collect(), share })
    }
}

/// How one vector's outputs depend on the vectors before it in the run.
#[derive(Debug, Clone)]
pub(crate) struct State<V> {
    pub(crate) difference: Difference,
    pub(crate) is_first_vector_right: bool,
    pub(crate) depends_on_later_vectors: bool,
    /// If they reproduce the run: the weights of the right outputs for this vector, of the right
    /// outputs for the one before, and of the device's outputs for the one before.
    pub(crate) recurrence: Option<[V; 3]>,
}

#[derive(Debug, Clone)]
pub(crate) struct Behaviour<V> {
    /// The difference between two runs on the same vectors, if there is one.
    pub(crate) unrepeatable: Option<Difference>,
    pub(crate) state: Option<State<V>>,
    pub(crate) linearity: Linearity,
    /// The linearity of a right device on the same vectors.
    pub(crate) right_linearity: Linearity,
    /// The difference between f(x + y) and f(x) + f(y), apart from any offset, if there is one.
    pub(crate) not_additive: Option<Difference>,
    /// Whether multiplying the inputs by i does not multiply the outputs by i, the offset apart.
    pub(crate) has_conjugates: bool,
    /// The outputs for an input of zeros.
    pub(crate) offset: Vec<V>,
    /// The root mean square of x.
    pub(crate) magnitude: f64,
    pub(crate) precision: Precision,
}

impl<V: Scalar> Behaviour<V> {
    /// `input` is a vector on which the device is wrong, if one is known. It stands for 2x.
    pub(crate) fn of(
        meter: &mut Meter<V>,
        reference: &Reference<V>,
        input: &[V],
    ) -> Result<Self, Failure> {
        let (design, field) = (meter.design, meter.design.field());
        let x = scaled(design, input, HALF_SCALE);
        let (magnitude, inputs) = (rms(field, &x), vectors(meter, reference, x));
        let outputs = meter.run(&inputs)?;
        let again = meter.run(&inputs)?;
        let right = inputs.each_ref().map(|input| reference.outputs(input));
        let run = Run::new(design, reference, &inputs, &outputs);
        let right_run = Run::new(design, reference, &inputs, &right);
        let not_additive = run.not_additive();
        let mut state = run.state(&right);
        if let Some(state) = state.as_mut().filter(|state| !state.is_first_vector_right) {
            let alone = meter.run(&inputs[..1])?;
            state.depends_on_later_vectors = run.difference(&[&outputs[0]], &[&alone[0]]).is_some();
        }
        Ok(Self {
            unrepeatable: outputs.iter().zip(&again).find_map(|(a, b)| run.difference(&[a], &[b])),
            state,
            linearity: run.linearity(),
            right_linearity: right_run.linearity(),
            not_additive,
            has_conjugates: run.has_conjugates(),
            offset: outputs[ZERO].clone(),
            magnitude,
            precision: run.precision,
        })
    }

    /// Whether its outputs are a function of the input vector alone.
    pub(crate) fn is_a_function(&self) -> bool {
        self.unrepeatable.is_none() && self.state.is_none()
    }
}

/// The eight vectors. y is as large as x, or as large as it can be with no overflow in a right device.
fn vectors<V: Scalar>(meter: &mut Meter<V>, reference: &Reference<V>, x: Vec<V>) -> [Vec<V>; 8] {
    let (design, field) = (meter.design, meter.design.field());
    let (double, mut y) = (sum(field, &[&x, &x], &[]), meter.random_vector(rms(field, &x)));
    let with = |y: &[V]| {
        let turned = if reference.has_complex_inputs() { times_i(design, y) } else { y.to_vec() };
        let (both, zero) = (sum(field, &[&x, y], &[]), vec![V::default(); x.len()]);
        [&double, y, &double, &x, &both, &turned, &zero, &double]
            .map(|input| scaled(design, input, 1.0))
    };
    for _ in 0..MAX_HALVINGS {
        if design.simulator.run(&with(&y).concat()).is_ok_and(|run| run.overflows == 0) {
            break;
        }
        y = scaled(design, &y, 0.5);
    }
    with(&y)
}

/// The outputs for the eight vectors.
struct Run<'r, V> {
    design: &'r Design<'r, V>,
    outputs: &'r [Vec<V>],
    precision: Precision,
    has_complex_inputs: bool,
    has_real_and_complex_inputs: bool,
}

impl<'r, V: Scalar> Run<'r, V> {
    fn new(
        design: &'r Design<'r, V>,
        reference: &Reference<V>,
        inputs: &[Vec<V>],
        outputs: &'r [Vec<V>],
    ) -> Self {
        let precision = [DOUBLE_X, Y, X_PLUS_Y]
            .map(|vector| Precision::of(design, &inputs[vector], &outputs[vector]))
            .into_iter()
            .max_by(|a, b| a.allowance.total_cmp(&b.allowance))
            .unwrap_or_default();
        Self {
            design,
            outputs,
            precision,
            has_complex_inputs: reference.has_complex_inputs(),
            has_real_and_complex_inputs: !reference.has_complex_inputs()
                && !reference.is_complex_linear(),
        }
    }

    fn difference(&self, plus: &[&[V]], minus: &[&[V]]) -> Option<Difference> {
        let (difference, terms) = (sum(self.design.field(), plus, minus), plus.len() + minus.len());
        let signal = [&self.outputs[DOUBLE_X][..], &self.outputs[DOUBLE_X_AGAIN]];
        let signal = signal.into_iter().find(|outputs| outputs.iter().any(|&y| y != V::default()));
        Difference::of(self.design, &difference, terms, self.precision, signal.unwrap_or(plus[0]))
    }

    fn state(&self, right: &[Vec<V>]) -> Option<State<V>> {
        let (outputs, field) = (self.outputs, self.design.field());
        let differs = |again: usize| self.difference(&[&outputs[DOUBLE_X]], &[&outputs[again]]);
        let difference = differs(DOUBLE_X_AGAIN).or_else(|| differs(DOUBLE_X_LAST))?;
        let earlier = |vectors: &[Vec<V>]| vectors[..DOUBLE_X_LAST].concat();
        let columns = [right[1..].concat(), earlier(right), earlier(outputs)];
        let (weights, residual) = least_squares(field, &columns, &outputs[1..].concat());
        let fits = rms(field, &residual) <= self.precision.limit(2);
        Some(State {
            difference,
            is_first_vector_right: self.difference(&[&outputs[0]], &[&right[0]]).is_none(),
            depends_on_later_vectors: false,
            recurrence: weights.try_into().ok().filter(|_| fits),
        })
    }

    fn not_additive(&self) -> Option<Difference> {
        let of = |vector: usize| &self.outputs[vector][..];
        self.difference(&[of(X_PLUS_Y), of(ZERO)], &[of(X), of(Y)])
            .or_else(|| self.difference(&[of(DOUBLE_X), of(ZERO)], &[of(X), of(X)]))
    }

    fn has_conjugates(&self) -> bool {
        let of = |vector: usize| &self.outputs[vector][..];
        let [y, zero] = [Y, ZERO].map(|vector| times_i(self.design, of(vector)));
        self.has_complex_inputs
            && self.difference(&[of(I_TIMES_Y), &zero], &[of(ZERO), &y]).is_some()
    }

    fn has_offset(&self) -> bool {
        // Floating point does not round zeros, so its allowance is not needed here.
        let allowance = if self.precision.has_step {
            self.precision.allowance
        } else {
            self.precision.of_one_value()
        };
        let (precision, zero) = (Precision { allowance, ..self.precision }, &self.outputs[ZERO]);
        Difference::of(self.design, zero, 1, precision, zero).is_some()
    }

    fn linearity(&self) -> Linearity {
        if self.not_additive().is_some() {
            Linearity::No
        } else if self.has_offset() {
            Linearity::Affine
        } else if self.has_conjugates() || self.has_real_and_complex_inputs {
            Linearity::Real
        } else {
            Linearity::Complex
        }
    }
}

fn times_i<V: Scalar>(design: &Design<V>, values: &[V]) -> Vec<V> {
    values.iter().map(|&value| design.field().times(value, i())).collect()
}
