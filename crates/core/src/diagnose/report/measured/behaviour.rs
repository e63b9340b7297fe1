//! Sentences on a device's state, and on how it is not linear.

use super::indices::{indices, joined_with_and};
use super::measurement::Remark;
use super::weights::{WeightNames, decimal};
use crate::diagnose::algebra::{Field, Scalar};
use crate::diagnose::measure::{Behaviour, Conjugation, Difference, Nonlinearity, State};

/// Weights of a recurrence are given to this precision.
const RECURRENCE_TOLERANCE: f64 = 0.02;
/// An offset is shown on this many outputs.
const MAX_OFFSETS: usize = 4;

/// If runs differ, a difference within one run says nothing about state.
pub(crate) fn of_state<V: Scalar>(
    behaviour: &Behaviour<V>,
    names: &WeightNames<V>,
) -> Option<Remark> {
    if let Some(difference) = &behaviour.unrepeatable {
        let text = format!(
            "The device is not repeatable: two runs on the same vector differ {}.",
            size(difference)
        );
        return Some(Remark::new("unrepeatable", text));
    }
    let State { difference, depends_on_later_vectors, is_first_vector_right, recurrence } =
        behaviour.state.as_ref()?;
    let mut text = format!(
        "The device keeps state between vectors: when a vector is sent again in the same run, the outputs differ {}.",
        size(difference)
    );
    if *is_first_vector_right {
        text += " The first vector of a run is transformed correctly.";
    } else if *depends_on_later_vectors {
        text += " They depend on later vectors too, as if it took its whole input for one vector.";
    }
    let weights =
        recurrence.map(|weights| weights.map(|weight| names.weight(weight, RECURRENCE_TOLERANCE)));
    text += match weights.as_ref().map(|weights| weights.each_ref().map(String::as_str)) {
        Some(["1", "0", "1"]) => {
            " Each result is the transform of the sum of all the vectors so far, as if a buffer were never cleared."
        }
        Some(["1", "1", "0"]) => {
            " Each result is the transform of the sum of its own vector and the one before."
        }
        Some(["0", "1", "0"]) => " Each result is the right one for the vector before.",
        Some(["0", "0", "1"]) => " Every result is the same as the first.",
        _ => "",
    };
    Some(Remark::new("state", text))
}

fn size(Difference { outputs, share }: &Difference) -> String {
    let share = share.filter(|share| share.is_finite());
    let by =
        share.map(|share| format!(", by {}% of the signal", decimal(100.0 * share, 10.0 * share)));
    format!("in {}{}", indices("y", outputs), by.unwrap_or_default())
}

pub(crate) fn of_nonlinearity(
    nonlinearity: Nonlinearity,
    difference: Option<&Difference>,
) -> Remark {
    let not_linear = match difference {
        Some(difference) => format!(
            "The device is not linear: its outputs for a sum of two vectors differ from the sum of its outputs {}.",
            size(difference)
        ),
        None => "No one matrix gives the device's outputs, so it is not linear, or keeps state, or has noise that was not stated."
            .into(),
    };
    let rounded = |x: f64| decimal(x, x / 100.0);
    match nonlinearity {
        Nonlinearity::Products { degree } => Remark::new(
            "product",
            format!(
                "{not_linear} The outputs have terms of degree {degree} in the inputs, as when signals are multiplied together."
            ),
        ),
        Nonlinearity::Amplitude { linear, fails, is_right, largest_output, .. } => Remark::new(
            "amplitude",
            format!(
                "The device {} only above some amplitude, as when a word overflows or saturates: it is {} on an input whose parts reach {}, but not on the same input scaled to reach {}. No part of an output was above {}.",
                if is_right { "fails" } else { "stops being linear" },
                if is_right { "right" } else { "linear" },
                rounded(linear),
                rounded(fails),
                rounded(largest_output * 1.005),
            ),
        ),
        Nonlinearity::LargeResidues { bits } => Remark::new(
            "amplitude",
            format!(
                "The device fails only above some amplitude, as when a product overflows before it is reduced: it is right on an input whose samples have {bits} bits, but not with {}.",
                bits + 1
            ),
        ),
        Nonlinearity::WholeNumbers => Remark::new(
            "nonlinear",
            format!("{not_linear} Every output was a whole number, as if fractions were dropped."),
        ),
        Nonlinearity::Other => Remark::new("nonlinear", not_linear),
    }
}

/// Values up to `tolerance` are rounding.
pub(crate) fn of_offset<V: Scalar>(offset: &[V], tolerance: f64, names: &WeightNames<V>) -> Remark {
    let field = names.reference.field();
    let outputs: Vec<usize> =
        (0..offset.len()).filter(|&k| field.energy(offset[k]) > tolerance * tolerance).collect();
    let value = |&k: &usize| format!("y{k} = {}", names.weight(offset[k], tolerance));
    let mut values: Vec<String> = outputs.iter().take(MAX_OFFSETS).map(value).collect();
    values.extend(
        (outputs.len() > MAX_OFFSETS)
            .then(|| format!("so on for {} more", outputs.len() - MAX_OFFSETS)),
    );
    Remark::new(
        "offset",
        format!("The device adds an offset: for an input of zeros, {}.", joined_with_and(values)),
    )
}

pub(crate) fn of_conjugation(conjugation: Conjugation) -> Remark {
    let text = match conjugation {
        Conjugation::IgnoresImaginaryParts => {
            "The device ignores the imaginary parts of its inputs."
        }
        Conjugation::IgnoresRealParts => "The device ignores the real parts of its inputs.",
        Conjugation::ConjugatesInputs => "The device conjugates its inputs.",
        Conjugation::ConjugatesOutputs => "The device conjugates its outputs.",
        Conjugation::KeepsRealParts => "The device keeps only the real parts of its outputs.",
    };
    Remark::new("parts", text)
}
