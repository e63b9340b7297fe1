//! Whether two circuits compute the same thing.
//!
//! Every circuit computes polynomials in its inputs, and two different polynomials almost never
//! agree at a random point. So both run on seeded random inputs: a difference is proof, and
//! agreement on all of them leaves a negligible doubt.

use crate::arith::{Kind, Sample};
use crate::number::Number;
use crate::random;
use crate::sim::{SimError, Simulator};

/// At most this many impulses are tried, in search of a counterexample that is easy to follow.
const IMPULSES: usize = 64;

/// How two circuits compare.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Comparison<V> {
    /// They agree: to rounding error in floating point, and otherwise bit for bit.
    Equal,
    /// They do not have the same numbers of inputs and outputs.
    DifferentPorts,
    /// They differ on an input.
    #[non_exhaustive]
    Different {
        /// That input vector.
        input: Vec<V>,
        /// The first output that differs.
        output: usize,
        /// Its value in each circuit.
        values: [V; 2],
    },
}

/// Compares two circuits in the same arithmetic.
///
/// ```
/// use fft_circuit::{Simulator, arith::F64, build, verify};
///
/// let fast = Simulator::new(&build("fft:8,dif")?, &F64)?;
/// let slow = Simulator::new(&build("dft:8")?, &F64)?;
/// assert_eq!(verify::compare(&fast, &slow, 0)?, verify::Comparison::Equal);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare<V: Sample>(
    ours: &Simulator<V>,
    theirs: &Simulator<V>,
    seed: u64,
) -> Result<Comparison<V>, SimError> {
    if (ours.inputs(), ours.outputs()) != (theirs.inputs(), theirs.outputs()) {
        return Ok(Comparison::DifferentPorts);
    }
    let (trials, tolerance) = match ours.kind() {
        Kind::Double => (4, 1e-10),
        Kind::Single => (4, 1e-5),
        // A small modulus, or a rounding that seldom matters, can hide a difference on many inputs.
        Kind::Fixed(_) | Kind::Modular(_) => (128, 0.0),
    };
    let mut random = random::stream(seed, 0);
    for trial in 0..trials {
        // Magnitudes vary too, since some polynomials agree all round the unit circle.
        let input =
            ours.random_vectors(1, 1.0 - 0.5 * f64::from(trial) / f64::from(trials), &mut random);
        let Some(found) = difference(ours, theirs, input, tolerance)? else { continue };
        let impulse = |k: usize| {
            (0..ours.inputs()).map(|j| V::from_number(Number::Integer((j == k).into()))).collect()
        };
        let simpler = (0..ours.inputs().min(IMPULSES))
            .find_map(|k| difference(ours, theirs, impulse(k), tolerance).ok()?);
        return Ok(simpler.unwrap_or(found));
    }
    Ok(Comparison::Equal)
}

fn difference<V: Sample>(
    ours: &Simulator<V>,
    theirs: &Simulator<V>,
    input: Vec<V>,
    tolerance: f64,
) -> Result<Option<Comparison<V>>, SimError> {
    let (left, right) = (ours.run(&input)?.outputs, theirs.run(&input)?.outputs);
    let peak = |values: &[V]| values.iter().map(|value| value.magnitude()).fold(0.0, f64::max);
    let allowed = tolerance * peak(&left).min(peak(&right));
    let agree = |k: &usize| match V::as_complex(&left).zip(V::as_complex(&right)) {
        Some((left, right)) => (left[*k] - right[*k]).norm() <= allowed,
        None => left[*k] == right[*k],
    };
    let first = (0..left.len()).find(|k| !agree(k));
    Ok(first.map(|output| Comparison::Different {
        input,
        output,
        values: [left[output], right[output]],
    }))
}
