//! The program run as a linear map, backwards or forwards.
//!
//! An error e on net w moves the outputs by e times a column c_w. Running weights p backwards
//! from the outputs, through the transposed program, leaves p·c_w on every net at once, for the
//! price of one simulation. A product of two signals is linear in either, given the other's value.

use crate::arith::Sample;
use crate::program::{Instruction, Net, Program};
use crate::sim::Simulator;

/// What travels along the wires in a pass, among values `V`.
pub(super) trait Carried<V> {
    type Weight: Copy + Default;

    fn add(&self, a: Self::Weight, b: Self::Weight) -> Self::Weight;

    fn negate(&self, a: Self::Weight) -> Self::Weight;

    fn times(&self, a: Self::Weight, factor: V) -> Self::Weight;
}

/// Counts paths, whatever their gains.
pub(super) struct Paths;

impl<V> Carried<V> for Paths {
    type Weight = f32;

    fn add(&self, a: f32, b: f32) -> f32 {
        a + b
    }

    fn negate(&self, a: f32) -> f32 {
        a
    }

    fn times(&self, a: f32, _: V) -> f32 {
        a
    }
}

/// A circuit linearised about one run of it.
pub(super) struct Linear<'a, V> {
    pub(super) simulator: &'a Simulator<V>,
    /// The value of every net in that run. Only products look at them.
    pub(super) values: &'a [V],
    /// Nets that ignore their operands, in order.
    pub(super) dead: &'a [Net],
}

impl<'a, V: Sample> Linear<'a, V> {
    /// For passes that do not depend on the run: those that count paths, or in a linear circuit.
    pub(super) fn wiring(simulator: &'a Simulator<V>) -> Self {
        Self { simulator, values: &[], dead: &[] }
    }

    /// Fills `weights` with p·c_w for every net w, where `seeds` is p.
    pub(super) fn backward<C: Carried<V>>(
        &self,
        carried: &C,
        seeds: impl Iterator<Item = C::Weight>,
        weights: &mut Vec<C::Weight>,
    ) {
        let (program, constants) = (&self.simulator.program, self.simulator.datapath.constants());
        weights.clear();
        weights.resize(program.len(), C::Weight::default());
        let send = |weights: &mut [C::Weight], net: Net, weight: C::Weight| {
            weights[net as usize] = carried.add(weights[net as usize], weight);
        };
        program.outputs().iter().zip(seeds).for_each(|(&net, seed)| send(weights, net, seed));

        let mut dead = self.dead.iter().rev().peekable();
        for (net, &instruction) in program.instructions().iter().enumerate().rev() {
            if dead.next_if(|&&dead| dead as usize == net).is_some() {
                continue;
            }
            let weight = weights[net];
            match instruction {
                Instruction::Input | Instruction::Constant(_) => {}
                Instruction::Add(u, v) => {
                    [u, v].into_iter().for_each(|to| send(weights, to, weight))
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
    pub(super) fn column<C: Carried<V>>(
        &self,
        carried: &C,
        net: Net,
        one: C::Weight,
    ) -> Vec<C::Weight> {
        let (program, constants) = (&self.simulator.program, self.simulator.datapath.constants());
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
    pub(super) fn paths(&self, counted: impl Fn(usize) -> bool) -> Vec<f32> {
        let mut paths = Vec::new();
        self.backward(&Paths, (0..).map(|k| f32::from(u8::from(counted(k)))), &mut paths);
        paths
    }

    fn value(&self, net: Net) -> V {
        self.values.get(net as usize).copied().unwrap_or_default()
    }
}

/// Whether two paths from one unit meet again, judged by 32 outputs spread over the circuit. They
/// never do in an FFT, and then ‖c_w‖² is a plain backward sum.
pub(super) fn paths_meet(program: &Program) -> bool {
    let mut reached = vec![0u32; program.len()];
    let stride = program.outputs().len().div_ceil(32);
    for (bit, &net) in program.outputs().iter().step_by(stride | 1).enumerate() {
        reached[net as usize] |= 1 << bit;
    }
    for net in program.nets().rev() {
        for operand in program.instruction(net).operands() {
            if reached[operand as usize] & reached[net as usize] != 0
                && program.instruction(operand).kind().is_some()
            {
                return true;
            }
            reached[operand as usize] |= reached[net as usize];
        }
    }
    false
}
