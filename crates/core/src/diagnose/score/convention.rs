//! A convention, and how to undo one.

use std::fmt;

use num_complex::Complex64;

use crate::arith::Sample;
use crate::build::Spec;
use crate::diagnose::algebra::{Field, Propagate};
use crate::diagnose::model::{Observation, UnscaledOutputs};
use crate::diagnose::solve::Solver;
use crate::number::Number;
use crate::sim::Simulator;

/// How a device's ports differ from a circuit's.
///
/// Give the circuit `spec` the device's input `input_order[j]` as its input j. The device's output
/// k is then `scale` times the circuit's output `output_order[k]`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Convention {
    /// The circuit, or `None` for the requested one.
    pub spec: Option<Spec>,
    /// Its arithmetic, which modulo M may have another root.
    pub arithmetic: String,
    /// The scale factor; if each vector has its own, the first.
    pub scale: Number,
    /// The scale of each vector, if they differ.
    pub scales: Option<Vec<Number>>,
    /// `None` for the natural order.
    pub input_order: Option<Vec<usize>>,
    /// `None` for the natural order.
    pub output_order: Option<Vec<usize>>,
    /// What is done to each input before the circuit gets it.
    pub input_parts: Parts,
    /// What is done to each of the circuit's outputs before it is scaled.
    pub output_parts: Parts,
    /// The name of the circuit.
    pub(crate) circuit_name: String,
    /// Whether `arithmetic` has a different root from the requested one.
    pub(crate) has_other_root: bool,
    /// The scale as a formula, such as `1/sqrt(8)`; `None` if it is 1.
    pub(crate) scale_formula: Option<String>,
    /// Another spec for the circuit with its scale, if there is one.
    pub(crate) scaled_spec: Option<Spec>,
    /// Of the input order and of the output order.
    pub(crate) order_names: [Option<OrderName>; 2],
}

/// The kind of an order of samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OrderName {
    /// Bit reversal along each axis.
    BitReversal,
    /// Digit reversal in this base.
    DigitReversal(usize),
    /// The transposition of a matrix with these numbers of rows and columns.
    Transposition(usize, usize),
    /// A rotation by half, as by `fftshift`.
    Shift,
    /// Its inverse, which differs only for an odd length.
    InverseShift,
    /// A rotation: position k holds sample k minus this.
    Late(i64),
    /// The reverse order.
    Backwards,
    /// None of these.
    Unnamed,
}

/// What is done to the two parts of a complex sample.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Parts {
    /// Nothing.
    #[default]
    Plain,
    /// The real and the imaginary part change places.
    Swapped,
    /// The imaginary part changes its sign.
    Conjugated,
}

impl Parts {
    /// Each operation is its own inverse.
    pub(crate) fn apply<V: Sample>(self, samples: &mut [V]) {
        for z in V::as_complex_mut(samples).into_iter().flatten() {
            *z = match self {
                Self::Plain => return,
                Self::Swapped => Complex64::new(z.im, z.re),
                Self::Conjugated => z.conj(),
            };
        }
    }
}

/// Vectors whose sample k is sample `order[k]` of these, with `parts` done to it.
pub(crate) fn rearranged<V: Sample>(
    samples: &[V],
    order: Option<&[usize]>,
    parts: Parts,
) -> Vec<V> {
    let mut moved = samples.to_vec();
    if let Some(order) = order {
        for (to, from) in moved.chunks_mut(order.len()).zip(samples.chunks(order.len())) {
            to.iter_mut().zip(order).for_each(|(sample, &k)| *sample = from[k]);
        }
    }
    parts.apply(&mut moved);
    moved
}

pub(crate) fn inverse(order: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; order.len()];
    order.iter().enumerate().for_each(|(k, &source)| inverse[source] = k);
    inverse
}

/// Conjugating one stage's twiddles is equivalent to an unnamed input order, and a reversed
/// subtraction in the first stage to a rotation of the inputs by half.
pub(crate) fn orders_may_be_a_bug(names: [Option<OrderName>; 2]) -> bool {
    names.contains(&Some(OrderName::Unnamed)) || names == [Some(OrderName::Shift), None]
}

impl Convention {
    /// Whether its spec and its arithmetic describe it completely.
    pub fn is_a_circuit(&self) -> bool {
        (self.scale, &self.scales) == (Number::Integer(1), &None)
            && (&self.input_order, &self.output_order) == (&None, &None)
            && [self.input_parts, self.output_parts] == [Parts::Plain; 2]
    }

    /// Whether an order has no name. That is a bug in the device, and not a choice of its author.
    pub fn has_unnamed_order(&self) -> bool {
        self.order_names.contains(&Some(OrderName::Unnamed))
    }

    /// Whether a bug in one stage can produce its orders too.
    pub(crate) fn may_be_a_bug(&self) -> bool {
        orders_may_be_a_bug(self.order_names)
    }

    /// Whether its one scale is a power of two other than 1, N and 1/N. A device with block
    /// floating point may have chosen that scale for these vectors alone.
    pub(crate) fn may_have_block_exponent<V: Sample>(&self, own: &Simulator<V>) -> bool {
        let (scale, n) = (self.scale.to_complex() * own.scale(), own.outputs() as f64);
        let is_usual = [1.0, n, n.recip()].contains(&scale.re);
        let is_power_of_two = scale.im == 0.0 && libm::frexp(scale.re).0 == 0.5;
        own.modulus().is_none() && self.scales.is_none() && is_power_of_two && !is_usual
    }

    /// Calls `work` on the observation with this convention undone.
    pub(crate) fn undone<V: Solver, R>(
        &self,
        observation: &Observation<V>,
        work: &dyn Fn(&Observation<V>) -> R,
    ) -> Option<R> {
        let (own, field, len) = (observation.design, observation.field(), observation.outputs());
        let other = match &self.spec {
            Some(spec) => Some(V::simulator(&spec.build().ok()?, &self.arithmetic)?),
            None => None,
        };
        let simulator = other.as_ref().unwrap_or(own.simulator);
        let orders = [(&self.input_order, own.simulator.inputs()), (&self.output_order, len)];
        if orders.iter().any(|(order, len)| order.as_ref().is_some_and(|order| order.len() != *len))
            || simulator.outputs() != len
        {
            return None;
        }
        let inputs = rearranged(observation.inputs, self.input_order.as_deref(), self.input_parts);
        let expected = simulator.run(&inputs).ok()?.outputs;

        let (mut unscaled, mut written) = (Vec::new(), Vec::new());
        for (vector, outputs) in observation.observed.chunks(len).enumerate() {
            let scale =
                self.scales.as_ref().map_or(Some(&self.scale), |scales| scales.get(vector))?;
            let scale =
                field.scaled(V::from_number(*scale), own.simulator.scale() / simulator.scale());
            let inverse = field.inverse(scale)?;
            unscaled.extend(outputs.iter().map(|&y| field.times(y, inverse)));
            let scale = scale.magnitude();
            written
                .extend(V::as_complex(outputs).map(|outputs| UnscaledOutputs { outputs, scale }));
        }
        let order = self.output_order.as_deref().map(inverse);
        let observed = rearranged(&unscaled, order.as_deref(), self.output_parts);
        let min_scale = written.iter().map(|written| written.scale).reduce(f64::min).unwrap_or(1.0);
        let design = own.of(simulator, own.noise.map(|sigma| sigma / min_scale));
        let undone = Observation::new(&design, &inputs, &observed, expected.into(), &written);
        undone.error_model.not_finite().is_none().then(|| work(&undone))
    }
}

impl fmt::Display for Parts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["plain", "swapped", "conjugated"][*self as usize])
    }
}
