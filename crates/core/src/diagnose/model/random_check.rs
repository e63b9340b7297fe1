//! A randomised equivalence check: fresh random inputs approximate "every input".

use crate::arith::Kind;
use crate::diagnose::algebra::{Field, Scalar};
use crate::fault::Fault;
use crate::random;
use crate::sim::{Run, Simulator};

/// Enough random vectors that two different devices, or a dead adder and a live one, do not agree
/// on all of them by chance.
pub(crate) struct RandomCheck<'a, V> {
    simulator: &'a Simulator<V>,
    inputs: Vec<V>,
    healthy: Vec<V>,
}

impl<'a, V: Scalar> RandomCheck<'a, V> {
    /// At least `count` vectors.
    #[inline(never)]
    pub(crate) fn new(simulator: &'a Simulator<V>, count: usize) -> Self {
        let inputs = check_inputs(simulator, count, safe_level(simulator));
        let healthy = run_serially(simulator, &inputs).flat_map(|run| run.outputs).collect();
        Self { simulator, inputs, healthy }
    }

    /// Whether the outputs under two sets of faults differ by at most `tolerance` times the effect
    /// of the first set, plus rounding.
    #[inline(never)]
    pub(crate) fn agree(&self, a: &[Fault], b: &[Fault], tolerance: f64) -> bool {
        self.differ_by_at_most(a, b, tolerance.powi(2) * self.effect(a))
    }

    /// The energy of the change that some faults cause in the outputs.
    pub(crate) fn effect(&self, faults: &[Fault]) -> f64 {
        self.outputs(faults).map_or(0.0, |outputs| self.distance(&outputs, &self.healthy))
    }

    /// Whether the outputs under two sets of faults differ by at most `energy`, plus rounding.
    /// Residues must be equal.
    pub(crate) fn differ_by_at_most(&self, a: &[Fault], b: &[Fault], energy: f64) -> bool {
        let Some((a, b)) = self.outputs(a).zip(self.outputs(b)) else { return false };
        let rounding = match self.simulator.kind() {
            Kind::Modular(_) => return a == b,
            Kind::Double => 1e-24,
            Kind::Single => 1e-12,
            Kind::Fixed(_) => 0.0,
        };
        let signal = V::field(self.simulator).total_energy(&self.healthy);
        self.distance(&a, &b) <= energy + rounding * signal
    }

    fn outputs(&self, faults: &[Fault]) -> Option<Vec<V>> {
        Some(self.simulator.inject(faults).ok()?.run(&self.inputs).ok()?.outputs)
    }

    fn distance(&self, a: &[V], b: &[V]) -> f64 {
        let field = V::field(self.simulator);
        a.iter().zip(b).map(|(&a, &b)| field.energy(field.minus(a, b))).sum()
    }
}

/// At least `count` vectors for a check, at the fraction `level` of the input range.
pub(crate) fn check_inputs<V: Scalar>(
    simulator: &Simulator<V>,
    count: usize,
    level: f64,
) -> Vec<V> {
    let needed = match simulator.kind() {
        Kind::Double | Kind::Single => 2,
        Kind::Fixed(_) => 8,
        Kind::Modular(path) => 1 + 48u32.div_ceil(path.modulus.0.ilog2()) as usize,
    };
    simulator.random_vectors(count.max(needed), level, &mut random::stream(0, u64::MAX))
}

/// Runs on this thread alone, because other threads may be waiting for the check. With a parallel
/// batch, this thread could steal a trial that also waits for the check, and deadlock.
fn run_serially<V: Scalar>(simulator: &Simulator<V>, inputs: &[V]) -> impl Iterator<Item = Run<V>> {
    inputs.chunks(simulator.inputs()).filter_map(|input| simulator.run(input).ok())
}

/// Roughly the largest fraction of the input range at which random phases do not overflow.
#[inline(never)]
pub(crate) fn safe_level<V: Scalar>(simulator: &Simulator<V>) -> f64 {
    if !matches!(simulator.kind(), Kind::Fixed(_)) {
        return 1.0;
    }
    let is_safe = |level: &f64| {
        let inputs = simulator.random_vectors(8, *level, &mut random::stream(0, 0));
        run_serially(simulator, &inputs).all(|run| run.overflows == 0)
    };
    std::iter::successors(Some(1.0), |level| Some(level * 0.75))
        .take(160)
        .find(is_safe)
        .unwrap_or(0.0)
}
