//! Whether two circuits compute the same thing.
//!
//! Every circuit computes polynomials in its inputs, and two different polynomials almost never
//! agree at a random point. So both run on seeded random inputs: a difference is proof, and
//! agreement on all of them leaves a negligible doubt.

use serde_json::{Value, json};

use crate::arith::{Kind, Sample, vectors_to_json};
use crate::diagnose::{Diagnosable, Origin, WrongWire, first_wrong_wire};
use crate::number::Number;
use crate::random;
use crate::sim::{SimError, Simulator};

/// At most this many impulses are tried, in search of a counterexample that is easy to follow.
const IMPULSES: usize = 64;

/// Beside its rounding error, a floating-point output may be off by this share of its own size, so
/// that a netlist whose constants are written with ten decimals or more still passes.
pub(super) const TYPED_CONSTANTS: f64 = 1e-10;

/// How two circuits compare.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Comparison<V> {
    /// They agree: each output to its own rounding error in floating point, and otherwise bit for bit.
    /// [`compare_within`] also allows its tolerance.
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

impl<V: Sample> Comparison<V> {
    /// The JSON of `fftc verify`, with the result of [`first_wrong`].
    pub fn to_json_with(&self, wrong: Option<&WrongWire>) -> Value {
        let mut json = self.to_json();
        json["first_wrong"] = wrong.map(|wrong| wrong.name.as_str()).into();
        let mistake =
            |it: &WrongWire| json!({ "kind": it.kind, "text": it.to_string(), "line": it.line });
        json["mistake"] = wrong.map(mistake).into();
        json
    }

    /// The same without those keys.
    pub fn to_json(&self) -> Value {
        let Self::Different { input, output, .. } = self else {
            return json!({ "equal": *self == Self::Equal, "counterexample": null, "output": null });
        };
        let input = match V::as_complex(input) {
            // Adding 0 turns −0 into 0.
            Some(input) => input.iter().map(|z| json!([z.re + 0.0, z.im + 0.0])).collect(),
            None => vectors_to_json(input, input.len())[0].take(),
        };
        json!({ "equal": false, "counterexample": input, "output": output })
    }
}

/// Why two circuits cannot be compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum VerifyError {
    #[error("a tolerance must be finite and at least 0, not {0:?}")]
    InvalidTolerance(f64),
    #[error("a tolerance has no meaning modulo {0}, where outputs must be exactly equal")]
    ModularTolerance(u64),
    #[error("mod:auto picks another prime for each of these circuits; name one that fits both")]
    DifferentModuli,
    #[error("one circuit runs modulo M and the other does not; give both the same arithmetic")]
    DifferentArithmetics,
    #[error(transparent)]
    Sim(#[from] SimError),
}

/// Compares two circuits in the same arithmetic. An input that is real in either gets real samples.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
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
    find_difference(ours, theirs, seed, 0.0)
}

/// As [`compare`], but each output may differ by `tolerance` more than that allows. The tolerance is
/// an absolute distance in the complex plane, for inputs of magnitude up to 1, or in fixed point up
/// to full scale.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Simulator, arith::Fixed, build, verify};
///
/// let words: Fixed = "q1.15".parse()?;
/// let dit = Simulator::new(&build("fft:16")?, &words)?;
/// let dif = Simulator::new(&build("fft:16,dif")?, &words)?;
/// assert_ne!(verify::compare(&dit, &dif, 0)?, verify::Comparison::Equal);
/// assert_eq!(verify::compare_within(&dit, &dif, 0, 1e-3)?, verify::Comparison::Equal);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare_within<V: Sample>(
    ours: &Simulator<V>,
    theirs: &Simulator<V>,
    seed: u64,
    tolerance: f64,
) -> Result<Comparison<V>, VerifyError> {
    if !(0.0..f64::INFINITY).contains(&tolerance) {
        return Err(VerifyError::InvalidTolerance(tolerance));
    }
    if let Some(modulus) = ours.modulus() {
        return Err(VerifyError::ModularTolerance(modulus));
    }
    Ok(find_difference(ours, theirs, seed, tolerance)?)
}

pub(super) fn find_difference<V: Sample>(
    ours: &Simulator<V>,
    theirs: &Simulator<V>,
    seed: u64,
    tolerance: f64,
) -> Result<Comparison<V>, SimError> {
    [ours, theirs].iter().try_for_each(|own| own.check_one_scale("comparing two circuits"))?;
    if (ours.inputs(), ours.outputs()) != (theirs.inputs(), theirs.outputs()) {
        return Ok(Comparison::DifferentPorts);
    }
    let inputs = || random_inputs(ours, theirs, seed);
    // An output may be small on one input by chance, so its size is the largest on any.
    let mut slack = vec![0.0f64; ours.outputs()];
    for input in inputs().filter(|_| ours.kind().roundoff() > 0.0) {
        let (left, right) = (ours.run(&input)?.outputs, theirs.run(&input)?.outputs);
        for (slack, (a, b)) in slack.iter_mut().zip(left.iter().zip(&right)) {
            *slack = slack.max(TYPED_CONSTANTS * a.magnitude().min(b.magnitude()));
        }
    }
    slack.iter_mut().for_each(|slack| *slack += tolerance);
    for input in inputs() {
        let Some(found) = difference(ours, theirs, input, &slack)? else { continue };
        let impulse = |k: usize| {
            (0..ours.inputs()).map(|j| V::from_number(Number::Integer((j == k).into()))).collect()
        };
        let simpler = (0..ours.inputs().min(IMPULSES))
            .find_map(|k| difference(ours, theirs, impulse(k), &slack).ok()?);
        return Ok(simpler.unwrap_or(found));
    }
    Ok(Comparison::Equal)
}

/// The inputs on which two circuits with the same ports are compared.
pub(super) fn random_inputs<V: Sample>(
    ours: &Simulator<V>,
    theirs: &Simulator<V>,
    seed: u64,
) -> impl Iterator<Item = Vec<V>> {
    let trials = match ours.kind() {
        Kind::Double | Kind::Single => 4,
        // A small modulus, or a rounding that seldom matters, can hide a difference on many inputs.
        Kind::Fixed(_) | Kind::Modular(_) => 128,
    };
    let mut random = random::stream(seed, 0);
    // Magnitudes vary too, since some polynomials agree all round the unit circle.
    (0..trials).map(move |trial| {
        let level = 1.0 - 0.5 * f64::from(trial) / f64::from(trials);
        let mut input = ours.random_vectors(1, level, &mut random);
        theirs.drop_unwired_parts(&mut input);
        input
    })
}

/// The first wire of `ours` that keeps it from computing what `right` does, with rounding left out.
/// `None` if there is none, or if several nodes are wrong and the circuit is no Cooley–Tukey FFT.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Simulator, arith::F64, build, netlist, verify};
///
/// let edited = netlist::to_text(&build("fft:8")?).replace("w8^3", "w8^2");
/// let ours = Simulator::new(&netlist::parse(&edited)?, &F64)?;
/// let wrong = verify::first_wrong(&ours, &Simulator::new(&build("dft:8")?, &F64)?).unwrap();
/// assert_eq!(wrong.name, "s3.add3");
/// assert_eq!(wrong.predicate, "multiplies by w8^2, where it should multiply by w8^3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn first_wrong<V: Diagnosable>(ours: &Simulator<V>, right: &Simulator<V>) -> Option<WrongWire> {
    first_wrong_wire(ours, right, Origin::Netlist)
}

fn difference<V: Sample>(
    ours: &Simulator<V>,
    theirs: &Simulator<V>,
    input: Vec<V>,
    slack: &[f64],
) -> Result<Option<Comparison<V>>, SimError> {
    let (left, right) = (ours.run(&input)?.outputs, theirs.run(&input)?.outputs);
    let mut allowed = slack.to_vec();
    for simulator in [ours, theirs] {
        let errors = simulator.healthy().rounding_errors(0, &input)?;
        allowed.iter_mut().zip(errors).for_each(|(allowed, error)| *allowed += error);
    }
    let agree = |k: usize| match V::as_complex(&left).zip(V::as_complex(&right)) {
        // An output that overflowed has an infinite error, and shows nothing.
        Some((left, right)) => (left[k] - right[k]).norm() <= allowed[k] && allowed[k].is_finite(),
        None => left[k] == right[k],
    };
    let first = (0..left.len()).find(|&k| !agree(k));
    Ok(first.map(|output| Comparison::Different {
        input,
        output,
        values: [left[output], right[output]],
    }))
}
