//! Fresh random inputs, as a stand-in for "every input".

use super::domain::Diagnosable;
use crate::arith::Kind;
use crate::fault::Fault;
use crate::random;
use crate::sim::{Run, Simulator};

/// Vectors enough that two different chips, or a dead adder and a live one, do not agree on them
/// all by chance.
pub(crate) struct Witness<'a, V> {
    simulator: &'a Simulator<V>,
    inputs: Vec<V>,
    healthy: Vec<V>,
}

impl<'a, V: Diagnosable> Witness<'a, V> {
    /// At least `count` vectors.
    pub(crate) fn new(simulator: &'a Simulator<V>, count: usize) -> Self {
        let inputs = inputs(simulator, count, safe_level(simulator));
        let healthy = one_by_one(simulator, &inputs).flat_map(|run| run.outputs).collect();
        Self { simulator, inputs, healthy }
    }

    /// Whether two sets of faults differ by at most `slack` times what the first does to a
    /// healthy chip, or by no more than rounding.
    pub(crate) fn agree(&self, a: &[Fault], b: &[Fault], slack: f64) -> bool {
        let outputs = |faults: &[Fault]| {
            Some(self.simulator.inject(faults).ok()?.run(&self.inputs).ok()?.outputs)
        };
        let Some((a, b)) = outputs(a).zip(outputs(b)) else { return false };
        let signal = || V::energy(&self.healthy);
        V::distance(&a, &b)
            <= match self.simulator.kind() {
                Kind::Modular(_) => 0.0,
                Kind::Double => slack.powi(2) * V::distance(&a, &self.healthy) + 1e-24 * signal(),
                Kind::Single => slack.powi(2) * V::distance(&a, &self.healthy) + 1e-12 * signal(),
                Kind::Fixed(_) => slack.powi(2) * V::distance(&a, &self.healthy),
            }
    }
}

/// The vectors of a witness, at least `count`, at a `level` of the input range.
pub(super) fn inputs<V: Diagnosable>(simulator: &Simulator<V>, count: usize, level: f64) -> Vec<V> {
    let needed = match simulator.kind() {
        Kind::Double | Kind::Single => 2,
        Kind::Fixed(_) => 8,
        Kind::Modular(path) => 1 + 48u32.div_ceil(path.modulus.0.ilog2()) as usize,
    };
    simulator.random_vectors(count.max(needed), level, &mut random::stream(0, u64::MAX))
}

/// A witness is made while other threads wait for it. A batch would be shared out among them, and
/// the thread that makes it could meanwhile take up a trial that waits for it too.
fn one_by_one<V: Diagnosable>(
    simulator: &Simulator<V>,
    inputs: &[V],
) -> impl Iterator<Item = Run<V>> {
    inputs.chunks(simulator.inputs()).filter_map(|input| simulator.run(input).ok())
}

/// The largest share of the input range, roughly, at which random phases do not overflow.
pub(super) fn safe_level<V: Diagnosable>(simulator: &Simulator<V>) -> f64 {
    if !matches!(simulator.kind(), Kind::Fixed(_)) {
        return 1.0;
    }
    let is_safe = |level: &f64| {
        let inputs = simulator.random_vectors(8, *level, &mut random::stream(0, 0));
        one_by_one(simulator, &inputs).all(|run| run.overflows == 0)
    };
    std::iter::successors(Some(1.0), |level| Some(level * 0.75))
        .take(160)
        .find(is_safe)
        .unwrap_or(0.0)
}
