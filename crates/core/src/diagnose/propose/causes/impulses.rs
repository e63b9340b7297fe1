//! Reading out a butterfly that is used over and over, with two impulses.
//!
//! Take one butterfly of the last stage, and for each of its legs an input that reaches it through
//! upper legs alone. Both paths meet the same weights on the way. So the four values that the two
//! impulses leave on its outputs are its matrix, all times one factor.

use super::fitter::CauseFitter;
use crate::arith::Kind;
use crate::diagnose::algebra::{Field, Propagate};
use crate::diagnose::model::Design;
use crate::diagnose::solve::Solver;
use crate::fault::{Group, Role};
use crate::program::{Instruction, Net};

/// The inputs to send.
pub(crate) struct Impulses<V> {
    pub(crate) inputs: Vec<V>,
    /// The outputs that the butterfly's sum and difference reach.
    outputs: [usize; 2],
}

/// The sum's weights and the difference's, each over its right value, and times an unknown factor.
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

/// The factor is unknown, so each of the four weights in turn is supposed to be right.
pub(crate) fn propose<V: Solver>(fitter: &mut CauseFitter<V>, ratios: &ButterflyRatios<V>) {
    let field = fitter.observation.field();
    for tolerance in [0.05, 1e-3, 1e-6, 1e-12] {
        for right in ratios.iter().filter_map(|&ratio| field.inverse(ratio)) {
            let [a, b, c, d] = ratios.map(|ratio| field.times(ratio, right));
            let (sum, difference) = ([a, b], [c, field.negate(d)]);
            let one = field.one().to_number();
            let is_right =
                |[x, y]: [V; 2]| [x, y].map(|w| fitter.number(w, tolerance)) == [one, one];
            let (role, weights, alike) = match (is_right([a, b]), is_right([c, d])) {
                (true, true) => continue,
                (true, false) => (Role::Difference, difference.to_vec(), Some([c, d])),
                (false, true) => (Role::Sum, sum.to_vec(), Some([a, b])),
                (false, false) => (Role::Whole, [sum, difference].concat(), None),
            };
            let group = Group::Many(role, None);
            let proposal = match alike.map(|pair| pair.map(|w| fitter.number(w, tolerance))) {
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
