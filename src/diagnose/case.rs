//! The design under test, and one observation of a chip.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::equivalence::{Structure, Wiring};
use super::passes::{Linear, paths_meet};
use crate::arith::{Overflows, Sample};
use crate::fault::{Fault, Injection};
use crate::program::{Net, Program};
use crate::sim::Simulator;

/// The healthy circuit, with the facts about it that are worked out on first use.
pub struct Design<'a, V> {
    pub(super) simulator: &'a Simulator<V>,
    paths_meet: OnceLock<bool>,
    is_linear: OnceLock<bool>,
    wiring: OnceLock<Wiring>,
}

impl<'a, V: Sample> Design<'a, V> {
    pub(super) fn new(simulator: &'a Simulator<V>) -> Self {
        Self {
            simulator,
            paths_meet: OnceLock::new(),
            is_linear: OnceLock::new(),
            wiring: OnceLock::new(),
        }
    }

    pub(super) fn program(&self) -> &'a Program {
        &self.simulator.program
    }

    pub(super) fn paths_meet(&self) -> bool {
        *self.paths_meet.get_or_init(|| paths_meet(self.program()))
    }

    pub(super) fn is_linear(&self) -> bool {
        *self.is_linear.get_or_init(|| self.program().is_linear())
    }

    pub(super) fn structure(&self) -> Structure<'_> {
        self.wiring.get_or_init(|| Wiring::of(self.program())).structure(self.program())
    }

    /// Runs each probe with some units dead, and hands over its number, the circuit linearised
    /// about that run, and its outputs. The inputs must be known to be good.
    pub(super) fn each_run(
        &self,
        inputs: &[V],
        dead: &[Net],
        mut visit: impl FnMut(usize, &Linear<V>, &[V]),
    ) {
        let faults = injections(dead);
        let engine = self.simulator.engine(&faults);
        let (mut values, mut outputs) = (Vec::new(), vec![V::default(); self.simulator.outputs()]);
        for (probe, input) in inputs.chunks(self.simulator.inputs()).enumerate() {
            if engine.evaluate(probe as u64, input, &mut values).is_ok() {
                engine.unload(&values, &mut outputs, &mut Overflows::default());
                visit(
                    probe,
                    &Linear { simulator: self.simulator, values: &values, dead },
                    &outputs,
                );
            }
        }
    }
}

/// Input vectors, and what a chip and the healthy circuit made of them.
pub struct Case<'a, V: Sample> {
    pub(super) design: &'a Design<'a, V>,
    pub(super) inputs: &'a [V],
    pub(super) observed: &'a [V],
    pub(super) expected: Cow<'a, [V]>,
}

impl<'a, V: Sample> Case<'a, V> {
    pub(super) fn probes(&self) -> usize {
        self.inputs.len() / self.design.simulator.inputs()
    }

    /// Samples in an output vector.
    pub(super) fn len(&self) -> usize {
        self.design.simulator.outputs()
    }

    /// One probe's part of a list of outputs.
    pub(super) fn of_probe<'v>(&self, outputs: &'v [V], probe: usize) -> &'v [V] {
        &outputs[probe * self.len()..][..self.len()]
    }

    /// The outputs with these nets dead, which must be in order.
    pub(super) fn with_dead(&self, dead: &[Net]) -> Cow<'_, [V]> {
        match dead {
            [] => (&self.expected[..]).into(),
            _ => self
                .design
                .simulator
                .chip(injections(dead))
                .run(self.inputs)
                .map(|run| run.outputs)
                .unwrap_or_default()
                .into(),
        }
    }

    /// The outputs with a fault, if the circuit can have it.
    pub(super) fn with_fault(&self, fault: &Fault) -> Option<Vec<V>> {
        let chip = self.design.simulator.inject(std::slice::from_ref(fault)).ok()?;
        Some(chip.run(self.inputs).ok()?.outputs)
    }
}

fn injections<V: Sample>(dead: &[Net]) -> Vec<Injection<V>> {
    dead.iter().map(|&net| Injection::dead(net)).collect()
}
