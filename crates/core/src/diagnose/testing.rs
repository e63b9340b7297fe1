//! The fixture of the unit tests: a circuit, some probes, and a device's outputs for them.

use super::model::{Design, Observation};
use super::propose::{ConventionSearch, Scope, Search};
use super::score::{Hypothesis, Ranking, SharedCause, UnitFault, model_bits};
use super::solve::Solver;
use crate::fault::{Cause, Mistake, Model};
use crate::fold::Folding;
use crate::{Complex64, Simulator, build, random};

pub(super) struct Case<V> {
    simulator: Simulator<V>,
    inputs: Vec<V>,
    observed: Vec<V>,
    stated_noise: Option<f64>,
    is_bit_exact: bool,
}

/// `circuit` is a spec, an arithmetic and optionally a number of lanes, as in `fft:16 q1.15 2`.
fn simulator<V: Solver>(circuit: &str) -> Simulator<V> {
    let words: Vec<&str> = circuit.split(' ').collect();
    let simulator = V::simulator(&build(words[0]).unwrap(), words[1]).expect(circuit);
    match words.get(2) {
        Some(lanes) => simulator.fold(Folding::new(lanes.parse().unwrap())).unwrap(),
        None => simulator,
    }
}

fn run<V: Solver>(simulator: &Simulator<V>, causes: &str, inputs: &[V]) -> Vec<V> {
    let causes: Vec<Cause> = causes.split_whitespace().map(|c| c.parse().unwrap()).collect();
    let faults = simulator.faults_of(&causes).unwrap();
    simulator.inject(&faults).unwrap().run(inputs).unwrap().outputs
}

impl<V: Solver> Case<V> {
    /// A healthy device, on random probes.
    pub(super) fn new(circuit: &str, probes: usize) -> Self {
        let simulator = simulator(circuit);
        let inputs = simulator.random_vectors(probes, 0.7, &mut random::stream(1, 0));
        Self {
            observed: run(&simulator, "", &inputs),
            simulator,
            inputs,
            stated_noise: None,
            is_bit_exact: false,
        }
    }

    /// A healthy device, on other probes.
    pub(super) fn with_inputs(mut self, edit: impl Fn(&mut [V])) -> Self {
        edit(&mut self.inputs);
        self.injecting("")
    }

    /// The device has these faults or causes, separated by spaces.
    pub(super) fn injecting(self, causes: &str) -> Self {
        Self { observed: run(&self.simulator, causes, &self.inputs), ..self }
    }

    /// The device is another circuit, with these faults or causes.
    pub(super) fn built_as(self, circuit: &str, causes: &str) -> Self {
        Self { observed: run(&simulator(circuit), causes, &self.inputs), ..self }
    }

    /// The device changes the stream of inputs, and is otherwise healthy.
    pub(super) fn changing_inputs(self, edit: impl Fn(&mut [V])) -> Self {
        let mut inputs = self.inputs.clone();
        edit(&mut inputs);
        Self { observed: run(&self.simulator, "", &inputs), ..self }
    }

    /// The device also changes the stream of outputs.
    pub(super) fn changing_outputs(mut self, edit: impl Fn(&mut [V])) -> Self {
        edit(&mut self.observed);
        self
    }

    pub(super) fn bit_exact(self) -> Self {
        Self { is_bit_exact: true, ..self }
    }

    /// Calls `work` with a search in which no proposer has run.
    pub(super) fn search<R>(&self, work: impl FnOnce(&mut Search<V>) -> R) -> R {
        let mut design = Design::new(&self.simulator, self.stated_noise);
        design.is_bit_exact = self.is_bit_exact;
        let expected = run(&self.simulator, "", &self.inputs).into();
        let observation = Observation::new(&design, &self.inputs, &self.observed, expected, &[]);
        let transform = self.simulator.program.spec().map(|spec| spec.parse().unwrap());
        let conventions = ConventionSearch::Accept;
        let scope = Scope { max_faults: 8, transform, conventions, butterfly: None };
        work(&mut Search::new(&observation, &scope))
    }

    /// The text of the leader after one proposer has run. It is empty if nothing fits.
    pub(super) fn leader(&self, proposer: impl FnOnce(&mut Ranking<V>)) -> String {
        self.search(|Search { ranking, observation, .. }| {
            proposer(ranking);
            ranking.leader().map_or(String::new(), |best| text(observation, &best.hypothesis))
        })
    }

    /// The outputs of a device with these causes on other inputs.
    pub(super) fn outputs_for(&self, causes: &str, inputs: &[V]) -> Vec<V> {
        run(&self.simulator, causes, inputs)
    }
}

impl Case<Complex64> {
    /// Adds noise of exactly this root mean square to the outputs.
    pub(super) fn with_noise(mut self, rms: f64) -> Self {
        let probes = self.inputs.len() / self.simulator.inputs();
        let noise = self.simulator.random_vectors(probes, 1.0, &mut random::stream(2, 0));
        let power = noise.iter().map(Complex64::norm_sqr).sum::<f64>() / noise.len() as f64;
        self.observed.iter_mut().zip(noise).for_each(|(y, z)| *y += z * rms / power.sqrt());
        self
    }

    /// The same, and the search is told of it.
    pub(super) fn with_stated_noise(self, rms: f64) -> Self {
        Self { stated_noise: Some(rms), ..self.with_noise(rms) }
    }
}

/// A hypothesis as it would be injected.
pub(super) fn text<V: Solver>(observation: &Observation<V>, hypothesis: &Hypothesis) -> String {
    let words: Vec<String> = if let Some(impairment) = hypothesis.impairment() {
        vec![format!("{impairment:?}")]
    } else if hypothesis.has_causes() {
        hypothesis.causes().iter().map(|shared| shared.cause.to_string()).collect()
    } else if hypothesis.blames_nothing() {
        vec!["healthy".into()]
    } else {
        hypothesis.faults(observation.program()).iter().map(ToString::to_string).collect()
    };
    words.join(" ")
}

/// The inverse of [`text`] for faults or causes. Each cause has `parameters` fitted numbers. An
/// `arbitrary` one has no values, so it can be priced and judged but not simulated.
pub(super) fn hypothesis<V: Solver>(
    observation: &Observation<V>,
    text: &str,
    parameters: usize,
) -> Hypothesis {
    let (mut units, mut causes) = (Vec::new(), Vec::new());
    for word in text.split_whitespace() {
        let mut cause: Cause = word.trim_end_matches(":arbitrary").parse().unwrap();
        let faults = cause.expand(observation.program()).unwrap();
        let is_unmodelled = word.ends_with(":arbitrary");
        if let Some(fault) = cause.as_fault() {
            let model =
                if is_unmodelled { Model::Arbitrary(vec![]) } else { fault.model().clone() };
            let fault = UnitFault::new(faults[0].0, model);
            let bits = model_bits(observation, &fault, observation.error_model.value_bits);
            units.push(UnitFault { bits, ..fault });
        } else {
            if is_unmodelled {
                cause.mistake = Mistake::Unnamed;
            }
            causes.push(SharedCause { cause, parameters, faults });
        }
    }
    if causes.is_empty() { Hypothesis::of_units(units) } else { Hypothesis::of_causes(causes) }
}

/// What must lead after a proposer has run.
#[derive(Clone, Copy)]
pub(super) enum Expected {
    Injected,
    Nothing,
    Text(&'static str),
}

/// Runs a proposer alone on each row: a circuit, a number of probes and what is injected.
#[track_caller]
pub(super) fn assert_leaders<V: Solver>(
    proposer: impl Fn(&mut Ranking<V>),
    rows: &[(&str, usize, &str, Expected)],
) {
    let mut failures = Vec::new();
    for &(circuit, probes, injected, expected) in rows {
        let found = Case::new(circuit, probes).injecting(injected).leader(&proposer);
        let expected = match expected {
            Expected::Injected => injected,
            Expected::Nothing => "",
            Expected::Text(text) => text,
        };
        if found != expected {
            failures.push(format!("{injected} in {circuit}: found '{found}', not '{expected}'"));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
