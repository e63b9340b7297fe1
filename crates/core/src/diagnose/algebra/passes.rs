//! The program run as a linear map, backwards or forwards.
//!
//! An error e on net w moves the outputs by e times a column c_w. Running weights p backwards
//! from the outputs, through the transposed program, leaves p·c_w on every net at once, for the
//! price of one simulation. A product of two signals is linear in either, given the other's value.

use std::ops::Range;

use crate::arith::Sample;
use crate::program::{Instruction, Net};
use crate::sim::Simulator;

/// What travels along the wires in a pass, among values `V`.
pub trait Propagate<V> {
    type Weight: Copy + Default;

    fn add(&self, a: Self::Weight, b: Self::Weight) -> Self::Weight;

    fn negate(&self, a: Self::Weight) -> Self::Weight;

    fn times(&self, a: Self::Weight, factor: V) -> Self::Weight;
}

/// Counts paths, whatever their gains.
struct Paths;

impl<V> Propagate<V> for Paths {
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
struct Energies;

impl<V: Sample> Propagate<V> for Energies {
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
    /// The value of every net in that run. Only products look at them.
    pub(crate) values: &'a [V],
    /// Nets that ignore their operands, in order.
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
        carried: &C,
        seeds: impl Iterator<Item = C::Weight>,
        weights: &mut Vec<C::Weight>,
    ) {
        let program = &self.simulator.program;
        weights.clear();
        weights.resize(program.len(), C::Weight::default());
        for (&net, seed) in program.outputs().iter().zip(seeds) {
            weights[net as usize] = carried.add(weights[net as usize], seed);
        }
        let mut end = program.len();
        for &dead in self.dead.iter().rev() {
            self.back_through(carried, dead as usize + 1..end, weights);
            end = dead as usize;
        }
        self.back_through(carried, 0..end, weights);
    }

    /// Sends the weights of some live nets on to their operands, from the last net to the first.
    fn back_through<C: Propagate<V>>(
        &self,
        carried: &C,
        nets: Range<usize>,
        weights: &mut [C::Weight],
    ) {
        let send = |weights: &mut [C::Weight], net: Net, weight: C::Weight| {
            weights[net as usize] = carried.add(weights[net as usize], weight);
        };
        let constants = self.constants;
        let mut left = self.simulator.program.instructions().get(nets.clone()).unwrap_or_default();
        while let Some(&instruction) = left.split_off_last() {
            let net = nets.start + left.len();
            let weight = weights[net];
            match instruction {
                Instruction::Input | Instruction::Constant(_) => {}
                // A butterfly's two adders go together, which halves the trips to memory.
                Instruction::Subtract(u, v) if left.last() == Some(&Instruction::Add(u, v)) => {
                    left.split_off_last();
                    let of_sum = weights[net - 1];
                    send(weights, u, carried.add(of_sum, weight));
                    send(weights, v, carried.add(of_sum, carried.negate(weight)));
                }
                Instruction::Add(u, v) => {
                    send(weights, u, weight);
                    send(weights, v, weight);
                }
                Instruction::Subtract(u, v) => {
                    send(weights, u, weight);
                    send(weights, v, carried.negate(weight));
                }
                Instruction::Multiply(u, by) => {
                    send(weights, u, carried.times(weight, constants[by as usize]))
                }
                Instruction::Product(u, v) => {
                    send(weights, u, carried.times(weight, self.value(v)));
                    send(weights, v, carried.times(weight, self.value(u)));
                }
            }
        }
    }

    /// The column of a net, times `one`.
    pub(crate) fn column<C: Propagate<V>>(
        &self,
        carried: &C,
        net: Net,
        one: C::Weight,
    ) -> Vec<C::Weight> {
        let (program, constants) = (&self.simulator.program, self.constants);
        let mut moved = vec![C::Weight::default(); program.len()];
        moved[net as usize] = one;
        for to in net + 1..program.nets().end {
            let of = |net: Net| moved[net as usize];
            moved[to as usize] = match program.instruction(to) {
                Instruction::Input | Instruction::Constant(_) => continue,
                Instruction::Add(u, v) => carried.add(of(u), of(v)),
                Instruction::Subtract(u, v) => carried.add(of(u), carried.negate(of(v))),
                Instruction::Multiply(u, by) => carried.times(of(u), constants[by as usize]),
                Instruction::Product(u, v) => carried
                    .add(carried.times(of(u), self.value(v)), carried.times(of(v), self.value(u))),
            };
        }
        program.outputs().iter().map(|&net| moved[net as usize]).collect()
    }

    /// For every net, its paths to the outputs that are `counted`.
    pub(crate) fn paths(&self, counted: impl Fn(usize) -> bool) -> Vec<f32> {
        let mut paths = Vec::new();
        self.backward(&Paths, (0..).map(|k| f32::from(u8::from(counted(k)))), &mut paths);
        paths
    }

    /// For every net, the squared gains of its paths, each times its output's weight. Where paths
    /// never meet, that is the energy of its column.
    pub(crate) fn path_energies(&self, weights: impl Iterator<Item = f32>) -> Vec<f32> {
        let mut energies = Vec::new();
        self.backward(&Energies, weights, &mut energies);
        energies
    }

    fn value(&self, net: Net) -> V {
        self.values.get(net as usize).copied().unwrap_or_default()
    }
}
