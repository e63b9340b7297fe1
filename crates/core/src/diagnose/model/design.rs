//! The healthy circuit, with cached properties that are the same for every device.

use super::dictionary::Dictionary;
use super::structure::{Structure, Wiring};
use crate::build::Spec;
use crate::diagnose::algebra::{Field, InvertibleNetwork, Linearised, Scalar, paths_may_meet};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::arith::fixed::Unrounded;
use crate::arith::{Datapath, Kind, Overflows};
use crate::fault::Injection;
use crate::program::{Net, Program};
use crate::random;
use crate::sim::{Engine, Simulator};

/// A dictionary of every unit costs about as much as this many diagnoses without one.
const DICTIONARY_BREAK_EVEN: usize = 8;
/// Above this many nets, a dictionary's memory outweighs the time that it saves.
const MAX_DICTIONARY_NETS: usize = 1 << 23;
/// Outputs are weighted only if their rounding errors differ by more than this factor.
const MAX_ERROR_RATIO: f64 = 1e3;

/// Receives a probe's index, the circuit linearised about its run, and its outputs.
type Visit<'v, V> = dyn FnMut(usize, &Linearised<V>, &[V]) + 'v;

/// The transform in natural order, with one sign or root. Complex values use `f64`.
pub(crate) struct NaturalOrderCircuit<V> {
    pub(crate) spec: Spec,
    pub(crate) simulator: Simulator<V>,
}

pub struct Design<'a, V> {
    pub(crate) simulator: &'a Simulator<V>,
    /// The root-mean-square noise that the user has stated.
    pub(crate) noise: Option<f64>,
    /// Whether the user has stated that a healthy device matches our outputs bit for bit.
    pub(crate) is_bit_exact: bool,
    /// Called with the number of units that the search is trying at once.
    pub(crate) progress: Option<&'a (dyn Fn(usize) + Sync)>,
    pub(crate) exercisable: OnceLock<Vec<bool>>,
    /// The energy of each net's column, in a linear circuit of complex values.
    pub(crate) norms: OnceLock<Vec<f32>>,
    pub(crate) rounding_rms: OnceLock<f64>,
    pub(crate) max_truncation_bias: OnceLock<Vec<f32>>,
    /// The same transform in natural order, with each sign.
    pub(crate) bases: OnceLock<Vec<NaturalOrderCircuit<V>>>,
    network: OnceLock<Option<InvertibleNetwork<V>>>,
    paths_may_meet: OnceLock<bool>,
    has_chains: OnceLock<bool>,
    wiring: OnceLock<Wiring>,
    weights: OnceLock<Option<Vec<f64>>>,
    unrounded: OnceLock<Option<Box<dyn Datapath<V>>>>,
    dictionary: OnceLock<Option<Dictionary<V>>>,
    look_ups: AtomicUsize,
}

impl<'a, V: Scalar> Design<'a, V> {
    pub(crate) fn new(simulator: &'a Simulator<V>, noise: Option<f64>) -> Self {
        Self {
            simulator,
            noise,
            is_bit_exact: false,
            progress: None,
            exercisable: OnceLock::new(),
            norms: OnceLock::new(),
            rounding_rms: OnceLock::new(),
            max_truncation_bias: OnceLock::new(),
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

    pub(crate) fn program(&self) -> &'a Program {
        &self.simulator.program
    }

    pub(crate) fn field(&self) -> V::Field {
        V::field(self.simulator)
    }

    /// A design for the same kind of device, with empty caches.
    pub(crate) fn of<'b>(&self, simulator: &'b Simulator<V>, noise: Option<f64>) -> Design<'b, V>
    where
        'a: 'b,
    {
        Design {
            progress: self.progress,
            is_bit_exact: self.is_bit_exact,
            ..Design::new(simulator, noise)
        }
    }

    /// `None` if the circuit cannot be run backwards.
    pub(crate) fn network(&self) -> Option<&InvertibleNetwork<V>> {
        self.network.get_or_init(|| InvertibleNetwork::of(self.simulator)).as_ref()
    }

    pub(crate) fn paths_may_meet(&self) -> bool {
        *self.paths_may_meet.get_or_init(|| paths_may_meet(self.program()))
    }

    pub(crate) fn has_chains(&self) -> bool {
        *self.has_chains.get_or_init(|| self.structure().has_chains())
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.program().is_linear()
    }

    pub(crate) fn structure(&self) -> Structure<'_> {
        self.wiring.get_or_init(|| Wiring::of(self.program())).structure(self.program())
    }

    /// Whether values are words of bits, in fixed point or modulo M.
    pub(crate) fn has_words(&self) -> bool {
        self.simulator.word_formats().is_some()
    }

    /// The last bit of an output in fixed point, and otherwise 0.
    pub(crate) fn output_step(&self) -> f64 {
        match self.simulator.kind() {
            Kind::Fixed(path) => path.output.step() * path.output.scale(),
            _ => 0.0,
        }
    }

    pub(crate) fn report_progress(&self, units: usize) {
        crate::cancel::checkpoint();
        if let Some(progress) = self.progress {
            progress(units);
        }
    }

    /// In floating point, outputs of very different sizes have very different rounding errors.
    /// These factors equalise the errors, so that a small output counts as much as a large one.
    pub(crate) fn weights(&self) -> Option<&[f64]> {
        self.weights.get_or_init(|| self.equalising_weights()).as_deref()
    }

    fn equalising_weights(&self) -> Option<Vec<f64>> {
        let constants = self.simulator.datapath.constants();
        let only_rotates = constants.iter().all(|c| (c.magnitude() - 1.0).abs() < 1e-6);
        if self.noise.is_some() || self.has_words() || only_rotates {
            return None;
        }
        let input = self.simulator.random_vectors(1, 1.0, &mut random::stream(0, 0));
        let errors = self.simulator.healthy().rounding_errors(0, &input).ok()?;
        let sizes = || errors.iter().copied().filter(|error| error.is_normal());
        let (min, max) = (sizes().reduce(f64::min)?, sizes().reduce(f64::max)?);
        let middle = min.sqrt() * max.sqrt();
        (max > MAX_ERROR_RATIO * min).then(|| errors.iter().map(|e| middle / e.max(min)).collect())
    }

    /// One vector's outputs, or weights on them, times the [`weights`](Self::weights).
    pub(crate) fn weighted(&self, values: impl Iterator<Item = V>) -> impl Iterator<Item = V> {
        let (field, weights) = (self.field(), self.weights());
        values.enumerate().map(move |(k, value)| match weights {
            Some(weights) => field.scaled(value, weights[k]),
            None => value,
        })
    }

    /// The circuit without its fixed-point rounding, if it has any.
    pub(crate) fn unrounded<'e>(&'e self, faults: &'e [Injection<V>]) -> Option<Engine<'e, V>> {
        let datapath = self.unrounded.get_or_init(|| match self.simulator.kind() {
            Kind::Fixed(path) => V::datapath(Unrounded::of(path)),
            _ => None,
        });
        Some(Engine {
            program: self.program(),
            datapath: datapath.as_deref()?,
            faults,
            upsets: &[],
        })
    }

    /// The dictionary, once enough diagnoses have requested it to justify its cost.
    pub(crate) fn dictionary(
        &self,
        make: impl Fn() -> Option<Dictionary<V>>,
    ) -> Option<&Dictionary<V>> {
        let is_early = self.dictionary.get().is_none()
            && self.look_ups.fetch_add(1, Ordering::Relaxed) < DICTIONARY_BREAK_EVEN;
        if is_early || self.program().len() > MAX_DICTIONARY_NETS || !self.is_linear() {
            return None;
        }
        self.dictionary.get_or_init(make).as_ref()
    }

    /// Runs each probe with some units dead. The inputs must already be validated.
    pub(crate) fn for_each_run(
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
                engine.unload(probe as u64, &values, &mut outputs, &mut Overflows::default());
                let linear = Linearised { values: &values, dead, ..Linearised::of(self.simulator) };
                visit(probe, &linear, &outputs);
            }
        }
    }
}

/// `dead` must be sorted.
pub(crate) fn dead_injections<V: Scalar>(dead: &[Net]) -> Vec<Injection<V>> {
    dead.iter().map(|&net| Injection::dead(net)).collect()
}
