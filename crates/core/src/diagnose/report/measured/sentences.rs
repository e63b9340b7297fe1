//! Making the [`Measurement`] from the readings, with its sentences in order.

use super::behaviour::{of_conjugation, of_nonlinearity, of_offset, of_state};
use super::description::Words;
use super::indices::{indices, joined_with_and};
use super::length::LengthHint;
use super::measurement::{Measurement, Remark};
use super::pattern::{of_first_wrong_terms, of_missing_weights, of_right_ports};
use super::picture::MatrixPicture;
use super::weights::{WeightNames, decimal};
use crate::arith::Sample;
use crate::diagnose::algebra::{Field, Scalar};
use crate::diagnose::measure::{
    Analysis, Caveat, Comparison, Failure, Form, Linearity, Nonlinearity, Place, Readings,
    Reference, rms,
};
use crate::number::Number;
use crate::sim::Simulator;

/// A larger matrix is not kept in a measurement.
pub(crate) const MAX_SIZE_OF_MATRIX: usize = 64;
/// A report says how precise the weights are if their tolerance is above this.
const MAX_UNSTATED_TOLERANCE: f64 = 0.005;
/// With a tolerance above this share of the weights, finding none wrong means little.
const MAX_USEFUL_TOLERANCE: f64 = 0.2;

/// `is_shrunk` says that the size is not the one that was asked for, so the sentences must give it.
pub(crate) fn measurement<V: Scalar>(
    readings: &Readings<V>,
    reference: &Reference<V>,
    is_shrunk: bool,
) -> Measurement {
    let (names, behaviour) = (WeightNames::of(reference), readings.behaviour.as_ref());
    let (mut findings, described) = (
        of_behaviour(readings, &names),
        readings.analysis.as_ref().zip(readings.comparison.as_ref()),
    );
    let size = if is_shrunk {
        format!("at N = {}, ", reference.simulator.points())
    } else {
        String::new()
    };
    if let Some(first) = findings.first_mut().filter(|_| is_shrunk) {
        *first = Remark::new(
            first.kind,
            format!("{size}{}{}", first.text[..1].to_lowercase(), &first.text[1..]),
        );
    }
    if let Some((analysis, comparison)) = described {
        let context = match (findings.is_empty(), &readings.nonlinearity) {
            (true, _) => &size,
            (_, Some((Nonlinearity::Amplitude { .. }, _))) => "at the lower amplitude, ",
            (_, Some(_)) => "on other inputs, ",
            _ => "apart from that, ",
        };
        findings.extend(of_analysis(analysis, comparison, context, &names));
    }
    findings.extend(readings.caveats.iter().map(|&caveat| of_caveat(caveat)));

    let has_matrix = readings.linearity == Linearity::Complex
        && reference.simulator.points() <= MAX_SIZE_OF_MATRIX;
    let matrix =
        readings.comparison.as_ref().filter(|_| has_matrix).map(|it| rows(it, reference.scale));
    let is_shown_linear = readings.linearity != Linearity::No
        && !readings.caveats.contains(&Caveat::LinearityIsAssumed);
    Measurement {
        repeatable: behaviour.map(|behaviour| behaviour.unrepeatable.is_none()),
        stateless: behaviour
            .map(|behaviour| behaviour.state.is_none())
            .or(is_shown_linear.then_some(true)),
        linear: readings.linearity,
        size: None,
        sizes_passed: Vec::new(),
        matrix,
        findings,
        picture: described.map(|(_, comparison)| MatrixPicture::of(comparison, &names)),
        is_modular: reference.simulator.modulus().is_some(),
        linear_below: match readings.nonlinearity {
            Some((Nonlinearity::Amplitude { factor, is_right: false, .. }, _)) => Some(factor),
            _ => None,
        },
    }
}

/// The sentences on all that is taken out before the matrix is described.
fn of_behaviour<V: Scalar>(readings: &Readings<V>, names: &WeightNames<V>) -> Vec<Remark> {
    let Readings { behaviour, nonlinearity, offset, analysis, .. } = readings;
    let (conjugation, gain) =
        analysis.as_ref().map_or((None, None), |it| (it.conjugation, it.gain));
    let of_gain = |(gain, tolerance): (V, f64)| {
        let gain = names.weight(gain, tolerance);
        Remark::new("scale", format!("The device's outputs have an extra factor of {gain}."))
    };
    let remarks = [
        behaviour.as_ref().and_then(|behaviour| of_state(behaviour, names)),
        nonlinearity.as_ref().map(|(how, difference)| of_nonlinearity(*how, difference.as_ref())),
        offset.as_ref().map(|(offset, tolerance)| of_offset(offset, *tolerance, names)),
        conjugation.map(of_conjugation),
        gain.map(of_gain),
    ];
    remarks.into_iter().flatten().collect()
}

fn of_caveat(caveat: Caveat) -> Remark {
    let text = match caveat {
        Caveat::LinearityIsAssumed => {
            "All this assumes that the device is linear. One more vector would check that."
        }
        Caveat::OnlyRealInputs => "The vectors are all real, so this holds for real inputs.",
    };
    Remark::new("note", text)
}

/// The device's matrix, with the scale that it really has.
fn rows<V: Scalar>(
    Comparison { field, device, inputs, .. }: &Comparison<V>,
    scale: f64,
) -> Vec<Vec<Number>> {
    let number = |&weight: &V| field.scaled(weight, scale).to_number();
    (0..device.rows()).map(|k| device.row(k)[..inputs.len()].iter().map(number).collect()).collect()
}

/// `context` starts the first sentence.
fn of_analysis<V: Scalar>(
    analysis: &Analysis<V>,
    comparison: &Comparison<V>,
    context: &str,
    names: &WeightNames<V>,
) -> Vec<Remark> {
    let is_whole = comparison.inputs.len() == names.reference.simulator.inputs();
    let has_one_axis = names.reference.spec.as_ref().is_none_or(|spec| spec.sizes().len() == 1);
    let (mut remarks, mut notes) = (Vec::new(), Vec::new());
    if let Some(len) = analysis
        .pattern
        .as_ref()
        .and_then(|pattern| pattern.block)
        .filter(|_| is_whole && has_one_axis)
    {
        let text = format!(
            "each block of {len} outputs depends only on the same block of inputs, as if the device's size were {len}."
        );
        return vec![Remark::new("dependence", format!("{context}{text}"))];
    } else if let Some(pattern) = &analysis.pattern {
        let complex = analysis.extended_to.as_ref().map(WeightNames::of);
        if let Some(complex) = complex.as_ref().filter(|_| !analysis.descriptions.is_empty()) {
            let (simulator, letter) = (
                &complex.reference.simulator,
                if names.reference.is_complex_linear() { "y" } else { "a" },
            );
            let text = format!(
                "The spectrum is extended to that of {}, with {letter}[{} − k] = conj({letter}[k]).",
                simulator.name(),
                simulator.points()
            );
            notes.push(Remark::new("note", text));
        }
        for description in &analysis.descriptions {
            let words = Words { description, names: complex.as_ref().unwrap_or(names) };
            let later = match (&analysis.descriptions[0].inner, &description.place) {
                (Some(_), _) => "with every input, ",
                (_, Place::Whole) => "in full, ",
                _ => "equivalently, ",
            };
            remarks.push(words.remark(if remarks.is_empty() { context } else { later }));
            remarks.extend(words.notation().filter(|note| !remarks.contains(note)));
        }
        // The rest adds nothing to a short description of the whole device.
        let best = analysis.descriptions.first().filter(|_| analysis.is_simple());
        if analysis.descriptions.is_empty() {
            remarks.push(of_first_wrong_terms(pattern, analysis.tolerance, context, names));
        }
        if best.is_none_or(|best| best.form == Form::Rows && best.place == Place::Whole) {
            remarks.extend(of_missing_weights(pattern, is_whole));
        }
        if best.is_none() {
            remarks.extend(of_right_ports(pattern, is_whole));
        }
    } else if analysis.tolerance
        > MAX_USEFUL_TOLERANCE * rms(comparison.field, &comparison.right.entries)
    {
        remarks.push(Remark::new(
            "note",
            format!("{context}the device is too noisy for its matrix to show a wrong weight."),
        ));
    } else {
        remarks.push(Remark::new(
            "right",
            format!("{context}every weight that was measured is right."),
        ));
    }
    if !is_whole {
        let inputs = indices("a", &comparison.inputs);
        notes.push(Remark::new(
            "note",
            format!("The whole matrix is too large to measure. Only {inputs} were sent."),
        ));
    }
    if names.reference.scale != 1.0 && analysis.pattern.is_some() {
        let divisor = names.reference.scale.recip();
        notes.push(Remark::new(
            "note",
            format!("The weights leave out the scale of 1/{divisor} that the arithmetic gives."),
        ));
    }
    let tolerance = analysis.descriptions.first().map_or(analysis.tolerance, |best| best.tolerance);
    if tolerance > MAX_UNSTATED_TOLERANCE {
        let tolerance = decimal(tolerance, tolerance / 5.0);
        notes.push(Remark::new(
            "note",
            format!("The weights were measured to within about {tolerance}."),
        ));
    }
    [remarks, notes].concat()
}

/// Why a run that only measures was of no use.
pub(crate) fn of_failure<V: Sample>(failure: &Failure, simulator: &Simulator<V>) -> String {
    match *failure {
        Failure::Device(ref message) => message.clone(),
        Failure::Length { vectors, samples, wanted } if samples > wanted => {
            format!(
                "the device answered {vectors} vectors with {samples} samples, where they call for {wanted}; it may keep the results of earlier vectors, or print something between them"
            )
        }
        Failure::Length { vectors, samples, wanted } => format!(
            "the device answered {vectors} vectors with {samples} samples, where they call for {wanted}{}",
            LengthHint::of(simulator, vectors, samples)
                .map(|hint| format!("; {hint}"))
                .unwrap_or_default()
        ),
        Failure::NoReference => "the circuit cannot be run without rounding".into(),
        Failure::NotFinite => "the device gave outputs that are not finite".into(),
    }
}

/// The sizes that were tried: those that are right, the first that is wrong, and those with no answer.
/// `healthy` is the size that was asked for, if the device is right there.
pub(crate) fn of_sizes(
    passed: &[usize],
    failing: Option<usize>,
    skipped: &[usize],
    healthy: Option<usize>,
) -> Remark {
    let list = |sizes: &[usize]| joined_with_and(sizes.iter().map(usize::to_string).collect());
    let mut sentences =
        Vec::from_iter(failing.map(|size| format!("The smallest size that fails is N = {size}.")));
    if !passed.is_empty() {
        sentences.push(format!("The device is right at N = {}.", list(passed)));
    }
    if !skipped.is_empty() {
        sentences.push(format!("It gave no usable answer at N = {}.", list(skipped)));
    }
    if let Some((failing, healthy)) = failing.zip(healthy) {
        sentences.push(format!("The verdict is for N = {healthy}; if the device should work at N = {failing}, diagnose that size."));
    }
    Remark::new("sizes", sentences.join(" "))
}
