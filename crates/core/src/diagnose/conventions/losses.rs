//! Mistakes at the ports that lose something, so that they cannot be undone: a part that is dropped
//! or that is not reordered with the other, and a stream that is out of step.

use num_complex::Complex64;

use super::convention::{Parts, rearranged};
use super::frame::Frame;
use super::orders::Order;
use super::scale;
use super::scale::Scale;
use super::survey::Survey;
use crate::build::Spec;
use crate::diagnose::model::Observation;
use crate::diagnose::solve::Solver;
use crate::sorting::sort_by_key;

/// Makes a sample from the one in its place, and the one in its place in another order.
type Loss = fn(Complex64, Complex64) -> Complex64;

const OUTPUTS: [(Loss, &str); 4] = [
    (|z, _| z.re.into(), "but only its real parts"),
    (|z, _| z.im.into(), "but only its imaginary parts"),
    (|z, _| z.norm_sqr().sqrt().into(), "but only its magnitudes"),
    (|z, _| z.norm_sqr().into(), "but only its squared magnitudes"),
];

const REORDERED: [(Loss, &str); 2] = [
    (|z, other| Complex64::new(z.re, other.im), "imaginary"),
    (|z, other| Complex64::new(other.re, z.im), "real"),
];

/// A stream is tried this many samples late or early, and a whole vector.
const LONGEST_DELAY: usize = 8;

/// The hint, if one such mistake explains the outputs.
pub(crate) fn loss<V: Solver>(
    observation: &Observation<V>,
    transform: Option<&Spec>,
) -> Option<String> {
    let survey = Survey::new(observation, transform);
    let delayed = plain_frames(&survey).iter().find_map(|frame| delay(observation, &survey, frame));
    delayed.or_else(|| {
        let survey = Survey::new(V::as_complex_observation(observation)?, transform);
        plain_frames(&survey).iter().find_map(|frame| lost_part(&survey, frame))
    })
}

/// Each sign and bit reversal, from the nearest to the circuit that was asked about.
fn plain_frames<'a, V: Solver>(survey: &Survey<'a, V>) -> Vec<Frame<'a, V>> {
    let mut frames = survey.usual_frames(&survey.circuits());
    frames.retain(|frame| [frame.input.parts, frame.output.parts] == [Parts::Plain; 2]);
    sort_by_key(&mut frames, |frame| survey.changes(frame));
    frames
}

fn hint<V: Solver>(
    survey: &Survey<V>,
    frame: &Frame<V>,
    [observed, outputs]: [&[V]; 2],
    words: &str,
) -> Option<String> {
    let own = survey.own();
    let fit = scale::fit(V::field(own), observed, outputs);
    // Half of each value may be lost, and a few of them have chosen the mistake.
    if !survey.is_match(fit.left, observed.len().saturating_sub(2) / 2) {
        return None;
    }
    let scale = Scale::of(&[fit], own.modulus(), own.outputs());
    Some(format!("the outputs match {}, {words}", frame.convention(own, None, &scale)))
}

/// Unlike a rotation, a delay moves samples from one vector into the next.
fn delay<V: Solver>(
    observation: &Observation<V>,
    survey: &Survey<V>,
    frame: &Frame<V>,
) -> Option<String> {
    let (observed, len) = (survey.observed, observation.outputs());
    let (right, total) = (frame.outputs(&survey.inputs)?, observed.len());
    let samples = |count: usize| format!("{count} sample{}", if count == 1 { "" } else { "s" });
    let delays = (1..=LONGEST_DELAY.min(len / 4)).chain([len]).filter(|&by| by < total);
    for by in delays {
        let words = |ports: &str, how: &str| {
            format!("with the whole stream of {ports} {how} by {}", samples(by))
        };
        let late = || {
            hint(survey, frame, [&observed[by..], &right[..total - by]], &words("outputs", "late"))
        };
        let early = || {
            hint(survey, frame, [&observed[..total - by], &right[by..]], &words("outputs", "early"))
        };
        // What went before the first vector is unknown, so that vector is left out.
        let late_inputs = || {
            let (inputs, n) = (&survey.inputs, survey.own().inputs());
            let outputs = frame.outputs(inputs.get(n.checked_sub(by)?..inputs.len() - by)?)?;
            hint(survey, frame, [&observed[len..], &outputs], &words("inputs", "late"))
        };
        if let Some(found) = late().or_else(early).or_else(late_inputs) {
            return Some(found);
        }
    }
    None
}

fn lost_part(survey: &Survey<Complex64>, frame: &Frame<Complex64>) -> Option<String> {
    let right = frame.outputs(&survey.inputs)?;
    let on_outputs = |loss: Loss, order: &[usize], words: &str| {
        hint(survey, frame, [survey.observed, &lose(&right, loss, order)], words)
    };
    let on_inputs = |loss: Loss, order: &[usize], words: &str| {
        hint(
            survey,
            frame,
            [survey.observed, &frame.outputs(&lose(&survey.inputs, loss, order))?],
            words,
        )
    };
    let mut found = OUTPUTS.iter().find_map(|&(loss, words)| on_outputs(loss, &[0], words));
    found = found.or_else(|| {
        on_inputs(|z, _| z.re.into(), &[0], "with the imaginary parts of the inputs ignored")
    });
    let orders = if survey.own().inputs() == survey.own().outputs() {
        Order::named(survey.own().inputs())
    } else {
        Vec::new()
    };
    for (order, (loss, part)) in
        orders.iter().take(4).flat_map(|order| REORDERED.map(|r| (order, r)))
    {
        let words =
            |ports: &str| format!("with only the {part} parts of the {ports} {}", order.in_words());
        found = found.or_else(|| on_inputs(loss, &order.list, &words("inputs")));
        found = found.or_else(|| on_outputs(loss, &order.list, &words("outputs")));
    }
    found
}

fn lose(samples: &[Complex64], loss: Loss, order: &[usize]) -> Vec<Complex64> {
    let others = rearranged(samples, Some(order), Parts::Plain);
    samples.iter().zip(others).map(|(&z, other)| loss(z, other)).collect()
}
