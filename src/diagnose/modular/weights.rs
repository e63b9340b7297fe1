//! Random weights on the outputs, run backwards.

use std::hash::{BuildHasher, BuildHasherDefault};

use rand::RngExt;
use rustc_hash::{FxHashMap, FxHasher};

use crate::arith::modular::Modulus;
use crate::diagnose::case::Design;
use crate::diagnose::passes::{Carried, Linear};
use crate::random;

/// A net passes every set of weights by chance once in 2 to this power.
const CERTAINTY: u32 = 24;

impl Carried<u64> for Modulus {
    type Weight = u64;

    fn add(&self, a: u64, b: u64) -> u64 {
        Modulus::add(*self, a, b)
    }

    fn negate(&self, a: u64) -> u64 {
        self.subtract(0, a)
    }

    fn times(&self, a: u64, factor: u64) -> u64 {
        self.multiply(a, factor)
    }
}

/// A few sets of weights p, with p·c_w on every net for each.
pub(super) struct Weights<'a> {
    design: &'a Design<'a, u64>,
    pub(super) modulus: Modulus,
    on_outputs: Vec<Vec<u64>>,
    pub(super) on_nets: Vec<Vec<u64>>,
}

impl<'a> Weights<'a> {
    /// `spare` sets more than it takes to test a net.
    pub(super) fn new(design: &'a Design<'a, u64>, spare: u32) -> Self {
        let (modulus, mut random) = (modulus(design), random::stream(0, 0));
        let set = |_| {
            (0..design.simulator.outputs()).map(|_| random.random_range(0..modulus.0)).collect()
        };
        let on_outputs = (0..CERTAINTY.div_ceil(modulus.0.ilog2()) + spare).map(set).collect();
        Self { design, modulus, on_outputs, on_nets: Vec::new() }
    }

    /// A linear circuit has the same for every probe.
    pub(super) fn update(&mut self, linear: &Linear<u64>) {
        if self.on_nets.is_empty() || !self.design.is_linear() {
            self.on_nets.resize(self.on_outputs.len(), Vec::new());
            for (p, on_nets) in self.on_outputs.iter().zip(&mut self.on_nets) {
                linear.backward(&self.modulus, p.iter().copied(), on_nets);
            }
        }
    }

    /// p·(a − b) for each set.
    pub(super) fn weigh(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let m = self.modulus;
        let term = |sum: u64, (&p, (&a, &b)): (&u64, (&u64, &u64))| {
            m.add(sum, m.multiply(p, m.subtract(a, b)))
        };
        self.on_outputs.iter().map(|p| p.iter().zip(a.iter().zip(b)).fold(0, term)).collect()
    }

    /// v_w·(p·c_w) for each set: what the outputs lose if the net dies.
    pub(super) fn losses(&self, net: usize, value: u64) -> impl Iterator<Item = u64> {
        self.on_nets.iter().map(move |on_nets| self.modulus.multiply(value, on_nets[net]))
    }
}

pub(super) fn modulus(design: &Design<u64>) -> Modulus {
    Modulus(design.simulator.modulus().unwrap_or(2))
}

/// For each net, how many of the probes would show it being dead.
pub(in crate::diagnose) fn strengths(design: &Design<u64>, inputs: &[u64]) -> Vec<f32> {
    let (mut strengths, mut weights) = (vec![0.0; design.program().len()], Weights::new(design, 0));
    design.each_run(inputs, &[], |_, linear, _| {
        weights.update(linear);
        for (net, (strength, &value)) in strengths.iter_mut().zip(linear.values).enumerate() {
            *strength += f32::from(u8::from(weights.losses(net, value).any(|loss| loss != 0)));
        }
    });
    strengths
}

/// Only for a modulus so small that two dead adders may give the same outputs by chance.
pub(in crate::diagnose) fn confusions(design: &Design<u64>, inputs: &[u64]) -> Option<usize> {
    (modulus(design).0 < 1 << 32).then_some(())?;
    let (mut results, mut weights) = (vec![0; design.program().len()], Weights::new(design, 4));
    design.each_run(inputs, &[], |_, linear, _| {
        weights.update(linear);
        for (net, (result, &value)) in results.iter_mut().zip(linear.values).enumerate() {
            let mix = |hash: u64, loss: u64| {
                BuildHasherDefault::<FxHasher>::default().hash_one((hash, loss))
            };
            *result = weights.losses(net, value).fold(*result, mix);
        }
    });
    let (program, mut alike) = (design.program(), FxHashMap::<u64, usize>::default());
    program.units().for_each(|net| *alike.entry(results[net as usize]).or_default() += 1);
    Some(
        program
            .nets()
            .filter(|&net| program.is_adder(net))
            .map(|net| alike[&results[net as usize]])
            .sum(),
    )
}
