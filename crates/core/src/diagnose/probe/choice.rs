//! Choosing input vectors that exercise every adder.
//!
//! Random phases of equal magnitude almost always do. Even so, each probe is the best of a few
//! candidates, ranked by their least detectable adder. In short words or a small modulus it is then
//! improved one sample at a time, and more probes are added while any adder is untested.

use rand::RngExt;

use super::coverage::{detection_thresholds, is_exercisable};
use crate::arith::Kind;
use crate::diagnose::model::{Design, Observation, check_inputs, safe_level};
use crate::diagnose::solve::Solver;
use crate::program::Net;
use crate::random::{self, Random};
use crate::sim::Simulator;

/// The maximum number of probes, unless the user asks for more.
pub(crate) const MAX_PROBES: usize = 64;
/// The budget for rating fresh candidates, for each probe.
const MAX_CANDIDATE_INSTRUCTIONS: usize = 2_000_000;
/// The budget for improving the best candidates, for all the probes together.
const MAX_IMPROVEMENT_INSTRUCTIONS: usize = 30_000_000;
/// Improvement stops after this many consecutive changes that test no further adder.
const MAX_CHANGES_WITHOUT_GAIN: usize = 300;

/// In a chain of adders, a wrong value on one matches another being dead with probability 1/M. The
/// probes must hold this many bits in total to rule that out.
const MIN_BITS_FOR_CHAINS: u32 = 20;

pub(crate) struct ProbeChooser<'a, V> {
    design: &'a Design<'a, V>,
    random: Random,
    level: f64,
    /// For each net, the detectability that it needs, and its total over the probes so far.
    needed: Vec<f32>,
    achieved: Vec<f32>,
    /// How many more changes to a probe may be tried.
    changes_left: usize,
}

struct Candidate<V> {
    input: Vec<V>,
    /// Including those of the probes so far.
    detectabilities: Vec<f32>,
    untested: Vec<Net>,
    weakest: f32,
}

impl<'a, V: Solver> ProbeChooser<'a, V> {
    pub(crate) fn new(design: &'a Design<'a, V>, seed: u64) -> Self {
        let (level, mut random) = (safe_level(design.simulator), random::stream(seed, 1 << 62));
        let typical = design.simulator.random_vectors(1, level, &mut random);
        let outputs = design.simulator.run(&typical).map(|run| run.outputs).unwrap_or_default();
        let needed = detection_thresholds(&Observation::new(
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
            achieved: vec![0.0; size],
            changes_left: MAX_IMPROVEMENT_INSTRUCTIONS / size,
        }
    }

    pub(crate) fn take(mut self, count: usize) -> Vec<V> {
        (0..count).flat_map(|_| self.next().0).collect()
    }

    /// As few probes as possible such that every adder is exercised, and no dead adder matches
    /// another unit by chance.
    pub(crate) fn minimal_set(mut self) -> Vec<V> {
        let design = self.design;
        let (mut probes, mut untested) = self.next();
        let mut rounds_without_gain = 0;
        while untested > 0
            && rounds_without_gain < 3
            && probes.len() < MAX_PROBES * design.simulator.inputs()
        {
            let (probe, still_untested) = self.next();
            rounds_without_gain += usize::from(still_untested == untested);
            probes.extend(probe);
            untested = still_untested;
        }
        if let Some(modulus) = design.simulator.modulus().filter(|_| design.has_chains()) {
            let count = MIN_BITS_FOR_CHAINS.div_ceil(modulus.ilog2()) as usize;
            while probes.len() < count * design.simulator.inputs() {
                probes.extend(self.fresh());
            }
        }
        let Some(mut confused) = V::ambiguous_pairs(design, &probes) else { return probes };
        let unavoidable =
            V::ambiguous_pairs(design, &check_inputs(design.simulator, 0, self.level)).unwrap_or(0);
        for _ in 0..MAX_PROBES {
            if confused <= unavoidable {
                break;
            }
            let more = [&probes[..], &self.fresh()].concat();
            if let Some(better) =
                V::ambiguous_pairs(design, &more).filter(|&better| better < confused)
            {
                (probes, confused) = (more, better);
            }
        }
        probes
    }

    /// The next probe, and how many adders are still untested.
    fn next(&mut self) -> (Vec<V>, usize) {
        let size = self.design.program().len();
        let input = self.fresh();
        let mut best = self.rate(input);
        for _ in 1..(MAX_CANDIDATE_INSTRUCTIONS / size).min(8) {
            let input = self.fresh();
            best.keep_better(self.rate(input));
        }
        let mut without_gain = 0;
        while self.changes_left > 0
            && !best.untested.is_empty()
            && without_gain < MAX_CHANGES_WITHOUT_GAIN
        {
            self.changes_left -= 1;
            let (before, changed) = (best.untested.len(), self.changed(&best));
            if !overflows(self.design.simulator, &changed) {
                let rated = self.rate(changed);
                // Accepting equally good changes lets the search leave a plateau.
                if rated.untested.len() <= before {
                    best = rated;
                }
            }
            without_gain = if best.untested.len() < before { 0 } else { without_gain + 1 };
        }
        self.achieved = best.detectabilities;
        (best.input, best.untested.len())
    }

    fn fresh(&mut self) -> Vec<V> {
        random_probe(self.design.simulator, self.level, &mut self.random)
    }

    /// The input with a new value for one sample that feeds an untested adder.
    fn changed(&mut self, candidate: &Candidate<V>) -> Vec<V> {
        let mut net = candidate.untested[self.random.random_range(0..candidate.untested.len())];
        while let operands @ [_, ..] =
            &self.design.program().instruction(net).operands().collect::<Vec<Net>>()[..]
        {
            net = operands[self.random.random_range(0..operands.len())];
        }
        let mut input = candidate.input.clone();
        // If the walk ends on a constant, an arbitrary sample is changed.
        let sample = net as usize % input.len();
        input[sample] = self.design.simulator.random_sample(self.level, &mut self.random);
        self.design.simulator.drop_unwired_parts(&mut input);
        input
    }

    fn rate(&self, input: Vec<V>) -> Candidate<V> {
        let mut detectabilities = V::detectabilities(self.design, &input);
        let (mut untested, mut weakest) = (Vec::new(), f32::INFINITY);
        for (net, ((detectability, achieved), &needed)) in
            (0..).zip(detectabilities.iter_mut().zip(&self.achieved).zip(&self.needed))
        {
            *detectability += achieved;
            if *detectability > needed {
                weakest = if needed >= 0.0 { weakest.min(*detectability) } else { weakest };
            } else if is_exercisable(self.design, net) {
                untested.push(net);
            }
        }
        Candidate { input, detectabilities, untested, weakest }
    }
}

impl<V> Candidate<V> {
    fn keep_better(&mut self, other: Self) {
        if (other.untested.len(), -other.weakest) < (self.untested.len(), -self.weakest) {
            *self = other;
        }
    }
}

/// Probes to follow `earlier` ones. With several probes, unselected random ones are good enough.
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

/// A random probe at `level`, or at a lower level if that is needed to avoid overflow.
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

/// One more probe, at a quarter of the level of the others. It reveals a scale that depends on the
/// signal.
pub(crate) fn low_level_probe<V: Solver>(
    simulator: &Simulator<V>,
    seed: u64,
    earlier: usize,
) -> Vec<V> {
    let mut probe = further_probes(simulator, seed, earlier, 1);
    V::as_complex_mut(&mut probe).into_iter().flatten().for_each(|sample| *sample *= 0.25);
    simulator.quantise(&probe).unwrap_or(probe)
}
