//! The program run as a linear map, backwards or forwards.
//!
//! An error e on net w moves the outputs by e times a column c_w. Running weights p backwards from
//! the outputs, through the transposed program, gives p·c_w for every net at the cost of one
//! simulation. A product of two signals is linear in either, given the other's value.
//!
//! A conjugator conjugates the weight too. The weight g that reaches a net then says only that
//! Re(g·e) is the real part of p times the change in the outputs, which is all that a fit needs.

use std::ops::Range;

use crate::arith::Sample;
use crate::program::{Instruction, Net};
use crate::sim::Simulator;

/// The arithmetic of the weights that a pass propagates through a circuit whose values are `V`.
pub trait Propagate<V> {
    type Weight: Copy + Default;

    fn add(&self, a: Self::Weight, b: Self::Weight) -> Self::Weight;

    fn negate(&self, a: Self::Weight) -> Self::Weight;

    fn times(&self, a: Self::Weight, factor: V) -> Self::Weight;

    /// The default suits weights that are real, and residues.
    fn conjugate(&self, a: Self::Weight) -> Self::Weight {
        a
    }
}

/// Counts paths, whatever their gains.
struct PathCounts;

impl<V> Propagate<V> for PathCounts {
    type Weight = f32;

    #[inline]
    fn add(&self, a: f32, b: f32) -> f32 {
        a + b
    }

    #[inline]
    fn negate(&self, a: f32) -> f32 {
        a
    }

    #[inline]
    fn times(&self, a: f32, _: V) -> f32 {
        a
    }
}

/// Sums the squared gains of paths.
struct PathEnergies;

impl<V: Sample> Propagate<V> for PathEnergies {
    type Weight = f32;

    #[inline]
    fn add(&self, a: f32, b: f32) -> f32 {
        a + b
    }

    #[inline]
    fn negate(&self, a: f32) -> f32 {
        a
    }

    #[inline]
    fn times(&self, a: f32, factor: V) -> f32 {
        a * V::as_complex(&[factor]).map_or(1.0, |z| z[0].norm_sqr() as f32)
    }
}

/// A circuit linearised about one run of it.
pub(crate) struct Linearised<'a, V> {
    pub(crate) simulator: &'a Simulator<V>,
    /// The multipliers' constants.
    pub(crate) constants: &'a [V],
    /// The value of every net in that run. Only products read them.
    pub(crate) values: &'a [V],
    /// Nets that ignore their operands, in ascending order.
    pub(crate) dead: &'a [Net],
}

impl<'a, V: Sample> Linearised<'a, V> {
    /// For passes that do not depend on the run: those that count paths, or in a linear circuit.
    pub(crate) fn of(simulator: &'a Simulator<V>) -> Self {
        Self { simulator, constants: simulator.datapath.constants(), values: &[], dead: &[] }
    }

    /// Fills `weights` with p·c_w for every net w, where `seeds` is p.
    pub(crate) fn backward<C: Propagate<V>>(
        &self,
        ops: &C,
        seeds: impl Iterator<Item = C::Weight>,
        weights: &mut Vec<C::Weight>,
    ) {
        crate::cancel::checkpoint();
        let program = &self.simulator.program;
        weights.clear();
        weights.resize(program.len(), C::Weight::default());
        for (&net, seed) in program.outputs().iter().zip(seeds) {
            weights[net as usize] = ops.add(weights[net as usize], seed);
        }
        let mut end = program.len();
        for &dead in self.dead.iter().rev() {
            self.back_through(ops, dead as usize + 1..end, weights);
            end = dead as usize;
        }
        self.back_through(ops, 0..end, weights);
    }

    /// Adds the weights of a range of live nets to their operands, from the last net to the first.
    fn back_through<C: Propagate<V>>(
        &self,
        ops: &C,
        nets: Range<usize>,
        weights: &mut [C::Weight],
    ) {
        let send = |weights: &mut [C::Weight], net: Net, weight: C::Weight| {
            weights[net as usize] = ops.add(weights[net as usize], weight);
        };
        let constants = self.constants;
        let mut rest = self.simulator.program.instructions().get(nets.clone()).unwrap_or_default();
        while let Some(&instruction) = rest.split_off_last() {
            let net = nets.start + rest.len();
            let weight = weights[net];
            match instruction {
                Instruction::Input | Instruction::Constant(_) => {}
                // Handling a butterfly's two adders together halves the memory accesses.
                Instruction::Subtract(u, v) if rest.last() == Some(&Instruction::Add(u, v)) => {
                    rest.split_off_last();
                    let of_sum = weights[net - 1];
                    send(weights, u, ops.add(of_sum, weight));
                    send(weights, v, ops.add(of_sum, ops.negate(weight)));
                }
                Instruction::Add(u, v) => {
                    send(weights, u, weight);
                    send(weights, v, weight);
                }
                Instruction::Subtract(u, v) => {
                    send(weights, u, weight);
                    send(weights, v, ops.negate(weight));
                }
                Instruction::Multiply(u, by) => {
                    send(weights, u, ops.times(weight, constants[by as usize]))
                }
                Instruction::Conjugate(u) => send(weights, u, ops.conjugate(weight)),
                Instruction::Product(u, v) => {
                    send(weights, u, ops.times(weight, self.value(v)));
                    send(weights, v, ops.times(weight, self.value(u)));
                }
            }
        }
    }

    /// The change in the outputs for the error `one` on a net.
    pub(crate) fn column<C: Propagate<V>>(
        &self,
        ops: &C,
        net: Net,
        one: C::Weight,
    ) -> Vec<C::Weight> {
        crate::cancel::checkpoint();
        let (program, constants) = (&self.simulator.program, self.constants);
        let mut errors = vec![C::Weight::default(); program.len()];
        errors[net as usize] = one;
        for to in net + 1..program.nets().end {
            let of = |net: Net| errors[net as usize];
            errors[to as usize] = match program.instruction(to) {
                Instruction::Input | Instruction::Constant(_) => continue,
                Instruction::Add(u, v) => ops.add(of(u), of(v)),
                Instruction::Subtract(u, v) => ops.add(of(u), ops.negate(of(v))),
                Instruction::Multiply(u, by) => ops.times(of(u), constants[by as usize]),
                Instruction::Conjugate(u) => ops.conjugate(of(u)),
                Instruction::Product(u, v) => {
                    ops.add(ops.times(of(u), self.value(v)), ops.times(of(v), self.value(u)))
                }
            };
        }
        program.outputs().iter().map(|&net| errors[net as usize]).collect()
    }

    /// For every net, the number of its paths to the outputs that are `counted`.
    pub(crate) fn paths(&self, counted: impl Fn(usize) -> bool) -> Vec<f32> {
        let mut paths = Vec::new();
        self.backward(&PathCounts, (0..).map(|k| f32::from(u8::from(counted(k)))), &mut paths);
        paths
    }

    /// For every net, the sum over its paths of the squared gain times the output's weight. Where
    /// paths never meet, that is the energy of its column.
    pub(crate) fn path_energies(&self, weights: impl Iterator<Item = f32>) -> Vec<f32> {
        let mut energies = Vec::new();
        self.backward(&PathEnergies, weights, &mut energies);
        energies
    }

    fn value(&self, net: Net) -> V {
        self.values.get(net as usize).copied().unwrap_or_default()
    }
}
