//! One observation of a device: the inputs, its outputs, and the healthy circuit's outputs.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use super::design::{Design, dead_injections};
use super::error_model::ErrorModel;
use super::rounding::SplitResidual;
use super::tolerance::UnscaledOutputs;
use crate::arith::Overflows;
use crate::diagnose::algebra::{Column, Field, Linearised, Scalar};
use crate::fault::Injection;
use crate::program::{Net, Program};
use crate::sim::Engine;

pub struct Observation<'a, V: Scalar> {
    pub(crate) design: &'a Design<'a, V>,
    pub(crate) inputs: &'a [V],
    pub(crate) observed: &'a [V],
    /// A healthy device's outputs.
    pub(crate) expected: Cow<'a, [V]>,
    pub(crate) error_model: ErrorModel,
    residual: OnceCell<Vec<V>>,
    unrounded_expected: OnceCell<Option<Vec<V>>>,
    own_rounding: OnceCell<f64>,
    /// For each probe, every net's healthy value. Only a circuit with products needs them.
    values: OnceCell<Vec<Vec<V>>>,
}

impl<'a, V: Scalar> Observation<'a, V> {
    #[inline(never)]
    pub(crate) fn new(
        design: &'a Design<'a, V>,
        inputs: &'a [V],
        observed: &'a [V],
        expected: Cow<'a, [V]>,
        unscaled: &[UnscaledOutputs],
    ) -> Self {
        let error_model = ErrorModel::choose(design, observed, &expected, unscaled);
        let (residual, unrounded_expected, own_rounding, values) = Default::default();
        Self {
            design,
            inputs,
            observed,
            expected,
            error_model,
            residual,
            unrounded_expected,
            own_rounding,
            values,
        }
    }

    pub(crate) fn program(&self) -> &'a Program {
        self.design.program()
    }

    pub(crate) fn field(&self) -> V::Field {
        self.design.field()
    }

    pub(crate) fn probes(&self) -> usize {
        self.inputs.len() / self.design.simulator.inputs()
    }

    /// Samples in an output vector.
    pub(crate) fn outputs(&self) -> usize {
        self.design.simulator.outputs()
    }

    /// Instructions in one simulation of all the probes. Effort is counted in these, and never by
    /// the clock, so that a verdict can be reproduced.
    pub(crate) fn simulation_cost(&self) -> usize {
        self.program().len() * self.probes()
    }

    /// Whether the circuit is small enough for the hundreds of runs needed to try every order and
    /// every group.
    pub(crate) fn is_small_enough_for_causes(&self) -> bool {
        self.program().len() <= 1 << 21
    }

    /// The probes on which a long list of candidates is screened: enough for 128 values, and at
    /// least `min_probes`. They are the last ones, since a user's own inputs precede the random
    /// ones.
    pub(crate) fn sample(&self, min_probes: usize) -> Range<usize> {
        let count = 128usize.div_ceil(self.outputs()).max(min_probes);
        self.probes().saturating_sub(count)..self.probes()
    }

    /// Observed minus expected.
    pub(crate) fn residual(&self) -> &[V] {
        self.residual.get_or_init(|| self.difference(self.observed, &self.expected))
    }

    /// Whether every observed output is zero.
    pub(crate) fn is_silent(&self) -> bool {
        self.observed.iter().all(|&y| y == V::default())
    }

    /// How many observed values are not exactly the expected ones.
    pub(crate) fn changed(&self) -> usize {
        self.observed
            .iter()
            .zip(&*self.expected)
            .filter(|&(&a, &b)| !self.are_same_word(a, b))
            .count()
    }

    /// Outputs that were printed in decimal are near their fixed-point words, and not equal to them.
    pub(crate) fn are_same_word(&self, a: V, b: V) -> bool {
        self.field().energy(self.field().minus(a, b)) <= self.design.output_step().powi(2) / 2.0
    }

    /// a − b, weighted and in the error model's [`unit`](ErrorModel::unit), as all residuals are.
    pub(crate) fn difference(&self, a: &[V], b: &[V]) -> Vec<V> {
        let (field, per_unit) = (self.field(), self.error_model.unit.recip());
        let mut difference = Vec::with_capacity(a.len());
        for (a, b) in a.chunks(self.outputs()).zip(b.chunks(self.outputs())) {
            let unweighted =
                a.iter().zip(b).map(|(&a, &b)| field.scaled(field.minus(a, b), per_unit));
            difference.extend(self.design.weighted(unweighted));
        }
        difference
    }

    /// The outputs of a device with these faults, which must be sorted by net.
    pub(crate) fn simulate(&self, faults: &[Injection<V>]) -> Cow<'_, [V]> {
        if faults.is_empty() {
            return Cow::Borrowed(&self.expected);
        }
        let run = self.design.simulator.chip(faults.to_vec()).run(self.inputs);
        Cow::Owned(run.map(|run| run.outputs).unwrap_or_default())
    }

    /// The same with no fixed-point rounding.
    pub(crate) fn simulate_unrounded(&self, faults: &[Injection<V>]) -> Cow<'_, [V]> {
        let run = |engine: Engine<V>| self.run(engine, 0..self.probes());
        if faults.is_empty() {
            let outputs =
                self.unrounded_expected.get_or_init(|| self.design.unrounded(&[]).map(run));
            return Cow::Borrowed(outputs.as_deref().unwrap_or(&self.expected));
        }
        self.design.unrounded(faults).map_or_else(|| self.simulate(faults), |e| Cow::Owned(run(e)))
    }

    pub(crate) fn input(&self, probe: usize) -> &[V] {
        &self.inputs[probe * self.program().inputs()..][..self.program().inputs()]
    }

    /// The outputs of some probes.
    pub(crate) fn run(&self, engine: Engine<V>, probes: Range<usize>) -> Vec<V> {
        let (mut nets, mut outputs) =
            (Vec::new(), vec![V::default(); probes.len() * self.outputs()]);
        for (probe, output) in probes.zip(outputs.chunks_mut(self.outputs())) {
            if engine.evaluate(probe as u64, self.input(probe), &mut nets).is_ok() {
                engine.unload(probe as u64, &nets, output, &mut Overflows::default());
            }
        }
        outputs
    }

    /// The variance of the simulator's fixed-point rounding on one output. Any correct core has
    /// about as much.
    pub(crate) fn own_rounding(&self) -> f64 {
        *self.own_rounding.get_or_init(|| {
            let errors = self.difference(&self.expected, &self.simulate_unrounded(&[]));
            V::as_complex(&errors)
                .map_or(0.0, |errors| SplitResidual::of(errors, self.probes()).variance())
        })
    }

    /// The residual that remains if these nets are dead. They must be sorted.
    pub(crate) fn residual_with_dead(&self, dead: &[Net]) -> Vec<V> {
        if dead.is_empty() {
            return self.residual().to_vec();
        }
        let faulty = self.simulate_unrounded(&dead_injections(dead));
        let effect = self.difference(&faulty, &self.simulate_unrounded(&[]));
        self.residual().iter().zip(effect).map(|(&r, e)| self.field().minus(r, e)).collect()
    }

    /// The engine to linearise about. It omits rounding, which is not linear and is slow.
    pub(crate) fn unrounded_engine(&self) -> Engine<'_, V> {
        self.design.unrounded(&[]).unwrap_or_else(|| self.design.simulator.engine(&[]))
    }

    /// The number of different linearisations: one in a linear circuit, otherwise one for each
    /// probe.
    pub(crate) fn linearisations(&self) -> usize {
        if self.design.is_linear() { 1 } else { self.probes() }
    }

    /// The healthy circuit, linearised about a probe.
    pub(crate) fn linear(&self, probe: usize) -> Linearised<'_, V> {
        let wiring = Linearised::of(self.design.simulator);
        if self.design.is_linear() {
            return wiring;
        }
        let values = self.values.get_or_init(|| {
            let mut values = Vec::new();
            self.design.for_each_run(
                self.unrounded_engine(),
                self.inputs,
                &[],
                &mut |_, linear, _| {
                    values.push(linear.values.to_vec());
                },
            );
            values
        });
        Linearised { values: &values[probe], ..wiring }
    }

    /// The change in the weighted outputs for an error on a net.
    pub(crate) fn column(&self, net: Net, probe: usize) -> Column<V> {
        let field = self.field();
        Column::of(field, self.program().has_conjugators(), |error| {
            let error = field.scaled(error, self.design.simulator.scale());
            self.design
                .weighted(self.linear(probe).column(&field, net, error).into_iter())
                .collect()
        })
    }
}
