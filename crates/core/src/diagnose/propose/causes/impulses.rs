//! Measures a butterfly that every stage shares, with two impulses.
//!
//! For each leg of one butterfly in the last stage, choose an input that reaches it through upper
//! legs only. Both paths have the same weights. So the four values that the two impulses produce at
//! the butterfly's outputs are its matrix, times one common factor.

use super::fitter::CauseFitter;
use crate::arith::Kind;
use crate::diagnose::algebra::{Field, Propagate};
use crate::diagnose::model::Design;
use crate::diagnose::solve::Solver;
use crate::fault::{Group, Role};
use crate::program::{Instruction, Net};

pub(crate) struct Impulses<V> {
    pub(crate) inputs: Vec<V>,
    /// The outputs that the butterfly's sum and difference reach.
    outputs: [usize; 2],
}

/// The weights of the sum and of the difference, each divided by its correct value and multiplied
/// by a common unknown factor.
pub(crate) type ButterflyRatios<V> = [V; 4];

impl<V: Solver> Impulses<V> {
    /// `None` unless the circuit is a network of radix-2 butterflies.
    pub(crate) fn of(design: &Design<V>) -> Option<Self> {
        let (simulator, program, field) = (design.simulator, design.program(), design.field());
        let last = design.network()?.layers.iter().rfind(|layer| !layer.is_twiddles)?;
        let (&[u, v], &[sum, difference]) =
            (&last.blocks[0].inputs[..], &last.blocks[0].outputs[..])
        else {
            return None;
        };
        let height = match simulator.kind() {
            Kind::Fixed(path) => 0.75 * path.format.input().limit(),
            _ => 1.0,
        };
        let mut inputs = vec![V::default(); 2 * program.inputs()];
        for (impulse, leg) in inputs.chunks_mut(program.inputs()).zip([u, v]) {
            let upper = |&net: &Net| program.instruction(net).operands().next();
            let input = std::iter::successors(Some(leg), upper).last()?;
            impulse[input as usize] = field.scaled(field.one(), height);
        }
        let scaled = |&net: &Net| match program.instruction(net) {
            Instruction::Multiply(operand, _) => Some(operand),
            _ => None,
        };
        let output = |adder: Net| {
            let mut outputs = program.outputs().iter();
            outputs
                .position(|&net| std::iter::successors(Some(net), scaled).any(|net| net == adder))
        };
        Some(Self { inputs, outputs: [output(sum)?, output(difference)?] })
    }

    pub(crate) fn ratios(&self, design: &Design<V>, observed: &[V]) -> Option<ButterflyRatios<V>> {
        let (expected, len) =
            (design.simulator.run(&self.inputs).ok()?.outputs, self.inputs.len() / 2);
        let ratio = |weight: usize| {
            let at = weight % 2 * len + self.outputs[weight / 2];
            design.field().divide(*observed.get(at)?, expected[at])
        };
        Some([ratio(0)?, ratio(1)?, ratio(2)?, ratio(3)?])
    }
}

/// The common factor is unknown, so each of the four weights in turn is assumed to be correct.
pub(crate) fn propose<V: Solver>(fitter: &mut CauseFitter<V>, ratios: &ButterflyRatios<V>) {
    let field = fitter.observation.field();
    for tolerance in [0.05, 1e-3, 1e-6, 1e-12] {
        for factor in ratios.iter().filter_map(|&ratio| field.inverse(ratio)) {
            let [a, b, c, d] = ratios.map(|ratio| field.times(ratio, factor));
            let (sum, difference) = ([a, b], [c, field.negate(d)]);
            let one = field.one().to_number();
            let is_correct =
                |[x, y]: [V; 2]| [x, y].map(|w| fitter.number(w, tolerance)) == [one, one];
            let (role, weights, gains) = match (is_correct([a, b]), is_correct([c, d])) {
                (true, true) => continue,
                (true, false) => (Role::Difference, difference.to_vec(), Some([c, d])),
                (false, true) => (Role::Sum, sum.to_vec(), Some([a, b])),
                (false, false) => (Role::Whole, [sum, difference].concat(), None),
            };
            let group = Group::Many(role, None);
            let proposal = match gains.map(|pair| pair.map(|w| fitter.number(w, tolerance))) {
                Some([gain, same]) if gain == same => fitter.gain(group, gain),
                _ => fitter.weighing(group, &weights, tolerance),
            };
            fitter.offer(vec![proposal]);
        }
        if fitter.has_modelled_cause() {
            return;
        }
    }
}
