//! Finds the first wrong wire and the convention of a circuit that differs from the reference.
//! Rounded constants such as 0.7071 are first replaced by exact ones, so that they hide no other mistake.

use super::compare::{TYPED_CONSTANTS, first_wrong};
use super::convention::{Convention, convention};
use super::typed_constants::{MAX_SMALL_ERROR, with_exact_constants};
use crate::diagnose::{Diagnosable, WrongWire};
use crate::sim::Simulator;

#[derive(Default)]
pub(super) struct Explanation {
    pub first_wrong: Option<WrongWire>,
    pub convention: Option<Convention>,
    /// Whether the circuit also has rounded constants whose error is above the tolerance.
    pub has_rounded_constants: bool,
}

impl Explanation {
    /// `is_small` says that no output is off by more than [`MAX_SMALL_ERROR`]. A rounded constant may then
    /// be the only mistake, so it is replaced only if its error is within the tolerance.
    pub fn of<V: Diagnosable>(
        ours: &Simulator<V>,
        right: &Simulator<V>,
        seed: u64,
        tolerance: Option<f64>,
        is_small: bool,
    ) -> Self {
        let exact = [ours, right].map(|it| with_exact_constants(it, right, seed, tolerance?));
        let [ours, right] = [exact[0].as_ref().unwrap_or(ours), exact[1].as_ref().unwrap_or(right)];
        let tolerance = tolerance.unwrap_or(0.0);
        let plain_convention = convention(ours, right, seed, tolerance);
        // The outputs of a transform of N inputs of size 1 have a size of about √N.
        let small_error = MAX_SMALL_ERROR * (right.points() as f64).sqrt();
        if !is_small
            && plain_convention.is_none()
            && tolerance < small_error
            && let Some(more_exact) = with_exact_constants(ours, right, seed, small_error)
            && have_different_constants(ours, &more_exact)
        {
            let first_wrong = first_wrong(&more_exact, right);
            let convention = convention(&more_exact, right, seed, tolerance);
            if first_wrong.is_some() || convention.is_some() {
                return Self { first_wrong, convention, has_rounded_constants: true };
            }
        }
        let first_wrong = first_wrong(ours, right);
        Self { first_wrong, convention: plain_convention, has_rounded_constants: false }
    }
}

fn have_different_constants<V: Diagnosable>(one: &Simulator<V>, other: &Simulator<V>) -> bool {
    let mut pairs = one.program.constants().iter().zip(other.program.constants());
    pairs.any(|(a, b)| (a.to_complex() - b.to_complex()).norm() > TYPED_CONSTANTS)
}
