//! All that is reported about one circuit beside a reference.

use serde_json::{Value, json};

use super::compare::{Comparison, VerifyError, compare, compare_within, random_inputs};
use super::convention::Convention;
use super::explanation::Explanation;
use super::typed_constants::MAX_SMALL_ERROR;
use crate::analysis::Stats;
use crate::circuit::InputKind;
use crate::diagnose::{Diagnosable, WrongWire};
use crate::json::joined;
use crate::sim::{AnySimulator, SimError, Simulator};

/// The keys of [`Grade::to_json`].
const KEYS: [&str; 15] = [
    "equal",
    "counterexample",
    "output",
    "first_wrong",
    "mistake",
    "convention",
    "largest_error",
    "sufficient_tolerance",
    "has_rounded_constants",
    "arithmetic",
    "real_inputs_only",
    "work",
    "depth",
    "multipliers",
    "nontrivial_multipliers",
];

/// How a circuit compares with a reference, and what it costs.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{analysis::Stats, build, sim::AnySimulator, verify::Grade};
///
/// let (answer, doubles) = (build("ifft:8")?, "f64".parse()?);
/// let ours = AnySimulator::new(&answer, doubles)?;
/// let reference = AnySimulator::new(&build("fft:8")?, doubles)?;
/// let grade = Grade::new(&ours, Stats::of(&answer), &reference, 0, None)?;
/// assert!(!grade.is_equal);
/// assert_eq!(grade.note(), "right but for the opposite sign and a scale of 1/8");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Grade {
    /// Whether the two compute the same thing, to within the tolerance.
    pub is_equal: bool,
    /// If not, the first wire that is wrong by more than the tolerance allows, if one can be named.
    pub first_wrong: Option<WrongWire>,
    /// If the circuit is right but for its sign, orders or scale.
    pub convention: Option<Convention>,
    /// Whether the circuit also has rounded constants, such as 0.7071, whose error is above the tolerance.
    /// `first_wrong` and `convention` then describe the circuit with exact constants.
    pub has_rounded_constants: bool,
    /// The largest absolute error in an output on the random inputs. `None` modulo M, if the ports
    /// differ, or if an output overflowed.
    pub largest_error: Option<f64>,
    /// If the circuits differ by no more than 2% of any output: the least power of ten that would
    /// make them equal as a tolerance.
    pub sufficient_tolerance: Option<f64>,
    /// Whether the circuit has a real input where the reference has a complex one. They are then
    /// compared on real samples only.
    pub real_inputs_only: bool,
    /// Those of the circuit.
    pub stats: Stats,
    /// The inputs and the outputs of the circuit, and of the reference.
    ports: [[usize; 2]; 2],
    arithmetic: String,
    tolerance: Option<f64>,
    counterexample: Option<Counterexample>,
    /// The JSON of the comparison and of the first wrong wire.
    json: Value,
}

/// An input on which the circuits differ, in the form that people read.
#[derive(Debug, Clone)]
struct Counterexample {
    input: String,
    output: usize,
    values: [String; 2],
}

impl Grade {
    /// Compares a circuit that has these `stats` with a reference in the same arithmetic, as
    /// [`compare`] or [`compare_within`] does.
    pub fn new(
        ours: &AnySimulator,
        stats: Stats,
        reference: &AnySimulator,
        seed: u64,
        tolerance: Option<f64>,
    ) -> Result<Self, VerifyError> {
        match (ours, reference) {
            (AnySimulator::Complex(ours), AnySimulator::Complex(right)) => {
                Self::of(ours, stats, right, seed, tolerance)
            }
            (AnySimulator::Modular(ours), AnySimulator::Modular(right))
                if ours.modulus() == right.modulus() =>
            {
                Self::of(ours, stats, right, seed, tolerance)
            }
            (AnySimulator::Modular(_), AnySimulator::Modular(_)) => {
                Err(VerifyError::DifferentModuli)
            }
            _ => Err(VerifyError::DifferentArithmetics),
        }
    }

    fn of<V: Diagnosable>(
        ours: &Simulator<V>,
        stats: Stats,
        right: &Simulator<V>,
        seed: u64,
        tolerance: Option<f64>,
    ) -> Result<Self, VerifyError> {
        let comparison = match tolerance {
            Some(tolerance) => compare_within(ours, right, seed, tolerance)?,
            None => compare(ours, right, seed)?,
        };
        let is_different = matches!(comparison, Comparison::Different { .. });
        let has_errors = ours.modulus().is_none() && comparison != Comparison::DifferentPorts;
        let error = if has_errors { largest_error(ours, right, seed)? } else { None };
        let small_error = error.filter(|error| error.is_small && is_different);
        let Explanation { first_wrong, convention, has_rounded_constants } = match is_different {
            true => Explanation::of(ours, right, seed, tolerance, small_error.is_some()),
            false => Explanation::default(),
        };
        let is_real = |it: &Simulator<V>, k| it.program.input_kind(k) != InputKind::Complex;
        Ok(Self {
            is_equal: comparison == Comparison::Equal,
            json: comparison.to_json_with(first_wrong.as_ref()),
            counterexample: Counterexample::of(&comparison, [ours, right])?,
            first_wrong,
            convention,
            has_rounded_constants,
            real_inputs_only: (0..ours.inputs()).any(|k| is_real(ours, k) && !is_real(right, k)),
            largest_error: error.map(|error| error.size),
            sufficient_tolerance: small_error.and_then(|error| next_power_of_ten(error.size)),
            stats,
            ports: [ours, right].map(|it| [it.inputs(), it.outputs()]),
            arithmetic: ours.arithmetic(),
            tolerance,
        })
    }

    /// The JSON of `fftc verify` for one circuit.
    pub fn to_json(&self) -> Value {
        let more = json!({
            "convention": self.convention.as_ref().map(Convention::to_json),
            "largest_error": self.largest_error,
            "sufficient_tolerance": self.sufficient_tolerance,
            "has_rounded_constants": self.has_rounded_constants,
            "arithmetic": self.arithmetic,
            "real_inputs_only": self.real_inputs_only,
            "work": self.stats.work,
            "depth": self.stats.depth,
            "multipliers": self.stats.multipliers,
            "nontrivial_multipliers": self.stats.nontrivial_multipliers,
        });
        joined(self.json.clone(), more)
    }

    /// One row of that JSON for several circuits: a grade, or why the circuit has none.
    pub fn row_to_json(circuit: &str, grade: Result<&Self, &str>) -> Value {
        let nulls = || KEYS.into_iter().map(|key| (key, Value::Null)).collect();
        let row =
            joined(json!({ "circuit": circuit }), grade.map_or_else(|_| nulls(), Self::to_json));
        joined(row, json!({ "error": grade.err() }))
    }

    /// What is wrong with the circuit, and whether only real inputs were checked, in one line. It may be empty.
    pub fn note(&self) -> String {
        let [[inputs, outputs], [right_inputs, right_outputs]] = self.ports;
        if self.ports[0] != self.ports[1] {
            return format!(
                "has {inputs} inputs and {outputs} outputs, not {right_inputs} and {right_outputs}"
            );
        }
        let mistake = self.first_wrong.as_ref().map(|wrong| wrong.predicate.clone());
        // One wrong twiddle can exchange two outputs, and then the twiddle is the better explanation.
        let convention =
            self.convention.iter().find(|it| it.has_named_orders() || mistake.is_none());
        let convention = convention.map(|it| format!("right but for {it}"));
        let output = self.counterexample.as_ref().map(|it| format!("y{} is wrong", it.output));
        let problem = self.small_difference().or(convention).or(mistake).or(output);
        Vec::from_iter(problem.into_iter().chain(self.remarks())).join("; ")
    }

    /// The report on one circuit, with these names for it and for the reference.
    pub fn to_text(&self, first: &str, second: &str) -> String {
        let [[inputs, outputs], [right_inputs, right_outputs]] = self.ports;
        let mut text = match &self.counterexample {
            Some(Counterexample { input, output, values: [ours, right] }) => format!(
                "different: y{output} is {ours} in {first}, but {right} in {second}, on this input:\n{input}\n"
            ),
            None if self.is_equal => format!(
                "equal: {first} and {second} compute the same thing in {}{}\n",
                self.arithmetic,
                self.tolerance.map_or(String::new(), |x| format!(", to within {x:?}"))
            ),
            None => format!(
                "different: {first} has {inputs} inputs and {outputs} outputs, but {second} has {right_inputs} and {right_outputs}\n"
            ),
        };
        if let Some(wrong) = &self.first_wrong {
            let line = wrong.line.map_or(String::new(), |line| format!(" (line {line})"));
            text += &format!("first wrong wire: {wrong}{line}\n");
        }
        text.extend(self.convention.iter().map(|it| format!("{first} is right but for {it}\n")));
        text.extend(
            self.small_difference().into_iter().chain(self.remarks()).map(|line| line + "\n"),
        );
        text
    }

    fn remarks(&self) -> impl Iterator<Item = String> {
        let remarks = [
            (self.has_rounded_constants, "its rounded constants also need a larger tolerance"),
            (self.real_inputs_only, "checked only on real inputs"),
        ];
        remarks.into_iter().filter(|&(applies, _)| applies).map(|(_, text)| text.into())
    }

    fn small_difference(&self) -> Option<String> {
        let (error, tolerance) = self.largest_error.zip(self.sufficient_tolerance)?;
        Some(format!("off by only {error:.1e}; a tolerance of {tolerance:e} would accept it"))
    }
}

#[derive(Clone, Copy)]
struct LargestError {
    size: f64,
    is_small: bool,
}

/// On the inputs that decide a comparison. `None` if an output is not finite.
fn largest_error<V: Diagnosable>(
    ours: &Simulator<V>,
    right: &Simulator<V>,
    seed: u64,
) -> Result<Option<LargestError>, SimError> {
    let (mut errors, mut sizes) = (vec![0.0f64; ours.outputs()], vec![0.0f64; ours.outputs()]);
    for input in random_inputs(ours, right, seed) {
        let outputs = ours.run(&input)?.outputs.into_iter().zip(right.run(&input)?.outputs);
        for (k, (a, b)) in outputs.enumerate() {
            let error = (a.to_number().to_complex() - b.to_number().to_complex()).norm();
            if !error.is_finite() {
                return Ok(None);
            }
            (errors[k], sizes[k]) = (errors[k].max(error), sizes[k].max(b.magnitude()));
        }
    }
    let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
    // An output that should be near 0 is measured against the inputs, or the largest output.
    let least_size = largest(&sizes).min(1.0);
    let is_small = |(error, size): (&f64, &f64)| *error <= MAX_SMALL_ERROR * size.max(least_size);
    Ok(Some(LargestError {
        size: largest(&errors),
        is_small: errors.iter().zip(&sizes).all(is_small),
    }))
}

/// It is parsed, since a computed power of ten may not be the double that prints as one.
fn next_power_of_ten(x: f64) -> Option<f64> {
    format!("1e{}", libm::log10(x).ceil()).parse().ok()
}

impl Counterexample {
    fn of<V: Diagnosable>(
        comparison: &Comparison<V>,
        simulators: [&Simulator<V>; 2],
    ) -> Result<Option<Self>, SimError> {
        let &Comparison::Different { ref input, output, values } = comparison else {
            return Ok(None);
        };
        let tidy = |k: usize| -> Result<String, SimError> {
            Ok(values[k].tidy(simulators[k].healthy().rounding_errors(0, input)?[output], 6))
        };
        let mut shown = [tidy(0)?, tidy(1)?];
        if shown[0] == shown[1] {
            shown = values.map(|value| value.to_number().to_string());
        }
        let input = Vec::from_iter(input.iter().map(|sample| sample.tidy(0.0, 6))).join(",");
        Ok(Some(Self { input, output, values: shown }))
    }
}
