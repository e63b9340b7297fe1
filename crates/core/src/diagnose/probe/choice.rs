//! Choosing input vectors that exercise every adder.
//!
//! Random phases of equal magnitude almost always do. Even so each probe is checked, and is the
//! best of a few by its weakest adder. Where words are short or the modulus is small, it is then
//! improved one sample at a time, and more probes follow while any adder is left out.

use rand::RngExt;

use super::coverage::{is_exercisable, needed_if_exact};
use crate::arith::Kind;
use crate::diagnose::model::{Design, Observation, check_inputs, safe_level};
use crate::diagnose::solve::Solver;
use crate::program::Net;
use crate::random::{self, Random};
use crate::sim::Simulator;

/// No more probes than this are given unless they are asked for.
pub(crate) const MAX_PROBES: usize = 64;
/// Instructions to spend on fresh tries for each probe.
const TRYING_BUDGET: usize = 2_000_000;
/// Instructions to spend on improving the best try, for all the probes together.
const IMPROVING_BUDGET: usize = 30_000_000;
/// Improving stops after this many changes in a row that do not help.
const PATIENCE: usize = 300;

/// Along a chain of adders, a wrong value on any one looks like a dead other once in M. The probes
/// must hold this many bits for that to be ruled out.
const CHAIN_BITS: u32 = 20;

pub(crate) struct ProbeChooser<'a, V> {
    design: &'a Design<'a, V>,
    random: Random,
    level: f64,
    /// For each net, the detectability that it needs, and what the probes so far have given it.
    needed: Vec<f32>,
    given: Vec<f32>,
    /// How many more changes to a probe may be tried.
    changes_left: usize,
}

struct Candidate<V> {
    input: Vec<V>,
    /// With those of the probes so far.
    detectabilities: Vec<f32>,
    left_out: Vec<Net>,
    weakest: f32,
}

impl<'a, V: Solver> ProbeChooser<'a, V> {
    pub(crate) fn new(design: &'a Design<'a, V>, seed: u64) -> Self {
        let (level, mut random) = (safe_level(design.simulator), random::stream(seed, 1 << 62));
        let typical = design.simulator.random_vectors(1, level, &mut random);
        let outputs = design.simulator.run(&typical).map(|run| run.outputs).unwrap_or_default();
        let needed = needed_if_exact(&Observation::new(
            design,
            &typical,
            &outputs,
            (&outputs[..]).into(),
            &[],
        ));
        let size = design.program().len();
        Self {
            design,
            random,
            level,
            needed,
            given: vec![0.0; size],
            changes_left: IMPROVING_BUDGET / size,
        }
    }

    pub(crate) fn take(mut self, count: usize) -> Vec<V> {
        (0..count).flat_map(|_| self.next().0).collect()
    }

    /// As few as will do: every adder exercised, and no dead adder like another unit by chance.
    pub(crate) fn enough(mut self) -> Vec<V> {
        let design = self.design;
        let (mut probes, mut left_out) = self.next();
        let mut idle_rounds = 0;
        while left_out > 0
            && idle_rounds < 3
            && probes.len() < MAX_PROBES * design.simulator.inputs()
        {
            let (probe, still_out) = self.next();
            idle_rounds += usize::from(still_out == left_out);
            probes.extend(probe);
            left_out = still_out;
        }
        if let Some(modulus) = design.simulator.modulus().filter(|_| design.has_chains()) {
            let count = CHAIN_BITS.div_ceil(modulus.ilog2()) as usize;
            while probes.len() < count * design.simulator.inputs() {
                probes.extend(self.fresh());
            }
        }
        let Some(mut confused) = V::confusions(design, &probes) else { return probes };
        let unavoidable =
            V::confusions(design, &check_inputs(design.simulator, 0, self.level)).unwrap_or(0);
        for _ in 0..MAX_PROBES {
            if confused <= unavoidable {
                break;
            }
            let more = [&probes[..], &self.fresh()].concat();
            if let Some(better) = V::confusions(design, &more).filter(|&better| better < confused) {
                (probes, confused) = (more, better);
            }
        }
        probes
    }

    /// The next probe, and how many adders are still left out.
    fn next(&mut self) -> (Vec<V>, usize) {
        let size = self.design.program().len();
        let input = self.fresh();
        let mut best = self.rate(input);
        for _ in 1..(TRYING_BUDGET / size).min(8) {
            let input = self.fresh();
            best.keep_better(self.rate(input));
        }
        let mut futile = 0;
        while self.changes_left > 0 && !best.left_out.is_empty() && futile < PATIENCE {
            self.changes_left -= 1;
            let (before, changed) = (best.left_out.len(), self.changed(&best));
            if !overflows(self.design.simulator, &changed) {
                let rated = self.rate(changed);
                // Moving sideways too gets it off a plateau.
                if rated.left_out.len() <= before {
                    best = rated;
                }
            }
            futile = if best.left_out.len() < before { 0 } else { futile + 1 };
        }
        self.given = best.detectabilities;
        (best.input, best.left_out.len())
    }

    fn fresh(&mut self) -> Vec<V> {
        random_probe(self.design.simulator, self.level, &mut self.random)
    }

    /// The input with a new value for one sample that feeds an adder that is left out.
    fn changed(&mut self, candidate: &Candidate<V>) -> Vec<V> {
        let mut net = candidate.left_out[self.random.random_range(0..candidate.left_out.len())];
        while let operands @ [_, ..] =
            &self.design.program().instruction(net).operands().collect::<Vec<Net>>()[..]
        {
            net = operands[self.random.random_range(0..operands.len())];
        }
        let mut input = candidate.input.clone();
        // A walk that ends on a constant changes some input all the same.
        let sample = net as usize % input.len();
        input[sample] = self.design.simulator.random_sample(self.level, &mut self.random);
        input
    }

    fn rate(&self, input: Vec<V>) -> Candidate<V> {
        let mut detectabilities = V::detectabilities(self.design, &input);
        let (mut left_out, mut weakest) = (Vec::new(), f32::INFINITY);
        for (net, ((detectability, given), &needed)) in
            (0..).zip(detectabilities.iter_mut().zip(&self.given).zip(&self.needed))
        {
            *detectability += given;
            if *detectability > needed {
                weakest = if needed >= 0.0 { weakest.min(*detectability) } else { weakest };
            } else if is_exercisable(self.design, net) {
                left_out.push(net);
            }
        }
        Candidate { input, detectabilities, left_out, weakest }
    }
}

impl<V> Candidate<V> {
    fn keep_better(&mut self, other: Self) {
        if (other.left_out.len(), -other.weakest) < (self.left_out.len(), -self.weakest) {
            *self = other;
        }
    }
}

/// Probes to follow `earlier` ones. Several random ones need no choosing.
pub(crate) fn further_probes<V: Solver>(
    simulator: &Simulator<V>,
    seed: u64,
    earlier: usize,
    count: usize,
) -> Vec<V> {
    let (level, mut random) =
        (safe_level(simulator), random::stream(seed, 1 << 62 | earlier as u64));
    (0..count).flat_map(|_| random_probe(simulator, level, &mut random)).collect()
}

/// Random, and quieter than `level` if it must be so as not to overflow.
pub(crate) fn random_probe<V: Solver>(
    simulator: &Simulator<V>,
    mut level: f64,
    random: &mut Random,
) -> Vec<V> {
    loop {
        let input = simulator.random_vectors(1, level, random);
        if level == 0.0 || !overflows(simulator, &input) {
            return input;
        }
        level = if level > 1e-20 { level * 0.9 } else { 0.0 };
    }
}

fn overflows<V: Solver>(simulator: &Simulator<V>, input: &[V]) -> bool {
    matches!(simulator.kind(), Kind::Fixed(_))
        && simulator.run(input).is_ok_and(|run| run.overflows > 0)
}

/// One more probe, at a quarter of the level of the others. A scale that follows the signal changes on it.
pub(crate) fn quiet_probe<V: Solver>(
    simulator: &Simulator<V>,
    seed: u64,
    earlier: usize,
) -> Vec<V> {
    let mut probe = further_probes(simulator, seed, earlier, 1);
    V::as_complex_mut(&mut probe).into_iter().flatten().for_each(|sample| *sample *= 0.25);
    simulator.quantise(&probe).unwrap_or(probe)
}
