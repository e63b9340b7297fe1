//! Whether any input could tell two sets of faults apart.
//!
//! Random inputs answer that only for faults that act on most vectors. So a fault that acts on one
//! tick, or on few values, is first replaced by one that acts on every vector.

use std::sync::OnceLock;

use crate::diagnose::{Diagnosable, RandomCheck};
use crate::fault::{Fault, Model};
use crate::sim::Simulator;
use crate::{random, sorting};

/// A stuck bit is activated by about half of all vectors, so integer arithmetic needs this many.
const VECTORS_FOR_BITS: usize = 32;
/// Rounding can mask a low bit on most vectors, so faults are called invisible only after up to
/// this many vectors,
const MAX_VECTORS_FOR_INVISIBILITY: usize = 4096;
/// or fewer in a large circuit, so as to run about this many instructions.
const INSTRUCTIONS_FOR_INVISIBILITY: usize = 1 << 21;
/// A diagnosis only estimates a fault's parameter, so outputs may differ by this share of the
/// faults' effect.
const RELATIVE_TOLERANCE: f64 = 1e-3;

pub(super) struct Equivalence<'a, V> {
    simulator: &'a Simulator<V>,
    check: OnceLock<RandomCheck<'a, V>>,
    invisibility_check: OnceLock<RandomCheck<'a, V>>,
}

impl<'a, V: Diagnosable> Equivalence<'a, V> {
    pub(super) fn new(simulator: &'a Simulator<V>) -> Self {
        Self { simulator, check: OnceLock::new(), invisibility_check: OnceLock::new() }
    }

    /// Vectors do not affect each other, so each one that a transient strikes is a separate
    /// comparison of permanent faults. One more comparison covers all other vectors.
    pub(super) fn agree(&self, truth: &[Fault], found: &[Fault]) -> bool {
        let struck = truth.iter().chain(found).filter_map(|fault| self.struck_vector(fault));
        let mut cases = sorting::distinct(struck).into_iter().map(Some).chain([None]);
        cases.all(|vector| {
            self.agree_if_permanent(&self.acting_on(vector, truth), &self.acting_on(vector, found))
        })
    }

    fn struck_vector(&self, fault: &Fault) -> Option<u64> {
        let program = &self.simulator.program;
        program.timing().vector(fault.tick()?, program.find(fault.unit())?)
    }

    /// Permanent faults that do to every vector what `faults` do to this one, or with `None`, to
    /// those that no transient strikes.
    fn acting_on(&self, vector: Option<u64>, faults: &[Fault]) -> Vec<Fault> {
        let acts = |fault: &&Fault| fault.tick().is_none() || self.struck_vector(fault) == vector;
        let permanent = |fault: &Fault| {
            let model = match (fault.model(), vector) {
                (Model::Arbitrary(values), Some(v)) => Model::Stuck(*values.get(v as usize)?),
                (model, _) => model.clone(),
            };
            Some(Fault::new(fault.unit(), model))
        };
        faults.iter().filter(acts).filter_map(permanent).collect()
    }

    fn agree_if_permanent(&self, truth: &[Fault], found: &[Fault]) -> bool {
        if truth == found {
            return true;
        }
        let has_bits = self.simulator.word_formats().is_some();
        let agree_on = |check: &OnceLock<_>, vectors: usize, a: &[Fault], b: &[Fault]| {
            let check = check.get_or_init(|| RandomCheck::new(self.simulator, vectors));
            check.agree(a, b, RELATIVE_TOLERANCE)
        };
        let few = if has_bits { VECTORS_FOR_BITS } else { 0 };
        if !agree_on(&self.check, few, truth, found) {
            return false;
        }
        let (a, b) = (self.with_rare_bits_inverted(truth), self.with_rare_bits_inverted(found));
        if (a != truth || b != found) && !agree_on(&self.check, few, &a, &b) {
            return false;
        }
        let many = (INSTRUCTIONS_FOR_INVISIBILITY / self.simulator.program.len())
            .min(MAX_VECTORS_FOR_INVISIBILITY);
        if has_bits && found.is_empty() && many > few {
            return agree_on(&self.invisibility_check, many, truth, found);
        }
        true
    }

    /// Modulo M, few residues may have the top bit set: modulo 65537, only one. Some input still
    /// sets it on a net that varies, and on that input a bit stuck at 0 acts as an inverted one.
    fn with_rare_bits_inverted(&self, faults: &[Fault]) -> Vec<Fault> {
        let Some(modulus) = self.simulator.modulus() else { return faults.into() };
        let top_bit = (modulus - 1).ilog2();
        let is_rare = modulus - (1 << top_bit) < modulus / 4;
        let replace = |fault: &Fault| match fault.model().inverting_if_stuck_low(top_bit) {
            Some(model) if is_rare && self.varies(fault, faults) => Fault::new(fault.unit(), model),
            _ => fault.clone(),
        };
        faults.iter().map(replace).collect()
    }

    /// Whether the output of a fault's unit depends on the input, in a chip with all these faults.
    fn varies(&self, fault: &Fault, faults: &[Fault]) -> bool {
        let simulator = self.simulator;
        let (Some(net), Ok(chip)) =
            (simulator.program.find(fault.unit()), simulator.inject(faults))
        else {
            return false;
        };
        let (mut random, mut nets) = (random::stream(0, 0), Vec::new());
        let mut value = || {
            let input = simulator.random_vectors(1, 1.0, &mut random);
            chip.engine().evaluate(0, &input, &mut nets).ok().map(|_| nets[net as usize])
        };
        let first = value();
        (1..VECTORS_FOR_BITS).any(|_| value() != first)
    }
}
