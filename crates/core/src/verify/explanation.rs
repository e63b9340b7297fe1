//! Why a circuit differs from the reference, apart from constants that were typed with few decimals.

use super::compare::{TYPED_CONSTANTS, first_wrong};
use super::convention::{Convention, convention};
use super::typed_constants::{MAX_SMALL_ERROR, with_exact_constants};
use crate::diagnose::{Diagnosable, WrongWire};
use crate::sim::Simulator;

#[derive(Default)]
pub(super) struct Explanation {
    pub first_wrong: Option<WrongWire>,
    pub convention: Option<Convention>,
    /// Whether it was found with constants that are more exact than the tolerance allows.
    pub has_rounded_constants: bool,
}

impl Explanation {
    /// If the difference is small, a rounded constant may be the mistake. If not, it would only
    /// hide a larger one, so it is made exact whatever the tolerance.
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
        let explain = |ours: &Simulator<V>, has_rounded_constants| Self {
            first_wrong: first_wrong(ours, right),
            convention: convention(ours, right, seed, tolerance),
            has_rounded_constants,
        };
        let plain = explain(ours, false);
        // The outputs of a transform of N inputs of size 1 have a size of about √N.
        let small_error = MAX_SMALL_ERROR * (right.points() as f64).sqrt();
        if !is_small
            && plain.convention.is_none()
            && tolerance < small_error
            && let Some(more_exact) = with_exact_constants(ours, right, seed, small_error)
            && have_different_constants(ours, &more_exact)
        {
            let found = explain(&more_exact, true);
            if found.first_wrong.is_some() || found.convention.is_some() {
                return found;
            }
        }
        plain
    }
}

fn have_different_constants<V: Diagnosable>(one: &Simulator<V>, other: &Simulator<V>) -> bool {
    let mut pairs = one.program.constants().iter().zip(other.program.constants());
    pairs.any(|(a, b)| (a.to_complex() - b.to_complex()).norm() > TYPED_CONSTANTS)
}
