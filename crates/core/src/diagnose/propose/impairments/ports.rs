//! Detects port mistakes that lose information and so cannot be undone: a real or imaginary part
//! that is dropped, and a delayed stream.

use num_complex::Complex64;

use crate::build::Spec;
use crate::diagnose::model::Observation;
use crate::diagnose::propose::conventions::{ConventionComparer, Frame, Scale, fit_scale};
use crate::diagnose::score::{Impairment, Parts, PortLoss};
use crate::diagnose::solve::Solver;
use crate::sorting::sort_by_key;

/// What is left of an output.
type Loss = fn(Complex64) -> f64;

const OUTPUT_LOSSES: [(PortLoss, Loss); 4] = [
    (PortLoss::OnlyRealParts, |z| z.re),
    (PortLoss::OnlyImaginaryParts, |z| z.im),
    (PortLoss::OnlyMagnitudes, |z| z.norm_sqr().sqrt()),
    (PortLoss::OnlySquaredMagnitudes, |z| z.norm_sqr()),
];

/// The maximum delay or advance tried, in samples. A whole vector is tried too.
const MAX_DELAY: usize = 8;

/// The first port mistake that explains the outputs.
pub(crate) fn port_loss<V: Solver>(
    observation: &Observation<V>,
    transform: Option<&Spec>,
) -> Option<Impairment> {
    let comparer = ConventionComparer::new(observation, transform);
    let delayed =
        simple_frames(&comparer).iter().find_map(|frame| delay(observation, &comparer, frame));
    delayed.or_else(|| {
        let comparer = ConventionComparer::new(V::as_complex_observation(observation)?, transform);
        simple_frames(&comparer).iter().find_map(|frame| lost_part(&comparer, frame))
    })
}

/// Each sign and bit reversal, sorted by distance from the requested circuit.
fn simple_frames<'a, V: Solver>(comparer: &ConventionComparer<'a, V>) -> Vec<Frame<'a, V>> {
    let mut frames = comparer.usual_frames(&comparer.circuits());
    frames.retain(|frame| [frame.input.parts, frame.output.parts] == [Parts::Plain; 2]);
    sort_by_key(&mut frames, |frame| comparer.changes(frame));
    frames
}

/// The impairment, if `outputs` match `observed` at some scale.
fn matching_loss<V: Solver>(
    comparer: &ConventionComparer<V>,
    frame: &Frame<V>,
    [observed, outputs]: [&[V]; 2],
    loss: PortLoss,
) -> Option<Impairment> {
    let own = comparer.own();
    let fit = fit_scale(V::field(own), observed, outputs);
    // Half of each value may be lost, and choosing the mistake uses a few degrees of freedom.
    if !comparer.is_match(fit.left, observed.len().saturating_sub(2) / 2) {
        return None;
    }
    let scale = Scale::of(&[fit], own.modulus(), own.outputs());
    Some(Impairment::PortLoss { convention: Box::new(frame.convention(own, None, &scale)), loss })
}

/// Unlike a rotation, a delay moves samples from one vector into the next.
fn delay<V: Solver>(
    observation: &Observation<V>,
    comparer: &ConventionComparer<V>,
    frame: &Frame<V>,
) -> Option<Impairment> {
    let (observed, len) = (comparer.observed, observation.outputs());
    let (correct, total) = (frame.outputs(&comparer.inputs)?, observed.len());
    let check = |compared: [&[V]; 2], is_inputs: bool, samples: i64| {
        matching_loss(comparer, frame, compared, PortLoss::Delay { is_inputs, samples })
    };
    // What came before the first vector is unknown, so that vector is left out.
    let late_inputs = |by: usize| {
        let (inputs, n) = (&comparer.inputs, comparer.own().inputs());
        let outputs = frame.outputs(inputs.get(n.checked_sub(by)?..inputs.len() - by)?)?;
        check([&observed[len..], &outputs], true, by as i64)
    };
    let mut delays = (1..=MAX_DELAY.min(len / 4)).chain([len]).filter(|&by| by < total);
    delays.find_map(|by| {
        check([&observed[by..], &correct[..total - by]], false, by as i64)
            .or_else(|| check([&observed[..total - by], &correct[by..]], false, -(by as i64)))
            .or_else(|| late_inputs(by))
    })
}

fn lost_part(
    comparer: &ConventionComparer<Complex64>,
    frame: &Frame<Complex64>,
) -> Option<Impairment> {
    let correct = frame.outputs(&comparer.inputs)?;
    let after = |samples: &[Complex64], loss: Loss| -> Vec<Complex64> {
        samples.iter().map(|&z| loss(z).into()).collect()
    };
    let check = |loss: PortLoss, outputs: &[Complex64]| {
        matching_loss(comparer, frame, [comparer.observed, outputs], loss)
    };
    let of_outputs =
        OUTPUT_LOSSES.iter().find_map(|&(name, loss)| check(name, &after(&correct, loss)));
    of_outputs.or_else(|| {
        check(PortLoss::ImaginaryInputsIgnored, &frame.outputs(&after(&comparer.inputs, |z| z.re))?)
    })
}
