//! Which adders some inputs exercise.

use std::sync::OnceLock;

use super::case::{Case, Design};
use super::domain::Diagnosable;
use super::evidence::Evidence;
use super::passes::Linear;
use super::witness;
use crate::program::Net;

/// Below this strength on random inputs, an adder is only carrying rounding error.
const NEVER: f32 = 1e-11;
/// Instructions to spend on simulating the adders whose strength leaves room for doubt.
const BUDGET: usize = 100_000_000;

/// The adders that some input can exercise, worked out when first needed. The rest are zero on
/// every input, as padding is, or reach no output.
#[derive(Default)]
pub(super) struct Exercisable(OnceLock<Vec<bool>>);

impl Exercisable {
    pub(super) fn contains<V: Diagnosable>(&self, design: &Design<V>, net: Net) -> bool {
        // At full scale, overflow or not: in very short words the only safe input is all zeros.
        let strengths = || V::strengths(design, &witness::inputs(design.simulator, 0, 1.0));
        self.0.get_or_init(|| strengths().into_iter().map(|strength| strength > NEVER).collect())
            [net as usize]
    }
}

/// For each net, the strength past which it would surely show if it were a dead adder. It is
/// negative for any other net.
pub(super) fn sure_strengths<V: Diagnosable>(
    design: &Design<V>,
    evidence: &dyn Evidence,
) -> Vec<f32> {
    let ((base, each), outputs) = (evidence.sure_strength(), design.simulator.outputs() as f32);
    let mut strengths = Linear::wiring(design.simulator).paths(|_| true);
    for (net, reach) in (0..).zip(&mut strengths) {
        *reach =
            if design.program().is_adder(net) { base + each * reach.min(outputs) } else { -1.0 };
    }
    strengths
}

/// The adders that could be dead, in a chip whose outputs look right.
pub(super) fn untested<V: Diagnosable>(
    case: &Case<V>,
    evidence: &dyn Evidence,
    exercisable: &Exercisable,
) -> Vec<Net> {
    let (design, program) = (case.design, case.design.program());
    let (strengths, sure) = (V::strengths(design, case.inputs), sure_strengths(design, evidence));
    let doubtful = program.nets().filter(|&net| {
        strengths[net as usize] <= sure[net as usize] && exercisable.contains(design, net)
    });

    let mut simulations =
        if evidence.odds().is_some() { 0 } else { BUDGET / (program.len() * case.probes()) };
    let mut shows = |net: Net| {
        strengths[net as usize] > 0.0 && simulations > 0 && {
            simulations -= 1;
            !evidence.judge_dead(&[net]).fits
        }
    };
    doubtful.filter(|&net| !shows(net)).collect()
}
