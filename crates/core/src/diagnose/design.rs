//! The healthy circuit, with the facts about it that hold for every chip and are worked out once.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::complex::Norms;
use super::conventions::Base;
use super::dictionary::Dictionary;
use super::domain::Domain;
use super::equivalence::{Structure, Wiring};
use super::linear::{Field, Linear, Network, paths_may_meet};
use crate::arith::fixed::Unrounded;
use crate::arith::{Datapath, Kind, Overflows};
use crate::fault::Injection;
use crate::program::{Net, Program};
use crate::random;
use crate::sim::{Engine, Simulator};

/// A dictionary of every unit costs about as much as this many diagnoses without one.
const DICTIONARY_BREAK_EVEN: usize = 8;
/// Past this many nets, it would take more memory than the time that it saves is worth.
const LARGEST_DICTIONARY: usize = 1 << 23;
/// Outputs are weighted only if their rounding errors differ by more than this factor.
const UNEVEN: f64 = 1e3;

/// Takes a probe's number, the circuit linearised about its run, and its outputs.
type Visit<'v, V> = dyn FnMut(usize, &Linear<V>, &[V]) + 'v;

pub struct Design<'a, V> {
    pub(super) simulator: &'a Simulator<V>,
    /// The root-mean-square noise that the user has stated.
    pub(super) noise: Option<f64>,
    /// Told how many units the search is trying at once.
    pub(super) progress: Option<&'a (dyn Fn(usize) + Sync)>,
    pub(super) exercisable: OnceLock<Vec<bool>>,
    pub(super) norms: OnceLock<Norms>,
    pub(super) rounding_rms: OnceLock<f64>,
    pub(super) most_bias: OnceLock<Vec<f32>>,
    /// The same transform in natural order, with each sign.
    pub(super) bases: OnceLock<Vec<Base<V>>>,
    network: OnceLock<Option<Network<V>>>,
    paths_may_meet: OnceLock<bool>,
    has_chains: OnceLock<bool>,
    wiring: OnceLock<Wiring>,
    weights: OnceLock<Option<Vec<f64>>>,
    unrounded: OnceLock<Option<Box<dyn Datapath<V>>>>,
    dictionary: OnceLock<Option<Dictionary<V>>>,
    look_ups: AtomicUsize,
}

impl<'a, V: Domain> Design<'a, V> {
    pub(super) fn new(simulator: &'a Simulator<V>, noise: Option<f64>) -> Self {
        Self {
            simulator,
            noise,
            progress: None,
            exercisable: OnceLock::new(),
            norms: OnceLock::new(),
            rounding_rms: OnceLock::new(),
            most_bias: OnceLock::new(),
            bases: OnceLock::new(),
            network: OnceLock::new(),
            paths_may_meet: OnceLock::new(),
            has_chains: OnceLock::new(),
            wiring: OnceLock::new(),
            weights: OnceLock::new(),
            unrounded: OnceLock::new(),
            dictionary: OnceLock::new(),
            look_ups: AtomicUsize::new(0),
        }
    }

    pub(super) fn program(&self) -> &'a Program {
        &self.simulator.program
    }

    pub(super) fn field(&self) -> V::Field {
        V::field(self.simulator)
    }

    /// A design with nothing worked out yet, which reports its progress as this one does.
    pub(super) fn of<'b>(&self, simulator: &'b Simulator<V>, noise: Option<f64>) -> Design<'b, V>
    where
        'a: 'b,
    {
        Design { progress: self.progress, ..Design::new(simulator, noise) }
    }

    /// `None` if the circuit cannot be run backwards.
    pub(super) fn network(&self) -> Option<&Network<V>> {
        self.network.get_or_init(|| Network::of(self.simulator)).as_ref()
    }

    pub(super) fn paths_may_meet(&self) -> bool {
        *self.paths_may_meet.get_or_init(|| paths_may_meet(self.program()))
    }

    pub(super) fn has_chains(&self) -> bool {
        *self.has_chains.get_or_init(|| self.structure().has_chains())
    }

    pub(super) fn is_linear(&self) -> bool {
        self.program().is_linear()
    }

    pub(super) fn structure(&self) -> Structure<'_> {
        self.wiring.get_or_init(|| Wiring::of(self.program())).structure(self.program())
    }

    /// Whether values are words of bits, in fixed point or modulo M.
    pub(super) fn has_words(&self) -> bool {
        self.simulator.word_formats().is_some()
    }

    /// The last bit of an output in fixed point, and otherwise 0.
    pub(super) fn output_step(&self) -> f64 {
        match self.simulator.kind() {
            Kind::Fixed(path) => path.output.step() * path.output.scale(),
            _ => 0.0,
        }
    }

    pub(super) fn report_progress(&self, units: usize) {
        if let Some(progress) = self.progress {
            progress(units);
        }
    }

    /// In floating point, outputs of very different sizes have very different rounding errors.
    /// These factors even them out, so that a small output counts as much as a large one.
    pub(super) fn weights(&self) -> Option<&[f64]> {
        self.weights.get_or_init(|| self.even_out()).as_deref()
    }

    fn even_out(&self) -> Option<Vec<f64>> {
        let constants = self.simulator.datapath.constants();
        let only_turns = constants.iter().all(|c| (c.magnitude() - 1.0).abs() < 1e-6);
        if self.noise.is_some() || self.has_words() || only_turns {
            return None;
        }
        let input = self.simulator.random_vectors(1, 1.0, &mut random::stream(0, 0));
        let errors = self.simulator.healthy().rounding_errors(0, &input).ok()?;
        let sizes = || errors.iter().copied().filter(|error| error.is_normal());
        let (least, most) = (sizes().reduce(f64::min)?, sizes().reduce(f64::max)?);
        let middle = least.sqrt() * most.sqrt();
        (most > UNEVEN * least).then(|| errors.iter().map(|e| middle / e.max(least)).collect())
    }

    /// One vector's outputs, or weights on them, times the [`weights`](Self::weights).
    pub(super) fn weighted(&self, values: impl Iterator<Item = V>) -> impl Iterator<Item = V> {
        let (field, weights) = (self.field(), self.weights());
        values.enumerate().map(move |(k, value)| match weights {
            Some(weights) => field.scaled(value, weights[k]),
            None => value,
        })
    }

    /// The circuit without its fixed-point rounding, if it has any.
    pub(super) fn unrounded<'e>(&'e self, faults: &'e [Injection<V>]) -> Option<Engine<'e, V>> {
        let made = self.unrounded.get_or_init(|| match self.simulator.kind() {
            Kind::Fixed(path) => V::datapath(Unrounded::of(path)),
            _ => None,
        });
        Some(Engine { program: self.program(), datapath: made.as_deref()?, faults })
    }

    /// The dictionary, once enough diagnoses have asked for it to pay.
    pub(super) fn dictionary(
        &self,
        make: impl Fn() -> Option<Dictionary<V>>,
    ) -> Option<&Dictionary<V>> {
        let is_early = self.dictionary.get().is_none()
            && self.look_ups.fetch_add(1, Ordering::Relaxed) < DICTIONARY_BREAK_EVEN;
        if is_early || self.program().len() > LARGEST_DICTIONARY || !self.is_linear() {
            return None;
        }
        self.dictionary.get_or_init(make).as_ref()
    }

    /// Runs each probe with some units dead. The inputs must be known to be good.
    pub(super) fn each_run(
        &self,
        engine: Engine<V>,
        inputs: &[V],
        dead: &[Net],
        visit: &mut Visit<V>,
    ) {
        let faults = dead_injections(dead);
        let engine = Engine { faults: &faults, ..engine };
        let (mut values, mut outputs) = (Vec::new(), vec![V::default(); self.simulator.outputs()]);
        for (probe, input) in inputs.chunks(self.simulator.inputs()).enumerate() {
            if engine.evaluate(probe as u64, input, &mut values).is_ok() {
                engine.unload(&values, &mut outputs, &mut Overflows::default());
                let linear = Linear { values: &values, dead, ..Linear::of(self.simulator) };
                visit(probe, &linear, &outputs);
            }
        }
    }
}

/// `dead` must be in order.
pub(super) fn dead_injections<V: Domain>(dead: &[Net]) -> Vec<Injection<V>> {
    dead.iter().map(|&net| Injection::dead(net)).collect()
}
