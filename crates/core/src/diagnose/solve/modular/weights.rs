//! Random weights p on the outputs, run backwards to give p·c_w for the column c_w of every net.

use std::hash::{BuildHasher, BuildHasherDefault};

use rand::RngExt;
use rustc_hash::{FxHashMap, FxHasher};

use crate::diagnose::algebra::{Field, Linearised};
use crate::diagnose::model::Design;
use crate::modulus::Modulus;
use crate::program::Net;
use crate::random;

/// A few sets of weights p, with p·c_w on every net for each.
pub(crate) struct Weights<'a> {
    design: &'a Design<'a, u64>,
    modulus: Modulus,
    pub(crate) on_outputs: Vec<Vec<u64>>,
    pub(crate) on_nets: Vec<Vec<u64>>,
}

impl<'a> Weights<'a> {
    /// Makes the number of sets needed to test a net, plus `extra_sets`.
    pub(crate) fn new(design: &'a Design<'a, u64>, extra_sets: usize) -> Self {
        let (modulus, mut random) = (design.field(), random::stream(0, 0));
        let set = |_| {
            (0..design.simulator.outputs()).map(|_| random.random_range(0..modulus.0)).collect()
        };
        let on_outputs = (0..modulus.random_tests() + extra_sets).map(set).collect();
        Self { design, modulus, on_outputs, on_nets: Vec::new() }
    }

    /// Computes `on_nets` for a probe. In a linear circuit they are computed only once.
    pub(crate) fn update(&mut self, linear: &Linearised<u64>) {
        if self.on_nets.is_empty() || !self.design.is_linear() {
            self.on_nets.resize(self.on_outputs.len(), Vec::new());
            for (p, on_nets) in self.on_outputs.iter().zip(&mut self.on_nets) {
                linear.backward(&self.modulus, p.iter().copied(), on_nets);
            }
        }
    }

    /// The fingerprints of a residual r: p·r for each set.
    pub(crate) fn weigh(&self, residual: &[u64]) -> Vec<u64> {
        self.on_outputs.iter().map(|p| self.modulus.dot(residual, p)).collect()
    }

    /// Whether a dead net would give a residual with these fingerprints.
    pub(crate) fn is_dead(&self, net: Net, linear: &Linearised<u64>, fingerprints: &[u64]) -> bool {
        let losses = self.losses(net as usize, linear.values[net as usize]);
        losses.zip(fingerprints).all(|(loss, &value)| self.modulus.add(loss, value) == 0)
    }

    /// v_w·(p·c_w) for each set: the decrease in the weighted outputs if the net is dead.
    pub(crate) fn losses(&self, net: usize, value: u64) -> impl Iterator<Item = u64> {
        self.on_nets.iter().map(move |on_nets| self.modulus.multiply(value, on_nets[net]))
    }
}

/// For each net, how many of the probes detect it when it is dead.
pub(crate) fn detectabilities(design: &Design<u64>, inputs: &[u64]) -> Vec<f32> {
    let (mut detectabilities, mut weights) =
        (vec![0.0; design.program().len()], Weights::new(design, 0));
    design.for_each_run(design.simulator.engine(&[]), inputs, &[], &mut |_, linear, _| {
        weights.update(linear);
        for (net, (detectability, &value)) in
            detectabilities.iter_mut().zip(linear.values).enumerate()
        {
            *detectability += f32::from(u8::from(weights.losses(net, value).any(|loss| loss != 0)));
        }
    });
    detectabilities
}

/// `None` unless the modulus is small enough for two dead adders to give the same outputs by
/// chance.
pub(crate) fn ambiguous_pairs(design: &Design<u64>, inputs: &[u64]) -> Option<usize> {
    if design.field().0 >= 1 << 32 {
        return None;
    }
    let (mut hashes, mut weights) = (vec![0; design.program().len()], Weights::new(design, 4));
    design.for_each_run(design.simulator.engine(&[]), inputs, &[], &mut |_, linear, _| {
        weights.update(linear);
        for (net, (net_hash, &value)) in hashes.iter_mut().zip(linear.values).enumerate() {
            let mix = |hash: u64, loss: u64| {
                BuildHasherDefault::<FxHasher>::default().hash_one((hash, loss))
            };
            *net_hash = weights.losses(net, value).fold(*net_hash, mix);
        }
    });
    let (program, mut counts) = (design.program(), FxHashMap::<u64, usize>::default());
    program.units().for_each(|net| *counts.entry(hashes[net as usize]).or_default() += 1);
    Some(
        program
            .nets()
            .filter(|&net| program.is_adder(net))
            .map(|net| counts[&hashes[net as usize]])
            .sum(),
    )
}
